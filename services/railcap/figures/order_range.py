"""Each section's occupation, from the best order of its trains to the worst (Landex 3.11)."""

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, legend_entry, scatter
from railcap.figures.rows import row_title, rows_layout
from railcap_contracts.orders import Orders, SectionOrders

_RANGE = {"color": style.mix(style.DIRECTIONS[0], style.PAPER, 0.65), "width": 10}
_PLANNED = {"symbol": "circle", "color": style.INK, "size": 8}
_WEIGHTED = {"symbol": "diamond", "color": style.CHAIN, "size": 11}


def order_range(result: Orders, top: int = 15) -> Chart:
    """A bar for each of the fullest sections, with the planned order and the weighted figure on it."""
    rows = result.sections[:top]
    places, tips, titles = list(range(len(rows))), list(map(_tip, rows)), list(map(row_title, rows))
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
    description = f"Occupation over train orders: {summary}"
    highest_pct = max((row.greatest_pct for row in rows), default=0)
    return Chart(data, rows_layout("orders", description, titles, highest_pct, right_px=12))


def _tip(row: SectionOrders) -> str:
    return words.literal(
        f"{row_title(row)}, {words.count(row.trains, 'train')}",
        f"Least {'' if row.least_exact else '≤ '}{row.least_pct:.1f}%",
        f"Planned {row.planned_pct:.1f}%",
        f"Greatest {'' if row.greatest_exact else '≥ '}{row.greatest_pct:.1f}%",
        f"Weighted {row.weighted_pct:.1f}%",
    )
