"""Sectional route nodes: the largest pieces of a layout on which all moves conflict (Büker 4).

Each is a single queue. Its occupation is its moves times their mean minimum headway, whatever their order.
"""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import Floats, Ints
from railcap.railway.route_tables import RouteTable


@dataclass(frozen=True, eq=False)
class Node:
    elements: tuple[str, ...]
    routes: Ints

    @property
    def name(self) -> str:
        return f"node {' '.join(self.elements)}"


def route_nodes(table: RouteTable) -> list[Node]:
    """Each element is in one node. Where it could join either of two, it joins the one with more routes."""
    nodes: list[tuple[list[str], set[int]]] = []
    for elements, routes in table.element_groups:
        for members, users in nodes:
            if table.conflicts[np.ix_(list(users), list(routes))].all():
                members.extend(elements)
                users.update(routes)
                break
        else:
            nodes.append((list(elements), set(routes)))
    found = [Node(tuple(sorted(members)), np.array(sorted(users))) for members, users in nodes]
    return sorted(found, key=lambda node: node.elements)


def occupation_s(table: RouteTable, node: Node, counts: Floats, after_s: Floats) -> Floats:
    """Büker's mean headway, over the pairs that can follow each other, times the moves.

    The last axis of both arrays has the node's routes: the moves on each, and the sum over all moves of the
    headway until that route can be set.
    """
    pairs = ((counts @ table.possible[np.ix_(node.routes, node.routes)]) * counts).sum(axis=-1)
    mean_s = (after_s * counts).sum(axis=-1) / np.where(pairs > 0, pairs, 1)
    # Moves of which none can follow another still hold their routes.
    return np.where(pairs > 0, counts.sum(axis=-1) * mean_s, counts @ table.hold_s[node.routes])


def occupation_with(table: RouteTable, node: Node, counts: Floats, headway_s: Floats) -> float:
    """For so many moves on each of the point's routes."""
    own = counts[node.routes]
    return float(occupation_s(table, node, own, own @ headway_s[np.ix_(node.routes, node.routes)]))
