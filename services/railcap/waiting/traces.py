"""A generated timetable's trains along one service's way, for a time-distance diagram."""

import math
from itertools import pairwise

import numpy as np

from railcap.railway.model import compile_railway
from railcap.railway.train_facts import first_text
from railcap.waiting.plan import Plan
from railcap.waiting.saving import FIRST_START_S, Saved
from railcap_contracts.clock import HOUR_S
from railcap_contracts.waiting import WaitingDiagram, WaitingTrace, WayPoint

_TRAINS_SHOWN = 12
"""Of each service at most, unless one cycle has more."""


def diagram(plan: Plan, saved: Saved, along: str | None = None) -> WaitingDiagram:
    railway = compile_railway(saved.study)
    network, timetable, lines = railway.network, railway.timetable, first_text(saved.study, "line")
    ways = [[network.point_index[point] for point in service.points] for service in plan.services]
    arcs = [np.array([network.arcs_from[start][end] for start, end in pairwise(way)]) for way in ways]
    choices = plan.named(along, "along") if along else range(len(ways))
    chosen = max(choices, key=lambda at: round(network.length_km[arcs[at] // 2].sum(), 3))
    along_km = np.cumsum([0, *network.length_km[arcs[chosen] // 2]]).round(3).tolist()
    km = dict(zip(ways[chosen][::-1], along_km[::-1], strict=True))

    shown_s = min(3 * HOUR_S, max(_TRAINS_SHOWN * min(each.every_s for each in plan.services), plan.cycle_s))
    filled_s = FIRST_START_S + HOUR_S * math.ceil(plan.running_s.max() / HOUR_S)
    from_s = max(min(filled_s, int(timetable.departure_s[timetable.first_call[-2]]) - shown_s), FIRST_START_S)
    seen = (timetable.departure_s < from_s + shown_s) & (np.roll(timetable.arrival_s, -1) > from_s - HOUR_S)
    runs = np.flatnonzero(np.isin(timetable.arc // 2, arcs[chosen] // 2) & seen)
    waiting_s = saved.waiting_s[timetable.row]
    waiting_s[timetable.first_call[:-1], 0] = 0  # So that a postponed start shows as waiting.
    traces = []
    for part in np.split(runs, np.flatnonzero(np.diff(runs) > 1) + 1) if len(runs) else ():
        calls, train = np.append(part, part[-1] + 1), timetable.train[part[0]]
        traces.append(
            WaitingTrace(
                train=timetable.train_ids[train],
                line=lines[train],
                km=tuple(km[point] for point in timetable.point[calls].repeat(2).tolist()),
                time_s=tuple(timetable.event_s.reshape(-1, 2)[calls].ravel().tolist()),
                waiting_s=tuple(waiting_s[calls].ravel().tolist()),
            )
        )
    return WaitingDiagram(
        along=plan.services[chosen].name,
        points=tuple(
            WayPoint(id=network.point_ids[point], name=network.names[point], km=km[point])
            for point in dict.fromkeys(ways[chosen])
        ),
        traces=tuple(traces),
        from_s=from_s,
        until_s=from_s + shown_s,
    )
