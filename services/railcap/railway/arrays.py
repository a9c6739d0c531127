"""Array types, and the few array idioms that the model is built with."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

NONE = -1
"""In an array of indexes: no such thing."""


def ranges(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Every index of the given ranges laid end to end, and the range that each belongs to."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner], owner


def offsets(group: Ints, groups: int) -> Ints:
    """Where each group starts once sorted by group, with the total as a last entry."""
    return np.concatenate([[0], np.cumsum(np.bincount(group, minlength=groups))]).astype(np.int64)


def opens_run(*keys: NDArray[Any]) -> Flags:
    """True on the first row, and wherever a key differs from the row before."""
    opens = np.ones(len(keys[0]), dtype=bool)
    opens[1:] = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
    return opens


class Lookup:
    """Finds a table's rows by the value of one column."""

    def __init__(self, column: Ints) -> None:
        self._order = np.argsort(column, kind="stable")
        self._sorted = column[self._order]

    def join(self, keys: Ints) -> tuple[Ints, Ints]:
        """Every match, as the place of the key and the row that has it."""
        first = np.searchsorted(self._sorted, keys, side="left")
        matches, key = ranges(first, np.searchsorted(self._sorted, keys, side="right") - first)
        return key, self._order[matches]

    def rows(self, keys: Ints) -> Ints:
        return self.join(keys)[1]


def overlapping_pairs(group: Ints, begin_s: Ints, end_s: Ints) -> tuple[Ints, Ints]:
    """Every pair in one group whose closed intervals touch. The first of a pair begins no later."""
    if not len(group):
        return group, group
    order = np.lexsort((end_s, begin_s, group))
    origin = group[order] * (end_s.max() - begin_s.min() + 1)
    reach = np.searchsorted(origin + begin_s[order], origin + end_s[order], side="right")
    after = np.arange(1, len(order) + 1)
    second, first = ranges(after, np.maximum(reach - after, 0))
    return order[first], order[second]


def components(count: int, one: Ints, other: Ints) -> Ints:
    """For each of `count` things, the lowest that the given pairs connect it to."""
    label = np.arange(count)
    while (label[one] != label[other]).any():
        lowest = np.minimum(label[one], label[other])
        np.minimum.at(label, np.concatenate([label[one], label[other]]), np.tile(lowest, 2))
        while (label[label] != label).any():
            label = label[label]
    return label
