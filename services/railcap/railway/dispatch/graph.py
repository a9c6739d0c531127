"""Fixed-order dispatching as a graph that is the same every day, for running many days side by side."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Ints, offsets, opens_run
from railcap.railway.dispatch.layout import Layout, covers_earlier, lead_s, link_lead_s
from railcap.railway.dispatch.operation import Operation
from railcap.railway.dispatch.records import NEVER, TURN_ROUND, UNBOUND
from railcap.railway.kernels import kernel


@dataclass(frozen=True, eq=False)
class EventGraph:
    """An event's delay is the greatest of its own `late_s`, the previous event's less `slack_s` plus
    `extra_s`, and each source's less `buffer_s`, unless that comes to more than `limit_s`.
    """

    order: Ints
    """The events, each after its sources."""

    # Per event
    previous: Ints
    """NONE at a train's first event: a turn-round is an edge."""
    slack_s: Ints
    first: Ints
    """Its first edge, with the number of edges as a last entry."""

    # Per edge
    source: Ints
    buffer_s: Ints
    limit_s: Ints
    on: Ints


def event_graph(operation: Operation) -> EventGraph:
    layout, previous = operation.fixed, operation.previous.copy()
    slack_s = layout.events["slack_s"].astype(np.int64)
    formed = 2 * operation.railway.timetable.first_call[:-1]
    formed = formed[previous[formed] != NONE]
    turns = np.broadcast_arrays(formed, previous[formed], slack_s[formed], NEVER, TURN_ROUND)
    waits = [layout.waits[name] for name in ("target", "source", "buffer_s", "limit_s", "on")]
    edges = np.vstack([np.column_stack(turns), np.column_stack(waits), _separations(layout)]).astype(np.int64)
    previous[formed] = NONE

    # Of the edges between two events, such as one for each block, only the tightest can bind.
    keys = (edges[:, 3], edges[:, 1], edges[:, 0])
    ranked = np.lexsort((edges[:, 2], *keys))
    tightest = np.sort(ranked[opens_run(*(key[ranked] for key in keys))])
    target, source, buffer_s, limit_s, on = edges[
        tightest[np.argsort(edges[tightest, 0], kind="stable")]
    ].T.copy()
    order = np.argsort(layout.turn)
    return EventGraph(order, previous, slack_s, offsets(target, len(order)), source, buffer_s, limit_s, on)


@kernel
def _separations(layout: Layout) -> Ints:
    """Rows of target, source, buffer, limit and resource."""
    queue, claims = layout.queue, layout.claims
    edges, count = np.empty((2 * len(queue), 5), dtype=np.int64), 0
    for number in range(len(layout.resources)):
        resource = layout.resources[number]
        for place in range(resource.first, resource.end):
            if count + place - resource.first + 1 > len(edges):
                edges = np.concatenate((edges, edges))
            take, met, begun = claims[queue[place]].take, False, count
            for before in range(place - 1, resource.first - 1, -1):
                lead = lead_s(layout, queue[before], queue[place])
                if lead != UNBOUND:
                    met |= not claims[queue[before]].tangled
                    edges[count, 1], edges[count, 2] = claims[queue[before]].free, -lead
                    count += 1
                if covers_earlier(layout, queue[before], queue[place], met):
                    break
            if resource.depth and place - resource.depth >= resource.first:
                arrival = claims[queue[place - resource.depth]].take + 1
                if layout.turn[arrival] < layout.turn[take]:
                    edges[count, 1], edges[count, 2] = arrival, -link_lead_s(layout, arrival, take)
                    count += 1
            for edge in range(begun, count):
                edges[edge, 0], edges[edge, 3], edges[edge, 4] = take, NEVER, resource.on
    return edges[:count]
