"""What the moves at a point hold, so that they are occupations like any other."""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from railcap.railway.arrays import NONE, Ints
from railcap.railway.moves import Interlocking


class SwitchArea(NamedTuple):
    """A resource, and the moves that hold it."""

    name: str
    moves: Ints
    held_s: Ints
    side: Ints


def switch_areas(interlocking: Interlocking, point: int) -> Iterator[SwitchArea]:
    table, moves = interlocking.tables[point], interlocking.moves
    here = interlocking.moves_at(point)

    # An element adds nothing if another one has all of its routes.
    for elements, routes in table.element_groups:
        if not any(routes < more for _, more in table.element_groups):
            own = here[np.isin(moves.route[here], list(routes))]
            name = f"switch{'es' * (len(elements) > 1)} {' '.join(elements)}"
            held_s = moves.held_s(own, table.hold_s[moves.route[own]])
            yield SwitchArea(name, own, held_s, np.full(len(own), NONE))

    # Elements are held for a route's shortest headway. A longer one concerns only its two routes, which get
    # a resource for it, each as one side.
    longer = table.headway_s > table.hold_s[:, None]
    for one, other in combinations_with_replacement(range(len(table.routes)), 2):
        if longer[one, other] or longer[other, one]:
            own = here[np.isin(moves.route[here], [one, other])]
            route = moves.route[own]
            held_s = moves.held_s(own, np.maximum(table.headway_s[route, one + other - route], 1))
            names = table.routes[one].name, table.routes[other].name
            if one == other:
                yield SwitchArea(f"route {names[0]}", own, held_s, np.full(len(own), NONE))
            else:
                yield SwitchArea(f"routes {names[0]} and {names[1]}", own, held_s, route)
