"""Random initial delays that depend on nothing but the seed, the day and where they arise.

A draw is a hash of those, looked up in a table of quantiles. No generator has a state, so days can be
shared out in any way, and two timetables get the same draw wherever they have the same train and point.
"""

import functools
import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railcap.propagation.simulation.distributions import Distribution
from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.kernels import kernel
from railcap_contracts.clock import DAY_S

LANES = 32
"""Days that are worked out side by side, which the processor's vector instructions do at once."""

Seconds = NDArray[np.int32]
Keys = NDArray[np.uint32]
"""Two rows: the halves of 64-bit hashes."""

# A table is indexed by the bits of a float32: the share of draws that are greater. So each halving of that
# share has 512 steps, and the far tail, down to one draw in four billion, is as fine as the middle.
_SHIFT = 14
_ONE = int(np.float32(1).view(np.int32))
_STEPS = (32 << (23 - _SHIFT)) + 1


class Sources(NamedTuple):
    """Per event: the initial delay that may arise there."""

    key: Keys
    table: Ints
    """A row of `quantiles_s`, or NONE."""
    per_draw: NDArray[np.float32]
    """Turns a 31-bit draw into a share of the delayed trains. From 1 up, the train is not delayed."""
    scale: NDArray[np.float32]
    enters: Flags
    """The delay is how late the event is at the least. Else it lengthens the run or dwell before it."""
    earliest_s: Seconds
    """0, or negative for a train that may run early."""
    quantiles_s: NDArray[np.float32]
    """Per distribution. The first entry is 0, for no delay."""


def per_draw(share: NDArray[np.float64]) -> NDArray[np.float32]:
    """A little less than exact, so that rounding never spares a train where all are delayed."""
    return ((1 - 2.0**-22) / 2**31 / np.maximum(share, 1e-15)).astype(np.float32)


@functools.lru_cache(maxsize=64)
def quantile_table(distribution: Distribution) -> NDArray[np.float32]:
    bounds = (_ONE - (np.arange(_STEPS + 1) << _SHIFT)).astype(np.int32).view(np.float32).astype(float)
    return np.append(0, distribution.exceeded_s((bounds[:-1] + bounds[1:]) / 2)).astype(np.float32)


def text_hashes(texts: Sequence[str]) -> NDArray[np.uint64]:
    digests = (hashlib.blake2b(text.encode(errors="replace"), digest_size=8).digest() for text in texts)
    return np.frombuffer(b"".join(digests), dtype="<u8")


def keys_of(*parts: NDArray[np.uint64] | Ints) -> Keys:
    """A hash of each row of these columns, by the mixing step of SplitMix64."""
    key = np.zeros(len(parts[0]), dtype=np.uint64)
    for part in parts:
        key = (key ^ part.astype(np.uint64)) + np.uint64(0x9E3779B97F4A7C15)
        key = (key ^ (key >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        key = (key ^ (key >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        key ^= key >> np.uint64(31)
    return np.stack([key, key >> np.uint64(32)]).astype(np.uint32)


def day_keys(seed: int, first_day: int) -> Keys:
    """For the lanes from this day on."""
    return keys_of(np.full(LANES, seed), np.arange(first_day, first_day + LANES))


@kernel
def _mix(bits: np.uint32) -> np.uint32:
    """The finalizer of MurmurHash3. The casts keep numba to 32 bits."""
    bits = np.uint32(np.uint32(bits ^ (bits >> 16)) * np.uint32(0x85EBCA6B))
    bits = np.uint32(np.uint32(bits ^ (bits >> 13)) * np.uint32(0xC2B2AE35))
    return np.uint32(bits ^ (bits >> 16))


@kernel
def table_step(
    low: np.uint32, high: np.uint32, day_low: np.uint32, day_high: np.uint32, per_draw: np.float32
) -> np.uint32:
    """Where in its table one event's draw falls on one day."""
    draw = _mix(np.uint32(_mix(np.uint32(low ^ day_low)) + np.uint32(high ^ day_high)))
    greater = np.float32((np.float32(np.int32(draw >> 1)) + np.float32(0.5)) * per_draw)
    return np.uint32(max(np.int32(((_ONE - 1 - greater.view(np.int32)) >> _SHIFT) + 1), np.int32(0)))


@kernel
def whole_seconds(quantile_s: np.float32, scale: np.float32) -> np.int32:
    return np.int32(np.rint(max(min(quantile_s * scale, np.float32(DAY_S)), np.float32(-DAY_S))))


@kernel
def draw_day(sources: Sources, days: Keys, lane: int) -> tuple[Ints, Ints]:
    """One day's `late_s` and `extra_s`, as the dispatcher takes them."""
    key, table, per_draw, scale, enters, earliest_s, quantiles_s = sources
    late_s, extra_s = earliest_s.astype(np.int64), np.zeros(len(table), dtype=np.int64)
    for event in range(len(table)):
        drawn_s = np.int32(0)
        if table[event] != NONE:
            step = table_step(key[0, event], key[1, event], days[0, lane], days[1, lane], per_draw[event])
            drawn_s = whole_seconds(quantiles_s[table[event], step], scale[event])
        if enters[event]:
            late_s[event] = max(drawn_s, np.int32(earliest_s[event]))
        else:
            extra_s[event] = max(drawn_s, np.int32(0))
    return late_s, extra_s
