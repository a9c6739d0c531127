"""One passenger's journey, planned beside travelled."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from railcap.passengers.models.cells import Cells
from railcap.passengers.models.pieces import Legs
from railcap.passengers.models.planning import assign
from railcap.passengers.models.records import Reason, Status
from railcap.passengers.models.travelling import travel
from railcap.passengers.routing.realized import Realized
from railcap.passengers.routing.timetable import PassengerTimetable
from railcap.railway.arrays import NONE
from railcap_contracts.passengers import THRESHOLD_S


@dataclass(frozen=True)
class Leg:
    train: str | None
    """None for a walk."""
    line: str
    origin: int
    """A station's number, as is the destination."""
    destination: int
    departure_s: int
    arrival_s: int


@dataclass(frozen=True)
class Journey:
    planned: tuple[Leg, ...]
    travelled: tuple[Leg, ...]
    status: Status
    planned_arrival_s: int | None
    arrival_s: int | None
    reason: Reason
    replanned_s: int | None
    replanned_at: int | None
    blamed_train: str | None


def trace_journey(
    realized: Realized,
    origin: int,
    destination: int,
    ready_s: int,
    model: str = "3",
    threshold_s: int = THRESHOLD_S,
    expected: Realized | None = None,
) -> Journey:
    cells = Cells(*(np.array([each]) for each in (origin, destination, ready_s, ready_s, 1)))
    (trips,) = travel(assign(realized.planned, cells), realized, model, threshold_s, expected)
    planned_s, arrival_s, replanned_s = (
        None if math.isnan(time_s[0]) else int(time_s[0])
        for time_s in (trips.planned_arrival_s, trips.arrival_s, trips.replanned_s)
    )
    blamed = int(trips.blamed_train[0])
    return Journey(
        planned=tuple(_legs(realized.planned, trips.plans.legs, origin, destination, planned_s)),
        travelled=tuple(_legs(realized.timetable, trips.legs, origin, destination, arrival_s)),
        status=Status(int(trips.status[0])),
        planned_arrival_s=planned_s,
        arrival_s=arrival_s,
        reason=Reason(int(trips.reason[0])),
        replanned_s=replanned_s,
        replanned_at=None if replanned_s is None else int(trips.replanned_at[0]),
        blamed_train=None if blamed == NONE else realized.timetable.train_ids[blamed],
    )


def _legs(
    timetable: PassengerTimetable, rides: Legs, station: int, destination: int, arrival_s: int | None
) -> Iterator[Leg]:
    """The rides and the walks between them. Each walk is shown as late as it can be made."""

    def walk(start: int, end: int, end_s: int) -> Leg:
        time_s = timetable.walk_s[(timetable.walk_from == start) & (timetable.walk_to == end)]
        return Leg(None, "", start, end, end_s - int(time_s[0]), end_s)

    for board, alight in zip(rides.board, rides.alight, strict=True):
        train = timetable.train[board]
        start, end = int(timetable.station[board]), int(timetable.station[alight])
        from_s, until_s = int(timetable.departure_s[board]), int(timetable.arrival_s[alight])
        if start != station:
            yield walk(station, start, from_s)
        yield Leg(timetable.train_ids[train], timetable.lines[train], start, end, from_s, until_s)
        station = end
    if arrival_s is not None and station != destination:
        yield walk(station, destination, arrival_s)
