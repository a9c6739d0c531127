"""Where each point is drawn: at its coordinates if it has any, else where its links suggest."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from railcap.figures import schematic
from railcap.figures.schematic import Graph
from railcap_contracts.capacity import Capacity, Point
from railcap_contracts.places import EARTH_RADIUS_KM

_SHORTEST_KM = 0.05
_MERCATOR_LIMIT_DEG = 85


@dataclass(frozen=True)
class Positions:
    at: dict[str, complex]
    """East + i × north, in about kilometres; in links where the whole is schematic."""
    guessed: frozenset[str]
    neighbours: Graph

    @property
    def is_schematic(self) -> bool:
        return len(self.guessed) == len(self.at)


def place_points(statement: Capacity) -> Positions:
    graph: Graph = {}
    for figure in statement.sections:
        link_km = max(figure.length_km / (len(figure.points) - 1), _SHORTEST_KM)
        for a, b in pairwise(figure.points):
            graph.setdefault(a, {})[b] = graph.setdefault(b, {})[a] = link_km
    graph = {point: dict(sorted(graph[point].items())) for point in sorted(graph)}
    at = _project([point for point in statement.points if point.id in graph])
    if len(set(at.values())) < 2:
        at, graph = {}, _evenly_spaced(graph)
    guessed, islands = frozenset(graph.keys() - at.keys()), []
    for piece in _unplaced_pieces(graph, guessed):
        anchors = [point for point in piece if point not in guessed]
        drawn = schematic.draw(piece, anchors)
        if anchors:
            at |= _attach(drawn, {anchor: at[anchor] for anchor in anchors}, piece, graph, at)
        else:
            islands.append(drawn)
    return Positions(at | _shelve(islands, list(at.values())), guessed, graph)


def _evenly_spaced(graph: Graph) -> Graph:
    """That leaves the most room for names. Junctions get more, since several lines crowd there."""
    room = {point: 1.2 if len(links) > 2 else 0.5 for point, links in graph.items()}
    return {a: {b: room[a] + room[b] for b in links} for a, links in graph.items()}


def _project(points: Sequence[Point]) -> dict[str, complex]:
    """Mercator keeps shapes true everywhere; its scale is true in the middle of the network."""
    known = [(point.id, point.lat, point.lon) for point in points if None not in (point.lat, point.lon)]
    if not known:
        return {}
    ids, lat, lon = zip(*known, strict=True)
    north = np.radians(np.clip(lat, -_MERCATOR_LIMIT_DEG, _MERCATOR_LIMIT_DEG))
    turn = np.exp(1j * np.radians(lon))
    east = np.angle(turn * np.conj(turn.mean()))  # From the middle, so that 180° is no edge.
    up = np.arcsinh(np.tan(north))
    spots = (east + 1j * (up - up.mean())) * EARTH_RADIUS_KM * np.cos(north.mean())
    return dict(zip(ids, spots.tolist(), strict=True))


def _unplaced_pieces(graph: Graph, unplaced: frozenset[str]) -> Iterator[Graph]:
    """Each connected group of points without coordinates, with the placed points that it hangs on."""
    seen: set[str] = set()
    for start in sorted(unplaced):
        if start in seen:
            continue
        piece: Graph = {}
        waiting = [start]
        seen.add(start)
        while waiting:
            point = waiting.pop()
            for neighbour, length in graph[point].items():
                piece.setdefault(point, {})[neighbour] = piece.setdefault(neighbour, {})[point] = length
                if neighbour in unplaced and neighbour not in seen:
                    seen.add(neighbour)
                    waiting.append(neighbour)
        yield piece


def _attach(
    drawn: dict[str, complex], anchors: dict[str, complex], piece: Graph, graph: Graph, at: dict[str, complex]
) -> dict[str, complex]:
    """Turn and scale a drawing onto its anchors, and spread what is left over by nearness."""
    source, target = np.array([drawn[anchor] for anchor in anchors]), np.array(list(anchors.values()))
    if len(set(anchors.values())) > 1:
        turn = np.vdot(source - source.mean(), target - target.mean()) / (np.var(source) * len(source))
    else:
        anchor = next(iter(anchors))
        taken = [at[point] - at[anchor] for point in graph[anchor] if point in at]
        outward = _widest_gap(taken or [sum(at.values()) / len(at) - at[anchor]])
        turn = cmath.rect(1, outward - cmath.phase(np.mean(list(drawn.values())) - source[0]))
    shift = target.mean() - turn * source.mean()
    misses = target - (turn * source + shift)
    apart = [schematic.distances_from(piece, anchor) for anchor in anchors]
    return {
        point: complex(turn * spot + shift + np.average(misses, weights=[row[point] ** -2 for row in apart]))
        for point, spot in drawn.items()
        if point not in anchors
    }


def _widest_gap(directions: Sequence[complex]) -> float:
    angles = sorted(map(cmath.phase, directions))
    start, end = max(pairwise([*angles, angles[0] + math.tau]), key=lambda gap: gap[1] - gap[0])
    return (start + end) / 2


def _shelve(islands: list[dict[str, complex]], others: Sequence[complex]) -> dict[str, complex]:
    """Put drawings that touch nothing in rows, under what is placed already."""
    if not islands:
        return {}
    boxes = [bounds(list(island.values())) for island in islands]
    low, high = bounds(others) if others else (0j, 0j)
    width = max((high - low).real, *((top - bottom).real for bottom, top in boxes))
    gap = max(width / 12, 1)
    placed: dict[str, complex] = {}
    cursor, row_height = complex(low.real, low.imag - gap), 0.0
    for island, (bottom, top) in sorted(zip(islands, boxes, strict=True), key=lambda pair: -len(pair[0])):
        size = top - bottom
        if cursor.real > low.real and cursor.real + size.real > low.real + width:
            cursor, row_height = complex(low.real, cursor.imag - row_height - gap), 0.0
        placed |= {point: spot - complex(bottom.real, top.imag) + cursor for point, spot in island.items()}
        cursor, row_height = cursor + size.real + gap, max(row_height, size.imag)
    return placed


def bounds(spots: Sequence[complex]) -> tuple[complex, complex]:
    """The lower left and upper right corners."""
    xs, ys = [spot.real for spot in spots], [spot.imag for spot in spots]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))
