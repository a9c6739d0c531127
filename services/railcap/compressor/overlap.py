"""One year's timetable under another year's line sections (Landex 5.6)."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from railcap.compressor.statement import state_capacity
from railcap.railway.model import compile_railway
from railcap.railway.network import Network
from railcap.railway.routing import Router
from railcap_contracts.capacity import Capacity, Section, Window
from railcap_contracts.rules import Rules
from railcap_contracts.study import Study


def state_overlap(
    study: Study,
    sections: Sequence[Section],
    rules: Rules,
    window: Window | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Capacity:
    """Points along a section may have come or gone. One that no longer fits the network gets no figure."""
    network = compile_railway(study).network
    router, known = Router(network), {point for section in sections for point in section.points}
    fitted: list[Section] = []
    taken: set[int] = set()
    for section in sections:
        arcs = _fit(network, router, section, known)
        held = {*arcs, *(() if section.one_way else (arc ^ 1 for arc in arcs))}
        if arcs and network.arc_open[list(held)].all() and not held & taken:
            taken |= held
            points = (section.points[0], *(network.point_ids[point] for point in network.arc_to[arcs]))
            fitted.append(Section(points=points, one_way=section.one_way, given=section.given))
    return state_capacity(study, fitted, rules, window, progress)


def _fit(network: Network, router: Router, section: Section, known: set[str]) -> list[int]:
    """The section's arcs, or none if an end is gone or the way now leads by another section's points."""
    if not {section.points[0], section.points[-1]} <= network.point_index.keys():
        return []
    left = [network.point_index[point] for point in section.points if point in network.point_index]
    arcs: list[int] = []
    for start, end in pairwise(left):
        way = router.way(start, end)
        if not way or any(network.point_ids[point] in known for point in network.arc_from[way[1:]]):
            return []
        arcs += way
    return arcs if len({arc // 2 for arc in arcs}) == len(arcs) else []
