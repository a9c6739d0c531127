"""Where trains would cross if a single-track line were full (Landex 3.12.2).

Pairs of dummy trains are added, slowest type first, until none fits. They run the whole stretch like its
real trains, between its first and its last real train, and may wait at any station that has a track free.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

import numpy as np

from railcap.railway.arrays import Ints
from railcap.railway.bookings import Bookings, Path
from railcap.railway.model import Railway
from railcap.railway.network import Kind
from railcap.railway.path_search import book_all
from railcap.railway.train_types import TrainTypes


class DummyTrains:
    def __init__(self, railway: Railway) -> None:
        self._railway = railway
        self._types = TrainTypes(railway)
        self._crossed = set(railway.timetable.point[railway.stays.crossed].tolist())

    def crossing_stations(self, arcs: Sequence[int]) -> set[int]:
        """The stations within a stretch of single track at which trains cross, real or dummy."""
        network = self._railway.network
        inside = network.arc_to[arcs[:-1]]
        stations = inside[network.kind[inside] == Kind.STATION].tolist()
        crossed = self._crossed.intersection(stations)
        more = self._crossings(arcs, stations)
        while len(crossed) < len(stations) and (point := next(more, None)) is not None:
            crossed.add(point)
        return crossed

    def _crossings(self, arcs: Sequence[int], stations: list[int]) -> Iterator[int]:
        """A station, each time that a dummy train crosses another train there."""
        ways = (list(arcs), [arc ^ 1 for arc in reversed(arcs)])
        visits = [self._visits(self._types.runs(way)) for way in ways]
        for side, path in self._fill(ways):
            in_order = stations[::-1] if side else stations
            waits = [(into, out) for into, out in pairwise(path) if into.move.reaches.may_wait]
            for point, (into, out) in zip(in_order, waits, strict=True):
                arrives_s, leaves_s = into.arrival_s, out.departure_s
                visits[side][point].append((arrives_s, leaves_s))
                if any(
                    comes_s <= leaves_s and arrives_s <= goes_s for comes_s, goes_s in visits[1 - side][point]
                ):
                    yield point

    def _fill(self, ways: tuple[list[int], list[int]]) -> Iterator[tuple[int, Path]]:
        """Each dummy train as it is added: its direction and its path."""
        timetable = self._railway.timetable
        there, back = map(self._types.slowest_first, ways)
        if not there or not back:
            return
        runs = self._types.runs([*ways[0], *ways[1]])
        from_s, until_s = int(timetable.departure_s[runs].min()), int(timetable.arrival_s[runs + 1].max())
        bookings = Bookings(self._railway)
        # The direction with fewer types repeats its fastest.
        for one, other in zip_longest(there, back):
            pair = self._types.itinerary(one or there[-1]), self._types.itinerary(other or back[-1])
            while paths := book_all(bookings, pair, from_s, until_s):
                yield from enumerate(paths)

    def _visits(self, runs: Ints) -> dict[int, list[tuple[int, int]]]:
        """When the trains that make these runs are at each point."""
        timetable, stays = self._railway.timetable, self._railway.stays
        calls = np.union1d(runs + 1, stays.arrived_as[runs])
        columns = (timetable.point, timetable.arrival_s, stays.planned_s)
        visits = defaultdict(list)
        for point, arrival_s, planned_s in zip(*(column[calls].tolist() for column in columns), strict=True):
            visits[point].append((arrival_s, arrival_s + planned_s))
        return visits
