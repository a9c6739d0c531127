"""Opposing trains on one link, and whether they can have met at one of its ends."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railcap.railway.arrays import Flags, Floats, Ints, overlapping_pairs
from railcap.registry.inference.hops import ROUNDING_S
from railcap.registry.inference.leeway import Leeway
from railcap_contracts.clock import DAY_S


@dataclass(frozen=True, eq=False)
class Opposing:
    """Pairs of calls from which one train runs along a link as it is listed, and another runs back."""

    leeway: Leeway
    out: Ints
    back: Ints
    days_s: Ints
    """Whole days to add to the second train's times: a night train meets the next day's morning trains."""

    def where(self, chosen: Flags) -> "Opposing":
        return Opposing(self.leeway, self.out[chosen], self.back[chosen], self.days_s[chosen])

    @cached_property
    def link(self) -> Ints:
        return self.leeway.timetable.arc[self.out] // 2

    @cached_property
    def overlap_s(self) -> Ints:
        """At the link's start and at its end: how long after one train enters the other leaves."""
        return self._overlap_s(self.leeway.timetable.event_s, self.leeway.timetable.event_s)

    @cached_property
    def least_overlap_s(self) -> Ints:
        """The same, with all leeway used to avoid it."""
        return self._overlap_s(self.leeway.earliest_s, self.leeway.latest_s)

    @cached_property
    def on_the_link(self) -> Flags:
        """They meet between its ends, beyond what leeway and rounding can explain."""
        return np.asarray(self.least_overlap_s.min(axis=0) > ROUNDING_S // 2)

    @cached_property
    def share(self) -> Floats:
        """How far along the link trains that overlap meet."""
        return np.asarray(self.overlap_s[0] / np.maximum(self.overlap_s.sum(axis=0), 1))

    def _overlap_s(self, leaves_s: Ints, enters_s: Ints) -> Ints:
        at_start = leaves_s[2 * self.back + 2] - enters_s[2 * self.out + 1]
        at_end = leaves_s[2 * self.out + 2] - enters_s[2 * self.back + 1]
        return np.stack([at_start + self.days_s, at_end - self.days_s])


def find_opposing(leeway: Leeway, within_s: int, links: Flags) -> Opposing:
    """The pairs on these links in which one train enters at most so long after the other has left."""
    timetable = leeway.timetable
    runs = timetable.runs[links[timetable.arc[timetable.runs] // 2]]
    # Each run at its time of day, and those that last past midnight again on the day before.
    moved_s = -(timetable.departure_s[runs] // DAY_S) * DAY_S
    late = timetable.arrival_s[runs + 1] + moved_s + within_s >= DAY_S
    is_copy = np.arange(len(runs) + late.sum()) >= len(runs)
    runs, moved_s = np.concatenate([runs, runs[late]]), np.concatenate([moved_s, moved_s[late] - DAY_S])
    arc, train = timetable.arc[runs], timetable.train[runs]
    enters_s, leaves_s = timetable.departure_s[runs] + moved_s, timetable.arrival_s[runs + 1] + moved_s
    one, other = overlapping_pairs(arc // 2, enters_s, leaves_s + within_s)
    opposed = (arc[one] != arc[other]) & (train[one] != train[other]) & ~is_copy[other]
    out, back = np.where(arc[one] % 2 == 0, [one, other], [other, one])[:, opposed]
    return Opposing(leeway, runs[out], runs[back], moved_s[back] - moved_s[out])
