"""The least and greatest occupation over all orders of some trains (Landex 3.11), and that of their mix."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from railcap.compressor.headways import UNRELATED_S
from railcap.compressor.sequences import least_sum_s, order_occupation_s, range_of_all_orders_s, shortened
from railcap.railway.arrays import Ints, components

MOST_STEPS = 3_000_000
"""An exact answer is given where it takes no more than about so many additions."""


class OrderRange(NamedTuple):
    least_s: float
    planned_s: float
    greatest_s: float
    least_exact: bool
    greatest_exact: bool
    """A figure that is not exact is still that of a real order, so the true range is no narrower."""
    mix_s: float
    """Trains × mean headway (Büker's formulas 2 and 11)."""

    @property
    def weighted_s(self) -> float:
        """Landex's formula 3.5."""
        return (self.least_s + 3 * self.planned_s + self.greatest_s) / 5


def order_range(between_s: Ints, planned: Ints) -> OrderRange:
    """For trains given by shape, in their planned order. Of tracks that no train ties, the fullest counts."""
    parts = [_of_one_group(*group) for group in _groups(between_s, planned)]
    least_s, planned_s, greatest_s, _, _, mix_s = map(max, zip(*parts, strict=True))
    least_exact = any(part.least_exact and part.least_s == least_s for part in parts)
    return OrderRange(
        least_s, planned_s, greatest_s, least_exact, all(p.greatest_exact for p in parts), mix_s
    )


def headway_spread(between_s: Ints, shape: Ints) -> tuple[int, float]:
    """The trains of the fullest track, and the standard deviation of their headways in random order."""
    tracks = []
    for own_s, trains in _groups(between_s, shape):
        share = np.bincount(trains) / len(trains)
        related_s = np.where(own_s == UNRELATED_S, 0, own_s)
        mean_s = float(share @ related_s @ share)
        tracks.append(
            (len(trains) * mean_s, len(trains), math.sqrt(share @ (related_s - mean_s) ** 2 @ share))
        )
    return max(tracks)[1:]


def planned_order(between_s: Ints, shape: Ints, enter_s: Ints) -> Ints:
    """The shapes in the order that these times of entry come closest to.

    That is not the order of entry where a train starts part of the way along, ahead of one that is under way.
    """
    by_entry = np.argsort(enter_s, kind="stable")
    shape, enter_s = shape[by_entry], enter_s[by_entry]
    headway_s = between_s[np.ix_(shape, shape)]
    spare_s = enter_s - enter_s[:, None] - headway_s
    ahead = (spare_s > spare_s.T) & (headway_s != UNRELATED_S)
    if not np.tril(ahead).any():
        return shape
    waiting, order = ahead.sum(axis=0), []
    for _ in shape:
        order.append(train := int(waiting.argmin()))
        waiting -= ahead[train]
        waiting[train] = 2 * len(shape)
    return shape[order]


def _groups(between_s: Ints, planned: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The headways and trains of each set of shapes that share tracks."""
    used, planned = np.unique(planned, return_inverse=True)
    between_s = between_s[np.ix_(used, used)]
    group = components(len(used), *np.nonzero(between_s != UNRELATED_S))
    for label in np.unique(group):
        own = np.flatnonzero(group == label)
        yield between_s[np.ix_(own, own)], np.searchsorted(own, planned[group[planned] == label])


def _of_one_group(between_s: Ints, planned: Ints) -> OrderRange:
    counts, shapes = np.bincount(planned), len(between_s)
    related_s = np.where(between_s == UNRELATED_S, 0, between_s)
    planned_s, mix_s = (
        order_occupation_s(between_s, planned),
        float(counts @ related_s @ counts) / len(planned),
    )
    # Where no train can be held up by any but the one before it, the occupation is the sum of headways.
    adds_up = (between_s != UNRELATED_S).all() and all(
        (between_s <= between_s[:, [middle]] + between_s[middle]).all() for middle in range(shapes)
    )
    if adds_up and math.prod((counts + 1).tolist()) * shapes**2 <= MOST_STEPS:
        return OrderRange(
            least_sum_s(between_s, counts), planned_s, -least_sum_s(-between_s, counts), True, True, mix_s
        )

    rarest = int(counts.argmin())
    others = np.repeat(np.arange(shapes), counts - (np.arange(shapes) == rarest))
    orders = math.factorial(len(others)) // math.prod(map(math.factorial, np.bincount(others).tolist()))
    if orders * len(planned) * shapes <= MOST_STEPS // 10:
        least_s, greatest_s = range_of_all_orders_s(between_s, np.append(rarest, others))
        return OrderRange(least_s, planned_s, greatest_s, True, True, mix_s)

    # Fast to slow bundles the trains; taking them from both ends of that row in turn mixes them.
    bundled = planned[np.lexsort((planned, (related_s - related_s.T).sum(axis=1)[planned]))]
    mixed = np.column_stack([bundled, bundled[::-1]]).ravel()[: len(planned)]
    tried = [bundled, mixed, *(shortened(related_s, order) for order in (planned, bundled))]
    tried += [shortened(-related_s, order) for order in (planned, mixed)]
    found_s = [planned_s, *(order_occupation_s(between_s, order) for order in tried)]
    return OrderRange(min(found_s), planned_s, max(found_s), False, False, mix_s)
