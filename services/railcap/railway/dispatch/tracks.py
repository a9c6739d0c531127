"""A track of its own for each stay in a station that has several."""

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.dispatch.claims import Claims
from railcap.railway.dispatch.records import NEVER, Records
from railcap.railway.kernels import kernel
from railcap.railway.model import Railway


def on_own_tracks(made: Claims, events: Records) -> tuple[Claims, Ints]:
    """The claims with each station track as a resource, and the place of each among the given claims.

    A stay for which the plan leaves no track is left out.
    """
    track = _choose_tracks(made.claims, made.resources, events)
    capacity = made.resources["capacity"].astype(np.int64)
    resource = (np.cumsum(capacity) - capacity)[made.claims["resource"]] + track
    kept = np.flatnonzero(track != NONE)
    kept = kept[np.argsort(resource[kept], kind="stable")]
    claims = made.claims[kept]
    claims["resource"] = resource[kept]
    resources = np.repeat(made.resources, capacity)
    resources["capacity"] = 1
    return Claims(claims, resources, made.occupation[kept]), kept


def one_at_a_time(made: Claims, turn: Ints) -> Flags:
    """Per claim: false if the safe order has an earlier one on its resource at the same time."""
    take, free = turn[made.claims["take"]], turn[made.claims["free"]]
    resource = made.claims["resource"].astype(np.int64)
    order = np.lexsort((take, resource))
    freed = np.maximum.accumulate((resource * len(turn) + free)[order])
    alone = np.ones(len(order), dtype=bool)
    alone[order[1:]] = freed[:-1] < (resource * len(turn) + take)[order[1:]]
    return alone


@kernel
def _choose_tracks(claims: Records, resources: Records, events: Records) -> Ints:
    """Each approach has its share of the tracks, so that a late train holds up those behind it first.

    A train takes the free track that has been empty longest: of its own, else a spare one, else any.
    """
    chosen = np.zeros(len(claims), dtype=np.int64)
    low = 0
    while low < len(claims):
        high, capacity = low, resources[claims[low].resource].capacity
        approaches = [events[claims[low].take].came_by]
        while high < len(claims) and claims[high].resource == claims[low].resource:
            if capacity > 1 and events[claims[high].take].came_by not in approaches:
                approaches.append(events[claims[high].take].came_by)
            high += 1
        share, free_s = max(capacity // len(approaches), 1), np.full(capacity, -NEVER)
        for place in range(low, high if capacity > 1 else low):
            own = approaches.index(events[claims[place].take].came_by) % capacity
            best, best_key = NONE, (3, 0)
            for track in range(capacity):
                home = track // share
                key = (0 if home == own else 1 if home >= len(approaches) else 2, free_s[track])
                if free_s[track] <= claims[place].begin_s and key < best_key:
                    best, best_key = track, key
            chosen[place] = best
            if best != NONE:
                free_s[best] = claims[place].end_s
        low = high
    return chosen


def leaving_one_free(railway: Railway, made: Claims, events: Records, turn: Ints) -> Claims:
    """Trains that come in over one link with several tracks leave a station's last track free, unless the
    plan has them take it. Else a queue in one direction would stop the other.
    """
    claims, arcs = made.claims, len(railway.network.arc_from)
    came_by = events["came_by"][claims["take"]]
    rows = np.flatnonzero((made.resources["capacity"][claims["resource"]] > 2) & (came_by != NONE))
    rows = rows[~railway.network.single_track[came_by[rows] // 2]]
    ways, way = np.unique(
        claims["resource"][rows].astype(np.int64) * arcs + came_by[rows], return_inverse=True
    )
    turns = np.concatenate([turn[claims["take"][rows]], turn[claims["free"][rows]]])
    order = np.lexsort((turns, np.tile(way, 2)))
    planned = np.zeros(len(ways), dtype=np.int64)
    np.maximum.at(planned, np.tile(way, 2)[order], np.cumsum(np.repeat([1, -1], len(rows))[order]))

    station = ways // max(arcs, 1)
    shares = made.resources[station]
    limited = (planned < shares["capacity"]) & (np.bincount(station)[station] > 1)
    shares["capacity"] -= 1
    rows, way = rows[limited[way]], way[limited[way]]
    added = claims[rows]
    added["resource"] = len(made.resources) + way
    return Claims(
        np.concatenate([claims, added]),
        np.concatenate([made.resources, shares]),
        np.concatenate([made.occupation, made.occupation[rows]]),
    )
