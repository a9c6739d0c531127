"""Sums and histograms of groups of arrivals. They take the same room for any number of days, and add up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from railcap.propagation.simulation.batches import fetch_row
from railcap.propagation.simulation.draws import LANES, Seconds
from railcap.railway.arrays import Flags, Floats, Ints
from railcap.railway.kernels import kernel

LONGEST_S = 2**20 - 1
"""The greatest delay that a histogram holds: twelve days."""

# Delays under 32 s have a bin each. Above that a bin is a float32's exponent and first four bits.
_EXACT_BINS = 32
_SHIFT = 19
_FIRST_CODE = int(np.float32(_EXACT_BINS).view(np.int32)) >> _SHIFT
BINS = _EXACT_BINS + 15 * 16
BIN_START_S = np.append(
    np.arange(_EXACT_BINS),
    ((np.arange(BINS - _EXACT_BINS + 1) + _FIRST_CODE) << _SHIFT).astype(np.int32).view(np.float32),
)

ON_TIME, DELAY, SQUARES = range(3)
"""What is summed over a group's arrivals in one day."""
ALL = 0
"""The group of all arrivals."""
_PUNCTUAL, _LEAST, _MOST = LANES, 2 * LANES, 3 * LANES
_FETCHED_AHEAD = 8


@dataclass(frozen=True, eq=False)
class Groups:
    """Sets of arrivals, which may overlap. ALL lists no members: it is added up from its parts."""

    first: Ints
    """Per group, where its members start, with their total as a last entry."""
    event: Ints
    """Per member."""
    on_time_s: Ints
    """Per member: the greatest delay that is on time."""
    is_part: Flags
    """Per group. Each arrival is in just one such group."""

    @cached_property
    def sizes(self) -> Ints:
        sizes = np.diff(self.first)
        sizes[ALL] = sizes[self.is_part].sum()
        return sizes


@dataclass(frozen=True, eq=False)
class Tally:
    """Per group, over the days so far."""

    sums: Floats
    """Of the three daily sums."""
    products: Floats
    """Of each two of them, for their variance from day to day."""
    reaching: Ints
    """Per bin: the arrivals in it or in a later one."""
    reaching_squares: Ints
    """The sum of the squares of each day's count."""
    least_s: Ints
    most_s: Ints

    @classmethod
    def empty(cls, groups: int) -> "Tally":
        return cls(
            sums=np.zeros((groups, 3)),
            products=np.zeros((groups, 3, 3)),
            reaching=np.zeros((groups, BINS), dtype=np.int64),
            reaching_squares=np.zeros((groups, BINS), dtype=np.int64),
            least_s=np.full(groups, LONGEST_S),
            most_s=np.zeros(groups, dtype=np.int64),
        )

    def add_days(self, groups: Groups, delay_s: Seconds, days: int) -> Floats:
        """Count the first `days` lanes of the events' delays. Returns the sums by group, kind and day."""
        daily, parts = np.zeros((len(self.sums), 3, days)), groups.is_part
        members = groups.first, groups.event, groups.on_time_s, parts
        histograms, extremes = (self.reaching, self.reaching_squares), (self.least_s, self.most_s)
        of_all = _count(*members, delay_s, days, daily, *histograms, *extremes)[:, :days].astype(np.int64)
        daily[ALL] = daily[parts].sum(axis=0)
        self.reaching[ALL] += of_all.sum(axis=1)
        self.reaching_squares[ALL] += (of_all**2).sum(axis=1)
        self.least_s[ALL], self.most_s[ALL] = self.least_s[parts].min(), self.most_s[parts].max()
        self.sums[:] += daily.sum(axis=2)
        self.products[:] += np.einsum("gid,gjd->gij", daily, daily)
        return daily

    def merge(self, other: "Tally") -> None:
        self.sums[:] += other.sums
        self.products[:] += other.products
        self.reaching[:] += other.reaching
        self.reaching_squares[:] += other.reaching_squares
        np.minimum(self.least_s, other.least_s, out=self.least_s)
        np.maximum(self.most_s, other.most_s, out=self.most_s)


@kernel
def _count(
    first: Ints,
    event: Ints,
    on_time_s: Ints,
    is_part: Flags,
    delay_s: Seconds,
    days: int,
    daily: Floats,
    reaching: Ints,
    reaching_squares: Ints,
    least_s: Ints,
    most_s: Ints,
) -> NDArray[np.int32]:
    """Returns, by bin and lane, the arrivals of all parts that are in it or in a later one."""
    of_all = np.zeros((BINS, LANES), dtype=np.int32)
    counts, alone = np.zeros((BINS, LANES), dtype=np.int32), np.zeros(BINS, dtype=np.int64)
    # One array each for whole numbers and for sums lets the compiler see that their rows do not overlap.
    whole, sums = np.zeros(4 * LANES, dtype=np.int32), np.zeros(2 * LANES)
    later = np.zeros(LANES, dtype=np.int32)
    for group in range(ALL + 1, len(first) - 1):
        for lane in range(LANES):
            whole[_PUNCTUAL + lane], whole[_LEAST + lane], whole[_MOST + lane] = 0, LONGEST_S, 0
            sums[lane] = sums[LANES + lane] = later[lane] = 0
        single = first[group + 1] - first[group] == 1 and not is_part[group]
        for member in range(first[group], first[group + 1]):
            fetch_row(delay_s, event[min(member + _FETCHED_AHEAD, len(event) - 1)])
            at, limit_s = np.uint64(event[member]), np.int32(on_time_s[member])
            for lane in range(LANES):
                late_s = min(max(delay_s[at, lane], np.int32(0)), np.int32(LONGEST_S))
                whole[lane] = _bin_of(late_s)
                whole[_PUNCTUAL + lane] += late_s <= limit_s
                whole[_LEAST + lane] = min(whole[_LEAST + lane], late_s)
                whole[_MOST + lane] = max(whole[_MOST + lane], late_s)
                sums[lane] += np.float64(late_s)
                sums[LANES + lane] += np.float64(late_s) * np.float64(late_s)
            if not single:
                for lane in range(LANES):
                    counts[np.uint32(whole[lane]), lane] += 1
        lowest_s, highest_s = LONGEST_S, 0
        for lane in range(days):
            daily[group, ON_TIME, lane] = whole[_PUNCTUAL + lane]
            daily[group, DELAY, lane], daily[group, SQUARES, lane] = sums[lane], sums[LANES + lane]
            lowest_s, highest_s = min(lowest_s, whole[_LEAST + lane]), max(highest_s, whole[_MOST + lane])
            alone[whole[lane]] += single
        least_s[group], most_s[group] = min(least_s[group], lowest_s), max(most_s[group], highest_s)
        total = squares = 0
        for each in range(_bin_of(np.int32(highest_s)), -1, -1):
            if single:  # A day's count is 0 or 1, and so is its square.
                total = squares = total + alone[each]
                alone[each] = 0
            else:
                total = squares = 0
                for lane in range(days):
                    later[lane] += counts[each, lane]
                    counts[each, lane] = 0
                    total += later[lane]
                    squares += later[lane] * later[lane]
                if is_part[group]:
                    for lane in range(days):
                        of_all[each, lane] += later[lane]
            reaching[group, each] += total
            reaching_squares[group, each] += squares
    return of_all


@kernel
def _bin_of(delay_s: np.int32) -> np.int32:
    code = np.int32((np.float32(delay_s).view(np.int32) >> _SHIFT) - _FIRST_CODE + _EXACT_BINS)
    return delay_s if delay_s < _EXACT_BINS else code
