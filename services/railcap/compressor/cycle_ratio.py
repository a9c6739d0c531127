"""The shortest period of a constraint graph: its maximum cycle ratio, in exact whole numbers.

Longest paths are sought at a trial period. A cycle that still gains time proves the period too short, and its
own ratio of weight to periods becomes the next trial. The last such cycle is the critical chain.
"""

import numpy as np

from railcap.compressor.problem import AT_END, PERIODS, SOURCE, STAY, TARGET, WEIGHT
from railcap.railway.arrays import NONE, Ints
from railcap.railway.kernels import kernel

_UNBOUNDED_S = 1 << 30


@kernel
def shortest_period(edges: Ints, earliest: Ints, planned_s: int) -> tuple[int, int, Ints, Ints, bool]:
    """The period as weight and periods, the critical edges, the shifts × periods, and if the order held.

    No node is shifted by less than `earliest`. If no period satisfies the edges, they are eased in place, as
    few as it takes: waits may grow, and failing that, conflicts are left as they are planned at `planned_s`.
    """
    # A window's nodes lie together, and are a small part of the day's.
    low, high = len(earliest), 0
    for edge in range(len(edges)):
        low = min(low, edges[edge, SOURCE], edges[edge, TARGET])
        high = max(high, edges[edge, SOURCE] + 1, edges[edge, TARGET] + 1)
    order = _by_source(edges, low, high)
    shift = np.zeros(len(earliest), dtype=np.int64)
    parent = np.empty(len(earliest), dtype=np.int64)
    seen = np.empty(len(earliest), dtype=np.int64)
    weight_s, periods, critical, order_kept = 0, 1, order[:0], True
    while True:
        for node in range(low, high):
            shift[node], parent[node] = earliest[node] * periods, NONE
        on_cycle, cycle_s, cycle_periods, moved = NONE, 0, 0, True
        while moved and on_cycle == NONE:
            moved = False
            for edge in order:
                pushed = (
                    shift[edges[edge, SOURCE]]
                    + edges[edge, WEIGHT] * periods
                    - edges[edge, PERIODS] * weight_s
                )
                if pushed > shift[edges[edge, TARGET]]:
                    shift[edges[edge, TARGET]], parent[edges[edge, TARGET]], moved = pushed, edge, True
            if moved:
                on_cycle, cycle_s, cycle_periods = _worst_cycle(edges, parent, seen, low, high)
        if on_cycle == NONE:
            return weight_s, periods, critical, shift, order_kept

        cycle = _cycle(edges, parent, on_cycle)
        if cycle_periods > 0:
            weight_s, periods, critical = cycle_s, cycle_periods, cycle
        else:
            freed = _lengthen(edges, cycle) or _ease(edges, cycle, planned_s)
            if not freed and not _ease(edges, order, planned_s):
                raise ValueError("the plan contradicts itself")
            weight_s, periods, critical, order_kept = 0, 1, order[:0], False


@kernel
def _by_source(edges: Ints, low: int, high: int) -> Ints:
    """Nodes are in order of time, so that one pass in this order carries a push through most of the graph."""
    next_place = np.zeros(max(high - low, 0) + 1, dtype=np.int64)
    for edge in range(len(edges)):
        next_place[edges[edge, SOURCE] - low + 1] += 1
    for node in range(high - low):
        next_place[node + 1] += next_place[node]
    order = np.empty(len(edges), dtype=np.int64)
    for edge in range(len(edges)):
        order[next_place[edges[edge, SOURCE] - low]] = edge
        next_place[edges[edge, SOURCE] - low] += 1
    return order


@kernel
def _worst_cycle(edges: Ints, parent: Ints, seen: Ints, low: int, high: int) -> tuple[int, int, int]:
    """Among the cycles of parent edges, one that no period frees, else that of the highest ratio."""
    for node in range(low, high):
        seen[node] = NONE
    worst, worst_s, worst_periods = NONE, 0, 1
    for start in range(low, high):
        node = start
        while seen[node] == NONE and parent[node] != NONE:
            seen[node] = start
            node = edges[parent[node], SOURCE]
        if seen[node] == start:
            weight_s, periods, at = (
                edges[parent[node], WEIGHT],
                edges[parent[node], PERIODS],
                edges[parent[node], SOURCE],
            )
            while at != node:
                weight_s += edges[parent[at], WEIGHT]
                periods += edges[parent[at], PERIODS]
                at = edges[parent[at], SOURCE]
            if periods <= 0:
                return node, weight_s, periods
            if weight_s * worst_periods > worst_s * periods:
                worst, worst_s, worst_periods = node, weight_s, periods
    return worst, worst_s, worst_periods


@kernel
def _cycle(edges: Ints, parent: Ints, node: int) -> Ints:
    """The parent edges round a cycle, in running order."""
    length, at = 1, edges[parent[node], SOURCE]
    while at != node:
        length, at = length + 1, edges[parent[at], SOURCE]
    cycle = np.empty(length, dtype=np.int64)
    for place in range(length - 1, -1, -1):
        cycle[place], at = parent[at], edges[parent[at], SOURCE]
    return cycle


@kernel
def _lengthen(edges: Ints, cycle: Ints) -> bool:
    """Let the waits on a cycle last longer than planned. False if it has none."""
    lengthened = False
    for edge in cycle:
        if edges[edge, STAY] != NONE and edges[edge, AT_END]:
            edges[edge, WEIGHT], lengthened = -_UNBOUNDED_S, True
    return lengthened


@kernel
def _ease(edges: Ints, chosen: Ints, planned_s: int) -> bool:
    """Ask no more of the chosen edges than the plan gives. False if none asked more."""
    eased = False
    for edge in chosen:
        if edges[edge, WEIGHT] > edges[edge, PERIODS] * planned_s:
            edges[edge, WEIGHT], eased = edges[edge, PERIODS] * planned_s, True
    return eased
