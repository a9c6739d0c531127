"""A section hour by hour: its consumption, over its trains by category (Landex 5.4)."""

from collections import Counter
from collections.abc import Sequence

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry
from railcap.figures.pyramid import balance_of
from railcap_contracts.utilization import Utilization

# Okabe and Ito's colours, which stay apart in the common colour deficiencies.
SERIES_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
_HOURS = range(24)


def hour_profile(result: Utilization, points: Sequence[str]) -> Chart:
    """`points` are those of one of the result's sections. A window's statement has only the trains."""
    section = balance_of(result, points)
    hourly_pct = next((row.hourly_pct for row in result.sections if row.points == section.points), ())
    series = _series(result, section.points)
    data = [
        _bars(trains, [words.count(each, "train") for each in trains], name, colour)
        for name, trains, colour in series
    ]
    most = max((sum(bars["y"][hour] for bars in data) for hour in _HOURS), default=0)
    small = {"size": 11, "color": style.MUTED}
    axis = {"tickfont": small, "gridcolor": style.GRID, "zerolinecolor": style.RULE, "fixedrange": True}
    description = f"{words.section_title(section)}, hour by hour: at most {words.count(most, 'train')}"
    layout = base_layout("hours", description, height=330 if hourly_pct else 220)
    layout |= {
        "barmode": "stack",
        "bargap": 0.12,
        "xaxis": {
            **{"range": [0, 24], "tickfont": small, "fixedrange": True, "tickangle": 0},
            "tickvals": list(range(0, 25, 3)),
            "ticktext": [f"{hour}:00" for hour in range(0, 25, 3)],
        },
        "yaxis": {
            **axis,
            "title": {"text": "Trains entering", "font": small, "standoff": 4},
            "domain": [0, 0.56 if hourly_pct else 1],
            "range": [0, 1.08 * max(most, 1)],
            "dtick": max(1, round(most / 4)),
        },
        "margin": {"l": 56, "r": 18, "t": 8, "b": 30},
    }
    if hourly_pct:
        mark = words.at_least(all(row.order_kept for row in result.sections if row.points == section.points))
        bars = _bars(hourly_pct, [f"{mark}{pct:.1f}%" for pct in hourly_pct], "Consumption", style.MUTED)
        data.append(bars | {"yaxis": "y2"})
        layout["yaxis2"] = {
            **axis,
            "title": {"text": "Consumption", "font": small, "standoff": 4},
            "domain": [0.64, 1],
            "range": [0, 1.05 * max(100, *hourly_pct)],
            "ticksuffix": "%",
            "dtick": 50 * round(max(100, *hourly_pct) / 100),
        }
    data += [
        legend_entry(words.clipped(name, 30), line={"color": colour, "width": 9})
        for name, _, colour in series
    ]
    return Chart(data, layout)


def _series(result: Utilization, points: tuple[str, ...]) -> list[tuple[str, Sequence[int], str]]:
    """The section's busiest categories, each in the colour that it has elsewhere if that is free."""
    rows = sorted((row for row in result.hours if row.points == points), key=lambda row: -sum(row.trains))
    named, rest = rows[: len(SERIES_COLOURS)], rows[len(SERIES_COLOURS) :]
    totals: Counter[str] = Counter()
    for row in result.hours:
        totals[row.category] += sum(row.trains)
    usual = dict(zip((name for name, _ in totals.most_common()), SERIES_COLOURS, strict=False))
    taken = {usual.get(row.category) for row in named}
    spare = (colour for colour in SERIES_COLOURS if colour not in taken)
    series: list[tuple[str, Sequence[int], str]] = [
        (row.category or "No category", row.trains, usual.get(row.category) or next(spare)) for row in named
    ]
    if rest:
        trains = [sum(row.trains[hour] for row in rest) for hour in _HOURS]
        series.append((words.count(len(rest), "other"), trains, style.VISITOR))
    return series


def _bars(heights: Sequence[float], tips: Sequence[str], name: str, colour: str) -> Json:
    return {
        "type": "bar",
        "showlegend": False,
        "x": [hour + 0.5 for hour in _HOURS],
        "y": list(heights),
        "marker": {"color": colour},
        "hoverinfo": "text",
        "hovertext": [words.literal(f"{hour}:00–{hour + 1}:00", f"{name}: {tips[hour]}") for hour in _HOURS],
    }
