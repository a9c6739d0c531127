"""Opposing trains on one link, and whether they can have met at one of its ends."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railcap.railway.arrays import Flags, Floats, Ints, overlapping_pairs
from railcap.registry.inference.hops import ROUNDING_S
from railcap.registry.inference.leeway import Leeway


@dataclass(frozen=True, eq=False)
class Opposing:
    """Pairs of calls from which one train runs along a link as it is listed, and another runs back."""

    leeway: Leeway
    out: Ints
    back: Ints

    def where(self, chosen: Flags) -> "Opposing":
        return Opposing(self.leeway, self.out[chosen], self.back[chosen])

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
        return np.stack([at_start, leaves_s[2 * self.out + 2] - enters_s[2 * self.back + 1]])


def find_opposing(leeway: Leeway, within_s: int, links: Flags) -> Opposing:
    """The pairs on these links in which one train enters at most so long after the other has left."""
    timetable = leeway.timetable
    runs = timetable.runs[links[timetable.arc[timetable.runs] // 2]]
    arc = timetable.arc[runs]
    one, other = overlapping_pairs(
        arc // 2, timetable.departure_s[runs], timetable.arrival_s[runs + 1] + within_s
    )
    opposed = (arc[one] != arc[other]) & (timetable.train[runs[one]] != timetable.train[runs[other]])
    one, other = runs[one[opposed]], runs[other[opposed]]
    is_out = timetable.arc[one] % 2 == 0
    return Opposing(leeway, np.where(is_out, one, other), np.where(is_out, other, one))
