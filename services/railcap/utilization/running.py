"""A train's minimum running times beside its timetable, with its speeds, curves and crossing loops."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from railcap.railway.alignment import Stretch, curve_speed_kmh, signed_speed_kmh, usable_cant_mm
from railcap.railway.arrays import Flags
from railcap.railway.motion import planned_profile
from railcap.railway.network import Kind, Network, compile_network
from railcap.railway.running_times import crossing_speed_kmh
from railcap.railway.vehicles import KMH_PER_MS, Vehicle
from railcap.utilization.journeys import Journey, journey_of_train, journey_of_vehicle
from railcap.utilization.running_assumptions import REACTION_S, running_assumptions
from railcap_contracts.faults import InputError
from railcap_contracts.running import CrossingSpeed, CurveSpeed, LinkTime, Run, SpeedSample, TrackStretch
from railcap_contracts.study import Study

_ROUNDING_S = 1
"""Timetables hold whole seconds, so a smaller shortfall is none."""


def calculate_run(
    study: Study,
    train: str | None = None,
    vehicle: str | None = None,
    from_: str | None = None,
    to: str | None = None,
    stops: Sequence[str] = (),
    reaction_s: float | None = None,
) -> Run:
    """For a train of the timetable, or for a vehicle from one point to another."""
    network = compile_network(study)
    if train is not None:
        if from_ is not None or to is not None or stops:
            raise InputError("a train runs as its timetable says; leave out from, to and stops, or the train")
        journey = journey_of_train(study, network, train, vehicle)
    elif vehicle is None or from_ is None or to is None:
        raise InputError("name a train, or a vehicle and the points that it runs from and to")
    else:
        journey = journey_of_vehicle(study, network, vehicle, [from_, *stops, to])

    run, links = journey.run, tuple(_links(network, journey))
    minimum_s = float(run.running_s.sum())
    planned_s = None if journey.planned_s is None else int(journey.planned_s.sum())
    supplement_s, supplement_pct = _supplement(minimum_s, planned_s)
    placed = list(_placed_stretches(network, journey))
    loops = list(_single_track_stations(network, journey))
    loops_m = study.points["length_m"].to_numpy(dtype=float)[[point for _, point in loops]]
    crossings = tuple(
        _crossing(network, journey, place, point, loop_m, REACTION_S if reaction_s is None else reaction_s)
        for (place, point), loop_m in zip(loops, loops_m.tolist(), strict=True)
        if not math.isnan(loop_m)
    )
    return Run(
        train=train,
        vehicle=run.vehicle.id,
        train_length_m=run.vehicle.length_m,
        length_km=_km(run.points_m[-1]),
        minimum_s=round(minimum_s, 1),
        planned_s=planned_s,
        supplement_s=supplement_s,
        supplement_pct=supplement_pct,
        too_fast=any(link.too_fast for link in links),
        links=links,
        profile=tuple(_samples(journey)),
        track=tuple(
            TrackStretch(
                from_km=_km(from_m),
                to_km=_km(from_m + stretch.length_m),
                limit_kmh=_limit_kmh(stretch, run.vehicle),
                gradient_permille=stretch.gradient_permille,
            )
            for from_m, stretch in placed
        ),
        curves=tuple(_curves(placed, run.vehicle)),
        crossings=crossings,
        assumptions=tuple(running_assumptions(network, journey, loops_m, reaction_s is None)),
    )


def _links(network: Network, journey: Journey) -> Iterator[LinkTime]:
    run, profile, too_fast = journey.run, journey.run.profile, _too_fast(journey)
    ends_ms = profile.speed_at(run.points_m)
    for link, arc in enumerate(journey.arcs):
        start, end = network.arc_from[arc], network.arc_to[arc]
        from_m, to_m = run.points_m[link : link + 2]
        inner_ms = profile.speed_ms[(profile.at_m > from_m) & (profile.at_m < to_m)]
        planned_s = None if journey.planned_s is None else int(journey.planned_s[link])
        supplement_s, supplement_pct = _supplement(float(run.running_s[link]), planned_s)
        yield LinkTime(
            from_=network.point_ids[start],
            to=network.point_ids[end],
            from_name=network.names[start],
            to_name=network.names[end],
            from_km=_km(from_m),
            to_km=_km(to_m),
            stop=bool(ends_ms[link + 1] == 0),
            top_kmh=_kmh(inner_ms.max(initial=ends_ms[link : link + 2].max())),
            minimum_s=round(float(run.running_s[link]), 1),
            planned_s=planned_s,
            supplement_s=supplement_s,
            supplement_pct=supplement_pct,
            estimated=journey.timed is not None and not journey.timed[link : link + 2].all(),
            too_fast=bool(too_fast[link]),
        )


def _too_fast(journey: Journey) -> Flags:
    """Judged between the times that the timetable gives, since an estimated one is nobody's plan."""
    too_fast = np.zeros(len(journey.arcs), dtype=bool)
    if journey.planned_s is not None and journey.timed is not None:
        for first, last in pairwise(np.flatnonzero(journey.timed)):
            short_s = (journey.run.running_s - journey.planned_s)[first:last].sum()
            too_fast[first:last] = short_s > _ROUNDING_S - 1e-6
    return too_fast


