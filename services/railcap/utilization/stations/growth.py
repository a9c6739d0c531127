"""How far each route's traffic can grow: Büker's specified extrapolation (4.1), up to a set occupation.

A route's places are the nodes that it runs over, and its track.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Flags, Floats
from railcap.utilization.stations.nodes import Node, occupation_with
from railcap.utilization.stations.traffic import Traffic

_ROUNDING_S = 1e-6


@dataclass(frozen=True, eq=False)
class Place:
    name: str
    routes: Flags
    occupation_s: Callable[[Floats], float]
    """With so many moves on each of the point's routes."""


def node_place(traffic: Traffic, node: Node) -> Place:
    routes = np.isin(np.arange(len(traffic.counts)), node.routes)
    return Place(
        node.name, routes, lambda counts: occupation_with(traffic.table, node, counts, traffic.headway_s)
    )


def track_place(traffic: Traffic, track: str, occupied_s: float, each_s: float) -> Place:
    """A further train takes the track for `each_s`, and is one train though it both comes and goes."""
    routes = traffic.table.routes
    comes = np.array([route.track == track and route.origin != NONE for route in routes])
    goes = np.array([route.track == track and route.destination != NONE for route in routes])

    def occupation_s(counts: Floats) -> float:
        added = counts - traffic.counts
        return occupied_s + each_s * float(max(added @ comes, added @ goes))

    return Place(f"track {track}", comes | goes, occupation_s)


def spare_moves(traffic: Traffic, places: Sequence[Place], route: int, permitted_s: float) -> tuple[int, str]:
    """The further moves that fit on one route while the others stay, and the place that stops it."""
    own, step = [place for place in places if place.routes[route]], np.eye(len(traffic.counts))[route]

    def fullest(moves: float) -> tuple[float, str]:
        return max((place.occupation_s(traffic.counts + moves * step), place.name) for place in own)

    spare = round(_furthest(lambda moves: fullest(moves)[0] <= permitted_s + _ROUNDING_S, 1))
    return spare, fullest(spare + 1)[1]


def joint_growth(traffic: Traffic, places: Sequence[Place], permitted_s: float) -> Floats:
    """Per route, as a share of its moves: all grow alike, and each stops when one of its places is full."""
    growth, growing = np.zeros(len(traffic.counts)), traffic.counts > 0
    step = 2.0**-14

    def full(share: float) -> list[Place]:
        counts: Floats = (1 + growth + share * growing) * traffic.counts
        return [
            place
            for place in places
            if (place.routes & growing).any() and place.occupation_s(counts) > permitted_s + _ROUNDING_S
        ]

    while growing.any():
        share = _furthest(lambda share: not full(share), step)
        stopping = full(0) or full(share + step)
        growth += share * growing
        for place in stopping:
            growing &= ~place.routes
    return growth


def _furthest(fits: Callable[[float], bool], step: float) -> float:
    """The greatest multiple of the step that fits, by doubling and halving. 0 if even that does not."""
    if not fits(0):
        return 0
    low, high = 0.0, 1.0
    while fits(high):
        low, high = high, 2 * high
    while high - low > step:
        middle = (low + high) / 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low
