"""Quantiles of whole seconds by group, from one sort."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railcap.railway.arrays import Ints, opens_run

Whole = NDArray[np.signedinteger[Any]]

_BITS = 23
LONGEST_S = 2 ** (_BITS - 1) - 1
"""48 days. A value shares one integer with its key, which keeps 40 bits."""


@dataclass(frozen=True, eq=False)
class Grouped:
    keys: Ints
    """Rising, and each once."""
    counts: Ints
    _first: Ints
    _packed: Ints

    def quantile(self, pct: int) -> Ints:
        """The least value that this share keeps within: Schittenhelm and Richter's (2) and (4)."""
        at = self._first + (self.counts * pct + 99) // 100 - 1
        return np.asarray((self._packed[at] & (2**_BITS - 1)) - LONGEST_S)

    def count_of(self, keys: Whole) -> Ints:
        """Per group: how often its key is among these."""
        found = np.sort(keys)
        return np.searchsorted(found, self.keys, "right") - np.searchsorted(found, self.keys)


def grouped(keys: Whole, values_s: Whole) -> Grouped:
    packed = keys.astype(np.int64)
    packed <<= _BITS
    packed += np.clip(values_s, -LONGEST_S, LONGEST_S) + LONGEST_S
    packed.sort()
    first = np.flatnonzero(opens_run(packed >> _BITS)) if len(packed) else np.zeros(0, np.int64)
    return Grouped(packed[first] >> _BITS, np.diff(first, append=len(packed)), first, packed)


def paired(major: Whole, minor: Whole, minors: int) -> Ints:
    """One key for two, which `divmod` takes apart."""
    return major.astype(np.int64) * minors + minor
