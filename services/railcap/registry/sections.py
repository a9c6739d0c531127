"""Cutting the network into line sections (Landex 3.2)."""

import numpy as np

from railcap.railway.arrays import NONE
from railcap.railway.model import Railway, compile_railway
from railcap.railway.network import Network
from railcap.registry.dummy_trains import DummyTrains
from railcap.registry.facts import gather_facts
from railcap.registry.given_sections import opposite, trace_given_sections
from railcap_contracts.capacity import Section
from railcap_contracts.rules import Rules
from railcap_contracts.study import Study


def cut_sections(study: Study, rules: Rules) -> list[Section]:
    """The study's own sections, and the rest of the network cut by the rules."""
    railway = compile_railway(study)
    network = railway.network
    given = trace_given_sections(study, network)
    taken = {arc for arcs in given for arc in (*arcs, *opposite(network, arcs))}
    facts = gather_facts(railway)
    cuts = {point for point, known in facts.items() if rules.cuts_at(known)}

    if rules.rule_set.dummy_trains:
        dummies = DummyTrains(railway)
        for arcs, one_way in _chains(railway, cuts, taken):
            if not one_way and network.single_track[np.array(arcs) // 2].all():
                crossed = dummies.crossing_stations(arcs)
                filled = {
                    point: facts[point].model_copy(update={"crossing_when_filled": True}) for point in crossed
                }
                cuts |= {point for point, known in filled.items() if rules.cuts_at(known)}

    sections = [_section(network, arcs, not opposite(network, arcs), given=True) for arcs in given]
    return sections + [_section(network, *chain, given=False) for chain in _chains(railway, cuts, taken)]


def _chains(railway: Railway, cuts: set[int], taken: set[int]) -> list[tuple[list[int], bool]]:
    """The runs of arcs between cuts, and whether each is one-way. Two opposite runs count once."""
    network, timetable = railway.network, railway.timetable
    ids, arc_from, arc_to = network.point_ids, network.arc_from.tolist(), network.arc_to.tolist()
    free = [arc for arc in np.flatnonzero(network.arc_open).tolist() if arc not in taken]
    onward = network.next_arc.tolist()
    following = {
        arc: onward[arc]
        for arc in free
        if onward[arc] != NONE and onward[arc] not in taken and arc_to[arc] not in cuts
    }
    continued = set(following.values())

    chains: dict[tuple[int, ...], bool] = {}
    done: set[int] = set()
    starts = np.bincount(timetable.point[timetable.first_call[:-1]], minlength=len(ids)).tolist()

    def precedence(arc: int) -> tuple[int, str, str]:
        """A ring with no cut comes last, and begins where most trains do."""
        place = len(timetable.train_ids) + 1 - starts[arc_from[arc]] if arc in continued else 0
        return place, ids[arc_from[arc]], ids[arc_to[arc]]

    for start in sorted(free, key=precedence):
        if start not in done:
            arcs = [start]
            while following.get(arcs[-1], start) != start:
                arcs.append(following[arcs[-1]])
            done.update(arcs)
            back = tuple(opposite(network, arcs))
            chains[back if back in chains else tuple(arcs)] = back not in chains
    return [(list(arcs), one_way) for arcs, one_way in chains.items()]


def _section(network: Network, arcs: list[int], one_way: bool, given: bool) -> Section:
    points = [network.arc_from[arcs[0]], *network.arc_to[arcs]]
    return Section(points=tuple(network.point_ids[point] for point in points), one_way=one_way, given=given)
