"""Another timetable's day, as those who go by the published timetable meet it (Landex 8.3)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from railcap.passengers.routing import PassengerTimetable, Realized, realized_from_frame
from railcap.railway.arrays import NONE, Ints
from railcap_contracts.study import Study
from railcap_contracts.tables import REALIZED

_COLUMNS = ["train", "point", "arrival", "departure", "stop", "status"]
_Row = tuple[str, str, int | None, int | None, bool, str]


def with_demand_of(planned: Study, published: Study) -> Study:
    tables = ("demand", "station_codes", "passenger_groups")
    return replace(published, **{name: getattr(planned, name) for name in tables})


def as_met(published: PassengerTimetable, day: Realized) -> Realized:
    """A train is the published one if it has that id and is planned over all or part of that route.

    Any other is an added train, and the published train of its id is cancelled.
    """
    planned, real = day.planned, day.timetable
    point = pd.Index(published.point_ids).get_indexer(pd.Index(real.point_ids))
    unmet = {name: _calls(published, train) for train, name in enumerate(published.train_ids)}
    rows: list[_Row] = []
    for train, name in enumerate(real.train_ids):
        calls = _calls(real, train)
        calls = calls[point[real.point[calls]] != NONE]
        meant = day.planned_call[calls]
        route = point[planned.point[meant[meant != NONE]]]
        if name in unmet and (start := _start(published.point[unmet[name]], route)) is not None:
            own = unmet.pop(name)
            rows += _cancelled(published, own[:start])
            rows += _made(day, calls, name)
            rows += _cancelled(published, own[start + len(route) :])
        else:
            # Each stretch that it runs is a train of its own.
            for stretch in np.split(calls, np.flatnonzero(~real.onward[calls]) + 1):
                if len(stretch := stretch[day.ran[stretch]]) > 1:
                    rows += _made(day, stretch, f"{name} from call {stretch[0]}")
    for calls in unmet.values():
        rows += _cancelled(published, calls)
    return realized_from_frame(published, REALIZED.frame(pd.DataFrame(rows, columns=_COLUMNS)))


def _calls(timetable: PassengerTimetable, train: int) -> Ints:
    return np.arange(timetable.first_call[train], timetable.first_call[train + 1])


def _start(route: Ints, part: Ints) -> int | None:
    """Where in a route a part of it begins."""
    starts = range(len(route) - len(part) + 1 if len(part) > 1 else 0)
    return next((at for at in starts if np.array_equal(route[at : at + len(part)], part)), None)


def _made(day: Realized, calls: Ints, name: str) -> Iterator[_Row]:
    real = day.timetable
    for call in calls.tolist():
        stops, status = (
            bool(real.boarding[call] or real.alighting[call]),
            "ran" if day.ran[call] else "cancelled",
        )
        yield (
            name,
            real.point_ids[real.point[call]],
            real.arrival_s[call],
            real.departure_s[call],
            stops,
            status,
        )


def _cancelled(published: PassengerTimetable, calls: Ints) -> Iterator[_Row]:
    for call in calls.tolist():
        train, point = published.train_ids[published.train[call]], published.point_ids[published.point[call]]
        yield train, point, None, None, False, "cancelled"
