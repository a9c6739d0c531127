"""How many combinations of start times there are, without listing them (Sipilä 7.1)."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from railcap.waiting.spacing import StartRules
from railcap.waiting.starts import ample_rows, combine, distinct_steps, placing_order

_MOST_LISTED = 250_000


def count_combinations(rules: StartRules, strands: Sequence[int]) -> tuple[int, bool]:
    """With whether it is exact. A shift of the whole pattern counts once."""
    count, exact, left = 1, True, set(strands)
    while simple := next(_simple_strands(rules, left), None):
        left.remove(simple[0])
        count *= simple[1]
    for group in _bound_groups(rules, left):
        ways = _ways_around_a_ring(rules, group)
        if ways is None:
            order = placing_order(rules, group)
            listable = math.prod(distinct_steps(rules, order)[:-1]) <= _MOST_LISTED
            most = _MOST_LISTED if listable else ample_rows(rules, order)
            found = combine(rules, order, most, np.random.default_rng(0))
            ways, exact = found.count * _cycle(rules, group), exact and found.exact
        count *= ways
    return count // _cycle(rules, strands), exact


def _cycle(rules: StartRules, strands: Sequence[int]) -> int:
    return math.lcm(*(rules.steps[strand] for strand in strands))


def _simple_strands(rules: StartRules, strands: set[int]) -> Iterator[tuple[int, int]]:
    """Those that have the same number of starts wherever the others start, with that number."""
    for strand in sorted(strands):
        steps = rules.steps[strand]
        bound = {other: flags for other, flags in rules.allowed[strand].items() if other in strands}
        barred = [steps // len(flags) * int((~flags).sum()) for flags in bound.values()]
        if len(bound) <= 1 or (
            # Each of the others bars only the steps of its own trains, and no two of them share one.
            all(len(flags) == rules.steps[other] and flags[1:].all() for other, flags in bound.items())
            and all(
                one in rules.allowed[two] and not rules.allowed[two][one][0]
                for one, two in combinations(bound, 2)
            )
        ):
            yield strand, max(steps - sum(barred), 0)


def _bound_groups(rules: StartRules, strands: set[int]) -> Iterator[list[int]]:
    left = set(strands)
    while left:
        group = [min(left)]
        for strand in group:
            group += sorted((rules.allowed[strand].keys() & left).difference(group))
        left.difference_update(group)
        yield group


def _ways_around_a_ring(rules: StartRules, group: list[int]) -> int | None:
    """Where every two keep one gap on one ring of steps: their orders, times the ways to share slack."""
    pairs = [rules.allowed[one].get(other) for one, other in combinations(group, 2)]
    if (first := pairs[0]) is None:
        return None
    ring, gap, strands = len(first), int(first.argmax()), len(group)
    spaced = (np.arange(ring) >= gap) & (np.arange(ring) <= ring - gap)
    if not gap or not all(flags is not None and np.array_equal(flags, spaced) for flags in pairs):
        return None
    if (slack := ring - strands * gap) < 0:
        return 0
    placings = ring * math.factorial(strands - 1) * math.comb(slack + strands - 1, strands - 1)
    return placings * math.prod(rules.steps[strand] // ring for strand in group)
