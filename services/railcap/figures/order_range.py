"""Each section's occupation, from the best order of its trains to the worst (Landex 3.11)."""

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap.figures.labels import width_px
from railcap_contracts.orders import Orders, SectionOrders

_ROW_PX, _LONGEST_NAME = 26, 20
_RANGE = {"color": style.mix(style.DIRECTIONS[0], style.PAPER, 0.65), "width": 10}
_PLANNED = {"symbol": "circle", "color": style.INK, "size": 8}
_WEIGHTED = {"symbol": "diamond", "color": style.CHAIN, "size": 11}


def order_range(result: Orders, top: int = 15) -> Chart:
    """A bar for each of the fullest sections, with the planned order and the weighted figure on it."""
    rows = result.sections[:top]
    places, tips, titles = list(range(len(rows))), list(map(_tip, rows)), list(map(_title, rows))
    data: list[Json] = [
        scatter("lines", x=[row.least_pct, row.greatest_pct], y=[place, place], line=_RANGE)
        for place, row in enumerate(rows)
    ]
    data += [
        scatter("markers", x=[row.weighted_pct for row in rows], y=places, marker=_WEIGHTED, hovertext=tips),
        scatter("markers", x=[row.planned_pct for row in rows], y=places, marker=_PLANNED, hovertext=tips),
        legend_entry("least to greatest", line=_RANGE),
        legend_entry("planned order", "markers", marker=_PLANNED),
        legend_entry("weighted", "markers", marker=_WEIGHTED),
    ]
    summary = f"{titles[0]} is fullest, weighted {rows[0].weighted_pct:.1f}%" if rows else "no trains"
    height = 40 + _ROW_PX * max(len(rows), 1)
    layout = base_layout("orders", f"Occupation over train orders: {summary}", height) | {
        "xaxis": {
            "range": [-2, 1.04 * max([100, *(row.greatest_pct for row in rows)])],
            "ticksuffix": "%",
            "tickfont": {"size": 11, "color": style.MUTED},
            "side": "top",
            "gridcolor": style.GRID,
            "zerolinecolor": style.RULE,
            "fixedrange": True,
        },
        "yaxis": {
            "range": [max(len(rows), 1) - 0.5, -0.5],
            "tickvals": places,
            "ticktext": [words.literal(title) for title in titles],
            "showgrid": False,
            "zeroline": False,
            "fixedrange": True,
        },
        "margin": {"l": 1.1 * max(map(width_px, titles), default=20) + 8, "r": 12, "t": 26, "b": 8},
    }
    return Chart(data, layout)


def _title(row: SectionOrders) -> str:
    start, end = (words.clipped(name, _LONGEST_NAME) for name in (row.from_name, row.to_name))
    return f"{start} {'↔' if row.both_ways else '→'} {end}"


def _tip(row: SectionOrders) -> str:
    return words.literal(
        f"{_title(row)}, {words.count(row.trains, 'train')}",
        f"Least {'' if row.least_exact else '≤ '}{row.least_pct:.1f}%",
        f"Planned {row.planned_pct:.1f}%",
        f"Greatest {'' if row.greatest_exact else '≥ '}{row.greatest_pct:.1f}%",
        f"Weighted {row.weighted_pct:.1f}%",
    )
