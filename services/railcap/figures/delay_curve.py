"""Total delay against consumption, with the line sections on it (Landex figure 7.5)."""

import math

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap.figures.diagram_traces import joined
from railcap_contracts.delay_formulas import PropagationFindings, SectionPropagation

_MARKS: dict[str, Json] = {
    "even": {"symbol": "circle", "color": style.DIRECTIONS[0]},
    "mixed": {"symbol": "diamond", "color": style.CHAIN},
    "single track": {"symbol": "square", "color": style.INK},
}
_UNBOUNDED = {"symbol": "triangle-up", "color": style.CONFLICT, "size": 11}
_RANGE = {"color": style.translucent(style.CHAIN, 0.45), "width": 2}
_DASHES = ("solid", "6px,3px", "2px,3px")
_LEAST_FACTOR_SHOWN = 12
_TICKS_MIN = [step * 10.0**power for power in range(-2, 8) for step in (1, 2, 5)]
_FONT = {"size": 11, "color": style.MUTED}


def delay_curve(result: PropagationFindings) -> Chart:
    """The scale of delay is logarithmic, since one section near 100 % would flatten the rest."""
    bounded = {row: row.total_delay_s / 60 for row in result.sections if row.total_delay_s is not None}
    initial_min = result.initial_s / 60
    ranges = [
        [(row.occupation_pct, total_min), (row.occupation_pct, row.even_delay_s / 60)]
        for row, total_min in bounded.items()
        if row.even_delay_s and row.traffic == "mixed"
    ]
    highest_min = max([*bounded.values(), *(top for _, (_, top) in ranges)], default=0)
    top_min = 1.5 * max(_LEAST_FACTOR_SHOWN * initial_min, highest_min)
    data: list[Json] = []
    for curve, dash in zip(result.curves, _DASHES, strict=False):
        line = {"color": style.MUTED, "width": 1.3, "dash": dash}
        data += [
            scatter("lines", x=curve.consumption_pct, y=[s / 60 for s in curve.total_delay_s], line=line),
            legend_entry(f"even traffic, {words.duration(curve.min_headway_s)} headway", line=line),
        ]
    if ranges:
        data += [
            scatter("lines", **joined(ranges), line=_RANGE),
            legend_entry("up to, without hidden buffer", line=_RANGE),
        ]
    for traffic, mark in _MARKS.items():
        rows = {row: total_min for row, total_min in bounded.items() if row.traffic == traffic}
        data += _sections(rows, traffic, mark | {"size": 8, "opacity": 0.8})
    unbounded = {row: top_min / 1.12 for row in result.sections if row.total_delay_s is None}
    data += _sections(unbounded, "100% or more: no bound", _UNBOUNDED)

    description = f"Total delay from one train {words.duration(result.initial_s)} late, against consumption"
    layout = base_layout("propagation", description, 440) | {
        "xaxis": {
            "range": [0, 103],
            "title": {"text": "Consumption without supplements", "font": _FONT},
            "ticksuffix": "%",
            "tickfont": _FONT,
            "gridcolor": style.GRID,
            "zeroline": False,
            "fixedrange": True,
        },
        "yaxis": {
            "type": "log",
            "range": [math.log10(0.85 * initial_min), math.log10(top_min)],
            "title": {"text": "Total delay, min", "font": _FONT},
            "tickvals": _TICKS_MIN,
            "ticktext": [f"{tick:,g}" for tick in _TICKS_MIN],
            "tickfont": _FONT,
            "gridcolor": style.GRID,
            "fixedrange": True,
        },
        "margin": {"l": 60, "r": 12, "t": 8, "b": 44},
    }
    return Chart(data, layout)


def _sections(rows: dict[SectionPropagation, float], name: str, marker: Json) -> list[Json]:
    if not rows:
        return []
    x, y = [min(row.occupation_pct, 100) for row in rows], list(rows.values())
    return [
        scatter("markers", x=x, y=y, marker=marker, hovertext=list(map(_tip, rows)), name=name),
        legend_entry(name, "markers", marker=marker),
    ]


def _tip(row: SectionPropagation) -> str:
    total_s, each = row.total_delay_s, words.duration(row.min_headway_s)
    return words.literal(
        f"{row.from_name} {'↔' if row.both_ways else '→'} {row.to_name}",
        f"{words.count(row.trains, 'train')}, {row.occupation_pct:.1f}%, {each} each",
        "No bound" if total_s is None else f"Total {words.duration(total_s)}, factor {row.factor:g}",
    )
