"""The planned and the resulting runs along one route, for the time-distance diagram."""

from collections.abc import Iterator, Sequence

import numpy as np

from railcap.propagation.causes import Step
from railcap.propagation.disturbed_day import DisturbedDay
from railcap.propagation.incidents import Obstruction
from railcap.propagation.notation import Names
from railcap.railway.arrays import NONE, Floats, Ints, opens_run
from railcap_contracts.clock import HOUR_S
from railcap_contracts.delays import DelayDiagram, DiagramClosure, DiagramMark, DiagramRun, RoutePoint

_AIR_S, _SHORTEST_S = 600, HOUR_S // 2


def named_route(names: Names, text: str) -> list[int]:
    """The arcs of `FROM..TO`, or of a train."""
    if ".." in text and text not in names.trains:
        return names.way(text).arcs
    return route_of(names, names.calls(names.train(text))[0])


def route_of(names: Names, call: int) -> list[int]:
    """A train's arcs on either side of a call, as far as it comes to no point twice."""
    timetable = names.timetable
    calls = names.calls(int(timetable.train[call]))
    first = last = min(call, calls[-2])
    seen = {int(timetable.point[first])}
    while last < calls[-1] and timetable.point[last + 1] not in seen:
        last += 1
        seen.add(int(timetable.point[last]))
    while first > calls[0] and timetable.point[first - 1] not in seen:
        first -= 1
        seen.add(int(timetable.point[first]))
    return list(timetable.arc[first:last].tolist())


def draw_route(
    day: DisturbedDay, arcs: list[int], steps: Sequence[Step], lines: Sequence[str]
) -> DelayDiagram:
    network, timetable = day.names.network, day.names.timetable
    points = [int(network.arc_from[arcs[0]]), *network.arc_to[arcs].tolist()]
    km = np.full(len(network.point_ids), np.nan)
    km[points] = np.append(0, np.cumsum(network.length_km[np.array(arcs) // 2])).round(3)
    event_km = np.repeat(km[timetable.point], 2)
    runs = list(_runs(day, np.array(arcs)))
    start_s, end_s = _disturbed_time(day, np.concatenate([np.empty(0, np.int64), *runs]))

    def spot(event: int) -> tuple[float, int] | tuple[None, None]:
        shown = event != NONE and not np.isnan(event_km[event])
        return (float(event_km[event]), int(day.time_s[event])) if shown else (None, None)

    marks = [
        DiagramMark(step=number, km=at_km, time_s=time_s, by_km=by_km, by_time_s=by_time_s)
        for number, step in enumerate(steps)
        for (at_km, time_s), (by_km, by_time_s) in [(spot(step.event), spot(step.by))]
        if at_km is not None and time_s is not None and start_s <= time_s <= end_s
    ]
    shown = [
        DiagramRun(
            train=day.names.train_at(events[0] // 2),
            line=lines[timetable.train[events[0] // 2]],
            km=event_km[events].tolist(),
            planned_s=timetable.event_s[events].tolist(),
            actual_s=[int(day.time_s[event]) if day.happens[event] else None for event in events.tolist()],
        )
        for events in runs
        if timetable.event_s[events[0]] <= end_s and day.time_s[events].max() >= start_s
    ]
    closures = (_closure(day, each, arcs, km, start_s, end_s) for each in day.incidents.obstructions)
    return DelayDiagram(
        points=tuple(
            RoutePoint(id=network.point_ids[at], name=network.names[at], km=km[at]) for at in points
        ),
        start_s=start_s,
        end_s=end_s,
        runs=tuple(shown),
        marks=tuple(marks),
        closures=tuple(filter(None, closures)),
    )


def _runs(day: DisturbedDay, arcs: Ints) -> Iterator[Ints]:
    """The events of each unbroken run along the route or against it, with the stays at its ends."""
    timetable = day.names.timetable
    calls = np.flatnonzero(np.isin(timetable.arc // 2, arcs // 2))
    opens = opens_run(calls - np.arange(len(calls)), np.isin(timetable.arc[calls], arcs))
    for first, last in zip(calls[opens], calls[np.roll(opens, -1)] + 1, strict=True):
        starts, ends = timetable.arc_in[first] == NONE, timetable.arc[last] == NONE
        yield np.arange(2 * first + starts, 2 * last + 2 - ends)


def _disturbed_time(day: DisturbedDay, events: Ints) -> tuple[int, int]:
    """From the first to the last event that differs from the plan; the whole day if none does."""
    planned_s = day.names.timetable.event_s
    changed = events[(day.time_s[events] != planned_s[events]) | ~day.happens[events]]
    shown = changed if len(changed) else events if len(events) else np.arange(len(planned_s))
    start_s = max(int(planned_s[shown].min()) - _AIR_S, 0)
    return start_s, max(int(day.time_s[shown].max()) + _AIR_S, start_s + _SHORTEST_S)


def _closure(
    day: DisturbedDay, obstruction: Obstruction, arcs: list[int], km: Floats, start_s: int, end_s: int
) -> DiagramClosure | None:
    network = day.names.network
    shared = [arc for arc in arcs if arc in obstruction.arcs or arc ^ 1 in obstruction.arcs]
    points = [*network.arc_from[shared], *network.arc_to[shared]] if obstruction.arcs else [obstruction.point]
    start_s, end_s = max(start_s, obstruction.start_s), min(end_s, obstruction.end_s)
    if not points or np.isnan(km[points]).any() or start_s >= end_s:
        return None
    return DiagramClosure(
        kind="restriction" if obstruction.speed_kmh else "blockage",
        text=str(obstruction),
        from_km=km[points].min(),
        to_km=km[points].max(),
        start_s=start_s,
        end_s=end_s,
    )
