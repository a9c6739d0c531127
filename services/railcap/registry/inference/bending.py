"""Passing times that keep trains out of each other's way, as the planned ones must have.

Times spread by distance make conflicts that never happen, and those would count as used capacity.
The gaps between trains and each train's least running times are difference constraints. Published times
are fixed, so a gap that they leave no room for is kept as far as they allow.
"""

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints, offsets, ranges
from railcap.registry.inference.leeway import Leeway

MOST_ROUNDS = 200
"""How far, in events, one train's delay is passed on to others. Only contradictory gaps get near it."""


def bend(leeway: Leeway, first: Ints, second: Ints, gap_s: Ints) -> Ints:
    """Each event's time, with every second event its gap after the first where possible."""
    spread_s, earliest_s, latest_s = leeway.timetable.event_s, leeway.earliest_s, leeway.latest_s
    free = earliest_s < latest_s
    gap_s = np.minimum(gap_s, latest_s[second] - earliest_s[first])
    binding = latest_s[first] + gap_s > earliest_s[second]
    first, second, gap_s = first[binding], second[binding], gap_s[binding]
    if not (spread_s[first] + gap_s > spread_s[second]).any():
        return spread_s

    steps = np.flatnonzero(free[:-1] & free[1:])
    first, second = np.concatenate([first, steps]), np.concatenate([second, steps + 1])
    gap_s = np.concatenate([gap_s, leeway.least_step_s[steps]])
    later, earlier = _Push(first, second, gap_s, len(free)), _Push(second, first, gap_s, len(free))
    # First the range that the other trains leave each event, then a time in it near the spread one.
    lowest_s, highest_s = later(earliest_s, latest_s), -earlier(-latest_s, -earliest_s)
    lowest_s, highest_s = np.minimum(lowest_s, highest_s), np.maximum(lowest_s, highest_s)
    start_s = np.clip(spread_s, lowest_s, highest_s)
    # Holding back the second train and hurrying the first both work, and so does their mean.
    times_s = (later(start_s, highest_s) - earlier(-start_s, -lowest_s)) // 2
    return _in_running_order(leeway, _without_idle_waits(leeway, times_s, first, second, gap_s, len(steps)))


class _Push:
    """Makes events later until every gap holds or its second event is at its limit (Bellman-Ford)."""

    def __init__(self, first: Ints, second: Ints, gap_s: Ints, events: int) -> None:
        order = np.argsort(first, kind="stable")
        self._first, self._second, self._gap_s = first[order], second[order], gap_s[order]
        self._starts = offsets(first, events)

    def __call__(self, times_s: Ints, limit_s: Ints) -> Ints:
        times_s, gaps = times_s.copy(), np.arange(len(self._first))
        for _ in range(MOST_ROUNDS):
            second = self._second[gaps]
            needed_s = np.minimum(times_s[self._first[gaps]] + self._gap_s[gaps], limit_s[second])
            late = needed_s > times_s[second]
            if not late.any():
                break
            np.maximum.at(times_s, second[late], needed_s[late])
            moved = np.unique(second[late])
            gaps, _ = ranges(self._starts[moved], self._starts[moved + 1] - self._starts[moved])
        return times_s


def _without_idle_waits(
    leeway: Leeway, times_s: Ints, first: Ints, second: Ints, gap_s: Ints, steps: int
) -> Ints:
    """A train that need not stand at a point passes it, and runs slower before or after instead."""
    others = slice(len(first) - steps)
    not_before_s, not_after_s = leeway.earliest_s.copy(), leeway.latest_s.copy()
    np.maximum.at(not_before_s, second[others], (times_s[first] + gap_s)[others])
    np.minimum.at(not_after_s, first[others], (times_s[second] - gap_s)[others])
    arrival_s, departure_s = times_s[::2], times_s[1::2]
    dwell_s = leeway.least_step_s[::2]
    # Arrivals move later and departures earlier, each by half of the room, so two that close in still fit.
    passing_s = np.clip(arrival_s, not_before_s[1::2] - dwell_s, None)
    departure_s = np.minimum(departure_s, passing_s + dwell_s)
    arrival_s = np.maximum(arrival_s, np.minimum(departure_s - dwell_s, not_after_s[::2]))
    return np.where(
        np.repeat(leeway.published, 2), times_s, np.column_stack([arrival_s, departure_s]).ravel()
    )


def _in_running_order(leeway: Leeway, times_s: Ints) -> Ints:
    """Whatever the gaps did, no train runs faster than it can."""
    train = np.repeat(leeway.timetable.train, 2)
    along_s = np.cumsum(leeway.least_step_s) - leeway.least_step_s
    lead_s = times_s - along_s
    apart_s = train * (np.ptp(lead_s) + 1)
    return np.asarray(np.maximum.accumulate(lead_s + apart_s) - apart_s + along_s)


def changed_hops(leeway: Leeway, times_s: Ints) -> Flags:
    """Per call that is not published: some time between the published calls around it was bent."""
    hop = np.cumsum(leeway.published)
    bent = (times_s != leeway.timetable.event_s).reshape(-1, 2).any(axis=1)
    return np.asarray((np.bincount(hop, bent)[hop] > 0) & ~leeway.published & (leeway.timetable.arc != NONE))
