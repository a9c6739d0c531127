"""The earliest free path for one more train, among the occupations already booked.

A path is a row of legs, each run without waiting. Between two legs the train may wait for as long as the
station has a track free. The search is Dijkstra's, over the times in which each station has one.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from railcap.railway.arrays import NONE, Ints, opens_run
from railcap.railway.model import Railway
from railcap.railway.resources import Use

_FOREVER_S = 1 << 40
Span = tuple[int, int]


class Hold(NamedTuple):
    """An occupation, in seconds from the start of a leg."""

    resource: int
    begin_s: int
    end_s: int
    side: int


@dataclass(frozen=True)
class Leg:
    running_s: int
    holds: tuple[Hold, ...]
    station: int = NONE
    """The station tracks at its end, where another leg follows."""
    dwell_s: int = 0
    """The least time that the train stands there."""


class Bookings:
    """The occupations of some resources, to which paths can be added."""

    def __init__(self, railway: Railway, occupations: Ints) -> None:
        held, self._resources = railway.occupations, railway.resources
        # A train that reverses is another train to pass on its way back.
        holder = np.cumsum(railway.stays.turns) + railway.timetable.train
        columns = (held.resource, held.begin_s, held.end_s, held.side)
        table = np.column_stack(
            [*(column[occupations] for column in columns), holder[held.call[occupations]]]
        )
        self._rows: dict[int, Ints] = defaultdict(lambda: np.empty((0, 4), dtype=np.int64))
        for resource in np.unique(table[:, 0]).tolist():
            self._rows[resource] = table[table[:, 0] == resource, 1:]
        self._holders = int(holder[-1]) + 1

    def earliest_path(self, legs: Sequence[Leg], from_s: int, until_s: int) -> list[int] | None:
        """The start of each leg on the path that arrives first, or None if none fits between the times."""
        starts = [self._free_starts(leg) for leg in legs]
        room = [self._free_tracks(leg.station) for leg in legs]
        queue: list[tuple[int, int, int, list[int]]] = [(from_s, 0, _FOREVER_S, [])]
        reached = set()
        while queue:
            ready_s, done, leave_by_s, path = heapq.heappop(queue)
            if done == len(legs):
                return path
            if (done, leave_by_s) in reached:
                continue
            reached.add((done, leave_by_s))
            leg = legs[done]
            for first_s, last_s in _within(starts[done], ready_s, min(leave_by_s, until_s - leg.running_s)):
                for opens_s, closes_s in _meeting(
                    room[done], first_s + leg.running_s, last_s + leg.running_s
                ):
                    arrival_s = max(opens_s, first_s + leg.running_s)
                    if arrival_s + leg.dwell_s <= closes_s:
                        step = (
                            arrival_s + leg.dwell_s,
                            done + 1,
                            closes_s,
                            [*path, arrival_s - leg.running_s],
                        )
                        heapq.heappush(queue, step)
        return None

    def book_all(self, trains: Sequence[Sequence[Leg]], from_s: int, until_s: int) -> list[list[int]] | None:
        """Book each train on the earliest path left, or none of them if one does not fit."""
        before, paths = self._rows.copy(), []
        for legs in trains:
            path = self.earliest_path(legs, from_s, until_s)
            if path is None:
                self._rows = before
                return None
            self._book(legs, path)
            paths.append(path)
        return paths

    def _book(self, legs: Sequence[Leg], path: Sequence[int]) -> None:
        self._holders += 1
        for index, (leg, start_s) in enumerate(zip(legs, path, strict=True)):
            holds = list(leg.holds)
            if leg.station != NONE:
                holds.append(Hold(leg.station, leg.running_s, path[index + 1] - start_s, NONE))
            for resource, begin_s, end_s, side in holds:
                row = [start_s + begin_s, start_s + end_s, side, self._holders]
                self._rows[resource] = np.vstack([self._rows[resource], row])

    def _free_starts(self, leg: Leg) -> Ints:
        """When a leg can start: wholly before or wholly after each other train, as it cannot pass one."""
        parts = []
        for hold in leg.holds:
            rows = self._rows[hold.resource]
            if hold.side != NONE:
                rows = rows[rows[:, 2] != hold.side]
            # The order into a station need not be the order on the line.
            apart = self._resources.use[hold.resource] == Use.APPROACH
            holder = ~rows[:, 3] if apart else rows[:, 3]
            parts.append(np.column_stack([holder, rows[:, 0] - hold.end_s, rows[:, 1] - hold.begin_s]))
        taken = np.vstack(parts)
        taken = taken[np.argsort(taken[:, 0])]
        trains = np.flatnonzero(opens_run(taken[:, 0])[: len(taken)])
        return _gaps(np.minimum.reduceat(taken[:, 1], trains), np.maximum.reduceat(taken[:, 2], trains))

    def _free_tracks(self, station: int) -> Ints:
        """When a station has a track free. Two trains cannot swap one track within the same second."""
        rows = self._rows[station]
        fills_s = np.sort(rows[:, 0])[self._resources.capacity[station] - 1 :]
        frees_s = np.sort(rows[:, 1])[: len(fills_s)]
        full = fills_s <= frees_s
        return _gaps(fills_s[full] - 1, frees_s[full] + 1)


def _gaps(begins_s: Ints, ends_s: Ints) -> Ints:
    """The closed spans that lie outside all the given open ones, as rows in order."""
    order = np.argsort(begins_s)
    spans = np.column_stack(
        [np.append(-_FOREVER_S, np.maximum.accumulate(ends_s[order])), np.append(begins_s[order], _FOREVER_S)]
    )
    return np.asarray(spans[spans[:, 0] <= spans[:, 1]])


def _meeting(spans: Ints, first_s: int, last_s: int) -> list[Span]:
    low, high = spans[:, 1].searchsorted(first_s), spans[:, 0].searchsorted(last_s, side="right")
    return list(spans[low:high].tolist()) if first_s <= last_s else []


def _within(spans: Ints, first_s: int, last_s: int) -> Iterator[Span]:
    return (
        (max(begin_s, first_s), min(end_s, last_s)) for begin_s, end_s in _meeting(spans, first_s, last_s)
    )
