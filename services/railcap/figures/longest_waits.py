"""The places where trains wait most, in a timetable or by the queueing estimate."""

from collections.abc import Sequence

from railcap.figures import style, words
from railcap.figures.chart import Chart
from railcap.figures.rows import rows_layout
from railcap_contracts.queues import Queues
from railcap_contracts.scheduled import TimetableWaiting

_TOP, _LONGEST_NAME = 15, 40


def timetable_waits(result: TimetableWaiting) -> Chart:
    rows = [
        (row.name, row.waiting_s / 60, f"{words.count(row.trains, 'train')}, {row.share_pct:.1f}% of all")
        for row in result.places
    ]
    return _bars("scheduled", "Scheduled waiting by place", rows[:_TOP])


def queue_waits(result: Queues) -> Chart:
    """An overloaded place has no figure, and so no bar."""
    rows = [
        (row.name, row.waiting_s_per_hour / 60, f"Load {row.load_pct:.0f}%, {row.waiting_s:,.0f} s a train")
        for row in result.queues
        if row.waiting_s_per_hour is not None
    ]
    return _bars("queues", "Estimated waiting in an hour, by place", rows[:_TOP])


def _bars(kind: str, title: str, rows: Sequence[tuple[str, float, str]]) -> Chart:
    """Each row is a name, its minutes, and a remark."""
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [minutes for _, minutes, _ in rows],
        "y": list(range(len(rows))),
        "marker": {"color": style.DIRECTIONS[0]},
        "hoverinfo": "text",
        "hovertext": [words.literal(name, f"{minutes:,.1f} min", remark) for name, minutes, remark in rows],
        "showlegend": False,
    }
    description = f"{title}: {f'most at {rows[0][0]}' if rows else 'none'}"
    layout = rows_layout(
        kind, description, [words.clipped(row[0], _LONGEST_NAME) for row in rows], 0, right_px=24
    )
    layout["xaxis"] |= {"range": [0, 1.04 * max((row[1] for row in rows), default=1)], "ticksuffix": " min"}
    layout["yaxis"]["ticklabelstandoff"] = 5
    return Chart([bars], layout | {"showlegend": False})
