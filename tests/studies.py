"""Tiny invented studies, scripted in a line or two."""

from itertools import pairwise

import pandas as pd

from railcap_contracts.study import Study, StudySettings
from railcap_contracts.tables import LINKS, POINTS, SECTIONS, SIGNALS, TIMETABLE


def seconds(time):
    """`7:05` or `7:05:30`."""
    hours, minutes, rest = [*map(int, time.split(":")), 0][:3]
    return hours * 3600 + minutes * 60 + rest


def line(points, **columns):
    """Links along `A B C`, 10 km each unless the columns say otherwise."""
    ids = points.split()
    return [{"from": a, "to": b, "length_km": 10, **columns} for a, b in pairwise(ids)]


def train(name, calls, shift_s=0, **columns):
    """The rows of `A 7:00, B 7:10-7:12, (C) 7:20, D 7:30`. Brackets mark a point that is passed."""
    rows = []
    for call in calls.split(","):
        point, times = call.split()
        arrival, _, departure = times.partition("-")
        rows.append(
            {
                "train": name,
                "point": point.strip("()"),
                "arrival": seconds(arrival) + shift_s,
                "departure": seconds(departure or arrival) + shift_s,
                "stop": not point.startswith("("),
                **columns,
            }
        )
    return rows


def repeated(name, calls, times=5, every_s=3600, **columns):
    """The same train again and again, as `name0`, `name1` and so on. `{n}` in a column is its number."""
    rows = []
    for n in range(times):
        own = {key: v.format(n=n, next=n + 1) if isinstance(v, str) else v for key, v in columns.items()}
        rows += train(f"{name}{n}", calls, n * every_s, **own)
    return rows


def study(links, rows, points=None, signals=(), sections=(), **settings):
    """`points` gives columns by point id; the other points of the links are plain stations."""
    ids = dict.fromkeys(link[end] for link in links for end in ("from", "to"))
    known = {row["train"] for row in rows}
    rows = [
        {**row, "next_train": row["next_train"] * (row["next_train"] in known)}
        if "next_train" in row
        else row
        for row in rows
    ]
    return Study(
        settings=StudySettings(**settings),
        points=_frame(POINTS, [{"id": point, **(points or {}).get(point, {})} for point in ids]),
        links=_frame(LINKS, links),
        signals=_frame(SIGNALS, signals),
        timetable=_frame(TIMETABLE, rows),
        sections=_frame(SECTIONS, sections),
    )


def _frame(table, rows):
    return table.frame(pd.DataFrame(list(rows), index=range(2, len(rows) + 2)))
