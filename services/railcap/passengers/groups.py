"""Passenger groups: the study's table of them, and texts such as `commuters:share=60,waiting=2`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railcap.passengers.demand import Demand
from railcap.passengers.models import Cells
from railcap.passengers.routing import Weights
from railcap.railway.arrays import NONE, Ints
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.tables import PASSENGER_GROUPS

OTHERS = "others"
_EXAMPLE = "commuters:share=60,waiting=2,change_penalty_s=300"
_WEIGHTS = ("waiting", "riding", "changing", "delay", "change_penalty_s")
_MOST = {"share": 100.0} | {
    column.name: column.most or 1e9 for column in PASSENGER_GROUPS.columns if column.kind != "text"
}


@dataclass(frozen=True)
class Group:
    name: str
    share: float
    """Of the demand that names no group, from 0 to 1."""
    weights: Weights
    delay_weight: float
    """In the cost in money."""
    value_per_hour: float


def passenger_groups(
    table: pd.DataFrame, texts: Sequence[str], delay_weight: float, value_per_hour: float
) -> list[Group]:
    """The table's first, in its order. Whoever is in none of them takes the earliest arrival."""
    settings = {
        row["id"]: {key: row[key] for key in _MOST if key in row and not pd.isna(row[key])}
        for row in table.to_dict("records")
    }
    written = dict(map(_written, texts))
    if len(written) < len(texts):
        raise InputError("two passenger groups have the same name")
    for name, given in written.items():
        settings[name] = {"share": 100} | settings.get(name, {}) | given
    rest_pct = 100 - sum(given.get("share", 0) for given in settings.values())
    if rest_pct < -1e-7:
        raise InputError(f"the groups' shares add up to {100 - rest_pct:g} %; give each its share= of 100")
    return [
        Group(
            name,
            given.get("share", 0) / 100,
            Weights(**{key: given[key] for key in _WEIGHTS if key in given}),
            given.get("delay", delay_weight),
            given.get("value_per_hour", value_per_hour),
        )
        for name, given in [*settings.items(), *[(OTHERS, {"share": rest_pct})] * (rest_pct > 1e-7)]
    ]


def grouped_cells(demand: Demand, groups: Sequence[Group], station_of_point: Ints) -> Cells:
    """A cell that names no group is copied for each group that has a share of such cells."""
    shares = np.array([group.share for group in groups])
    named, sharing = np.flatnonzero(demand.group != NONE), np.flatnonzero(shares)
    unnamed = np.flatnonzero(demand.group == NONE)
    cell = np.concatenate([named, np.tile(unnamed, len(sharing))])
    group = np.concatenate([demand.group[named], sharing.repeat(len(unnamed))])
    return Cells(
        origin=station_of_point[demand.origin[cell]],
        destination=station_of_point[demand.destination[cell]],
        from_s=demand.from_s[cell],
        until_s=demand.until_s[cell],
        passengers=demand.passengers[cell] * np.where(demand.group[cell] == NONE, shares[group], 1),
        group=group,
    )


def _written(text: str) -> tuple[str, dict[str, float]]:
    name, colon, settings = (part.strip() for part in text.partition(":"))
    if not name or not colon:
        raise InputError(f"the group {text!r:.60} needs a name, a colon and settings, such as {_EXAMPLE}")
    return name, dict(_setting(name, part) for part in settings.split(",") if part.strip())


def _setting(name: str, text: str) -> tuple[str, float]:
    key, _, number = (part.strip() for part in text.casefold().partition("="))
    if key not in _MOST:
        hint = did_you_mean(key, _MOST) or f"; it takes {', '.join(_MOST)}, as in {_EXAMPLE}"
        raise InputError(f"the group {name!r:.60} has no setting {key!r:.60}{hint}")
    try:
        value = float(number)
    except ValueError:
        value = math.nan
    if not 0 <= value <= _MOST[key]:
        raise InputError(f"{key} of the group {name!r:.60} must be a number from 0 to {_MOST[key]:,.0f}")
    return key, value
