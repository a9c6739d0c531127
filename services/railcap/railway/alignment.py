"""Speed limits, gradients and curves along the links, and the speed that a curve allows (Sipilä 6.2)."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import pandas as pd

from railcap_contracts.study import Study

_EQUILIBRIUM = 11.8
"""Formula 2: the cant in mm that balances 1 km/h on a radius of 1 m, on standard gauge."""
_MOST_EXCESS_MM, _SLOW_TRAIN_KMH = 110, 90
_MOST_DEFICIENCY_MM, _CROSSWIND_FROM_KMH = 300, 225
_SPEED_STEP_KMH = 5


class Stretch(NamedTuple):
    """A part of an arc on which nothing changes. What is not limited or not given is infinite or None."""

    length_m: float
    speed_kmh: float = math.inf
    gradient_permille: float = 0
    radius_m: float | None = None
    cant_mm: float | None = None

    def limit_kmh(self, cant_deficiency_mm: float) -> float:
        if self.radius_m is None:
            return self.speed_kmh
        curve_kmh = curve_speed_kmh(self.radius_m, self.cant_mm or 0, cant_deficiency_mm)
        return min(self.speed_kmh, signed_speed_kmh(curve_kmh))


def usable_cant_mm(radius_m: float, cant_mm: float) -> float:
    """Formula 4: no more cant than a slow train can bear."""
    return min(cant_mm, _MOST_EXCESS_MM + _EQUILIBRIUM * _SLOW_TRAIN_KMH**2 / radius_m)


def curve_speed_kmh(radius_m: float, cant_mm: float, cant_deficiency_mm: float) -> float:
    """Formulas 5 and 6. Against crosswind, each km/h over 225 takes 1 mm off a deficiency of 300 mm."""
    cant_mm, mm_per_kmh2 = usable_cant_mm(radius_m, cant_mm), _EQUILIBRIUM / radius_m
    calm_kmh = math.sqrt((cant_mm + min(cant_deficiency_mm, _MOST_DEFICIENCY_MM)) / mm_per_kmh2)
    room_mm = cant_mm + _MOST_DEFICIENCY_MM + _CROSSWIND_FROM_KMH
    return min(calm_kmh, 2 * room_mm / (1 + math.sqrt(1 + 4 * mm_per_kmh2 * room_mm)))


def signed_speed_kmh(speed_kmh: float) -> float:
    """Rounded down to a step of 5 km/h, unless that would close the line."""
    return speed_kmh // _SPEED_STEP_KMH * _SPEED_STEP_KMH or speed_kmh


def compile_alignment(study: Study) -> dict[int, tuple[Stretch, ...]]:
    """The stretches of each arc that has rows, in running order."""
    if study.alignment.empty:
        return {}
    rows: dict[tuple[str, str], list[dict[Any, Any]]] = defaultdict(list)
    for row in study.alignment.sort_values("km").to_dict("records"):
        rows[row["from"], row["to"]].append({name: value for name, value in row.items() if pd.notna(value)})
    stretches = {}
    links = study.links[["from", "to", "length_km", "speed_kmh"]].itertuples(index=False, name=None)
    for link, (start, end, length_km, speed_kmh) in enumerate(links):
        for arc, ends in ((2 * link, (start, end)), (2 * link + 1, (end, start))):
            if ends not in rows:
                continue
            listed: list[dict[Any, Any]] = [{"km": 0}, *rows[ends]]
            until_km = [*(row["km"] for row in rows[ends]), length_km]
            there = stretches[arc] = tuple(
                Stretch(
                    (to_km - row["km"]) * 1000,
                    row.get("speed_kmh", math.inf if math.isnan(speed_kmh) else speed_kmh),
                    row.get("gradient_permille", 0),
                    row.get("radius_m"),
                    row.get("cant_mm"),
                )
                for row, to_km in zip(listed, until_km, strict=True)
                if to_km > row["km"]
            )
            stretches[arc ^ 1] = tuple(
                each._replace(gradient_permille=0 - each.gradient_permille) for each in reversed(there)
            )
    return stretches
