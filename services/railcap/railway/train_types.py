"""Train types: how the timetable's trains run over a row of links, as itineraries for a path search."""

from collections.abc import Sequence

import numpy as np

from railcap.railway.arrays import Ints, Lookup
from railcap.railway.bookings import Hold, Itinerary, Move, Run, Stand
from railcap.railway.model import Railway
from railcap.railway.network import Kind
from railcap.railway.resources import Use


class TrainTypes:
    def __init__(self, railway: Railway) -> None:
        self._railway = railway
        timetable, stays, held = railway.timetable, railway.stays, railway.occupations
        self._runs_on, self._held_at = Lookup(timetable.arc[timetable.runs]), Lookup(held.call)
        self._running_s = np.roll(timetable.arrival_s, -1) - timetable.departure_s
        # A wait for another train, or a turn-round, is no part of how a type runs.
        self._dwell_s = np.where(
            stays.turns | stays.crossed | stays.overtaken, stays.least_s, stays.planned_s
        )

    def runs(self, arcs: Sequence[int]) -> Ints:
        """The calls from which trains run over the arcs."""
        return self._railway.timetable.runs[self._runs_on.rows(np.array(arcs))]

    def slowest_first(self, arcs: Sequence[int]) -> list[list[int]]:
        """One train's runs for each set of running and dwell times that trains have over all the arcs.

        Where no train runs all of them, one type is made of the slowest run over each.
        """
        timetable = self._railway.timetable
        calls = np.minimum(self.runs(arcs[:1])[:, None] + np.arange(len(arcs)), len(timetable.arc) - 1)
        whole = calls[((timetable.arc[calls] == arcs) & ~timetable.coupled[calls]).all(axis=1)]
        if not len(whole):
            by_arc = [self.runs([arc]) for arc in arcs]
            return (
                [[int(runs[self._running_s[runs].argmax()]) for runs in by_arc]]
                if all(map(len, by_arc))
                else []
            )
        times_s, sample = np.unique(
            np.hstack([self._running_s[whole], self._dwell_s[whole[:, 1:]]]), axis=0, return_index=True
        )
        return list(whole[sample[np.argsort(-times_s.sum(axis=1), kind="stable")]].tolist())

    def itinerary(self, runs: Sequence[int]) -> Itinerary:
        """A train that makes these runs one after another, and may wait at each station between them."""
        network, timetable = self._railway.network, self._railway.timetable
        itinerary, leaves = [], Stand()
        for count, call in enumerate(runs, start=1):
            run, platform = self._run(call)
            at_station = bool(network.kind[timetable.point[call + 1]] == Kind.STATION)
            reaches = (
                Stand(platform, int(self._dwell_s[call + 1]), at_station) if count < len(runs) else Stand()
            )
            itinerary.append([Move(leaves, run, reaches)])
            leaves = reaches
        return itinerary

    def _run(self, run: int) -> tuple[Run, tuple[int, ...]]:
        """What a train holds from a call up to its next arrival, and the platform that it arrives at."""
        timetable, held = self._railway.timetable, self._railway.occupations
        rows, origin_s = self._held_at.rows(np.array([run, run + 1])), int(timetable.departure_s[run])
        columns = (held.call, held.resource, held.begin_s, held.full_end_s, held.side)
        on_line, at_points, platform = [], [], []
        for call, resource, begin_s, end_s, side in zip(
            *(column[rows].tolist() for column in columns), strict=True
        ):
            use = int(self._railway.resources.use[resource])
            if call == run and use <= Use.TRACK:
                on_line.append(Hold(resource, begin_s - origin_s, end_s - origin_s, side))
            elif call > run and use == Use.APPROACH:
                at_points.append(Hold(resource, begin_s - origin_s, end_s - origin_s, side))
            elif call > run and use == Use.PLATFORM:
                platform.append(resource)
        return Run(int(self._running_s[run]), tuple(on_line), tuple(at_points)), tuple(platform)
