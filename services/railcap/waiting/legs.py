"""A timetable's legs, and the time that each would take if no other train were in the way.

A leg lasts from the departure at one stop to the departure at the next, so that it does not matter whether
a timetable shows a dwell or folds it into the running time. The last one ends with the arrival.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from railcap.railway.arrays import Ints
from railcap.railway.model import compile_railway
from railcap.railway.train_facts import train_facts
from railcap.railway.train_runs import fastest_runs
from railcap.waiting.unhindered import generated_from
from railcap_contracts.scheduled import Basis
from railcap_contracts.study import Study


class Times(NamedTuple):
    running_s: int
    dwell_s: int

    @property
    def total_s(self) -> int:
        return self.running_s + self.dwell_s


@dataclass(frozen=True, slots=True)
class Leg:
    train: int
    first_call: int
    last_call: int
    way: Hashable
    """Equal for legs over the same links that begin and end alike."""
    planned: Times
    """Without what the train stands at points that it only passes."""
    standing_s: int
    """That time."""
    own_dwell_s: int
    """The planned dwell, or the least if the train waits there for a crossing or an overtaking."""


def legs_of(study: Study) -> list[Leg]:
    railway = compile_railway(study)
    timetable, stays = railway.timetable, railway.stays
    ends = timetable.stop.copy()
    ends[timetable.first_call[:-1]] = ends[timetable.last_call] = True
    dwell_s = timetable.departure_s - timetable.arrival_s
    dwell_s[timetable.last_call] = 0
    own_dwell_s = np.where(stays.crossed | stays.overtaken, np.minimum(stays.least_s, dwell_s), dwell_s)
    stood_s = np.cumsum(dwell_s * ~ends)

    calls, legs = np.flatnonzero(ends).tolist(), []
    for first, last in pairwise(calls):
        if (train := int(timetable.train[first])) == timetable.train[last]:
            standing_s = int(stood_s[last] - stood_s[first])
            running_s = int(timetable.arrival_s[last] - timetable.departure_s[first]) - standing_s
            way = (
                timetable.arc[first:last].tobytes(),
                bool(timetable.stop[first]),
                bool(timetable.stop[last]),
                bool(last == timetable.last_call[train]),
            )
            planned = Times(running_s, int(dwell_s[last]))
            legs.append(Leg(train, first, last, way, planned, standing_s, int(own_dwell_s[last])))
    return legs


def unhindered_times(study: Study, legs: list[Leg], plan_runs: Study | None) -> Iterator[tuple[Times, Basis]]:
    """For each leg: as in the plan, else from the train's vehicle, else as the quickest train of its kind."""
    facts, fastest = train_facts(study), compile_railway(study).timetable.fastest
    kinds = [
        (train.line, train.category, fastest[at].vehicle.id if at in fastest else "")
        for at, train in enumerate(facts)
    ]
    quickest: dict[Hashable, Times] = {}
    shortest_dwell_s: dict[Hashable, int] = {}
    for leg in legs:
        key, own = (kinds[leg.train], leg.way), Times(leg.planned.running_s, leg.own_dwell_s)
        quickest[key] = min(quickest.get(key, own), own, key=lambda times: (times.total_s, times))
        shortest_dwell_s[key] = min(shortest_dwell_s.get(key, own.dwell_s), own.dwell_s)

    in_plan, driven_s = _of_plan(plan_runs) if plan_runs else {}, _driven_s(study)
    services = [generated_from(train.id) for train in facts]
    for leg in legs:
        key = kinds[leg.train], leg.way
        if wanted := in_plan.get((services[leg.train], leg.way)) or in_plan.get(
            (facts[leg.train].line, leg.way)
        ):
            yield wanted, "plan"
        elif leg.train in fastest:
            running_s = int(driven_s[leg.last_call] - driven_s[leg.first_call])
            yield Times(running_s, shortest_dwell_s[key]), "vehicle"
        else:
            yield quickest[key], "timetable"


def _of_plan(runs: Study) -> dict[Hashable, Times]:
    """By the name of the service, and of its line. Where several services fit, the quickest."""
    facts = train_facts(runs)
    slowest_first = sorted(legs_of(runs), key=lambda leg: -leg.planned.total_s)
    return {
        (name, leg.way): leg.planned
        for leg in slowest_first
        for name in (facts[leg.train].line, facts[leg.train].id)
        if name
    }


def _driven_s(study: Study) -> Ints:
    """Per call: the fastest run so far with its supplement, stopping only where the train has a stop."""
    railway = compile_railway(study)
    timetable = railway.timetable
    vehicles = {train: run.vehicle for train, run in timetable.fastest.items()}
    runs = fastest_runs(
        railway.network, vehicles, timetable.train_ids, timetable.first_call, timetable.arc, timetable.stop
    )
    driven_s = np.zeros(len(timetable.point))
    for train, run in runs.items():
        driven_s[timetable.first_call[train] + 1 : timetable.first_call[train + 1]] = np.cumsum(run.running_s)
    return np.rint(driven_s * (1 + study.settings.supplement_pct / 100)).astype(np.int64)
