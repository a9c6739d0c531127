"""Gaps between trains that are decided pair by pair: one event must come after another."""

from dataclasses import dataclass, field

import numpy as np

from railcap.railway.arrays import Flags, Ints

KNOWN_STATION_S = 180
"""A crossing or overtaking moves this much further to reach a point that is a station already."""
SHORTFALL_WEIGHT = 5
"""A second that it lacks at a point counts as this many that it is moved."""
NEARBY_S = 20 * 60
"""Trains further apart on a link than this are not brought together by bending their times."""


@dataclass
class Gaps:
    rows: list[tuple[int, int, int]] = field(default_factory=list)
    settled: set[tuple[int, int]] = field(default_factory=set)
    """Pairs of calls whose order on their link the rows give, whatever their spread times say."""

    def as_array(self) -> Ints:
        return np.array(self.rows, np.int64).reshape(-1, 3)

    def unsettled(self, one: Ints, other: Ints) -> Flags:
        settled = np.array(list(self.settled), np.int64).reshape(-1, 2)
        keys = settled.min(axis=1) << 32 | settled.max(axis=1)
        return ~np.isin(np.minimum(one, other) << 32 | np.maximum(one, other), keys)
