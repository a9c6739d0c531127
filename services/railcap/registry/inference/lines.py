"""One choice per link that stays steady along each line."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from railcap.railway.arrays import NONE, Floats
from railcap.registry.inference.leeway import Leeway


@dataclass(frozen=True)
class Line:
    """Links end to end. At a branch point the line follows the most trains."""

    links: list[int]
    likeness: list[float]
    """Between each link and the next: the share of the busier one's trains that run over both."""


def find_lines(leeway: Leeway) -> list[Line]:
    arc, links = leeway.own_arc, len(leeway.trains)
    through = np.flatnonzero((arc[:-1] != NONE) & (arc[1:] != NONE) & (arc[:-1] // 2 != arc[1:] // 2))
    # A link's end at a point goes by the arc that leaves the point.
    ends = np.sort(np.column_stack([arc[through] ^ 1, arc[through + 1]]), axis=1)
    moves, trains = np.unique(ends[:, 0] * 2 * links + ends[:, 1], return_counts=True)
    joined: dict[int, tuple[int, float]] = {}
    totals = leeway.trains.tolist()
    for negated, move in sorted(zip((-trains).tolist(), moves.tolist(), strict=True)):
        one, other = divmod(move, 2 * links)
        if one not in joined and other not in joined:
            likeness = -negated / max(totals[one // 2], totals[other // 2])
            joined[one], joined[other] = (other, likeness), (one, likeness)

    lines, taken = [], set()
    # Open ends first; what is left then are rings.
    for end in sorted(range(2 * links), key=joined.__contains__):
        line = Line([], [])
        while end // 2 not in taken:
            taken.add(end // 2)
            line.links.append(end // 2)
            end, likeness = joined.get(end ^ 1, (end, 0))
            line.likeness.append(likeness)
        if line.links:
            lines.append(line)
    return lines


def steadied(lines: list[Line], evidence: Floats, change_cost: float) -> Floats:
    """Per link: its own evidence, with what the rest of its line adds when every change has a cost.

    These are the max-marginals of a two-state chain, so their signs give the best choice for the whole line.
    """
    own, total = evidence.tolist(), evidence.tolist()
    for line in lines:
        costs = [change_cost * likeness for likeness in line.likeness[:-1]]
        for links, between in ((line.links, costs), (line.links[::-1], costs[::-1])):
            carried = 0.0
            for (link, following), cost in zip(pairwise(links), between, strict=True):
                carried = min(max(carried + own[link], -cost), cost)
                total[following] += carried
    return np.array(total)
