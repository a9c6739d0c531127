"""The safe order: one in which all events can be carried out. An event's turn is its place in it."""

import numpy as np

from railcap.railway.arrays import NONE, Ints, offsets
from railcap.railway.dispatch.claims import Claims
from railcap.railway.dispatch.records import PLAIN, Records
from railcap.railway.kernels import kernel
from railcap.railway.model import Railway
from railcap.railway.resources import Use

# How firmly one event must come before another. Where the plan contradicts itself, the weakest gives.
_AT_POINT, _ON_LINK, _WAIT, _CHAIN = range(4)
_NEW, _OPEN, _PLACED = range(3)


def planned_turns(railway: Railway, events: Records, made: Claims, waits: Records) -> Ints:
    """The order of planned times, mended so that each train frees a resource before the next takes it.

    Opposing trains that the plan has on a single track together thus keep their order on it.
    """
    claims, planned_s = made.claims, events["planned_s"].astype(np.int64)
    adjacent = claims["resource"][1:] == claims["resource"][:-1]
    first, second = claims[:-1][adjacent], claims[1:][adjacent]
    together = (first["side"] != NONE) & (first["side"] == second["side"])
    source, resource = np.where(together, first["take"], first["free"]), made.resources[first["resource"]]
    on_track = railway.resources.use[resource["on"]] == Use.TRACK
    kept = (first["vehicle"] != second["vehicle"]) & (
        on_track | (planned_s[source] <= planned_s[second["take"]])
    )
    firmness = np.where(on_track | (resource["role"] != PLAIN), _ON_LINK, _AT_POINT)

    chained = np.flatnonzero(events["previous"] != NONE)
    sources = np.concatenate([events["previous"][chained], waits["source"], source[kept]]).astype(np.int64)
    targets = np.concatenate([chained, waits["target"], second["take"][kept]])
    firmnesses = np.concatenate([np.full(len(chained), _CHAIN), np.full(len(waits), _WAIT), firmness[kept]])
    order = np.argsort(targets, kind="stable")
    by_time = np.argsort(planned_s, kind="stable")
    return _place(by_time, planned_s, offsets(targets, len(events)), sources[order], firmnesses[order])


@kernel
def _place(by_time: Ints, planned_s: Ints, first: Ints, source: Ints, firmness: Ints) -> Ints:
    """Depth first: each event after those that must come before it."""
    turn, state = np.empty(len(by_time), dtype=np.int64), np.full(len(by_time), _NEW)
    path, edge, placed = np.empty(len(by_time), dtype=np.int64), first[:-1].copy(), 0
    for root in by_time:
        top = 0 if state[root] == _NEW else -1
        path[0] = root
        while top >= 0:
            event = path[top]
            state[event] = _OPEN
            if edge[event] == first[event + 1]:
                turn[event], state[event], placed, top = placed, _PLACED, placed + 1, top - 1
            elif state[source[edge[event]]] == _PLACED:
                edge[event] += 1
            elif state[source[edge[event]]] == _NEW:
                top += 1
                path[top] = source[edge[event]]
            else:
                weakest, least, at = top, (True, _CHAIN + 1, 0), top + 1
                while at > top or path[at] != source[edge[event]]:
                    at -= 1
                    own = edge[path[at]]
                    gap_s = planned_s[path[at]] - planned_s[source[own]]
                    key = (gap_s > 0 or firmness[own] == _CHAIN, firmness[own], gap_s)
                    if key < least:
                        weakest, least = at, key
                edge[path[weakest]] += 1
                while top > weakest:
                    state[path[top]], top = _NEW, top - 1
    return turn
