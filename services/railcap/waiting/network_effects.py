"""Network effects: the waiting that appears when the area grows or connections are fixed (Landex 11.5)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from railcap.railway.arrays import opens_run
from railcap.railway.network import compile_network
from railcap.railway.routing import Router
from railcap.railway.scenarios.calls import unused_id
from railcap.railway.scenarios.names import find_way
from railcap.railway.scenarios.routes import drop_outdated_routes
from railcap.waiting.appraisal import case_figures
from railcap.waiting.plan import Plan
from railcap.waiting.plan_runs import as_plan, intervals_s, single_runs
from railcap.waiting.remarks import of_method, one_of_each
from railcap.waiting.unhindered import Service
from railcap_contracts.faults import InputError
from railcap_contracts.investment import AreaComparison, AreaFigures
from railcap_contracts.study import Study
from railcap_contracts.waiting import Waiting

Area = Literal["part", "whole"]
Case = tuple[Area, bool]
"""And whether connections are kept."""


@dataclass(frozen=True, eq=False)
class Areas:
    name: str
    """Of the part."""
    studies: dict[Area, Study]
    pieces: dict[str, str]
    """The services of the part, and the service of the whole that each is cut from."""

    @property
    def cases(self) -> list[Case]:
        return [
            (area, kept)
            for area, study in self.studies.items()
            for kept in (False, True)
            if not kept or not study.connections.empty
        ]


def cut_areas(plan: Plan, start: str, end: str, via: str | None = None) -> Areas:
    """The part is the way there and back. Its trains begin and end where they cross its bounds."""
    network = compile_network(plan.study)
    way = find_way(network, start, end, via)
    inside = set(way.ids)
    # Round a one-way link, the way back has other points.
    for arc in (arc for arc in way.arcs if network.one_way[arc // 2]):
        back = Router(network).way(int(network.arc_to[arc]), int(network.arc_from[arc])) or []
        inside |= {network.point_ids[point] for point in network.arc_to[back]}

    taken: set[str] = set()
    pieces = [
        (at, calls, _piece(service, calls, unused_id(service.name, taken)))
        for at, service in enumerate(plan.services)
        for calls in _calls_within(service, inside)
    ]
    if not pieces:
        raise InputError(f"no service of the plan runs on {way}")
    connections = [
        replace(
            each,
            feeder=feeder,
            arrival_call=each.arrival_call - comes.start,
            service=service,
            departure_call=each.departure_call - goes.start,
        )
        for each in plan.connections
        for feeder, (whole_feeder, comes, _) in enumerate(pieces)
        if whole_feeder == each.feeder and each.arrival_call in comes[1:]
        for service, (whole_service, goes, _) in enumerate(pieces)
        if whole_service == each.service and each.departure_call in goes[:-1]
    ]
    part = replace(plan, services=tuple(piece for _, _, piece in pieces), connections=tuple(connections))
    runs = single_runs(plan)
    part_runs, _ = drop_outdated_routes(runs, single_runs(part))
    return Areas(
        name=str(way),
        studies={"part": as_plan(part_runs, intervals_s(part)), "whole": as_plan(runs, intervals_s(plan))},
        pieces={piece.name: plan.services[at].name for at, _, piece in pieces},
    )


def _calls_within(service: Service, inside: set[str]) -> Iterator[range]:
    within = np.array([point in inside for point in service.points])
    starts = np.flatnonzero(opens_run(within)).tolist()
    for first, after in zip(starts, [*starts[1:], len(within)], strict=True):
        if within[first] and after - first > 1:
            yield range(first, after)


def _piece(service: Service, calls: range, name: str) -> Service:
    cut = replace(service, name=name, rows=service.rows.iloc[list(calls)].reset_index(drop=True))
    return cut.with_times(cut.link_s, cut.dwell_s)


def compare_areas(plan: Plan, areas: Areas, found: Mapping[Case, Waiting]) -> AreaComparison:
    users = {"part": set(areas.pieces), "whole": set(areas.pieces.values())}
    trains_per_min = sum(
        1 / each.every_min for each in found["whole", False].services if each.service in users["whole"]
    )

    def waiting_s(case: Case) -> float | None:
        services = [each for each in found[case].services if each.service in users[case[0]]]
        if any(each.mean_waiting_pct is None for each in services):
            return None
        per_min_s = sum(
            (each.mean_waiting_pct or 0) / 100 * each.running_s / each.every_min for each in services
        )
        return round(per_min_s / trains_per_min, 1)

    alone_s, cases = waiting_s(("part", False)), []
    for case, waiting in found.items():
        own_s = waiting_s(case)
        cases.append(
            AreaFigures(
                area=case[0],
                connections=waiting.connections,
                waiting_s=own_s,
                effect_s=None if own_s is None or alone_s is None else round(own_s - alone_s, 1),
                **case_figures(waiting),
            )
        )
    own = of_method(
        part="In the part alone, trains enter at any minute; routes that do not fit its ends are left out",
        over=any(each.over_capacity for each in cases)
        and "Timetables over capacity have no mean, so the waiting of a case that has some is too low",
    )
    inherited = [each for waiting in found.values() for each in waiting.assumptions]
    return AreaComparison(
        part=areas.name, cases=tuple(cases), assumptions=one_of_each([*own, *plan.assumptions, *inherited])
    )
