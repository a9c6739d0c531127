"""Trains going the same way that change order, or only seem to because passing times are spread evenly."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints, overlapping_pairs
from railcap.registry.inference.leeway import Leeway

WAIT_S = 180
"""A published dwell this long shows where a train is overtaken."""


@dataclass(frozen=True)
class Overtaking:
    """Between two of the slow train's events, at which it is surely first and surely second."""

    ahead: int
    behind: int
    offset: int
    """Added to one of the slow train's events, gives the fast train's at the same place."""
    swap: int
    """The last event before the spread times change order."""

    @property
    def calls(self) -> range:
        """The slow train's calls at which it can happen."""
        return range((self.ahead + 1) // 2, (self.behind + 1) // 2)


@dataclass(frozen=True)
class Shared:
    """A stretch that two trains both run, as the events of the one that enters it first."""

    events: range
    offset: int
    overtakings: tuple[Overtaking, ...]


def find_shared_stretches(leeway: Leeway) -> list[Shared]:
    """Each stretch on which two trains' spread times change order or coincide."""
    arc = [*leeway.own_arc.tolist(), NONE]
    stretches = []
    seen: set[tuple[int, int]] = set()
    for call, other in _touching(leeway):
        if (call, other) in seen:
            continue
        step, first, last = other - call, call, call
        while arc[first - 1] == arc[first - 1 + step] != NONE:
            first -= 1
        while arc[last] == arc[last + step] != NONE:
            last += 1
        seen.update((n, n + step) for n in range(first, last + 1))
        stretches.append(_shared(leeway, np.arange(2 * first + 1, 2 * last + 1), 2 * step))
    return stretches


def waits_for(leeway: Leeway, overtaking: Overtaking) -> bool:
    """Whether the slow train has a published wait in which it can be overtaken."""
    timetable = leeway.timetable
    return any(timetable.departure_s[n] - timetable.arrival_s[n] >= WAIT_S for n in overtaking.calls)


def _touching(leeway: Leeway) -> list[tuple[int, int]]:
    """Pairs of calls from which two trains take one arc, and change order on it or at the call."""
    timetable, runs = leeway.timetable, leeway.timetable.runs
    arrival_s, departure_s = timetable.arrival_s, timetable.departure_s
    one, other = (
        runs[n] for n in overlapping_pairs(timetable.arc[runs], arrival_s[runs], arrival_s[runs + 1])
    )
    lead_s = departure_s[other] - departure_s[one]
    on_link = lead_s * (arrival_s[other + 1] - arrival_s[one + 1]) <= 0
    came_together = (leeway.own_arc[one - 1] == leeway.own_arc[other - 1]) & (leeway.own_arc[one - 1] != NONE)
    at_point = came_together & (lead_s * (arrival_s[other] - arrival_s[one]) <= 0)
    chosen: Flags = (on_link | at_point) & (timetable.train[one] != timetable.train[other])
    return sorted(
        zip(np.minimum(one, other)[chosen].tolist(), np.maximum(one, other)[chosen].tolist(), strict=True)
    )


def _shared(leeway: Leeway, events: Ints, offset: int) -> Shared:
    lead_s = leeway.timetable.event_s[events + offset] - leeway.timetable.event_s[events]
    most_lead_s = leeway.latest_s[events + offset] - leeway.earliest_s[events]
    most_lag_s = leeway.latest_s[events] - leeway.earliest_s[events + offset]
    sure = np.flatnonzero(np.minimum(most_lag_s, most_lead_s) < 0).tolist()
    leads = (most_lag_s < 0).tolist()
    overtakings = []
    for ahead, behind in pairwise(sure):
        if leads[ahead] != leads[behind]:
            sign, own = (1, 0) if leads[ahead] else (-1, offset)
            swap = ahead + int(np.argmax(sign * lead_s[ahead + 1 :] <= 0))
            start = int(events[0]) + own
            overtakings.append(Overtaking(start + ahead, start + behind, sign * offset, start + swap))
    is_first = leads[sure[0]] if sure else most_lead_s.min() >= most_lag_s.min()
    start = int(events[0]) + (0 if is_first else offset)
    return Shared(range(start, start + len(events)), offset if is_first else -offset, tuple(overtakings))
