"""Sets of seconds, as whole numbers in which bit n stands for second n.

Running on is then a shift, and keeping clear of other trains an `and`, for every starting time at once.
"""

import numpy as np

from railcap.railway.arrays import Flags, Ints
from railcap_contracts.clock import DAY_S


def first_seconds(count: int) -> int:
    return (1 << max(count, 0)) - 1


def earliest(seconds: int) -> int:
    return (seconds ^ (seconds - 1)).bit_length() - 1


def latest(seconds: int) -> int:
    return seconds.bit_length() - 1


def span(first_s: int, last_s: int) -> int:
    """These seconds of the repeating day, ends included."""
    length_s, first_s = min(last_s - first_s + 1, DAY_S), first_s % DAY_S
    return first_seconds(min(length_s, DAY_S - first_s)) << first_s | first_seconds(
        first_s + length_s - DAY_S
    )


def covered(first_s: Ints, last_s: Ints, times: int = 1) -> int:
    """The seconds of the repeating day that lie in at least so many of the spans, ends included."""
    kept = first_s <= last_s
    if not kept.any():
        return 0
    # An edge of no step at each end of the day makes the pieces between edges cover it.
    days, edges_s = np.divmod(np.concatenate([[0], first_s[kept], last_s[kept] + 1]), DAY_S)
    steps = np.array([0, 1, -1]).repeat([1, len(edges_s) // 2, len(edges_s) // 2])
    order = edges_s.argsort()
    depth = steps[order].cumsum() - days @ steps
    edges_s = np.concatenate([edges_s[order], [DAY_S]])
    inside = (depth >= times).repeat(edges_s[1:] - edges_s[:-1])
    return int.from_bytes(np.packbits(inside, bitorder="little").tobytes(), "little")


def outside(day: int, from_s: int, length_s: int) -> int:
    """The seconds from a time on that are not among those of a repeating day."""
    seconds = day >> from_s % DAY_S
    for next_day_s in range(DAY_S - from_s % DAY_S, length_s, DAY_S):
        seconds |= (day & first_seconds(length_s - next_day_s)) << next_day_s
    whole = first_seconds(length_s)
    return whole ^ (seconds & whole)


def lasting(seconds: int, length_s: int) -> int:
    """The seconds from which the set goes on unbroken for so much longer."""
    checked_s = 0
    while checked_s < length_s:
        step_s = min(checked_s + 1, length_s - checked_s)
        seconds &= seconds >> step_s
        checked_s += step_s
    return seconds


def onwards(seconds: int, within: int) -> int:
    """Some of a set's seconds, and all after each up to the set's next gap: an addition carries that far."""
    return ((within + seconds) ^ within | seconds) & within


def as_flags(seconds: int, length_s: int) -> Flags:
    packed = np.frombuffer(seconds.to_bytes(length_s // 8 + 1, "little"), dtype=np.uint8)
    return np.unpackbits(packed, count=length_s, bitorder="little").astype(bool)
