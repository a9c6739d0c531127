"""Found paths among the timetable's trains, and what they make of each section's time."""

from collections.abc import Iterable, Sequence

from railcap.figures import style
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap.figures.labels import LINE_PX, room_along
from railcap.figures.time_axis import time_axis
from railcap.figures.words import literal
from railcap_contracts.clock import format_time
from railcap_contracts.paths import FreePaths, IdleCapacity, Trace
from railcap_contracts.rules import Period

_PLOT_PX, _BAR_PX = 520, 24
_MANY_PATHS = 30
_USABLE = style.DIRECTIONS[0]


def path_diagram(result: FreePaths) -> Chart:
    """Time runs to the right, and the route's first direction downwards."""
    points, found = result.points, [trace for trace in result.traces if trace.found]
    times_s = [time_s for trace in found for time_s in trace.time_s]
    times_s = times_s or [result.start_s, result.start_s + result.window_s]
    from_s, until_s = min(times_s) - 900, max(times_s) + 900
    length_km = max(point.km for point in points)

    stops = {call.point for call in result.calls if call.stop}
    room_km = room_along([point.km for point in points], [point.id in stops for point in points])
    named = [point for point, km in zip(points, room_km, strict=True) if km * _PLOT_PX >= LINE_PX * length_km]
    description = f"Free paths for {result.title}, from {points[0].name} to {points[-1].name}"
    layout = base_layout("paths", description, _PLOT_PX + 90) | {
        "margin": {"l": 10, "r": 20, "t": 10, "b": 50},
        "xaxis": time_axis(from_s, until_s, until_s - from_s, 12) | {"range": [from_s, until_s]},
        "yaxis": {
            "range": [1.015 * length_km, -0.015 * length_km],
            "tickvals": [point.km for point in named],
            "ticktext": [literal(point.name) for point in named],
            "tickfont": {"size": 11},
            "automargin": True,
            "gridcolor": style.GRID,
            "zeroline": False,
        },
    }
    width_px = 1.2 if len(found) > _MANY_PATHS else 2.6
    groups = [("Timetable", [trace for trace in result.traces if not trace.found], style.VISITOR, 1.0)]
    starts = {path.train: path.from_ for path in result.paths}
    for each, colour in zip(result.types, style.DIRECTIONS, strict=False):
        own = [trace for trace in found if starts[trace.train] == each.from_]
        groups.append((f"Paths to {each.to_name} ({each.paths:,})", own, colour, width_px))
    legend = [legend_entry(name, line={"color": colour, "width": 2}) for name, _, colour, _ in groups]
    return Chart([*(_lines(*group[1:]) for group in groups), *legend], layout)


def _lines(traces: Iterable[Trace], colour: str, width_px: float) -> Json:
    """As one line with gaps, which draws far faster than a line for each train."""
    x: list[int | None] = [None]
    y: list[float | None] = [None]
    texts = [""]
    for trace in traces:
        x += [*trace.time_s, None]
        y += [*trace.km, None]
        texts += [*(f"{literal(trace.train)}, {format_time(time_s)}" for time_s in trace.time_s), ""]
    line = {"color": colour, "width": width_px}
    return scatter("lines", x=x, y=y, hovertext=texts, line=line)


def capacity_shares(result: IdleCapacity, period: Period | None = None) -> Chart:
    """A bar for each section of the route. Default: the result's first period, the day or the window."""
    period = period or result.sections[0].period
    rows = [row for row in result.sections if row.period == period]
    titles = [literal(f"{row.from_name} {'↔' if row.both_ways else '→'} {row.to_name}") for row in rows]
    description = f"Used, usable and lost capacity in the {period}, for {result.title}"
    layout = base_layout("shares", description, _BAR_PX * len(rows) + 90) | {
        "barmode": "stack",
        "bargap": 0.2,
        "uniformtext": {"mode": "hide", "minsize": 11},
        "margin": {"l": 10, "r": 20, "t": 10, "b": 50},
        "xaxis": {
            "range": [0, max([100, *(row.used_pct for row in rows)])],
            "ticksuffix": " %",
            "tickfont": {"size": 11, "color": style.MUTED},
            "fixedrange": True,
        },
        "yaxis": {
            "range": [len(rows) - 0.5, -0.5],
            "tickvals": list(range(len(rows))),
            "ticktext": titles,
            "ticklabelstandoff": 6,
            "tickfont": {"size": 11},
            "automargin": True,
            "fixedrange": True,
            "zeroline": False,
        },
    }
    shares = (
        ("Used", [row.used_pct for row in rows], style.INK),
        ("Usable", [row.usable_pct for row in rows], _USABLE),
        ("Lost", [row.lost_pct for row in rows], style.RULE),
    )
    legend = [legend_entry(name, line={"color": colour, "width": 9}) for name, _, colour in shares]
    return Chart([*(_bars(name, pct, titles, colour) for name, pct, colour in shares), *legend], layout)


def _bars(name: str, shares_pct: list[float], titles: Sequence[str], colour: str) -> Json:
    return {
        "type": "bar",
        "orientation": "h",
        "showlegend": False,
        "x": shares_pct,
        "y": list(range(len(titles))),
        "marker": {"color": colour},
        "text": [f"{pct:.0f}" for pct in shares_pct],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "hoverinfo": "text",
        "hovertext": [
            f"{title}<br>{name} {pct:.1f} %" for title, pct in zip(titles, shares_pct, strict=True)
        ],
    }
