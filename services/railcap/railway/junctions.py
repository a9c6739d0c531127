"""Which routes cross on the level where lines branch (Landex 3.4).

The tracks that meet at a point are set round a circle in the order of their bearings, and two routes cross
where their chords do. Without coordinates the order is unknown, so every pair that might cross is counted.
A point whose routes are in the study needs no such guess.
"""

import math
from collections.abc import Collection, Iterator
from itertools import combinations

import numpy as np

from railcap.railway.arrays import NONE, Ints
from railcap.railway.network import Network
from railcap.railway.timetable import Timetable

Route = tuple[int, int]
"""The arc in and the arc out."""


def flat_crossings(
    network: Network, timetable: Timetable, keep_right: bool, with_routes: Collection[int]
) -> Iterator[tuple[int, Ints]]:
    """For each crossing of two routes in use: its point, and the events at which trains pass over it."""
    arc_in, arc_out = timetable.arc_in, timetable.arc
    flat = ~network.flyover & ~network.runs_through & (network.link_count > 2)
    flat[list(with_routes)] = False
    through = (arc_in != NONE) & (arc_out != NONE) & (arc_in ^ 1 != arc_out)
    alone = ~(timetable.coupled & np.roll(timetable.coupled, 1))
    calls_by_route: dict[int, dict[Route, list[int]]] = {}
    for call in np.flatnonzero(flat[timetable.point] & through & alone).tolist():
        route = int(arc_in[call]), int(arc_out[call])
        calls_by_route.setdefault(int(timetable.point[call]), {}).setdefault(route, []).append(call)

    for point, routes in calls_by_route.items():
        place, known = _places(network, point, keep_right)
        for one, other in combinations(routes, 2):
            ends = [place[arc] for arc in (*one, *other)]
            if len(set(ends)) < 4 or one == (other[1] ^ 1, other[0] ^ 1):
                continue
            low, high = sorted(ends[:2])
            if not known or (low < ends[2] < high) != (low < ends[3] < high):
                yield point, np.append(_events(routes[one], one, other), _events(routes[other], other, one))


def _events(calls: list[int], route: Route, other: Route) -> Ints:
    """The crossing lies on the branch side, so a train from the common line passes it on leaving."""
    return np.array([2 * call + (route[0] ^ 1 == other[1]) for call in calls])


def _places(network: Network, point: int, keep_right: bool) -> tuple[dict[int, int], bool]:
    """Each arc's place round the point, clockwise, and whether coordinates back that order."""
    outward = np.flatnonzero(network.arc_from == point).tolist()
    east = math.cos(math.radians(network.lat[point]))
    bearings = {
        arc: math.atan2(
            (network.lon[network.arc_to[arc]] - network.lon[point]) * east,
            network.lat[network.arc_to[arc]] - network.lat[point],
        )
        for arc in outward
    }
    known = not any(map(math.isnan, bearings.values())) and len(set(bearings.values())) == len(outward)
    place = {}
    for turn, arc in enumerate(sorted(outward, key=bearings.__getitem__) if known else outward):
        two_tracks = not network.single_track[arc // 2]
        place[arc] = 2 * turn + (two_tracks and keep_right)
        place[arc ^ 1] = 2 * turn + (two_tracks and not keep_right)
    return place, known
