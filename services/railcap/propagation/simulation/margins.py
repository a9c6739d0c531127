"""Where the plan itself is tight: its smallest buffers, and its critical points."""

import numpy as np

from railcap.propagation.waits import describe_wait
from railcap.railway.arrays import NONE, Flags, Ints, opens_run
from railcap.railway.dispatch import COUPLING, EventGraph, Operation
from railcap_contracts.punctuality import CriticalPoint, SmallBuffer

MOST_ROWS = 100


def smallest_buffers(operation: Operation, graph: EventGraph) -> tuple[tuple[SmallBuffer, ...], int]:
    """Each pair of trains once, where it is closest. Also how many pairs have no buffer."""
    timetable, target = operation.railway.timetable, _targets(graph)
    first, second = timetable.train[graph.source // 2], timetable.train[target // 2]
    time_s = operation.planned_s[target]
    binds = (first != second) & (graph.on != COUPLING) & ~_has_another_track(operation, graph.on, target)
    edges = np.lexsort((time_s, graph.buffer_s, second, first))
    edges = edges[binds[edges]]
    edges = edges[opens_run(first[edges], second[edges])]
    edges = edges[np.lexsort((time_s[edges], graph.buffer_s[edges]))]
    point = timetable.point[target // 2]
    found = []
    for edge, repeats in _distinct(edges, graph.buffer_s, graph.on, point):
        kind, place = describe_wait(operation, int(graph.on[edge]), int(point[edge]))
        found.append(
            SmallBuffer(
                first_train=timetable.train_ids[first[edge]],
                second_train=timetable.train_ids[second[edge]],
                place=place,
                kind=kind,
                time_s=int(time_s[edge]),
                buffer_s=int(graph.buffer_s[edge]),
                repeats=repeats,
            )
        )
    return tuple(found), int((graph.buffer_s[edges] <= 0).sum())


def critical_points(operation: Operation, graph: EventGraph) -> tuple[CriticalPoint, ...]:
    """Robustness in critical points: the headway margin, and a running-time margin of each train."""
    timetable, network = operation.railway.timetable, operation.railway.network
    leading, following, headway_s = _followers(operation, graph)
    came_by = timetable.arc_in
    enters = came_by[following] != came_by[leading]
    overtaken = timetable.arrival_s[following] < timetable.arrival_s[leading]
    critical = (came_by[leading] != NONE) & (enters | overtaken)
    leading, following, headway_s, enters = (
        each[critical] for each in (leading, following, headway_s, enters)
    )

    # A margin serves the nearest critical point only, so each train's run is cut at all of its own.
    cuts = np.unique(np.concatenate([leading, following, timetable.first_call[:-1], timetable.last_call]))
    won_s = np.cumsum(np.where(came_by != NONE, graph.slack_s[0::2], 0))
    before_s = won_s[leading] - won_s[cuts[np.searchsorted(cuts, leading) - 1]]
    after_s = won_s[cuts[np.searchsorted(cuts, following) + 1]] - won_s[following]
    robustness_s, time_s = before_s + headway_s + after_s, timetable.departure_s[following]
    return tuple(
        CriticalPoint(
            point=network.point_ids[timetable.point[following[at]]],
            name=network.names[timetable.point[following[at]]],
            kind="enters" if enters[at] else "overtaken",
            leading_train=timetable.train_ids[timetable.train[leading[at]]],
            following_train=timetable.train_ids[timetable.train[following[at]]],
            time_s=int(time_s[at]),
            headway_margin_s=int(headway_s[at]),
            leading_margin_s=int(before_s[at]),
            following_margin_s=int(after_s[at]),
            robustness_s=int(robustness_s[at]),
            repeats=repeats,
        )
        for at, repeats in _distinct(
            np.argsort(time_s, kind="stable"),
            robustness_s,
            timetable.arc[following],
            enters.astype(np.int64),
            before_s,
            headway_s,
            after_s,
        )
    )


def _has_another_track(operation: Operation, on: Ints, event: Ints) -> Flags:
    """The graph gives each stay one track of its station, but the plan leaves a train any that is free."""
    held, capacity = operation.railway.occupations, operation.railway.resources.capacity
    stays = np.flatnonzero(capacity[held.resource] > 1)
    station, begin_s = held.resource[stays], held.begin_s[stays]
    begins, ends = ((station << 32) + each for each in (begin_s, np.maximum(held.end_s[stays], begin_s + 1)))
    present = np.searchsorted(np.sort(begins), begins, "right") - np.searchsorted(
        np.sort(ends), begins, "right"
    )
    roomy = ((station << 32) + held.begin_event[stays])[present < capacity[station]]
    return np.isin((on << 32) + event, roomy)


def _followers(operation: Operation, graph: EventGraph) -> tuple[Ints, Ints, Ints]:
    """The calls from which one train follows another over a link, and the least buffer between them there."""
    timetable = operation.railway.timetable
    leading, following = (graph.source - 1) // 2, (_targets(graph) - 1) // 2
    arc = timetable.arc[following]
    edges = np.flatnonzero((arc != NONE) & (arc == timetable.arc[leading]) & ~timetable.coupled[following])
    edges = edges[timetable.train[leading[edges]] != timetable.train[following[edges]]]
    edges = edges[
        np.lexsort((graph.buffer_s[edges], -timetable.departure_s[leading[edges]], following[edges]))
    ]
    edges = edges[opens_run(following[edges])]
    return leading[edges], following[edges], graph.buffer_s[edges]


def _distinct(rows: Ints, margin_s: Ints, *columns: Ints) -> list[tuple[int, int]]:
    """Timetables repeat, so: the first of equal rows, and how many there are. Least margin, most often."""
    values = np.column_stack([column[rows] for column in (margin_s, *columns)])
    _, first, repeats = np.unique(values, axis=0, return_index=True, return_counts=True)
    shown = np.lexsort((first, -repeats, values[first, 0]))[:MOST_ROWS]
    return list(zip(rows[first[shown]].tolist(), repeats[shown].tolist(), strict=True))


def _targets(graph: EventGraph) -> Ints:
    return np.repeat(np.arange(len(graph.previous)), np.diff(graph.first))
