"""Where trains would cross if a single-track line were full (Landex 3.12.2).

Pairs of dummy trains are added, slowest type first, until none fits. They run the whole stretch like its
real trains, between its first and its last real train, and may wait at any station that has a track free.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

import numpy as np

from railcap.railway.arrays import NONE, Ints, Lookup
from railcap.railway.model import Railway
from railcap.railway.network import Kind
from railcap.railway.path_search import Bookings, Hold, Leg
from railcap.railway.resources import Use

TrainType = tuple[Leg, ...]


class DummyTrains:
    def __init__(self, railway: Railway) -> None:
        self._railway = railway
        timetable, held = railway.timetable, railway.occupations
        self._crossed = set(timetable.point[railway.stays.crossed].tolist())
        self._runs_on = Lookup(timetable.arc[timetable.runs])
        self._held_at = Lookup(held.call)
        self._held_on = Lookup(held.resource)

    def crossing_stations(self, arcs: Sequence[int]) -> set[int]:
        """The stations within a stretch of single track at which trains cross, real or dummy."""
        network = self._railway.network
        stations = [
            point for point in network.arc_to[arcs[:-1]].tolist() if network.kind[point] == Kind.STATION
        ]
        crossed = self._crossed.intersection(stations)
        if len(crossed) < len(stations):
            for point in self._fill(arcs, stations):
                crossed.add(point)
                if len(crossed) == len(stations):
                    break
        return crossed

    def _fill(self, arcs: Sequence[int], stations: list[int]) -> Iterator[int]:
        """Add dummy trains, and yield a station each time that one of them crosses a train there."""
        timetable = self._railway.timetable
        ways = (list(arcs), [arc ^ 1 for arc in reversed(arcs)])
        types = [self._types(way) for way in ways]
        if not all(types):
            return
        runs = [self._runs(way) for way in ways]
        from_s, until_s = (
            timetable.departure_s[np.hstack(runs)].min(),
            timetable.arrival_s[np.hstack(runs) + 1].max(),
        )
        every_leg = [leg for side in types for legs in side for leg in legs]
        resources = {hold.resource for leg in every_leg for hold in leg.holds} | {
            leg.station for leg in every_leg
        }
        bookings = Bookings(self._railway, self._held_on.rows(np.array(sorted(resources))))
        visits = [self._visits(side, stations) for side in runs]

        for pair in _pairs(types[0], types[1]):
            while paths := bookings.book_all(pair, int(from_s), int(until_s)):
                for side, (legs, path) in enumerate(zip(pair, paths, strict=True)):
                    for point, leg, (start_s, leaves_s) in zip(
                        stations[:: -1 if side else 1], legs, pairwise(path), strict=False
                    ):
                        arrives_s = start_s + leg.running_s
                        visits[side][point].append((arrives_s, leaves_s))
                        if any(
                            begin <= leaves_s and arrives_s <= end for begin, end in visits[1 - side][point]
                        ):
                            yield point

    def _runs(self, arcs: Sequence[int]) -> Ints:
        return self._railway.timetable.runs[self._runs_on.rows(np.array(arcs))]

    def _visits(self, runs: Ints, stations: list[int]) -> dict[int, list[tuple[int, int]]]:
        """When the trains of one direction are at each station."""
        timetable, stays = self._railway.timetable, self._railway.stays
        visits: dict[int, list[tuple[int, int]]] = {point: [] for point in stations}
        for call in np.union1d(runs + 1, stays.arrived_as[runs]).tolist():
            if timetable.point[call] in visits:
                arrival_s = timetable.arrival_s[call]
                visits[timetable.point[call]].append((arrival_s, arrival_s + stays.planned_s[call]))
        return visits

    def _types(self, arcs: list[int]) -> list[TrainType]:
        """The ways in which real trains run the stretch, slowest first.

        Where none runs all of it, one type is made of the slowest run over each link.
        """
        timetable = self._railway.timetable
        calls = np.minimum(self._runs(arcs[:1])[:, None] + np.arange(len(arcs)), len(timetable.arc) - 1)
        whole = calls[((timetable.arc[calls] == arcs) & ~timetable.coupled[calls]).all(axis=1)]
        if not len(whole):
            runs = [self._runs([arc]) for arc in arcs]
            if not all(map(len, runs)):
                return []
            whole = np.array(
                [[on[np.argmax(timetable.arrival_s[on + 1] - timetable.departure_s[on])] for on in runs]]
            )
        types = dict.fromkeys(self._legs(row) for row in whole.tolist())
        return sorted(types, key=lambda legs: -sum(leg.running_s + leg.dwell_s for leg in legs))

    def _legs(self, runs: list[int]) -> TrainType:
        railway = self._railway
        timetable, stays, held, use = (
            railway.timetable,
            railway.stays,
            railway.occupations,
            railway.resources.use,
        )
        legs: list[Leg] = []
        holds: list[Hold] = []
        elapsed_s = 0
        for count, run in enumerate(runs, start=1):
            origin_s = timetable.departure_s[run] - elapsed_s
            elapsed_s = int(timetable.arrival_s[run + 1] - origin_s)
            # A wait for another train, or a turn-round, is no part of how this type runs.
            waits = stays.turns[run + 1] or stays.crossed[run + 1] or stays.overtaken[run + 1]
            dwell_s = int((stays.least_s if waits else stays.planned_s)[run + 1])
            platform = NONE
            for row in self._held_at.rows(np.array([run, run + 1])).tolist():
                resource = int(held.resource[row])
                on_link = held.call[row] == run and use[resource] <= Use.TRACK
                if on_link or (held.call[row] > run and use[resource] == Use.APPROACH):
                    end_s = held.end_s[row]
                    if use[resource] == Use.TRACK:
                        end_s = (
                            timetable.arrival_s[run + 1] + railway.network.clearing_s[timetable.arc[run] // 2]
                        )
                    holds.append(
                        Hold(
                            resource,
                            int(held.begin_s[row] - origin_s),
                            int(end_s - origin_s),
                            int(held.side[row]),
                        )
                    )
                elif held.call[row] > run and use[resource] == Use.PLATFORM:
                    platform = resource
            if count == len(runs):
                legs.append(Leg(elapsed_s, tuple(holds)))
            elif railway.network.kind[timetable.point[run + 1]] == Kind.STATION:
                legs.append(Leg(elapsed_s, tuple(holds), platform, dwell_s))
                holds, elapsed_s = [], 0
            else:
                holds.append(Hold(platform, elapsed_s, elapsed_s + dwell_s, NONE))
                elapsed_s += dwell_s
        return tuple(legs)


def _pairs(there: list[TrainType], back: list[TrainType]) -> list[tuple[TrainType, TrainType]]:
    """The slowest with the slowest, and so on. The direction with fewer types repeats its fastest."""
    return [(one or there[-1], other or back[-1]) for one, other in zip_longest(there, back)]
