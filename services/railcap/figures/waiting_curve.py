"""Scheduled waiting time over many timetables: sorted (Landex figure 9.6), by service and by place."""

from collections.abc import Sequence

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap.figures.rows import rows_layout
from railcap_contracts.waiting import ServiceWaiting, Waiting

_CURVE = {"color": style.DIRECTIONS[0], "width": 2.5}
_BAR = {"color": style.mix(style.DIRECTIONS[0], style.PAPER, 0.55), "width": 12}
_FRACTILE = {"symbol": "diamond", "color": style.CHAIN, "size": 11}
_BEST = {"symbol": "circle", "color": style.INK, "size": 8}
_OVER = {"color": style.mix(style.CONFLICT, style.PAPER, 0.8), "width": 12}
_LONGEST_NAME = 36


def waiting_curve(result: Waiting) -> Chart:
    """The best timetable is on the left."""
    curve, fractile_pct = result.curve[:1] + result.curve, result.fractile_25_pct
    shares_pct = [0, *(point.share_pct for point in result.curve)][: len(curve)]
    tips = [
        words.literal(f"{each.share_pct:.3g}% of timetables: at most {each.waiting_pct:.2f}%")
        for each in curve
    ]
    line = _CURVE | {"shape": "vh" if result.timetables < 100 else "linear"}
    data = [
        scatter("lines", x=shares_pct, y=[point.waiting_pct for point in curve], line=line, hovertext=tips),
        legend_entry(f"{words.count(result.timetables, 'timetable')}, sorted", line=_CURVE),
    ]
    shapes: list[Json] = []
    if fractile_pct is not None:
        guide = {"color": style.CHAIN, "width": 1.5, "dash": "dot"}
        data += [
            scatter("lines", x=[0, 25, 25], y=[fractile_pct, fractile_pct, 0], line=guide),
            scatter("markers", x=[25], y=[fractile_pct], marker=_FRACTILE, cliponaxis=False),
            legend_entry(f"25% fractile: {fractile_pct:.2f}%", "markers", marker=_FRACTILE),
        ]
    if result.best and (best := result.best[0]).improved:
        data += [
            scatter("markers", x=[0], y=[best.waiting_pct], marker=_BEST, cliponaxis=False),
            legend_entry(f"by local search: {best.waiting_pct:.2f}%", "markers", marker=_BEST),
        ]
    if result.over_capacity:
        span = {"x0": 100 - 100 * result.over_capacity / result.timetables, "x1": 100, "y0": 0, "y1": 1}
        shapes.append(
            {"type": "rect", "yref": "paper", "fillcolor": _OVER["color"], "line": {"width": 0}} | span
        )
        data.append(legend_entry(f"over capacity: {result.over_capacity:,}", line=_OVER))

    summary = "is over capacity" if fractile_pct is None else f"is {fractile_pct:.2f}%"
    highest_pct = max(curve[-1].waiting_pct if curve else 0, 1)
    layout = base_layout("waiting", f"Timetables sorted by waiting time: the 25% fractile {summary}", 380) | {
        "xaxis": _axis("Share of the timetables", 100) | {"dtick": 25},
        "yaxis": _axis("Waiting, as a share of running time", 1.05 * highest_pct),
        "shapes": shapes,
        "margin": {"l": 60, "r": 24, "t": 10, "b": 50},
    }
    return Chart(data, layout)


def _axis(title: str, highest: float) -> Json:
    return {
        "title": {"text": title, "font": {"size": 12, "color": style.MUTED}},
        "range": [0, highest],
        "ticksuffix": "%",
        "tickfont": {"size": 11, "color": style.MUTED},
        "gridcolor": style.GRID,
        "zerolinecolor": style.RULE,
        "fixedrange": True,
    }


def waiting_by_service(result: Waiting, top: int = 15) -> Chart:
    """Those that wait most."""
    rows = sorted(result.services, key=lambda row: -(row.mean_waiting_pct or 0))[:top]
    means_pct, tips = [row.mean_waiting_pct or 0 for row in rows], list(map(_service_tip, rows))
    data, highest_pct = [_bars(means_pct, tips), legend_entry("mean", line=_BAR)], max(means_pct)
    for name, marker, values in (
        ("25% fractile", _FRACTILE, [row.fractile_25_pct for row in rows]),
        ("in rank 1", _BEST, [row.best_waiting_pct for row in rows]),
    ):
        data.append(scatter("markers", x=values, y=list(range(len(rows))), marker=marker, hovertext=tips))
        data.append(legend_entry(name, "markers", marker=marker))
        highest_pct = max(highest_pct, *(value or 0 for value in values))
    description = f"Waiting time by service: {rows[0].service} waits most"
    return Chart(
        data, _rows("waiting-services", description, [row.service for row in rows], highest_pct, "%")
    )


def waiting_by_place(result: Waiting, top: int = 15) -> Chart:
    rows = result.places[:top]
    minutes = [row.waiting_s_per_hour / 60 for row in rows]
    tips = [
        words.literal(row.name, f"{each:.1f} min an hour, {row.share_pct:.1f}% of all waiting")
        for row, each in zip(rows, minutes, strict=True)
    ]
    description = f"Waiting time by place: {f'most at {rows[0].name}' if rows else 'there is none'}"
    layout = _rows("waiting-places", description, [row.name for row in rows], max(minutes, default=0), " min")
    return Chart([_bars(minutes, tips), legend_entry("mean waiting in an hour", line=_BAR)], layout)


def _service_tip(row: ServiceWaiting) -> str:
    figures = {
        "Mean": row.mean_waiting_pct,
        "25% fractile": row.fractile_25_pct,
        "Rank 1": row.best_waiting_pct,
    }
    return words.literal(
        row.service, *(f"{name} {pct:.1f}%" for name, pct in figures.items() if pct is not None)
    )


def _bars(values: list[float], tips: list[str]) -> Json:
    bars = {"type": "bar", "orientation": "h", "width": 0.5, "marker": {"color": _BAR["color"]}}
    return bars | {
        "x": values,
        "y": list(range(len(values))),
        "hovertext": tips,
        "hoverinfo": "text",
        "showlegend": False,
    }


def _rows(kind: str, description: str, names: Sequence[str], highest: float, unit: str) -> Json:
    layout = rows_layout(kind, description, words.short_ids(names, _LONGEST_NAME), 0, right_px=24)
    layout["xaxis"] |= {"range": [-0.02 * (highest or 1), 1.05 * (highest or 1)], "ticksuffix": unit}
    return layout
