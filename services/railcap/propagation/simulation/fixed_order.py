"""Days on which every train keeps its planned place in the order: longest paths in the event graph.

The days of one batch lie side by side in the inner loops. All is in whole seconds, so that each day is
exactly what the dispatcher makes of it.
"""

import numpy as np

from railcap.propagation.simulation.draws import LANES, Keys, Seconds, Sources, table_step, whole_seconds
from railcap.railway.arrays import NONE, Ints
from railcap.railway.dispatch import EventGraph
from railcap.railway.kernels import kernel

_FAR_S = 2**29
"""No delay passes it, so that no sum of two overflows."""


def propagate(
    graph: EventGraph, sources: Sources, keys: Keys, days: int, delay_s: Seconds
) -> tuple[Ints, Ints]:
    """Fill in the delays by event and lane.

    Returns what the first `days` lanes gain: initial delay per event, and consecutive delay per edge.
    """
    initial_s, hindered_s = (np.zeros(len(each), dtype=np.int64) for each in (graph.order, graph.source))
    chains = graph.order, graph.previous, graph.slack_s
    edges = graph.first, graph.source, graph.buffer_s, graph.limit_s
    _propagate(*chains, *edges, sources, keys, days, delay_s, initial_s, hindered_s)
    return initial_s, hindered_s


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
    key, table, per_draw, scale, enters, earliest_s, quantiles_s = sources
    day_low, day_high = keys[0].copy(), keys[1].copy()
    counted = (np.arange(LANES) < days).astype(np.int32)
    steps, quantiles = np.zeros(LANES, dtype=np.uint32), np.zeros(LANES, dtype=np.float32)
    own, late = np.zeros(LANES, dtype=np.int32), np.zeros(LANES, dtype=np.int32)
    for each in order:
        event, floor = np.uint64(each), earliest_s[each]
        # The train alone: what it brings along, and the initial delay that arises here.
        if previous[event] == NONE:
            for lane in range(LANES):
                own[lane] = -_FAR_S
        else:
            before, slack = np.uint64(previous[event]), np.int32(min(slack_s[event], _FAR_S))
            for lane in range(LANES):
                own[lane] = delay_s[before, lane] - slack
        if table[event] == NONE:
            for lane in range(LANES):
                own[lane] = max(own[lane], floor)
        else:
            low, high, per, row = key[0, event], key[1, event], per_draw[event], np.uint64(table[event])
            for lane in range(LANES):
                steps[lane] = table_step(low, high, day_low[lane], day_high[lane], per)
            for lane in range(LANES):
                quantiles[lane] = quantiles_s[row, steps[lane]]
            entering, factor, gained = enters[event], scale[event], 0
            for lane in range(LANES):
                drawn, brought = whole_seconds(quantiles[lane], factor), own[lane]
                reached = max(brought, drawn) if entering else np.int32(brought + max(drawn, np.int32(0)))
                own[lane] = now = min(max(reached, floor), np.int32(_FAR_S))
                gained += np.int32(
                    max(np.int32(now - max(brought, np.int32(0))), np.int32(0)) * counted[lane]
                )
            # An entry delay lies on both events of the first call, and counts once.
            initial_s[event] = 0 if entering and each % 2 else gained

        # The other trains. Each day's wait is charged to the first edge that accounts for all of it.
        for lane in range(LANES):
            late[lane] = own[lane]
        for edge in range(first[event], first[event + 1]):
            other = np.uint64(source[edge])
            buffer, limit = np.int32(min(buffer_s[edge], _FAR_S)), np.int32(min(limit_s[edge], _FAR_S))
            for lane in range(LANES):
                wanted = np.int32(delay_s[other, lane] - buffer)
                late[lane] = max(late[lane], wanted if wanted <= limit else floor)
        waiting = np.int32(0)
        for lane in range(LANES):
            delay_s[event, lane] = late[lane]
            own[lane] = waited = np.int32(
                max(np.int32(late[lane] - max(own[lane], np.int32(0))), np.int32(0)) * counted[lane]
            )
            waiting = np.int32(waiting | waited)
        if waiting:
            for edge in range(first[event], first[event + 1]):
                other, charged = np.uint64(source[edge]), 0
                buffer, limit = np.int32(min(buffer_s[edge], _FAR_S)), np.int32(min(limit_s[edge], _FAR_S))
                for lane in range(LANES):
                    wanted = np.int32(delay_s[other, lane] - buffer)
                    part = np.int32(own[lane] * np.int32((wanted == late[lane]) & (wanted <= limit)))
                    own[lane] -= part
                    charged += part
                hindered_s[edge] = charged
