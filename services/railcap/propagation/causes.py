"""From the time that each event lost to a tree: who was delayed by whom, back to the initial delays."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from railcap.propagation.disturbed_day import DisturbedDay
from railcap.propagation.waits import describe_wait
from railcap.railway.arrays import NONE
from railcap_contracts.delays import DelayStep

TURN_ROUND = "turn-round"
INITIAL = ("delay", "blockage", "restriction")


@dataclass(eq=False)
class Step:
    """A train loses time for one cause. Trains and events are those of the planned timetable."""

    train: int
    event: int
    by: int
    kind: str
    place: str
    parent: Step | None
    lost_s: int = 0
    branch_s: int = 0
    branch_trains: int = 0
    children: list[Step] = field(default_factory=list)

    @property
    def root(self) -> Step:
        step = self
        while step.parent:
            step = step.parent
        return step


def trace_causes(day: DisturbedDay) -> list[Step]:
    """From each root down, the branch with most delay first."""
    tracer, dispatched = _Tracer(day), day.dispatched
    late = dispatched.time_s > day.operation.planned_s
    for event in dispatched.sequence[late[dispatched.sequence]].tolist():
        tracer.account_for(event)
    steps = list(tracer.steps.values())
    tracer.adopt_strays()
    for step in steps:
        if step.parent:
            step.parent.children.append(step)
    roots = [step for step in steps if step.parent is None]
    _weigh_branches(_from_the_roots(roots))
    return _from_the_roots(roots)


def _from_the_roots(roots: list[Step]) -> list[Step]:
    ordered: list[Step] = []
    waiting = _lightest_first(roots)
    while waiting:
        ordered.append(waiting.pop())
        waiting += _lightest_first(ordered[-1].children)
    return ordered


def as_tree(day: DisturbedDay, steps: list[Step]) -> tuple[DelayStep, ...]:
    rows: dict[Step, DelayStep] = {}
    for number, step in enumerate(steps):
        parent = rows[step.parent] if step.parent else None
        rows[step] = DelayStep(
            id=number,
            parent=parent.id if parent else None,
            root=parent.root if parent else number,
            depth=parent.depth + 1 if parent else 0,
            train=day.names.train_at(step.event // 2),
            by_train=None if step.by == NONE else day.names.train_at(step.by // 2),
            kind=step.kind,
            place=step.place,
            point=day.planned.network.point_ids[day.planned.timetable.point[step.event // 2]],
            time_s=int(day.time_s[step.event]),
            lost_s=step.lost_s,
            branch_s=step.branch_s,
            branch_trains=step.branch_trains,
        )
    return tuple(rows.values())


class _Tracer:
    """Goes through the late events, causes first. Here events are those that the dispatcher ran."""

    def __init__(self, day: DisturbedDay) -> None:
        self._day, self._operation, self._dispatched = day, day.operation, day.dispatched
        self._delay_s = day.dispatched.time_s - day.operation.planned_s
        self._blamed: dict[int, Step] = {}
        self._strays: dict[Step, int] = {}
        self.steps: dict[tuple[object, ...], Step] = {}

    def account_for(self, event: int) -> None:
        operation, dispatched = self._operation, self._dispatched
        previous, by = int(operation.previous[event]), int(dispatched.by[event])
        timetable, own = operation.railway.timetable, self._blamed.get(previous)
        initial_s, hindered_s = int(dispatched.initial_s[event]), int(dispatched.hindered_s[event])
        if event % 2 and timetable.arc[event // 2] == NONE:
            # The train has ended, so what its vehicles lose now is no delay of its own.
            own, initial_s, hindered_s = own or self._blamed.get(by), 0, 0
        elif previous != NONE and timetable.train[previous // 2] != timetable.train[event // 2]:
            ready_s = dispatched.time_s[previous] + operation.least_s[event]
            taken_over_s = min(max(int(ready_s - operation.planned_s[event]), 0), hindered_s)
            hindered_s -= taken_over_s
            own = self._lose(event, taken_over_s, previous, TURN_ROUND, "", own) if taken_over_s else None
        if initial_s > 0:
            own = self._weightier(
                event, own, self._lose(event, initial_s, NONE, *self._incident(event), None)
            )
        if hindered_s > 0:
            kind, place = describe_wait(
                operation, int(dispatched.on[event]), int(timetable.point[event // 2])
            )
            step = self._lose(event, hindered_s, by, kind, place, self._behind(event, own))
            if step.parent is None:
                self._strays.setdefault(step, event)
            own = self._weightier(event, own, step)
        if own:
            self._blamed[event] = own

    def adopt_strays(self) -> None:
        """Where one train on time waits for another, a late third has put them out of order."""
        for stray, event in self._strays.items():
            causes = map(self._blamed.get, self._suspects(event))
            stray.parent = next((cause for cause in causes if cause and cause.root is not stray), None)

    def _suspects(self, event: int) -> Iterator[int]:
        """The event that it was held for. Then the late ones: on its route and near in time first."""
        yield int(self._dispatched.held_for[event])
        timetable, time_s = self._operation.railway.timetable, self._dispatched.time_s
        late, route = np.flatnonzero(self._delay_s > 0), timetable.train == timetable.train[event // 2]
        away = np.full(len(self._day.planned.network.kind), len(route))
        np.minimum.at(away, timetable.point[route], np.abs(np.flatnonzero(route) - event // 2))
        away = away[timetable.point[late // 2]]
        due_s = self._operation.planned_s
        apart_s = np.maximum(due_s[late] - time_s[event], due_s[event] - time_s[late]).clip(0)
        yield from late[np.lexsort((-self._delay_s[late], away, apart_s, away == len(route)))].tolist()

    def _behind(self, event: int, own: Step | None) -> Step | None:
        """The delay that a wait goes back to. A train that has lost its turn has itself to blame."""
        by, turn = int(self._dispatched.by[event]), self._operation.flexible.turn
        other = self._blamed.get(by)
        return other if own is None or (other and turn[by] < turn[event]) else own

    def _weightier(self, event: int, own: Step | None, new: Step) -> Step:
        return new if own is None or 2 * new.lost_s >= self._delay_s[event] else own

    def _lose(self, event: int, lost_s: int, by: int, kind: str, place: str, parent: Step | None) -> Step:
        """Further waits for the same train and the same delay are one step."""
        trains = self._day.planned.timetable.train
        event, by = self._planned(event), NONE if by == NONE else self._planned(by)
        train, place = int(trains[event // 2]), place or self._day.names.place(event // 2)
        if (
            parent
            and parent.train == train
            and parent.by != NONE
            and trains[parent.by // 2] == trains[by // 2]
        ):
            step = parent
        else:
            key = (train, kind, place) if by == NONE else (train, int(trains[by // 2]), parent)
            step = self.steps.setdefault(key, Step(train, event, by, kind, place, parent))
        step.lost_s += lost_s
        return step

    def _planned(self, event: int) -> int:
        """At a train's ends, the one of its call's two events that happens."""
        planned = int(self._day.planned_event[event])
        return planned if self._day.happens[planned] else planned ^ 1

    def _incident(self, event: int) -> tuple[str, str]:
        """The kind and the place of the initial delay that an event has."""
        incidents, time_s = self._day.incidents, self._dispatched.time_s
        if incidents.late_s.get(self._planned(event), 0) < self._delay_s[event]:
            timetable = self._operation.railway.timetable
            if holding := [each for each in incidents.obstructions if each.holds(timetable, time_s, event)]:
                worst = min(holding, key=lambda each: (each.speed_kmh or 0, -each.end_s))
                return "restriction" if worst.speed_kmh else "blockage", str(worst)
        return "delay", ""


def _weigh_branches(steps: list[Step]) -> None:
    """Each step is listed after its parent, so going back takes in every branch before its stem."""
    trains: dict[Step, set[int]] = defaultdict(set)
    for step in reversed(steps):
        below = trains.pop(step, set())
        below.add(step.train)
        step.branch_s += step.lost_s
        step.branch_trains = len(below) - 1
        if step.parent:
            step.parent.branch_s += step.branch_s
            smaller, larger = sorted((below, trains[step.parent]), key=len)
            larger |= smaller
            trains[step.parent] = larger


def _lightest_first(steps: list[Step]) -> list[Step]:
    return sorted(steps, key=lambda step: (step.branch_s, -step.event))
