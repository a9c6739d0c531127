"""Line sections that the study gives, by hand or frozen from an earlier cut."""

from itertools import pairwise

from railcap.railway.arrays import NONE
from railcap.railway.network import Network
from railcap.railway.routing import Router
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.study import Study


def trace_given_sections(study: Study, network: Network) -> list[list[int]]:
    """The arcs of each given section. Raises InputError for unknown points, missing ways and overlaps."""
    sections, faults = [], []
    row_of_link: dict[int, object] = {}
    traced: dict[int, list[int]] = {}

    for row, cells in zip(study.sections.index.tolist(), study.sections.to_dict("records"), strict=True):

        def refuse(column: str, cause: str, row: int = row) -> None:
            faults.append(Fault(cause=cause, file=study.file_of("sections"), row=row, column=column))

        named = {
            column: cells[column] for column in ("from", "via", "to") if cells[column] or column != "via"
        }
        if unknown := [column for column, point in named.items() if point not in network.point_index]:
            for column in unknown:
                refuse(column, f"there is no point {named[column]!r}")
            continue
        arcs = _way(network, [network.point_index[point] for point in named.values()])
        if not arcs or len({arc // 2 for arc in arcs}) < len(arcs):
            refuse("to", f"the links give no way along {' – '.join(named.values())}")
        elif traced.get(arcs[0]) == arcs:
            continue
        elif shared := [arc for arc in arcs if arc in traced]:
            ends = (
                network.point_ids[point] for point in (network.arc_from[shared[0]], network.arc_to[shared[0]])
            )
            refuse(
                "from", f"it overlaps the section in row {row_of_link[shared[0] // 2]} on {' – '.join(ends)}"
            )
        else:
            sections.append(arcs)
            row_of_link |= {arc // 2: row for arc in arcs}
            for way in (arcs, opposite(network, arcs)):
                traced |= dict.fromkeys(way, way)
    if faults:
        raise InputError(faults)
    return sections


def opposite(network: Network, arcs: list[int]) -> list[int]:
    """The same links the other way, or none if one of them is one-way."""
    back = [arc ^ 1 for arc in reversed(arcs)]
    return back if network.arc_open[back].all() else []


def _way(network: Network, points: list[int]) -> list[int]:
    """Straight along the line if `via` is the next point and the line leads there, else the shortest way."""
    if len(points) == 3 and points[1] in network.arcs_from[points[0]]:
        arcs = [network.arcs_from[points[0]][points[1]]]
        while network.arc_to[arcs[-1]] != points[2] and network.next_arc[arcs[-1]] not in (NONE, arcs[0]):
            arcs.append(int(network.next_arc[arcs[-1]]))
        if network.arc_to[arcs[-1]] == points[2]:
            return arcs
    router = Router(network)
    ways = [router.way(start, end) for start, end in pairwise(points) if start != end]
    return [] if None in ways else [arc for way in ways for arc in way or []]
