"""A stand-in for demand, from nothing but the timetable and the lengths of the links."""

import heapq
from collections.abc import Iterator
from itertools import islice

import numpy as np

from railcap.railway.arrays import NONE, Floats, Ints
from railcap.railway.model import Railway

BOARDINGS_PER_DEPARTURE = 10
MOST_PAIRS = 100_000
"""On a larger network, each station sends passengers only to its nearest ones."""
LEAST_KM = 2.0
"""Stations next door would otherwise take nearly everybody."""


def gravity_pairs(railway: Railway, station: Ints) -> tuple[Ints, Ints, Floats, Floats]:
    """Origins, destinations, each pair's pull, and the journeys that start at each point.

    A destination pulls in proportion to the trains that stop there, over its distance along the track.
    """
    timetable, points = railway.timetable, len(station)
    at = station[timetable.point]
    leaving = np.bincount(at[timetable.stop & (timetable.arc != NONE)], minlength=points)
    arriving = np.bincount(at[timetable.stop & (timetable.arc_in != NONE)], minlength=points)
    network = railway.network
    neighbours: list[list[tuple[int, float]]] = [[] for _ in range(points)]
    for arc in np.unique(timetable.arc[timetable.arc != NONE]).tolist():
        ahead = int(station[network.arc_to[arc]]), float(network.length_km[arc // 2])
        neighbours[station[network.arc_from[arc]]].append(ahead)

    origins, served = np.flatnonzero(leaving).tolist(), (arriving > 0).tolist()
    pairs = [
        (origin, *reached)
        for origin in origins
        for reached in islice(_nearest(neighbours, origin, served), max(MOST_PAIRS // len(origins), 1))
    ]
    origin, destination, km = np.array(pairs).reshape(-1, 3).T
    pull = arriving[destination.astype(np.int64)] / np.maximum(km, LEAST_KM)
    return (
        origin.astype(np.int64),
        destination.astype(np.int64),
        pull,
        (leaving * BOARDINGS_PER_DEPARTURE).astype(np.float64),
    )


def _nearest(
    neighbours: list[list[tuple[int, float]]], origin: int, served: list[bool]
) -> Iterator[tuple[int, float]]:
    queue, seen = [(0.0, origin)], set()
    while queue:
        km, point = heapq.heappop(queue)
        if point not in seen:
            seen.add(point)
            if served[point] and point != origin:
                yield point, km
            for neighbour, length_km in neighbours[point]:
                heapq.heappush(queue, (km + length_km, neighbour))
