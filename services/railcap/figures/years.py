"""Lines or sections across timetable years, with the overlap where their sections change (Landex 5.6)."""

from collections.abc import Sequence
from typing import Literal

from railcap.figures import style, words
from railcap.figures.chart import Chart, base_layout, legend_entry, scatter
from railcap.figures.hours import SERIES_COLOURS
from railcap_contracts.faults import InputError
from railcap_contracts.history import History
from railcap_contracts.rules import Period

Spot = tuple[str, float, bool, bool]
"""A year, its consumption, whether that is under the old cut, and whether it follows on the spot before."""


def history_chart(
    result: History,
    of: Literal["lines", "sections"] = "lines",
    names: Sequence[str] = (),
    period: Period | None = None,
) -> Chart:
    """Default: the six fullest, in the peak or the window. A curve breaks where two years do not compare."""
    period = period or ("window" if any(row.period == "window" for row in result.sections) else "peak")
    curves = _curves(result, of, period)
    if unknown := [name for name in names if name not in curves]:
        raise InputError(f"the history has no {period} figures for {unknown[0]!r} among its {of}")
    shown = {name: curves[name] for name in names or list(curves)[: len(SERIES_COLOURS)]}

    data = []
    for at, (name, spots) in enumerate(shown.items()):
        colour = SERIES_COLOURS[at % len(SERIES_COLOURS)]
        path = [each for spot in spots for each in ((spot,) if spot[3] else (None, spot))]
        data.append(
            scatter(
                "lines+markers",
                x=[spot and result.years.index(spot[0]) for spot in path],
                y=[spot and spot[1] for spot in path],
                hovertext=[_tip(name, spot) if spot else "" for spot in path],
                line={"color": colour, "width": 2},
                cliponaxis=False,
                marker={
                    "size": [12 if spot and spot[2] else 8 for spot in path],
                    "symbol": ["circle-open" if spot and spot[2] else "circle" for spot in path],
                    "color": colour,
                    "line": {"width": 0},
                    "opacity": 1,
                },
            )
        )
        data.append(legend_entry(words.clipped(name, 40), line={"color": colour, "width": 2}))
    if any(spot[2] for spots in shown.values() for spot in spots):
        ring = {
            "symbol": "circle",
            "size": 11,
            "color": style.PAPER,
            "line": {"color": style.INK, "width": 1},
        }
        data.append(legend_entry("Under the sections of the year before", "markers", marker=ring))

    small, highest_pct = (
        {"size": 11, "color": style.MUTED},
        max((s[1] for c in shown.values() for s in c), default=0),
    )
    span = f"{result.years[0]} to {result.years[-1]}"
    layout = base_layout("history", f"Consumption of {len(shown)} {of}, {period}, from {span}", height=320)
    layout |= {
        "xaxis": {
            **{"range": [-0.25, len(result.years) - 0.75], "showgrid": False, "zeroline": False},
            "tickvals": list(range(len(result.years))),
            "ticktext": [words.literal(words.clipped(year, 20)) for year in result.years],
            "fixedrange": True,
        },
        "yaxis": {
            **{"range": [0, 1.08 * max(100, highest_pct)], "ticksuffix": "%", "tickfont": small},
            "title": {"text": f"Consumption, {period}", "font": small, "standoff": 4},
            **{"gridcolor": style.GRID, "zerolinecolor": style.RULE, "fixedrange": True},
        },
        "margin": {"l": 56, "r": 18, "t": 8, "b": 30},
    }
    return Chart(data, layout)


def _curves(result: History, of: str, period: Period) -> dict[str, list[Spot]]:
    curves: dict[str, list[Spot]] = {}
    for row in result.sections if of == "sections" else ():
        if row.period == period:
            spot = row.year, row.consumption_pct, row.overlap, row.change_pct is not None
            curves.setdefault(row.section, []).append(spot)
    for line in result.lines if of == "lines" else ():
        if line.period == period:
            spots, compares = curves.setdefault(line.line, []), line.change_pct is not None
            if line.overlap_pct is not None:
                spots.append((line.year, line.overlap_pct, True, compares))
            spots.append((line.year, line.consumption_pct, False, compares and line.overlap_pct is None))
    return curves


def _tip(name: str, spot: Spot) -> str:
    year, pct, overlap, _ = spot
    return words.literal(name, f"{year}: {pct:.1f}%" + overlap * " under the sections of the year before")
