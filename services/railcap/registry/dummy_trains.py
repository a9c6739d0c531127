"""Where trains would cross if a single-track line were full (Landex 3.12.2).

Pairs of dummy trains are added, slowest type first, until none fits. They run the whole stretch like its
real trains, between its first and its last real train, and may wait at any station that has a track free.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

import numpy as np

from railcap.railway.arrays import Ints, Lookup
from railcap.railway.model import Railway
from railcap.railway.network import Kind
from railcap.railway.path_search import Bookings, Leg, Span
from railcap.railway.train_types import TrainTypes


class DummyTrains:
    def __init__(self, railway: Railway) -> None:
        self._railway = railway
        self._types = TrainTypes(railway)
        self._crossed = set(railway.timetable.point[railway.stays.crossed].tolist())
        self._held_on = Lookup(railway.occupations.resource)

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
        for side, legs, path in self._fill(ways):
            in_order = stations[::-1] if side else stations
            for point, leg, (start_s, leaves_s) in zip(in_order, legs[:-1], pairwise(path), strict=True):
                arrives_s = start_s + leg.running_s
                visits[side][point].append((arrives_s, leaves_s))
                if any(
                    comes_s <= leaves_s and arrives_s <= goes_s for comes_s, goes_s in visits[1 - side][point]
                ):
                    yield point

    def _fill(self, ways: tuple[list[int], list[int]]) -> Iterator[tuple[int, list[Leg], list[int]]]:
        """Each dummy train as it is added: its direction, its legs, and when it starts each."""
        timetable = self._railway.timetable
        there, back = map(self._types.slowest_first, ways)
        if not there or not back:
            return
        runs = self._types.runs([*ways[0], *ways[1]])
        from_s, until_s = int(timetable.departure_s[runs].min()), int(timetable.arrival_s[runs + 1].max())
        bookings = None
        # The direction with fewer types repeats its fastest.
        for one, other in zip_longest(there, back):
            pair = self._types.legs(one or there[-1]), self._types.legs(other or back[-1])
            bookings = bookings or self._bookings([*pair[0], *pair[1]])
            while paths := bookings.book_all(pair, from_s, until_s):
                yield from zip((0, 1), pair, paths, strict=True)

    def _bookings(self, legs: list[Leg]) -> Bookings:
        resources = {hold.resource for leg in legs for hold in leg.holds} | {leg.station for leg in legs}
        return Bookings(self._railway, self._held_on.rows(np.array(sorted(resources))))

    def _visits(self, runs: Ints) -> dict[int, list[Span]]:
        """When the trains that make these runs are at each point."""
        timetable, stays = self._railway.timetable, self._railway.stays
        calls = np.union1d(runs + 1, stays.arrived_as[runs])
        columns = (timetable.point, timetable.arrival_s, stays.planned_s)
        visits = defaultdict(list)
        for point, arrival_s, planned_s in zip(*(column[calls].tolist() for column in columns), strict=True):
            visits[point].append((arrival_s, arrival_s + planned_s))
        return visits
