"""A simulation's punctuality: through the day, and against the limit for being on time."""

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap_contracts.punctuality import HourDelays, Interval
from railcap_contracts.simulation import SimulatedDelays

_SMALL = {"size": 11, "color": style.MUTED}
_AXIS = {"tickfont": _SMALL, "gridcolor": style.GRID, "zerolinecolor": style.RULE, "fixedrange": True}
_LINE = {"color": style.DIRECTIONS[0], "width": 2}
_MARGIN = {"l": 66, "r": 18, "t": 8, "b": 30}


def punctuality_by_hour(result: SimulatedDelays) -> Chart:
    """Punctuality over mean delay, each with its confidence interval."""
    hours = result.hours
    worst = min(hours, key=lambda row: row.punctuality_pct)
    description = f"Punctuality by hour: lowest from {worst.hour}:00, {worst.punctuality_pct:.1f}%"
    shared = {"x": [row.hour + 0.5 for row in hours], "hovertext": list(map(_hour_tip, hours))}
    shares = _with_intervals([(row.punctuality_pct, row.punctuality_ci_pct) for row in hours])
    means = _with_intervals([(row.mean_delay_s, row.mean_delay_ci_s) for row in hours])
    bars = {"type": "bar", "showlegend": False, "hoverinfo": "text", "marker": {"color": style.VISITOR}}
    data = [
        scatter("markers", marker={"color": _LINE["color"], "size": 7}, yaxis="y2", **shared, **shares),
        bars | shared | means | {"width": 0.8},
    ]
    if hours[0].mean_delay_ci_s:
        data.append(legend_entry("95% confidence interval", line={"color": style.INK, "width": 1}))
    start, end = hours[0].hour, hours[-1].hour + 1
    ticks = list(range(start, end + 1, (end - start) // 7 + 1))
    lowest_pct = min((row.punctuality_ci_pct or [row.punctuality_pct])[0] for row in hours)
    room_pct = max((100 - lowest_pct) / 12, 0.4)
    layout = base_layout("punctuality-hours", description, height=340) | {
        "xaxis": {
            **{"range": [start, end], "tickfont": _SMALL, "fixedrange": True, "tickangle": 0},
            **{"tickvals": ticks, "ticktext": [f"{hour}:00" for hour in ticks]},
        },
        "yaxis": _axis("Mean delay", " s") | {"domain": [0, 0.44], "rangemode": "nonnegative"},
        "yaxis2": _axis("On time", "%")
        | {"domain": [0.54, 1], "range": [lowest_pct - room_pct, 100 + room_pct]},
        "margin": _MARGIN,
    }
    return Chart(data, layout)


def delay_distribution(result: SimulatedDelays) -> Chart:
    """The share of arrivals that are at most so late."""
    rows = result.within
    tips = [words.literal(f"{row.share_pct:.1f}% are at most {row.delay_s:,} s late") for row in rows]
    curve = {"x": [row.delay_s / 60 for row in rows], "y": [row.share_pct for row in rows]}
    description = f"Delays on arrival: half within {result.p50_s:.0f} s, and 95% within {result.p95_s:.0f} s"
    layout = base_layout("delay-distribution", description, height=340) | {
        "showlegend": False,
        "xaxis": _axis("At most so late", " min") | {"range": [0, max(rows[-1].delay_s / 60, 1)]},
        "yaxis": _axis("Arrivals", "%") | {"range": [0, 102]},
        "margin": _MARGIN | {"b": 46},
    }
    return Chart(
        [scatter("lines+markers" if len(rows) == 1 else "lines", line=_LINE, hovertext=tips, **curve)], layout
    )


def _axis(title: str, unit: str) -> Json:
    return _AXIS | {
        "title": {"text": title, "font": _SMALL, "standoff": 4},
        "ticksuffix": unit,
        "ticklabelstandoff": 5,
    }


def _with_intervals(rows: list[tuple[float, Interval]]) -> Json:
    trace: Json = {"y": [value for value, _ in rows]}
    if known := [(value - ends[0], ends[1] - value) for value, ends in rows if ends]:
        below, above = map(list, zip(*known, strict=True))
        trace["error_y"] = {
            "array": above,
            "arrayminus": below,
            "color": style.INK,
            "thickness": 1,
            "width": 2,
        }
    return trace


def _hour_tip(row: HourDelays) -> str:
    return words.literal(
        f"{row.hour}:00–{row.hour + 1}:00, {words.count(row.arrivals, 'arrival')}",
        f"{row.punctuality_pct:.1f}% on time",
        f"Mean delay {row.mean_delay_s:.0f} s",
    )
