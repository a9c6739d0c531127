"""Trains in some order over one single track: the time that they take, and how long each waits.

An order is a list of turns that repeats with the period. A turn is a train, and which of its repetitions
it is: a bundle may hold the last train of one period and the first of the next.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from railcap.compressor.cycle_ratio import shortest_period
from railcap.compressor.headways import UNRELATED_S
from railcap.compressor.problem import PERIODS, SOURCE, STAY, TARGET, WEIGHT

Turn = tuple[int, int]


@dataclass(frozen=True, eq=False)
class SingleTrack:
    # Per train
    shape: list[int]
    extent: list[tuple[int, int]]
    """The places along the stretch at which it enters and leaves."""

    between_s: list[list[int]]
    """The minimum headway from one shape to another."""

    def is_back(self, train: int) -> bool:
        return self.extent[train][0] > self.extent[train][1]

    def occupation_s(self, trains: Sequence[int]) -> float:
        """The shortest period with which they could repeat in this order."""
        if not (steps := self._steps(trains)):
            return 0
        edges = np.zeros((len(steps), STAY + 1), dtype=np.int64)
        edges[:, [SOURCE, TARGET, WEIGHT, PERIODS]] = steps
        weight_s, periods, *_ = shortest_period(edges, np.zeros(len(trains), dtype=np.int64), 0)
        return weight_s / periods

    def waits_s(self, order: Sequence[Turn], planned_s: Sequence[int], period_s: int) -> list[int]:
        """For each turn, once the pattern has settled. No train is early. The order must fit the period."""
        wanted_s = [planned_s[train] + repetition * period_s for train, repetition in order]
        enters_s, steps, settled = list(wanted_s), self._steps([train for train, _ in order]), False
        while not settled:
            settled = True
            for first, second, headway_s, periods in steps:
                if (free_s := enters_s[first] + headway_s - periods * period_s) > enters_s[second]:
                    enters_s[second], settled = free_s, False
        return [at_s - from_s for at_s, from_s in zip(enters_s, wanted_s, strict=True)]

    def cycle_s(self, trains: Sequence[int], size: int) -> float | None:
        """Landex's table 6.1: `size` trains one way and then as many back, as a mean over the trains."""
        ways = self.by_direction(trains)
        if not all(ways):
            return None
        firsts = range(max(map(len, ways)))
        cycles = ([way[(first + at) % len(way)] for way in ways for at in range(size)] for first in firsts)
        return sum(map(self.occupation_s, cycles)) / len(firsts)

    def bundlings(self, trains: Sequence[int], size: int) -> Iterator[list[Turn]]:
        """Orders with the fewest bundles of at most `size`, as even as can be, for each way to begin them.

        Where one direction has too few trains to part the other's bundles, those grow.
        """
        busier, other = sorted(self.by_direction(trains), key=len, reverse=True)
        if not other:
            yield [(train, 0) for train in trains]
            return
        bundles = min(math.ceil(len(busier) / size), len(other))
        most, fewer = (math.ceil(len(way) / bundles) for way in (busier, other))
        for first in range(most):
            for other_first in sorted(range(-2 * fewer, 2 * fewer + 1), key=abs):
                yield [
                    (way[place % len(way)], place // len(way))
                    for bundle in range(bundles)
                    for way, start in ((busier, first), (other, other_first))
                    for place in range(
                        start + bundle * len(way) // bundles, start + (bundle + 1) * len(way) // bundles
                    )
                ]

    def by_direction(self, trains: Sequence[int]) -> list[list[int]]:
        return [[train for train in trains if self.is_back(train) == back] for back in (False, True)]

    def _steps(self, trains: Sequence[int]) -> list[tuple[int, int, int, int]]:
        """Each train keeps behind the latest of every extent; those before that one are ahead of it."""
        latest = {self.extent[train]: (place, 1) for place, train in enumerate(trains)}
        steps = []
        for place, train in enumerate(trains):
            for ahead, periods in latest.values():
                headway_s = self.between_s[self.shape[trains[ahead]]][self.shape[train]]
                if headway_s != UNRELATED_S:
                    steps.append((ahead, place, headway_s, periods))
            latest[self.extent[train]] = place, 0
        return steps
