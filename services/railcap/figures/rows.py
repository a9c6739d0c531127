"""The frame of a chart with a row for each line section, against a scale of per cent."""

from collections.abc import Sequence

from railcap.figures import style, words
from railcap.figures.chart import Json, base_layout
from railcap.figures.labels import width_px
from railcap_contracts.comparison import SectionChange
from railcap_contracts.orders import SectionOrders

_ROW_PX, _LONGEST_NAME = 26, 20


def row_title(row: SectionChange | SectionOrders) -> str:
    start, end = (words.clipped(name, _LONGEST_NAME) for name in (row.from_name, row.to_name))
    return f"{start} {'↔' if row.both_ways else '→'} {end}"


def rows_layout(
    kind: str, description: str, titles: Sequence[str], highest_pct: float, right_px: int
) -> Json:
    rows = max(len(titles), 1)
    return base_layout(kind, description, 40 + _ROW_PX * rows) | {
        "xaxis": {
            "range": [-2, 1.04 * max(100, highest_pct)],
            "ticksuffix": "%",
            "tickfont": {"size": 11, "color": style.MUTED},
            "side": "top",
            "gridcolor": style.GRID,
            "zerolinecolor": style.RULE,
            "fixedrange": True,
        },
        "yaxis": {
            "range": [rows - 0.5, -0.5],
            "tickvals": list(range(len(titles))),
            "ticktext": [words.literal(title) for title in titles],
            "showgrid": False,
            "zeroline": False,
            "fixedrange": True,
        },
        "margin": {"l": 1.1 * max(map(width_px, titles), default=20) + 8, "r": right_px, "t": 26, "b": 8},
    }
