"""A drawing of a connected network from its links alone. Positions are complex numbers, x + iy."""

import heapq
from collections import Counter
from collections.abc import Collection
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

Graph = dict[str, dict[str, float]]
"""The length of the link to each neighbour of each point."""

_MOST_ROUNDS, _FEWEST_ROUNDS, _PAIR_BUDGET = 300, 20, 3e7


def draw(graph: Graph, corners: Collection[str] = ()) -> dict[str, complex]:
    """Straight lines between junctions, which lie as far apart on paper as they do along the track."""
    lines = _straight_lines(graph, corners)
    if not lines:
        return dict.fromkeys(graph, 0j)
    ends = list(dict.fromkeys(end for line in lines for end in (line[0], line[-1])))
    along = [list(accumulate((graph[a][b] for a, b in pairwise(line)), initial=0.0)) for line in lines]
    reduced: Graph = {end: {} for end in ends}
    for line, distances in zip(lines, along, strict=True):
        reduced[line[0]][line[-1]] = reduced[line[-1]][line[0]] = distances[-1]
    apart = [distances_from(reduced, end) for end in ends]
    spots = _least_stress(np.array([[row[end] for end in ends] for row in apart]))
    placed: dict[str, complex] = dict(zip(ends, spots.tolist(), strict=True))
    for line, distances in zip(lines, along, strict=True):
        start, step = placed[line[0]], (placed[line[-1]] - placed[line[0]]) / distances[-1]
        placed |= {point: start + step * distance for point, distance in zip(line, distances, strict=True)}
    return placed


def distances_from(graph: Graph, start: str) -> dict[str, float]:
    found: dict[str, float] = {}
    waiting = [(0.0, start)]
    while waiting:
        distance, point = heapq.heappop(waiting)
        if point not in found:
            found[point] = distance
            for neighbour, length in graph[point].items():
                if neighbour not in found:
                    heapq.heappush(waiting, (distance + length, neighbour))
    return found


def _straight_lines(graph: Graph, corners: Collection[str]) -> list[list[str]]:
    """The chains between junctions. Rings, and chains with the same two ends, get two bends."""
    ends = [point for point in graph if len(graph[point]) != 2 or point in corners] or list(graph)[:1]
    stops, walked, chains = set(ends), set(), []
    for end in ends:
        for neighbour in graph[end]:
            if (end, neighbour) not in walked:
                chain = [end, neighbour]
                while chain[-1] not in stops:
                    chain.append(next(point for point in graph[chain[-1]] if point != chain[-2]))
                walked.add((chain[-1], chain[-2]))
                chains.append(chain)
    twins = Counter(frozenset((chain[0], chain[-1])) for chain in chains)
    lines = []
    for chain in chains:
        last, bent = len(chain) - 1, chain[0] == chain[-1] or twins[frozenset((chain[0], chain[-1]))] > 1
        cuts = sorted({0, round(last / 3), round(2 * last / 3), last}) if bent else [0, last]
        lines += [chain[start : end + 1] for start, end in pairwise(cuts)]
    return lines


def _least_stress(apart: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Classical scaling for a start, then stress majorization with weights of 1 / distance²."""
    size = len(apart)
    squares = apart**2
    values, vectors = np.linalg.eigh(
        (squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()) / 2
    )
    axes = vectors[:, -2:] * np.sqrt(np.maximum(values[-2:], 0))
    spots = axes[:, 1] + 1j * axes[:, 0]
    if size > 2:
        # Branches of equal length start on top of each other, and need a nudge to part.
        spots = spots + 0.01 * apart[apart > 0].min() * np.exp(2.4j * np.arange(size))
    weights = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    solve = np.linalg.inv(np.diag(weights.sum(1)) - weights + weights.mean())
    for _ in range(int(np.clip(_PAIR_BUDGET / size**2, _FEWEST_ROUNDS, _MOST_ROUNDS))):
        pull = weights * apart / np.maximum(np.abs(spots[:, None] - spots), 1e-9)
        spots = solve @ (pull.sum(1) * spots - pull @ spots)
    spots = spots - spots.mean()
    # Turn the long axis level, as screens are wider than high.
    return np.asarray(spots * np.exp(-0.5j * np.angle((spots**2).sum())), np.complex128)
