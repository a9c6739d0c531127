"""Lines or sections across timetable years, with the overlap where their sections change (Landex 5.6)."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from railcap.figures import style, words
from railcap.figures.chart import Chart, base_layout, legend_entry, scatter
from railcap.figures.hours import SERIES_COLOURS
from railcap_contracts.faults import InputError
from railcap_contracts.history import History
from railcap_contracts.rules import Period


class Spot(NamedTuple):
    year: str
    pct: float
    overlap: bool
    """It is under the old cut."""
    follows: bool
    """It compares with the spot before."""
    order_kept: bool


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
        path = [each for spot in spots for each in ((spot,) if spot.follows else (None, spot))]
        data.append(
            scatter(
                "lines+markers+text",
                text=[words.at_least(not spot or spot.order_kept) for spot in path],
                textposition="top center",
                x=[spot and result.years.index(spot.year) for spot in path],
                y=[spot and spot.pct for spot in path],
                hovertext=[_tip(name, spot) if spot else "" for spot in path],
                line={"color": colour, "width": 2},
                cliponaxis=False,
                marker={
                    "size": [12 if spot and spot.overlap else 8 for spot in path],
                    "symbol": ["circle-open" if spot and spot.overlap else "circle" for spot in path],
                    "color": colour,
                    "line": {"width": 0},
                    "opacity": 1,
                },
            )
        )
        data.append(legend_entry(words.clipped(name, 40), line={"color": colour, "width": 2}))
    if any(spot.overlap for spots in shown.values() for spot in spots):
        ring = {
            "symbol": "circle",
            "size": 11,
            "color": style.PAPER,
            "line": {"color": style.INK, "width": 1},
        }
        data.append(legend_entry("Under the sections of the year before", "markers", marker=ring))

    small, highest_pct = (
        {"size": 11, "color": style.MUTED},
        max((s.pct for c in shown.values() for s in c), default=0),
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
            spot = Spot(
                row.year, row.consumption_pct, row.overlap, row.change_pct is not None, row.order_kept
            )
            curves.setdefault(row.section, []).append(spot)
    for line in result.lines if of == "lines" else ():
        if line.period == period:
            spots, compares = curves.setdefault(line.line, []), line.change_pct is not None
            if line.overlap_pct is not None:
                spots.append(Spot(line.year, line.overlap_pct, True, compares, line.order_kept))
            follows = compares and line.overlap_pct is None
            spots.append(Spot(line.year, line.consumption_pct, False, follows, line.order_kept))
    return curves


def _tip(name: str, spot: Spot) -> str:
    used = f"{spot.year}: {words.at_least(spot.order_kept)}{spot.pct:.1f}%"
    return words.literal(name, used + spot.overlap * " under the sections of the year before")
