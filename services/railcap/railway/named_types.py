"""The pattern of the type of train that a user names."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np

from railcap.railway.arrays import NONE, Ints
from railcap.railway.model import compile_railway
from railcap.railway.network import Network
from railcap.railway.patterns import Call, Pattern
from railcap.railway.routing import Router
from railcap.railway.running_times import run_times
from railcap.railway.scenarios.names import find_point
from railcap.railway.vehicles import find_vehicle
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.paths import PathQuery
from railcap_contracts.study import Study

_INHERITED = ("category", "line", "priority", "length_m", "vehicle")
_LONGEST_S = 48 * 3600


@dataclass(frozen=True)
class NamedType:
    pattern: Pattern
    like: str | None
    """The train that it is taken from."""


def named_types(study: Study, query: PathQuery) -> list[NamedType]:
    """The type that a query names, and with `both_ways` the one that runs back."""
    if query.speed_kmh and query.vehicle:
        raise InputError("give a speed or a vehicle, not both")
    network = compile_railway(study).network
    start, end, via = (
        None if text is None else find_point(network, text) for text in (query.from_, query.to, query.via)
    )
    if query.like is not None:
        there = _like(study, trains_named(study, query.like), start, end, via, query.like)
        types = [there, _back(study, there, query.like, via)] if query.both_ways else [there]
    elif start is None or end is None or not (query.speed_kmh or query.vehicle):
        raise InputError(
            "name the type of train: like a train, line or category of the timetable, "
            "or from one point to another with a speed or a vehicle"
        )
    else:
        ends = [start, end] if via is None else [start, via, end]
        types = [NamedType(_new(network, way), None) for way in (ends, ends[::-1])[: 1 + query.both_ways]]
    return [replace(named, pattern=_timed(study, named.pattern, query)) for named in types]


def trains_named(study: Study, name: str) -> Ints:
    """The train with this id, or else those of this category, or else those of this line."""
    timetable, table = compile_railway(study).timetable, study.timetable
    for column in ("train", "category", "line"):
        if name and (rows := (table[column] == name).to_numpy()).any():
            return np.unique(timetable.train[(timetable.row != NONE) & rows[timetable.row]])
    groups = sorted({*table["category"].unique(), *table["line"].unique()} - {""})
    listed = f"; the timetable has {', '.join(groups[:12])}{', …' * (len(groups) > 12)}" if groups else ""
    hint = did_you_mean(name, [*groups, *timetable.train_ids]) or listed
    raise InputError(f"no train, category or line is called {name!r}{hint}")


def _like(
    study: Study, trains: Ints, start: int | None, end: int | None, via: int | None, name: str
) -> NamedType:
    """Of the trains that run between the points: the commonest route and stops, and then the median time."""
    railway = compile_railway(study)
    timetable, stays = railway.timetable, railway.stays
    # A wait for another train is no part of how a type runs.
    dwell_s = np.where(stays.crossed | stays.overtaken, stays.least_s * timetable.stop, stays.planned_s)
    options = []
    for train, first, last in _stretches(study, trains, start, end, via):
        calls = [
            Call(
                int(timetable.point[call]),
                bool(timetable.stop[call] or dwell_s[call]),
                int(dwell_s[call]),
                int(timetable.arrival_s[call + 1] - timetable.departure_s[call]),
            )
            for call in range(first, last)
        ]
        calls[0] = calls[0]._replace(stops=True, dwell_s=0)
        options.append((train, Pattern((*calls, Call(int(timetable.point[last]), True)))))
    if not options:
        places = (("from", start), ("via", via), ("to", end))
        way = " ".join(
            f"{word} {railway.network.names[point]}" for word, point in places if point is not None
        )
        raise InputError(f"no train of {name!r} runs {way}")

    def route(pattern: Pattern) -> tuple[tuple[int, bool], ...]:
        return tuple((call.point, call.stops) for call in pattern.calls)

    counts = Counter(route(pattern) for _, pattern in options)
    usual = max(counts, key=lambda key: (counts[key], len(key)))
    alike = sorted((pair for pair in options if route(pair[1]) == usual), key=lambda pair: pair[1].duration_s)
    train, pattern = alike[len(alike) // 2]
    rows = study.timetable[study.timetable["train"] == timetable.train_ids[train]]
    given = {name: rows[name].dropna().loc[lambda cells: cells != ""].tolist() for name in _INHERITED}
    columns = {name: values[0] for name, values in given.items() if values}
    return NamedType(replace(pattern, columns=columns), timetable.train_ids[train])


def _stretches(
    study: Study, trains: Ints, start: int | None, end: int | None, via: int | None
) -> Iterator[tuple[int, int, int]]:
    """Each train that runs between the points, with its calls there. None is where it starts or ends."""
    timetable = compile_railway(study).timetable
    for train in trains.tolist():
        origin = int(timetable.first_call[train])
        points = timetable.point[origin : timetable.first_call[train + 1]].tolist()
        try:
            first = 0 if start is None else points.index(start, 0, -1)
            last = len(points) - 1 if end is None else points.index(end, first + 1)
        except ValueError:
            continue
        if via is None or via in points[first : last + 1]:
            yield train, origin + first, origin + last


def _back(study: Study, there: NamedType, name: str, via: int | None) -> NamedType:
    """A single train does not run back, so one of its line or category stands in, or else any."""
    timetable, points = compile_railway(study).timetable, there.pattern.points
    if name == there.like:
        name = there.pattern.columns.get("line") or there.pattern.columns.get("category", "")
    trains = trains_named(study, name) if name else np.arange(len(timetable.train_ids))
    return _like(study, trains, points[-1], points[0], via, name or "the timetable")


def _new(network: Network, through: list[int]) -> Pattern:
    """On the shortest way, with no stop but to reverse."""
    router, arcs = Router(network), []
    for start, end in pairwise(through):
        if start == end:
            raise InputError(f"a path cannot run from {network.names[start]} to the same point")
        if (way := router.way(start, end)) is None:
            raise InputError(f"the links give no way from {network.names[start]} to {network.names[end]}")
        arcs += way
    for before, after in pairwise(arcs):
        if before ^ 1 == after:
            turn = network.names[network.arc_to[before]]
            raise InputError(
                f"the train would have to reverse at {turn}; search each part of its way by itself"
            )
    points = [through[0], *network.arc_to[arcs].tolist()]
    return Pattern(tuple(Call(point, at in (0, len(arcs))) for at, point in enumerate(points)))


def _timed(study: Study, pattern: Pattern, query: PathQuery) -> Pattern:
    """With the running times that the query asks for, and what a further stop would cost."""
    network, columns = compile_railway(study).network, dict(pattern.columns)
    if query.category is not None:
        columns["category"] = query.category
    if query.speed_kmh:
        columns.pop("vehicle", None)
        times_s = (3600 * network.length_km[arc // 2] / query.speed_kmh for arc in pattern.arcs(network))
        pattern = _with_times(pattern, [round(time_s) for time_s in accumulate(times_s, initial=0.0)])
    if query.vehicle:
        columns.pop("length_m", None)
        columns["vehicle"] = find_vehicle(study, query.vehicle).id
        pattern = _with_times(pattern, _vehicle_times_s(study, query.vehicle, pattern))
    if pattern.duration_s > _LONGEST_S:
        raise InputError(
            f"the train would take {pattern.duration_s // 3600} hours; a path may take 48 at most"
        )
    pattern = replace(pattern, columns=columns)
    if "vehicle" in columns:
        return _with_vehicle_losses(study, columns["vehicle"], pattern)
    return pattern.with_stop_losses(network, study.settings.blocking)


def _with_times(pattern: Pattern, times_s: list[int]) -> Pattern:
    running_s = [max(later_s - time_s, 1) for time_s, later_s in pairwise(times_s)]
    calls = (
        call._replace(running_s=time_s) for call, time_s in zip(pattern.calls, [*running_s, 0], strict=True)
    )
    return replace(pattern, calls=tuple(calls))


def _vehicle_times_s(study: Study, vehicle: str, pattern: Pattern) -> list[int]:
    """At each point, from the start, with the study's supplement and no dwell."""
    ids = [compile_railway(study).network.point_ids[point] for point in pattern.points]
    stops = {point for point, call in zip(ids, pattern.calls, strict=True) if call.stops}
    factor = 1 + study.settings.supplement_pct / 100
    return [math.ceil(round(factor * time_s, 6)) for time_s, _ in run_times(study, vehicle, ids, stops)]


def _with_vehicle_losses(study: Study, vehicle: str, pattern: Pattern) -> Pattern:
    calls, through_s = list(pattern.calls), _vehicle_times_s(study, vehicle, pattern)
    for at in pattern.may_also_stop(compile_railway(study).network):
        try:
            stopping_s = _vehicle_times_s(study, vehicle, pattern.stopping_at([at], 0))
        except InputError:
            # It would stall on starting.
            calls[at] = calls[at]._replace(may_stop=False)
            continue
        braking_s, all_s = stopping_s[at] - through_s[at], stopping_s[-1] - through_s[-1]
        calls[at] = calls[at]._replace(braking_loss_s=braking_s, starting_loss_s=max(all_s - braking_s, 0))
    return replace(pattern, calls=tuple(calls))