def _supplement(minimum_s: float, planned_s: int | None) -> tuple[float | None, float | None]:
    if planned_s is None:
        return None, None
    return round(planned_s - minimum_s, 1) + 0, round(100 * (planned_s / minimum_s - 1), 1) + 0


def _samples(journey: Journey) -> Iterator[SpeedSample]:
    fastest, planned_s = journey.run.profile, journey.planned_s
    planned_kmh: Sequence[float | None]
    # A link that is given no time has no planned speed.
    if planned_s is None or not planned_s.all():
        at_m, planned_kmh = fastest.at_m, [None] * len(fastest.at_m)
    else:
        planned = planned_profile(journey.run, planned_s.astype(float))
        at_m, planned_kmh = planned.at_m, list(map(_kmh, planned.speed_ms))
    rows = zip(map(_km, at_m), map(_kmh, fastest.speed_at(at_m)), planned_kmh, strict=True)
    for km, fastest_kmh, kmh in dict.fromkeys(rows):
        yield SpeedSample(km=km, fastest_kmh=fastest_kmh, planned_kmh=kmh)


def _placed_stretches(network: Network, journey: Journey) -> Iterator[tuple[float, Stretch]]:
    for arc, at_m in zip(journey.arcs, journey.run.points_m.tolist(), strict=False):
        for stretch in network.stretches(arc):
            yield at_m, stretch
            at_m += stretch.length_m


def _curves(placed: Sequence[tuple[float, Stretch]], vehicle: Vehicle) -> Iterator[CurveSpeed]:
    for from_m, stretch in placed:
        if stretch.radius_m is not None:
            speed_kmh = curve_speed_kmh(stretch.radius_m, stretch.cant_mm or 0, vehicle.cant_deficiency_mm)
            yield CurveSpeed(
                from_km=_km(from_m),
                to_km=_km(from_m + stretch.length_m),
                radius_m=stretch.radius_m,
                cant_mm=round(usable_cant_mm(stretch.radius_m, stretch.cant_mm or 0), 1),
                speed_kmh=round(speed_kmh, 1),
                limit_kmh=signed_speed_kmh(speed_kmh),
                binding=signed_speed_kmh(speed_kmh) < min(stretch.speed_kmh, vehicle.max_speed_kmh),
            )


def _single_track_stations(network: Network, journey: Journey) -> Iterator[tuple[int, int]]:
    """The stations between the ends where trains can cross, each with its place on the way."""
    for place, (before, after) in enumerate(pairwise(journey.arcs), start=1):
        point = int(network.arc_to[before])
        has_loop = network.kind[point] == Kind.STATION and network.given_tracks[point] != 1
        if has_loop and network.single_track[[before // 2, after // 2]].any():
            yield place, point


def _crossing(
    network: Network, journey: Journey, place: int, point: int, loop_m: float, reaction_s: float
) -> CrossingSpeed:
    vehicle = journey.run.vehicle
    speed_kmh = crossing_speed_kmh(loop_m, vehicle.length_m, reaction_s, vehicle.braking_ms2)
    return CrossingSpeed(
        point=network.point_ids[point],
        name=network.names[point],
        km=_km(journey.run.points_m[place]),
        loop_m=loop_m,
        speed_kmh=speed_kmh and round(speed_kmh, 1),
        limit_kmh=_limit_kmh(network.stretches(journey.arcs[place - 1])[-1], vehicle),
    )


def _limit_kmh(stretch: Stretch, vehicle: Vehicle) -> float:
    return min(stretch.limit_kmh(vehicle.cant_deficiency_mm), vehicle.max_speed_kmh)


def _km(at_m: float) -> float:
    return round(float(at_m) / 1000, 4)


def _kmh(speed_ms: float) -> float:
    return round(float(speed_ms) * KMH_PER_MS, 1)
