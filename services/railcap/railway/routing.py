"""The way that a train takes between two points."""

import heapq

from railcap.railway.network import Network


class Router:
    """Shortest ways by length. Equal lengths are settled by point id, so that row order has no say."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._length_mm = [round(km * 1e6) for km in network.length_km.tolist()]

    def way(self, start: int, end: int) -> list[int] | None:
        """The arcs from one point to another: their own link if they have one. None if there is no way."""
        arcs_from, ids = self._network.arcs_from, self._network.point_ids
        if end in arcs_from[start]:
            return [arcs_from[start][end]]
        came_from: dict[int, int] = {}
        queue = [(0, ids[start], ids[start], start, start)]
        while queue and end not in came_from:
            distance, _, _, point, before = heapq.heappop(queue)
            if point in came_from:
                continue
            came_from[point] = before
            for neighbour, arc in arcs_from[point].items():
                if neighbour not in came_from:
                    further = distance + self._length_mm[arc // 2]
                    heapq.heappush(queue, (further, ids[neighbour], ids[point], neighbour, point))
        if end not in came_from or start == end:
            return None
        arcs = []
        while end != start:
            arcs.append(arcs_from[came_from[end]][end])
            end = came_from[end]
        return arcs[::-1]
