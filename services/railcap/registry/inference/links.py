"""Which hops are track of their own, and which run over the links of the stopping trains.

Hops are taken shortest first, and each becomes a link unless those before it already give its trains a way:
a greedy graph spanner, with the timetable deciding what counts as a way.
"""

import heapq
from collections import defaultdict
from itertools import pairwise

import numpy as np
import pandas as pd

from railcap.railway.arrays import Floats
from railcap.registry.inference.hops import LEAST_KM, ROUNDING_S, Hop
from railcap.registry.inference.listed import Listed, shortest_part
from railcap_contracts.places import distance_km

MOST_DETOUR = 1.5
"""A way may be this many times as long as the straight line."""
MOST_SHOWN_DETOUR = 3.0
"""And this many, where some train lists points between the hop's ends."""
STOP_COST_S = 120
"""The most that a train gains by passing a point."""
LEAST_TIME_SHARE = 0.65
"""A train that needs less of the stopping trains' time, with its gains added back, has a line of its own."""
LONGEST_CURVE_KM = 10
"""A longer hop past a triangle shares most of its track with the trains that call there."""
SHARP_CORNER_SHARE = 0.8
"""A corner is sharp if the straight line across it is under this share of its two sides."""
LARGEST_THIN_RING = 8
MOST_THIN_DETOUR = 1.15


class Graph:
    def __init__(self) -> None:
        self.links: dict[int, dict[int, Hop]] = defaultdict(dict)

    def add(self, hop: Hop) -> None:
        self.links[hop.start][hop.end] = self.links[hop.end][hop.start] = hop

    def remove(self, hop: Hop) -> None:
        del self.links[hop.start][hop.end], self.links[hop.end][hop.start]

    def all_links(self) -> list[Hop]:
        return [hop for point, hops in self.links.items() for hop in hops.values() if hop.start == point]

    def along(self, way: list[int]) -> list[Hop]:
        return [self.links[before][after] for before, after in pairwise(way)]

    def way(self, start: int, end: int, most_km: float) -> list[int] | None:
        """The points of the shortest way, if there is one within that length."""
        came_from: dict[int, int] = {}
        queue = [(0.0, start, start)]
        while queue and end not in came_from:
            km, point, before = heapq.heappop(queue)
            if point not in came_from:
                came_from[point] = before
                for neighbour, hop in self.links[point].items():
                    if neighbour not in came_from and km + hop.km <= most_km:
                        heapq.heappush(queue, (km + hop.km, neighbour, point))
        if end not in came_from:
            return None
        way = [end]
        while way[-1] != start:
            way.append(came_from[way[-1]])
        return way[::-1]


class Moves:
    """What the trains' lists of points say about the order of points."""

    def __init__(self, listed: Listed) -> None:
        self._patterns: dict[int, set[tuple[int, ...]]] = defaultdict(set)
        self._onward: dict[tuple[int, int], set[int]] = defaultdict(set)
        for pattern in listed.patterns:
            for point in pattern:
                self._patterns[point].add(pattern)
            for before, point, after in zip(pattern, pattern[1:], pattern[2:], strict=False):
                self._onward[before, point].add(after)
                self._onward[after, point].add(before)

    def between(self, start: int, end: int) -> set[int]:
        """The points that trains list between two others."""
        points: set[int] = set()
        for pattern in self._patterns[start] & self._patterns[end]:
            points.update(shortest_part(pattern, start, end)[1:-1])
        return points

    def needs_reversal(self, before: int, point: int, after: int) -> bool:
        """Both neighbours lie on one side: trains from each go on to a third, and none to the other."""
        one, other = self._onward[before, point], self._onward[after, point]
        return after not in one and not one.isdisjoint(other)


def find_links(hops: list[Hop], listed: Listed, points: pd.DataFrame) -> list[Hop]:
    graph, moves = Graph(), Moves(listed)
    places = points[["lat", "lon"]].to_numpy()
    # Hops that are seen to skip points go last: a length from an express's time can be too short.
    for hop in sorted(hops, key=lambda hop: bool(moves.between(hop.start, hop.end))):
        way = graph.way(hop.start, hop.end, MOST_SHOWN_DETOUR * hop.km)
        if way is None:
            graph.add(hop)
        elif not _straightened(graph, moves, hop, way, places):
            for link in (
                _curves(graph, moves, hop, way, places) if _runs_along(graph, moves, hop, way) else [hop]
            ):
                graph.add(link)
    return graph.all_links()


def _runs_along(graph: Graph, moves: Moves, hop: Hop, way: list[int]) -> bool:
    links = graph.along(way)
    if len(links) == 1:
        return True
    shown = not moves.between(hop.start, hop.end).isdisjoint(way)
    if not shown and sum(link.km for link in links) > MOST_DETOUR * hop.km:
        return False
    if len(links) == 2 and hop.km <= LONGEST_CURVE_KM and moves.needs_reversal(*way):
        return False
    stopping_s = hop.running_s + STOP_COST_S * (len(links) - 1) + ROUNDING_S
    return stopping_s >= LEAST_TIME_SHARE * sum(link.running_s for link in links)


def _curves(graph: Graph, moves: Moves, hop: Hop, way: list[int], places: Floats) -> list[Hop]:
    """The third side of each triangle at which the hop's trains would otherwise reverse without calling."""
    curves = []
    for before, point, after in zip(way, way[1:], way[2:], strict=False):
        if moves.needs_reversal(before, point, after) and point not in moves.between(hop.start, hop.end):
            km = float(distance_km(*places[before], *places[after]))
            sides_km = graph.links[before][point].km + graph.links[point][after].km
            if LEAST_KM <= km <= min(LONGEST_CURVE_KM, SHARP_CORNER_SHARE * sides_km):
                curves.append(Hop(before, after, 0, round(hop.running_s * km / hop.km), km, located=True))
    return curves


def _straightened(graph: Graph, moves: Moves, hop: Hop, ring: list[int], places: Floats) -> bool:
    """Make one line of a hop and its way, if they form a thin ring.

    Trains A-B-D and A-C-D leave such a ring, where none calls at both B and C.
    """
    if not 4 <= len(ring) <= LARGEST_THIN_RING:
        return False
    links = [*graph.along(ring), hop]
    if not all(link.located for link in links) or moves.between(hop.start, hop.end).issuperset(ring[1:-1]):
        return False
    lat, lon = places[ring].T
    apart_km = distance_km(lat[:, None], lon[:, None], lat, lon)
    order = np.argsort(apart_km[apart_km.max(axis=1).argmax()], kind="stable")
    steps_km = apart_km[order[:-1], order[1:]]
    line = [ring[n] for n in order]
    along_km = dict(zip(line, np.cumsum([0, *steps_km]).tolist(), strict=True))
    if line in (ring, ring[::-1]) or any(
        abs(along_km[link.start] - along_km[link.end]) > MOST_THIN_DETOUR * link.km for link in links
    ):
        return False
    pace_s = sum(link.running_s for link in links) / sum(link.km for link in links)
    graph.add(hop)
    for link in links:
        if abs(line.index(link.start) - line.index(link.end)) > 1:
            graph.remove(link)
    for (start, end), km in zip(pairwise(line), steps_km.tolist(), strict=True):
        if end not in graph.links[start]:
            graph.add(Hop(start, end, 0, round(km * pace_s), max(km, LEAST_KM), located=True))
    return True
