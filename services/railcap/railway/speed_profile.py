"""A train's speed along its way, as knots with even acceleration between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railcap.railway.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class SpeedProfile:
    """Distances are those of the train's head, and times leave out dwells. Knots may share a place."""

    at_m: Floats
    speed_ms: Floats

    @cached_property
    def time_s(self) -> Floats:
        steps_s = _even_s(np.diff(self.at_m), self.speed_ms[:-1], self.speed_ms[1:])
        return np.concatenate([[0], np.cumsum(steps_s)])

    def speed_at(self, at_m: Floats) -> Floats:
        return np.asarray(np.sqrt(np.interp(at_m, self.at_m, self.speed_ms**2)))

    def knot_before(self, at_m: Floats) -> Ints:
        return np.maximum(np.searchsorted(self.at_m, at_m, side="right") - 1, 0)

    def time_to(self, at_m: Floats) -> Floats:
        """Beyond the ends, the speed is held. Beyond a standstill, no time passes."""
        knot = self.knot_before(at_m)
        on_s = _even_s(at_m - self.at_m[knot], self.speed_ms[knot], self.speed_at(at_m))
        return np.asarray(self.time_s[knot] + on_s)

    def capped_time_to(self, at_m: Floats, top_ms: Floats) -> Floats:
        """`time_to` for a column of top speeds, each with its own row of places."""
        steps_s = _capped_s(np.diff(self.at_m), self.speed_ms[:-1], self.speed_ms[1:], top_ms)
        knots_s = np.pad(np.cumsum(steps_s, axis=1), ((0, 0), (1, 0)))
        knot = self.knot_before(at_m)
        on_s = _capped_s(at_m - self.at_m[knot], self.speed_ms[knot], self.speed_at(at_m), top_ms)
        return np.asarray(np.take_along_axis(knots_s, knot, axis=1) + on_s)

    def braking_point_m(self, target_m: Floats, braking_ms2: float) -> Floats:
        """Where a target first comes within braking distance. The train looks no further than a stop."""
        next_stop_m = np.minimum.accumulate(np.where(self.speed_ms == 0, self.at_m, np.inf)[::-1])[::-1]
        reach_m = np.minimum(self.at_m + self.speed_ms**2 / (2 * braking_ms2), next_stop_m)
        after = np.searchsorted(np.maximum.accumulate(reach_m), target_m).clip(1, len(reach_m) - 1)
        share = (target_m - reach_m[after - 1]) / np.maximum(reach_m[after] - reach_m[after - 1], 1e-9)
        between_m = self.at_m[after - 1] + share * (self.at_m[after] - self.at_m[after - 1])
        return np.asarray(np.where(target_m <= reach_m[0], self.at_m[0] + target_m - reach_m[0], between_m))

    def stretched(self, points_m: Floats, running_s: Floats) -> "SpeedProfile":
        """Slowed evenly between each two points, so that it takes the given times."""
        factor = np.diff(self.time_to(points_m)) / running_s
        inner = (self.at_m > points_m[0]) & (self.at_m < points_m[-1])
        links = np.arange(len(factor))
        # Each link gets knots of its own at both ends, since the speed may jump there.
        at_m = np.concatenate([points_m[:-1], self.at_m[inner], points_m[1:]])
        link = np.concatenate([links, np.searchsorted(points_m, self.at_m[inner]) - 1, links])
        order = np.lexsort((at_m, link))
        return SpeedProfile(at_m[order], (self.speed_at(at_m) * factor[link])[order])


def joined(legs: Sequence[SpeedProfile], starts_m: Sequence[float], ends_m: Sequence[float]) -> SpeedProfile:
    """Legs laid end to end, each exactly between its two places."""
    places = [np.minimum(leg.at_m + a, b) for leg, a, b in zip(legs, starts_m, ends_m, strict=True)]
    for at_m, end_m in zip(places, ends_m, strict=True):
        at_m[-1] = end_m
    return SpeedProfile(np.concatenate(places), np.concatenate([leg.speed_ms for leg in legs]))


def _even_s(length_m: Floats, from_ms: Floats, to_ms: Floats) -> Floats:
    both_ms = from_ms + to_ms
    return np.asarray(2 * length_m / np.where(both_ms > 0, both_ms, np.inf))


def _capped_s(length_m: Floats, from_ms: Floats, to_ms: Floats, top_ms: Floats) -> Floats:
    low_ms, high_ms = np.minimum(from_ms, to_ms), np.maximum(from_ms, to_ms)
    below = ((top_ms**2 - low_ms**2) / np.maximum(high_ms**2 - low_ms**2, 1e-12)).clip(0, 1)
    below_s = _even_s(below * length_m, low_ms, np.minimum(high_ms, top_ms))
    return np.asarray(below_s + (1 - below) * length_m / top_ms)
