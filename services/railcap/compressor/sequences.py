"""Loops over orders of trains. A train is given by its shape, and `between_s` holds the shapes' headways."""

import numpy as np

from railcap.compressor.cycle_ratio import shortest_period
from railcap.compressor.headways import UNRELATED_S
from railcap.compressor.problem import PERIODS, SOURCE, TARGET, WEIGHT
from railcap.railway.arrays import Ints
from railcap.railway.kernels import kernel

_NEVER_S = 1 << 50
_LONGEST_MOVE = 3


@kernel
def order_occupation_s(between_s: Ints, order: Ints) -> float:
    """The shortest period in which an order repeats. Each train is held behind the last of every shape."""
    edges = np.zeros((len(order) * len(between_s), 8), dtype=np.int64)
    last = np.full(len(between_s), -_NEVER_S)
    for place in range(len(order)):
        last[order[place]] = place - len(order)
    count = 0
    for place in range(len(order)):
        for shape in range(len(between_s)):
            if last[shape] != -_NEVER_S and between_s[shape, order[place]] != UNRELATED_S:
                edges[count, SOURCE], edges[count, TARGET] = last[shape] % len(order), place
                edges[count, WEIGHT], edges[count, PERIODS] = between_s[shape, order[place]], last[shape] < 0
                count += 1
        last[order[place]] = place
    found = shortest_period(edges[:count], np.zeros(len(order), dtype=np.int64), _NEVER_S + count)
    return found[0] / found[1]


@kernel
def range_of_all_orders_s(between_s: Ints, trains: Ints) -> tuple[float, float]:
    """The least and greatest occupation, by trying each order. In a ring, the first train can stay."""
    order = trains.copy()
    least_s, greatest_s = np.inf, 0.0
    while True:
        occupation_s = order_occupation_s(between_s, order)
        least_s, greatest_s = min(least_s, occupation_s), max(greatest_s, occupation_s)
        # The next in dictionary order.
        low = len(order) - 2
        while low > 0 and order[low] >= order[low + 1]:
            low -= 1
        if low <= 0:
            return least_s, greatest_s
        high = len(order) - 1
        while order[high] <= order[low]:
            high -= 1
        order[low], order[high] = order[high], order[low]
        for step in range((len(order) - low - 1) // 2):
            one, other = low + 1 + step, len(order) - 1 - step
            order[one], order[other] = order[other], order[one]


@kernel
def least_sum_s(between_s: Ints, counts: Ints) -> int:
    """The least sum of headways round a ring of so many trains of each shape (Held and Karp).

    A state is how many of each shape have run after a first train of shape 0, and the shape of the last.
    """
    shapes, states = len(counts), 1
    left, stride = counts.copy(), counts.copy()
    left[0] -= 1
    for shape in range(shapes):
        stride[shape], states = states, states * (left[shape] + 1)
    best_s = np.full((states, shapes), _NEVER_S)
    best_s[0, 0] = 0
    for state in range(states):
        for shape in range(shapes):
            if state // stride[shape] % (left[shape] + 1) < left[shape]:
                time_s = _NEVER_S
                for last in range(shapes):
                    time_s = min(time_s, best_s[state, last] + between_s[last, shape])
                best_s[state + stride[shape], shape] = time_s
    time_s = _NEVER_S
    for last in range(shapes):
        time_s = min(time_s, best_s[states - 1, last] + between_s[last, 0])
    return time_s


@kernel
def shortened(between_s: Ints, start: Ints) -> Ints:
    """An order whose sum of headways no move of up to three trains in a row makes smaller."""
    order, count, moved = start.copy(), len(start), True
    while moved:
        moved = False
        for length in range(1, min(_LONGEST_MOVE, count - 2) + 1):
            for at in range(count):
                before, first = order[at - 1], order[at]
                last, after = order[(at + length - 1) % count], order[(at + length) % count]
                saved_s = between_s[before, first] + between_s[last, after] - between_s[before, after]
                best, one = 0, after
                for passed in range(1, count - length):
                    place = at + length + passed
                    other = order[place - count if place >= count else place]
                    cost_s = between_s[one, first] + between_s[last, other] - between_s[one, other]
                    if cost_s < saved_s:
                        best, saved_s = passed, cost_s
                    one = other
                if best:
                    moved, old = True, order.copy()
                    for step in range(best + length):
                        order[(at + step) % count] = old[(at + (step + length) % (best + length)) % count]
    return order
