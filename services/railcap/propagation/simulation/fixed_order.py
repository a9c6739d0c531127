"""Days on which every train keeps its planned place in the order: longest paths in the event graph.

The days of one batch lie side by side in the inner loops. All is in whole seconds, so that each day is
exactly what the dispatcher makes of it.
"""

from dataclasses import replace

import numpy as np

from railcap.propagation.simulation.draws import LANES, Keys, Seconds, Sources, table_step, whole_seconds
from railcap.railway.arrays import NONE, Ints
from railcap.railway.dispatch import EventGraph
from railcap.railway.kernels import kernel

_FAR_S = 2**29
"""No delay passes it, so that no sum of two overflows."""


def in_memory_order(graph: EventGraph) -> EventGraph:
    """With each train followed as far as it can go. That reads memory in runs, which is faster."""
    return replace(graph, order=_depth_first(graph.previous, graph.first, graph.source))


def propagate(
    graph: EventGraph, sources: Sources, keys: Keys, days: int, delay_s: Seconds
) -> tuple[Ints, Ints]:
    """Fill the first `days` lanes. Returns their initial delay per event, and their waiting per edge."""
    initial_s, hindered_s = (np.zeros(len(each), dtype=np.int64) for each in (graph.order, graph.source))
    chains = graph.order, graph.previous, graph.slack_s
    edges = graph.first, graph.source, graph.buffer_s, graph.limit_s
    _propagate(*chains, *edges, sources, keys, days, delay_s, initial_s, hindered_s)
    return initial_s, hindered_s


@kernel
def _depth_first(previous: Ints, first: Ints, source: Ints) -> Ints:
    order, waiting = np.empty_like(previous), np.empty_like(previous)
    placed, next_edge, count = np.zeros(len(previous), dtype=np.bool_), first.copy(), 0
    for start in range(len(previous)):
        waiting[0], depth = start, 0 if placed[start] else 1
        while depth:
            event = waiting[depth - 1]
            needed = previous[event]
            while (needed == NONE or placed[needed]) and next_edge[event] < first[event + 1]:
                needed = source[next_edge[event]]
                next_edge[event] += 1
            if needed == NONE or placed[needed]:
                order[count], placed[event] = event, True
                count, depth = count + 1, depth - 1
            else:
                waiting[depth], depth = needed, depth + 1
    return order


@kernel
def _gain_s(before_s: np.int32, after_s: np.int32) -> np.int32:
    return max(np.int32(after_s - max(before_s, np.int32(0))), np.int32(0))


@kernel
def _propagate(
    order: Ints,
    previous: Ints,
    slack_s: Ints,
    first: Ints,
    source: Ints,
    buffer_s: Ints,
    limit_s: Ints,
    sources: Sources,
    keys: Keys,
    days: int,
    delay_s: Seconds,
    initial_s: Ints,
    hindered_s: Ints,
) -> None:
    """The compiler makes vector code of a loop over `days`, but would unroll one over LANES instead."""
    key, table, per_draw, scale, enters, earliest_s, quantiles_s = sources
    day_low, day_high = keys[0].copy(), keys[1].copy()
    steps, quantiles = np.zeros(LANES, dtype=np.uint32), np.zeros(LANES, dtype=np.float32)
    own, late = np.zeros(LANES, dtype=np.int32), np.zeros(LANES, dtype=np.int32)
    for each in order:
        event, floor = np.uint64(each), earliest_s[each]
        # The train alone: what it brings along, and the initial delay that arises here.
        if previous[event] == NONE:
            for lane in range(days):
                own[lane] = -_FAR_S
        else:
            before, slack = np.uint64(previous[event]), np.int32(min(slack_s[event], _FAR_S))
            for lane in range(days):
                own[lane] = delay_s[before, lane] - slack
        if table[event] == NONE:
            for lane in range(days):
                own[lane] = max(own[lane], floor)
        else:
            low, high, per, row = key[0, event], key[1, event], per_draw[event], np.uint64(table[event])
            for lane in range(days):
                steps[lane] = table_step(low, high, day_low[lane], day_high[lane], per)
            for lane in range(days):
                quantiles[lane] = quantiles_s[row, steps[lane]]
            entering, factor, gained = enters[event], scale[event], np.int64(0)
            for lane in range(days):
                drawn, brought = whole_seconds(quantiles[lane], factor), own[lane]
                reached = max(brought, drawn) if entering else np.int32(brought + max(drawn, np.int32(0)))
                own[lane] = now = min(max(reached, floor), np.int32(_FAR_S))
                gained += _gain_s(brought, now)
            # An entry delay lies on both events of the first call, and counts once.
            initial_s[event] = 0 if entering and each % 2 else gained

        # The other trains. Each day's wait is charged to the first edge that accounts for all of it.
        for lane in range(days):
            late[lane] = own[lane]
        for edge in range(first[event], first[event + 1]):
            other = np.uint64(source[edge])
            buffer, limit = np.int32(min(buffer_s[edge], _FAR_S)), np.int32(min(limit_s[edge], _FAR_S))
            for lane in range(days):
                wanted = np.int32(delay_s[other, lane] - buffer)
                late[lane] = max(late[lane], wanted if wanted <= limit else floor)
        waiting = np.int32(0)
        for lane in range(days):
            delay_s[event, lane] = late[lane]
            own[lane] = waited = _gain_s(own[lane], late[lane])
            waiting = np.int32(waiting | waited)
        if waiting:
            for edge in range(first[event], first[event + 1]):
                other, charged = np.uint64(source[edge]), np.int64(0)
                buffer, limit = np.int32(min(buffer_s[edge], _FAR_S)), np.int32(min(limit_s[edge], _FAR_S))
                for lane in range(days):
                    wanted = np.int32(delay_s[other, lane] - buffer)
                    part = np.int32(own[lane] * np.int32((wanted == late[lane]) & (wanted <= limit)))
                    own[lane] -= part
                    charged += part
                hindered_s[edge] = charged
