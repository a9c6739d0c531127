"""The quantile reports as charts: along a run, by hour, and over the week."""

from bisect import bisect_left
from collections.abc import Sequence

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap.figures.followup_tables import late, route_title
from railcap_contracts.errors import NotFoundError
from railcap_contracts.followup import FollowUpFigures
from railcap_contracts.followup_figures import WEEKDAYS, ComparedDeviation

STEP_COLOURS = ("#4a90c2", style.VISITOR, style.CHAIN, style.CONFLICT)
LATE_LIMITS_S, LATE_NAMES = (60, 180, 300), ("up to 1 min", "to 3 min", "to 5 min", "more")

_SMALL = {"size": 11, "color": style.MUTED}
_AXIS = {"tickfont": _SMALL, "gridcolor": style.GRID, "zerolinecolor": style.MUTED, "fixedrange": True}
_COLOURS = {50: style.DIRECTIONS[0], 80: style.CONFLICT}
_MARGIN = {"l": 62, "r": 18, "t": 8, "b": 30}
_MOST_NAMES = 30
_HOURS = {"tickvals": list(range(0, 24, 3)), "ticktext": [f"{hour}:00" for hour in range(0, 24, 3)]}


def along_a_route(result: FollowUpFigures, route: int = 1) -> Chart:
    """The deviation at each event, over its change since the event before."""
    if not (rows := [row for row in result.along if row.route == route]):
        raise NotFoundError(f"the record has no route {route}")
    places, names = [], list[str]()
    for at, row in enumerate(rows):
        if not at or row.point != rows[at - 1].point:
            names.append(words.literal(words.clipped(row.name, 18)))
        places.append(len(names) - 1 + (0.2 if row.event == "departure" else -0.2))
    if len(places) == len(names):
        places = list(range(len(names)))
    labels = [f"{row.name}, {row.event}" for row in rows]
    data = _quantile_lines(rows, places, labels, "y2")
    changes = {80: [row.change_p80_s for row in rows], 50: [row.change_p50_s for row in rows]}
    tips = [
        words.literal(label, f"Change: P50 {late(row.change_p50_s)}, P80 {late(row.change_p80_s)}")
        for label, row in zip(labels, rows, strict=True)
    ]
    for pct, changes_s in changes.items():
        bars = {"type": "bar", "x": places, "y": list(map(_minutes, changes_s)), "hovertext": tips}
        look = {"marker": {"color": _COLOURS[pct]}, "width": 0.36 if pct == 80 else 0.18}
        data.append(bars | look | {"showlegend": False, "hoverinfo": "text"})
    step = -(-len(names) // _MOST_NAMES)
    ticks = {"tickvals": list(range(len(names)))[::step], "ticktext": names[::step], "tickangle": -60}
    layout = base_layout("followup-route", f"Deviation along {route_title(result, route)}", height=460) | {
        "xaxis": _AXIS | ticks | {"zeroline": False, "automargin": True, "range": [-0.6, len(names) - 0.4]},
        "yaxis": _axis("Change") | {"domain": [0, 0.36]},
        "yaxis2": _axis("Deviation") | {"domain": [0.44, 1]},
        "barmode": "overlay",
        "margin": _MARGIN,
    }
    return Chart(data, layout)


def by_hour(result: FollowUpFigures) -> Chart:
    """The deviation of arrivals by their planned hour."""
    rows = result.hours
    hours, worst = [row.hour or 0 for row in rows], max(rows, key=lambda row: row.p80_s)
    description = f"Deviation by hour: greatest from {worst.hour}:00, with 80% within {late(worst.p80_s)}"
    layout = base_layout("followup-hours", description, height=300) | {
        "xaxis": _AXIS | _HOURS | {"range": [0, 24], "zeroline": False},
        "yaxis": _axis("Deviation"),
        "margin": _MARGIN,
    }
    labels = [f"{hour}:00–{hour + 1}:00" for hour in hours]
    return Chart(_quantile_lines(rows, [hour + 0.5 for hour in hours], labels), layout)


def over_the_week(result: FollowUpFigures) -> Chart:
    """The 80 % quantile in each hour of each weekday."""
    if not result.week:
        raise NotFoundError("the record's days have no dates, and so no weekdays")
    data: list[Json] = []
    # Bars, since Plotly's heat map needs inline styles, which the dashboard forbids.
    for step, (colour, name) in enumerate(zip(STEP_COLOURS, LATE_NAMES, strict=True)):
        rows = [row for row in result.week if bisect_left(LATE_LIMITS_S, row.p80_s) == step]
        cells = {
            "x": [(row.hour or 0) + 0.5 for row in rows],
            "base": [WEEKDAYS.index(row.weekday or "") - 0.46 for row in rows],
            "y": [0.92] * len(rows),
            "hovertext": [tip(f"{row.weekday} {row.hour}:00", row) for row in rows],
        }
        look = {"type": "bar", "width": 0.92, "marker": {"color": colour}}
        data.append(cells | look | {"showlegend": False, "hoverinfo": "text"})
        data.append(legend_entry(name, "markers", marker={"color": colour, "size": 10, "symbol": "square"}))
    days = {"tickvals": list(range(7)), "ticktext": [name[:3] for name in WEEKDAYS], "range": [6.5, -0.5]}
    layout = base_layout("followup-week", "The 80% quantile of deviation by weekday and hour", height=300) | {
        "xaxis": _AXIS | _HOURS | {"range": [0, 24], "zeroline": False},
        "yaxis": _AXIS | days | {"showgrid": False, "zeroline": False},
        "barmode": "overlay",
        "margin": _MARGIN | {"l": 40},
    }
    return Chart(data, layout)


def tip(label: str, row: ComparedDeviation) -> str:
    before = [f"Before: P50 {late(row.before.p50_s)}, P80 {late(row.before.p80_s)}"] if row.before else []
    now = f"P50 {late(row.p50_s)}, P80 {late(row.p80_s)}"
    return words.literal(label, now, *before, words.count(row.observations, "observation"))


def _quantile_lines(
    rows: Sequence[ComparedDeviation], x: Sequence[float], labels: Sequence[str], yaxis: str = "y"
) -> list[Json]:
    data, tips = [], list(map(tip, labels, rows))
    for pct, colour in _COLOURS.items():
        line, name = {"color": colour, "width": 2}, f"p{pct}_s"
        y = [getattr(row, name) / 60 for row in rows]
        data.append(
            scatter("lines+markers", x=x, y=y, line=line, marker={"size": 4}, hovertext=tips, yaxis=yaxis)
        )
        data.append(legend_entry(f"{pct}% quantile", line=line))
        if any(row.before for row in rows):
            dashed = {"color": colour, "width": 1.5, "dash": "4px,3px"}
            y = [row.before and getattr(row.before, name) / 60 for row in rows]
            data += [
                scatter("lines", x=x, y=y, line=dashed, yaxis=yaxis),
                legend_entry("before", line=dashed),
            ]
    return data


def _minutes(seconds: float | None) -> float | None:
    return seconds and seconds / 60


def _axis(title: str) -> Json:
    named = {"title": {"text": title, "font": _SMALL, "standoff": 4}}
    return _AXIS | named | {"ticksuffix": " min", "rangemode": "tozero", "automargin": True}
