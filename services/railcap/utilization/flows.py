"""The trains on each line section: when they enter, and how closely they follow each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from railcap.railway.arrays import NONE, Ints, offsets, opens_run
from railcap.railway.heterogeneity import gaps_behind, reciprocal_sum_per_min
from railcap.railway.model import Railway
from railcap_contracts.capacity import SectionFigure
from railcap_contracts.clock import DAY_S, HOUR_S


@dataclass(frozen=True)
class Spacing:
    """Of the trains of one period and direction that run the whole section."""

    sshr_per_min: float | None
    sahr_per_min: float | None
    """Of each with the next real train. Both are None where two draw level."""
    catching_up_s: int
    """The sum of what each headway shrinks along the section, if just these trains were repeated."""
    fastest_s: int
    slowest_s: int


class Flows:
    """`courses` has one figure for each section and direction. A *run* is a train's unbroken way over one."""

    def __init__(self, railway: Railway, courses: Sequence[SectionFigure]) -> None:
        network, timetable = railway.network, railway.timetable
        self._timetable, self._courses = timetable, courses
        # A way is a course in one direction: 2n along course n, and 2n + 1 against it on single track.
        way_of, place_of = np.full((2, len(network.arc_from)), NONE)
        for course, figure in enumerate(courses):
            points = [network.point_index[point] for point in figure.points]
            for place, (start, end) in enumerate(pairwise(points)):
                arc = network.arcs_from[start][end]
                way_of[arc], place_of[arc] = 2 * course, place
                if figure.both_ways:
                    way_of[arc ^ 1], place_of[arc ^ 1] = 2 * course + 1, len(points) - 2 - place

        calls = timetable.runs[way_of[timetable.arc[timetable.runs]] != NONE]
        arc, count = timetable.arc[calls], np.arange(len(calls))
        opens = np.flatnonzero(opens_run(way_of[arc], calls - count, place_of[arc] - count))
        self._way, self._first_call = way_of[arc[opens]], calls[opens]

        links = np.array([len(figure.points) - 1 for figure in courses], dtype=np.int64)
        whole = np.flatnonzero(np.diff(opens, append=len(calls)) == links[self._way // 2])
        self._whole_first_call = self._first_call[whole[np.argsort(self._way[whole], kind="stable")]]
        self._first_whole = offsets(self._way[whole], 2 * len(courses)).tolist()
        self._days: dict[int, tuple[Ints, Ints, Ints]] = {}

    def trains_by_hour(self, category: Ints, categories: int) -> tuple[Ints, Ints, Ints]:
        """Each course and category that has trains, and a row of 24 counts. `category` is per train."""
        key = self._way // 2 * categories + category[self._timetable.train[self._first_call]]
        keys, row = np.unique(key, return_inverse=True)
        hour = self._timetable.departure_s[self._first_call] % DAY_S // HOUR_S
        trains = np.bincount(24 * row + hour, minlength=24 * len(keys)).reshape(-1, 24)
        return keys // categories, keys % categories, trains

    def spacing(self, course: int, start_s: int, window_s: int) -> list[Spacing]:
        """One for each direction with at least two such trains in the period."""
        found = []
        for way in range(2 * course, 2 * course + 1 + self._courses[course].both_ways):
            if self._first_whole[way + 1] - self._first_whole[way] < 2:
                continue
            if way not in self._days:
                self._days[way] = self._day_on(way)
            times_s, shortest_s, on_arrival_s = self._days[way]
            days, within_s = np.divmod(times_s[:, :1] - start_s, DAY_S)
            own = np.flatnonzero(within_s < window_s)
            if len(own) >= 2:
                sshr = reciprocal_sum_per_min(shortest_s[own])
                sahr = None if sshr is None else reciprocal_sum_per_min(on_arrival_s[own])
                gaps_s = gaps_behind(times_s[own] - days[own] * DAY_S)
                catching_up_s = int((gaps_s[:, 0] - gaps_s.min(axis=1)).sum())
                running_s = (times_s[own, -1] - times_s[own, 0]).tolist()
                found.append(Spacing(sshr, sahr, catching_up_s, min(running_s), max(running_s)))
        return found

    def _day_on(self, way: int) -> tuple[Ints, Ints, Ints]:
        """By entry: each train's times at the ends of every link, and its shortest and arrival headway."""
        first_call = self._whole_first_call[self._first_whole[way] : self._first_whole[way + 1]]
        links = len(self._courses[way // 2].points) - 1
        times_s = self._timetable.event_s[2 * first_call[:, None] + np.arange(1, 2 * links + 1)]
        # A train that enters over a day after the first is among the next morning's.
        times_s -= (times_s[:, :1] - times_s[:, 0].min()) // DAY_S * DAY_S
        times_s = times_s[times_s[:, 0].argsort()]
        gaps_s = gaps_behind(times_s)

        # Trains that change order between two points have drawn level, whatever their gaps at those points.
        order = times_s.argsort(axis=0, kind="stable")
        swaps = order[:, ::2] != order[:, 1::2]
        return times_s, np.where(swaps.any(axis=1), 0, gaps_s.min(axis=1)), gaps_s[:, -1]
