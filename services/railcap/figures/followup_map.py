"""Where trains are late, and where they lose time."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import TypeVar

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap.figures.followup import LATE_LIMITS_S, LATE_NAMES, STEP_COLOURS, tip
from railcap_contracts.errors import NotFoundError
from railcap_contracts.followup import FollowUpFigures
from railcap_contracts.followup_figures import ComparedDeviation, PointDeviation

RowT = TypeVar("RowT", bound=ComparedDeviation)

_HEIGHT_PX = 720
_LOST = (0, 60, 120), ("nothing", "up to 1 min", "to 2 min", "more")
_CHANGED = (-31, 30, 120), ("better", "within 30 s", "up to 2 min worse", "still worse")
_FEWEST_RUNS, _CROWDED = 5, 150
_NAMED, _NAMES_APART = 12, 0.09


def has_map(result: FollowUpFigures) -> bool:
    return sum(row.lat is not None and row.lon is not None for row in result.points) > 1


def deviation_map(result: FollowUpFigures) -> Chart:
    """Points by the 80 % quantile of deviation, sections by that of its change; or both against before."""
    if not has_map(result):
        raise NotFoundError("the record's points have no coordinates; add a study or a list of stations")
    at = {
        row.point: _mercator(row.lat, row.lon)
        for row in result.points
        if row.lat is not None and row.lon is not None
    }
    compared = result.before is not None
    sections = [row for row in result.sections if row.from_ in at and row.to in at]
    sections = [row for row in sections if row.observations >= _FEWEST_RUNS] or sections
    points = [row for row in result.points if row.point in at]

    data: list[Json] = []
    limits_s, names = _CHANGED if compared else _LOST
    for step, rows in enumerate(_classes(sections, limits_s, compared)):
        line = {"color": STEP_COLOURS[step], "width": 1 + 0.6 * step}
        path = [end for row in rows for end in (at[row.from_], at[row.to], None)]
        # Nearer its start, so that each direction has a place of its own to point at.
        marks = [0.6 * at[row.from_] + 0.4 * at[row.to] for row in rows]
        tips = [tip(f"Lost from {row.from_name} to {row.to_name}", row) for row in rows]
        data += [
            scatter("lines", line=line, **_xy(path)),
            scatter("markers", marker={"size": 4, "opacity": 0}, hovertext=tips, **_xy(marks)),
            legend_entry(("Time lost: " if not step else "") + names[step], line=line),
        ]
    limits_s, names = _CHANGED if compared else (LATE_LIMITS_S, LATE_NAMES)
    size_px = 4 if len(points) > _CROWDED else 8
    for step, places in enumerate(_classes(points, limits_s, compared)):
        rim = {"color": style.PAPER, "width": 0.6}
        marker = {"color": STEP_COLOURS[step], "size": size_px + 0.7 * step, "symbol": "circle", "line": rim}
        tips = [tip(row.name, row) for row in places]
        data += [
            scatter("markers", marker=marker, hovertext=tips, **_xy([at[row.point] for row in places])),
            legend_entry(("Late: " if not step else "") + names[step], "markers", marker=marker),
        ]
    data.append(_names(points, at))
    description = f"Map of the 80% quantiles{', against the period before' * compared}"
    layout = base_layout("followup-map", description, height=_HEIGHT_PX) | {
        "xaxis": {"visible": False, "fixedrange": True},
        "yaxis": {"visible": False, "fixedrange": True, "scaleanchor": "x"},
        "margin": dict.fromkeys("lrtb", 8),
    }
    return Chart(data, layout)


def _classes(rows: Sequence[RowT], limits_s: Sequence[int], compared: bool) -> list[list[RowT]]:
    classes: list[list[RowT]] = [[] for _ in STEP_COLOURS]
    for row in rows:
        if row.before or not compared:
            classes[bisect_left(limits_s, row.p80_s - (row.before.p80_s if row.before else 0))].append(row)
    return classes


def _names(points: Sequence[PointDeviation], at: dict[str, complex]) -> Json:
    """The busiest points that lie well apart."""
    east, north = [spot.real for spot in at.values()], [spot.imag for spot in at.values()]
    apart = _NAMES_APART * max(max(east) - min(east), max(north) - min(north))
    named: dict[complex, str] = {}
    for row in sorted(points, key=lambda row: -row.observations):
        if len(named) < _NAMED and all(abs(at[row.point] - other) > apart for other in named):
            named[at[row.point]] = words.literal(f" {words.clipped(row.name, 24)}")
    font = {"size": 11, "color": style.INK, "shadow": "auto"}
    return scatter(
        "text", text=list(named.values()), textposition="top right", textfont=font, **_xy(list(named))
    )


def _mercator(lat: float, lon: float) -> complex:
    return complex(lon, math.degrees(math.asinh(math.tan(math.radians(max(-85, min(lat, 85)))))))


def _xy(spots: Sequence[complex | None]) -> Json:
    return {
        "x": [None if spot is None else round(spot.real, 5) for spot in spots],
        "y": [None if spot is None else round(spot.imag, 5) for spot in spots],
    }
