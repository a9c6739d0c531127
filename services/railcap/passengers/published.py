"""Another timetable's day, as those who go by the published timetable meet it (Landex 8.3)."""

import numpy as np
import pandas as pd

from railcap.passengers.realized_table import cancelled_rows
from railcap.passengers.routing import PassengerTimetable, Realized, realized_from_frame
from railcap.railway.arrays import NONE, Ints
from railcap_contracts.tables import REALIZED


def as_met(published: PassengerTimetable, day: Realized) -> Realized:
    """A train is the published one if it has that id and runs over all or part of that route.

    Any other is an added train, and the published train of its id is cancelled.
    """
    real = day.timetable
    point = pd.Index(published.point_ids).get_indexer(pd.Index(real.point_ids))[real.point]
    numbers = {train: at for at, train in enumerate(published.train_ids)}
    # Per published call: the call of the day that makes it.
    made, added = np.full(len(published.train), NONE), np.zeros(len(real.train), dtype=bool)
    for train, name in enumerate(real.train_ids):
        calls = np.arange(real.first_call[train], real.first_call[train + 1])
        calls = calls[point[calls] != NONE]
        if (start := _start(published, numbers.get(name), point[calls])) is not None:
            made[start : start + len(calls)] = calls
        elif day.ran[calls].sum() > 1:
            added[calls] = day.ran[calls]
    ran = np.append(day.ran, False)[made]
    kept = _rows(real, made[ran], [published.train_ids[train] for train in published.train[ran].tolist()])
    lost = cancelled_rows(published, np.flatnonzero(~ran))
    rows = pd.concat([kept.set_axis(np.flatnonzero(ran)), lost.set_axis(np.flatnonzero(~ran))]).sort_index()
    # Each stretch that an added train runs is a train of its own. No id in a file holds a line break.
    stretch = np.cumsum(~np.roll(real.onward, 1))[added]
    extra = _rows(real, np.flatnonzero(added), [f"added\n{number}" for number in stretch.tolist()])
    extra = extra[extra["train"].duplicated(keep=False)]
    return realized_from_frame(published, pd.concat([rows, extra], ignore_index=True))


def _start(published: PassengerTimetable, train: int | None, points: Ints) -> int | None:
    """The published call from which the train runs over these points."""
    if train is None or len(points) < 2:
        return None
    first, end = published.first_call[train : train + 2].tolist()
    starts = range(first, end - len(points) + 1)
    return next((at for at in starts if np.array_equal(published.point[at : at + len(points)], points)), None)


def _rows(real: PassengerTimetable, calls: Ints, trains: list[str]) -> pd.DataFrame:
    return REALIZED.frame(
        {
            "train": trains,
            "point": [real.point_ids[point] for point in real.point[calls].tolist()],
            "arrival": real.arrival_s[calls],
            "departure": real.departure_s[calls],
            "stop": (real.boarding | real.alighting)[calls],
        }
    )
