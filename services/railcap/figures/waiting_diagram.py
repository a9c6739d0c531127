"""A generated timetable against time and distance, with its scheduled waiting marked."""

from collections.abc import Sequence

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap.figures.labels import LINE_PX, room_along
from railcap.figures.time_axis import time_axis
from railcap_contracts.clock import format_time
from railcap_contracts.waiting import BuiltTimetable, WaitingTrace

_PLOT_PX = 480
_COLOURS = (*style.DIRECTIONS, style.INK, "#2a8a6b", "#7b52a8", "#b3508a", style.VISITOR)
_WAITING = {"color": style.CHAIN, "width": 6}


def waiting_diagram(result: BuiltTimetable) -> Chart:
    """Time runs to the right, and the chosen service downwards."""
    diagram, one = result.diagram, result.timetable
    points, length_km = diagram.points, max(point.km for point in diagram.points)
    room_km = room_along([point.km for point in points], [False] * len(points))
    named = [point for point, km in zip(points, room_km, strict=True) if km * _PLOT_PX >= LINE_PX * length_km]
    shown_s = (diagram.from_s, diagram.until_s)
    description = (
        f"The timetable of rank {one.rank}, with {one.waiting_pct:.2f}% waiting, along {diagram.along}"
    )
    layout = base_layout("waiting-timetable", description, _PLOT_PX + 50) | {
        "margin": {"l": 10, "r": 20, "t": 10, "b": 30},
        "xaxis": time_axis(*shown_s, shown_s[1] - shown_s[0], 12) | {"range": list(shown_s)},
        "yaxis": {
            "range": [1.015 * length_km, -0.015 * length_km],
            "tickvals": [point.km for point in named],
            "ticktext": [words.literal(point.name) for point in named],
            "tickfont": {"size": 11},
            "automargin": True,
            "gridcolor": style.GRID,
            "zeroline": False,
        },
    }
    data = [_waits(diagram.traces)]
    for at, name in enumerate(sorted({trace.line for trace in diagram.traces})):
        line = {"color": _COLOURS[at % len(_COLOURS)], "width": 1.4}
        data += [
            _lines([trace for trace in diagram.traces if trace.line == name], line),
            legend_entry(name, line=line),
        ]
    return Chart([*data, legend_entry("waiting", line=_WAITING)], layout)


def _lines(traces: Sequence[WaitingTrace], line: Json) -> Json:
    x = [time_s for trace in traces for time_s in (*trace.time_s, None)]
    y = [km for trace in traces for km in (*trace.km, None)]
    tips = []
    for trace in traces:
        for time_s, waiting_s in zip(trace.time_s, trace.waiting_s, strict=True):
            tips.append(
                words.literal(
                    f"{trace.train}, {format_time(time_s)}", f"{waiting_s / 60:.1f} min of waiting so far"
                )
            )
        tips.append("")
    return scatter("lines", x=x, y=y, hovertext=tips, line=line)


def _waits(traces: Sequence[WaitingTrace]) -> Json:
    """Each is drawn at the place where it ends, and as long as it lasts."""
    x: list[int | None] = [None]
    y: list[float | None] = [None]
    for trace in traces:
        for at in range(1, len(trace.km)):
            if (waited_s := trace.waiting_s[at] - trace.waiting_s[at - 1]) > 0:
                x += [trace.time_s[at] - waited_s, trace.time_s[at], None]
                y += [trace.km[at], trace.km[at], None]
    return scatter("lines", x=x, y=y, line=_WAITING)
