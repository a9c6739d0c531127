"""Combinations of start times: all of them, or a uniform sample (Sipilä 7.1).

Strands are placed one after another, and each combination so far is continued in every way that the rules
allow. Where that gives too many, a share is kept, each with the same chance. So a sample is uniform and has
no repeats, however few of the unrestricted combinations keep the rules.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.waiting.spacing import StartRules

_ROWS_AT_ONCE = 4096
_AMPLE_ROWS, _FEWEST_ROWS, _FLAGS_TO_LOOK_AT = 16_384, 256, 2_000_000_000


@dataclass(frozen=True, eq=False)
class Combinations:
    starts: Ints
    """In steps: a row for each that was kept, with NONE for a strand that is not placed."""
    count: int
    """How many there are."""
    exact: bool
    """Else the count is an estimate."""


def placing_order(rules: StartRules, strands: Sequence[int], placed: Sequence[int] = ()) -> list[int]:
    """The first strand, and then always the one that those before bind most, so that dead ends show early."""
    freedom = dict.fromkeys(strands, 1.0)
    order: list[int] = []
    for at in range(len(placed) + len(strands)):
        strand = placed[at] if at < len(placed) else min(freedom, key=freedom.__getitem__)
        order.append(strand)
        freedom.pop(strand, None)
        for other in rules.allowed[strand].keys() & freedom.keys():
            freedom[other] *= rules.allowed[strand][other].mean()
    return order


def distinct_steps(rules: StartRules, order: Sequence[int]) -> list[int]:
    """For each strand in turn, how many starts differ by more than a shift of the whole pattern.

    A shift by the cycle of the strands before leaves those as they are, and moves this one by any multiple
    of the greatest common divisor of that cycle and its own interval.
    """
    cycle, distinct = 1, []
    for strand in order:
        distinct.append(math.gcd(cycle, rules.steps[strand]))
        cycle = math.lcm(cycle, rules.steps[strand])
    return distinct


def unshifted(rules: StartRules, order: Sequence[int], starts: Ints) -> Ints:
    """Each row, shifted as a whole to the form in which `combine` gives it."""
    cycle, steps = 1, np.array(rules.steps)
    for strand in order:
        shifts = np.arange(0, math.lcm(cycle, rules.steps[strand]), cycle)
        best = ((starts[:, strand, None] + shifts) % rules.steps[strand]).argmin(axis=1)
        starts = (starts + shifts[best, None]) % steps
        cycle *= len(shifts)
    return starts


def ample_rows(rules: StartRules, order: Sequence[int]) -> int:
    """How many to keep so that few choices die out, as far as that takes about a second."""
    flags = sum(rules.steps[strand] * len(rules.allowed[strand]) for strand in order)
    return min(max(_FLAGS_TO_LOOK_AT // max(flags, 1), _FEWEST_ROWS), _AMPLE_ROWS)


def combine(
    rules: StartRules, order: Sequence[int], most: int, random: np.random.Generator, onto: Ints | None = None
) -> Combinations:
    """At most so many. `onto` has rows in which the first strands of the order are placed already."""
    rows = np.full((1, len(rules.steps)), NONE, dtype=np.int16) if onto is None else onto.astype(np.int16)
    count, stands_for, exact = Fraction(len(rows)), Fraction(1), True
    for strand, steps in zip(order, distinct_steps(rules, order), strict=True):
        if not len(rows) or rows[0, strand] != NONE:
            continue
        rows, ways = _continued(rules, rows, strand, steps, most, random)
        count, exact = ways * stands_for, stands_for == 1
        stands_for = count / max(len(rows), 1)
    return Combinations(rows.astype(np.int64), round(count), exact)


def _continued(
    rules: StartRules,
    rows: NDArray[np.int16],
    strand: int,
    steps: int,
    most: int,
    random: np.random.Generator,
) -> tuple[NDArray[np.int16], int]:
    """The rows with one more strand placed, and how many ways there were to do so."""
    # Row r of a table is its flags from the r-th on, round and round.
    tables = {
        other: sliding_window_view(np.resize(flags, len(flags) + steps - 1), steps)
        for other, flags in rules.allowed[strand].items()
        if rows[0, other] != NONE
    }

    def free(first: int) -> Flags:
        part = rows[first : first + _ROWS_AT_ONCE]
        flags = np.ones((len(part), steps), dtype=bool)
        for other, table in tables.items():
            flags &= table[-part[:, other] % len(table)]
        return flags

    firsts = range(0, len(rows), _ROWS_AT_ONCE)
    ways = np.concatenate([free(first).sum(axis=1) for first in firsts])
    ends, total = np.cumsum(ways), int(ways.sum())
    # Evenly spaced picks leave every row its share, so that early choices do not die out by chance.
    picks = np.arange(total) if total <= most else (np.arange(most) * total + random.integers(total)) // most
    parent = np.searchsorted(ends, picks, side="right")
    if total > most:
        turned = picks + random.integers(np.maximum(ways, 1))[parent]
        picks = (ends - ways)[parent] + turned % ways[parent]

    longer = rows[parent]
    for first in firsts:
        own = slice(*np.searchsorted(parent, [first, first + _ROWS_AT_ONCE]))
        longer[own, strand] = np.flatnonzero(free(first))[picks[own] - (ends - ways)[first]] % steps
    return longer, total
