"""Sections, route nodes and track groups as queues (Büker 4.2).

The minimum headways and the nodes come from the compressor's and the utilization service's results.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints, Lookup
from railcap.railway.model import Railway, compile_railway
from railcap.railway.network import Kind
from railcap.railway.resources import Use
from railcap.railway.scenarios.frames import joined
from railcap.waiting.plan import plan_of
from railcap.waiting.plan_runs import whole_day
from railcap.waiting.queueing import Holding, holding_of, mean_wait_s
from railcap.waiting.remarks import of_method, one_of_each
from railcap_contracts.capacity import Section, Window
from railcap_contracts.clock import DAY_S, HOUR_S
from railcap_contracts.faults import InputError
from railcap_contracts.orders import Orders
from railcap_contracts.queues import Queue, QueueKind, Queues
from railcap_contracts.stations import StationFigure, StationLoads
from railcap_contracts.study import Study
from railcap_contracts.tables import SECTIONS

Period = Literal["day", "peak"] | Window
Source = Literal["plan", "timetable"]


def traffic_of(study: Study, period: Period | None) -> tuple[Study, Period, Source]:
    """A study whose timetable has the mix of trains, and the period that holds it."""
    if period is None and not study.plan.empty:
        return whole_day(plan_of(study)), "day", "plan"
    if study.timetable.empty:
        raise InputError("the study has no timetable to take a period from; leave it out to use the plan")
    return study, period or "peak", "timetable"


def with_queue_sections(study: Study, sections: Sequence[Section]) -> Study:
    """The line sections, cut again wherever trains can wait for each other, or some start or end.

    So within each, all trains run the whole way and keep their order, as those of one queue do.
    """
    railway = compile_railway(study)
    network, timetable, stays = railway.network, railway.timetable, railway.stays
    cuts = np.zeros(len(network.kind), dtype=bool)
    cuts[network.arc_from[network.single_track.repeat(2)]] = True
    cuts |= network.given_tracks > network.widest_link
    cuts &= (network.kind == Kind.STATION) & (stays.tracks > 1)
    ends = (timetable.arc == NONE) | (timetable.arc_in == NONE)
    cuts[timetable.point[ends | stays.turns | stays.overtaken]] = True

    rows = []
    for section in sections:
        points = section.points
        inner = [at for at in range(1, len(points) - 1) if cuts[network.point_index[points[at]]]]
        for first, last in pairwise([0, *inner, len(points) - 1]):
            via = points[(first + last) // 2] if last - first > 1 else ""
            rows.append({"from": points[first], "to": points[last], "via": via})
    # A ring cannot be given by its ends, and is left to the rules.
    return replace(study, sections=joined(SECTIONS, [row for row in rows if row["from"] != row["to"]]))


def estimate_queues(study: Study, source: Source, orders: Orders, stations: StationLoads) -> Queues:
    railway = compile_railway(study)
    queues = [*_sections(orders), *_nodes(stations), *_crossings_and_tracks(railway, stations.stations)]
    queues.sort(key=lambda row: (row.waiting_s is not None, -(row.waiting_s_per_hour or 0), -row.load_pct))
    own = of_method(
        arrivals="Trains ask for their paths at random and get them in that order, with no priority",
        places="Each place is a queue on its own, with room for all who wait; the figures do not add up",
        tracks="Any train can use any track of a station, and holds it for its stay and the clearing time",
        steady=source == "timetable"
        and "The period's traffic is taken to go on for ever. Near 100 % that gives far more waiting than "
        "one peak can build up; a window of four hours or more is a safer base",
        turns=source == "plan" and "A plan has no turn-rounds, so the tracks at its ends seem emptier",
        day=source == "timetable"
        and any(row.period == "day" for row in orders.sections)
        and "The day's trains are spread over 24 hours, which gives less waiting than their peaks do",
    )
    given = (each for each in (*orders.assumptions, *stations.assumptions) if each.table != "method")
    return Queues(
        source=source,
        overloaded=sum(row.waiting_s is None for row in queues),
        queues=tuple(queues),
        assumptions=one_of_each([*own, *given]),
    )


def _queue(
    kind: QueueKind,
    name: str,
    ends: tuple[str, str | None],
    per_s: float,
    held: Holding,
    channels: int = 1,
) -> Queue:
    waiting_s = mean_wait_s(per_s, held, channels)
    return Queue(
        kind=kind,
        name=name,
        point=ends[0],
        to=ends[1],
        channels=channels,
        trains_per_hour=round(per_s * HOUR_S, 2),
        service_s=round(held.mean_s, 1),
        variation=round(held.variation, 3),
        load_pct=round(100 * per_s * held.mean_s / channels, 2),
        waiting_s=None if waiting_s is None else round(waiting_s, 1),
        waiting_s_per_hour=None if waiting_s is None else round(waiting_s * per_s * HOUR_S, 1),
    )


def _sections(orders: Orders) -> Iterator[Queue]:
    for row in orders.sections:
        name = f"{row.from_name} {'↔' if row.both_ways else '→'} {row.to_name}"
        name += ", fullest track" * (row.track_trains < row.trains)
        held = Holding(row.mean_headway_s * row.trains / row.track_trains, row.headway_sd_s)
        yield _queue("section", name, (row.from_, row.to), row.track_trains / row.window_s, held)


def _nodes(stations: StationLoads) -> Iterator[Queue]:
    figures = {figure.point: figure for figure in stations.stations}
    moves = {(route.point, route.route): route.moves for route in stations.routes}
    pairs = defaultdict(list)
    for pair in stations.route_pairs:
        if pair.possible and pair.headway_s is not None:
            pairs[pair.point].append(pair)
    for node in stations.nodes:
        if node.occupation_s > 0:
            own = [pair for pair in pairs[node.point] if {pair.first, pair.second} <= set(node.routes)]
            weights = np.array(
                [moves[node.point, pair.first] * moves[node.point, pair.second] for pair in own]
            )
            headways_s = np.array([pair.headway_s for pair in own], dtype=float)
            sd_s = holding_of(headways_s, weights).sd_s if weights.any() else 0
            figure, held = figures[node.point], Holding(node.occupation_s / node.moves, sd_s)
            name = f"{figure.name}, {node.name}"
            yield _queue("node", name, (node.point, None), node.moves / figure.window_s, held)


def _crossings_and_tracks(railway: Railway, figures: Sequence[StationFigure]) -> Iterator[Queue]:
    network, timetable, stays = railway.network, railway.timetable, railway.stays
    resources, held = railway.resources, railway.occupations
    stays_at, held_on = Lookup(timetable.point[stays.calls]), Lookup(held.resource)
    # The wait for a crossing or an overtaking is what is being estimated, and so no part of a stay.
    stay_s = np.where((stays.crossed | stays.overtaken) & ~stays.turns, stays.least_s, stays.planned_s)
    flat = (resources.use == Use.CROSSING) & (resources.name == "")
    for figure in figures:
        point, ends = network.point_index[figure.point], (figure.point, None)
        clearing_s = int(network.point_clearing_s[point])
        for number, resource in enumerate(crossings := np.flatnonzero(flat & (resources.point == point)), 1):
            moves = int(_within(figure, held.begin_s[held_on.rows(np.array([resource]))]).sum())
            if moves and clearing_s:
                name = f"{figure.name}, flat crossing{f' {number}' * (len(crossings) > 1)}"
                yield _queue("node", name, ends, moves / figure.window_s, Holding(clearing_s, 0))

        calls = stays.calls[stays_at.rows(np.array([point]))]
        held_s = stay_s[calls[_within(figure, timetable.arrival_s[calls])]] + float(clearing_s)
        if network.kind[point] == Kind.STATION and held_s.any():
            per_s, tracks = len(held_s) / figure.window_s, int(stays.tracks[point])
            yield _queue("tracks", f"{figure.name}, tracks", ends, per_s, holding_of(held_s), tracks)


def _within(figure: StationFigure, times_s: Ints) -> Flags:
    return np.asarray((times_s - figure.start_s) % DAY_S < figure.window_s)
