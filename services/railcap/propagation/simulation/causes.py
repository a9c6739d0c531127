"""Who gains delay, who causes it, and where. A train that is still early has gained none."""

from dataclasses import dataclass

import numpy as np

from railcap.propagation.simulation.draws import Seconds
from railcap.propagation.waits import describe_wait
from railcap.railway.arrays import Ints
from railcap.railway.dispatch import CONNECTION, COUPLING, TURN_ROUND, Day, EventGraph, Operation
from railcap.railway.kernels import kernel
from railcap.railway.resources import Use

INITIAL, CONSECUTIVE, CAUSED = range(3)
_ROWS = 1 - min(CONNECTION, COUPLING, TURN_ROUND)


@dataclass(frozen=True, eq=False)
class Causes:
    """Summed over days."""

    by_train_s: Ints
    """By INITIAL, CONSECUTIVE or CAUSED, and by train."""
    by_resource_s: Ints
    by_point_s: Ints
    """Waits for no resource: by minus the dispatcher's number for the reason, and by point."""

    @classmethod
    def empty(cls, operation: Operation) -> "Causes":
        railway = operation.railway
        shapes = (
            (3, len(railway.timetable.train_ids)),
            len(railway.resources.use),
            (_ROWS, len(railway.network.kind)),
        )
        return cls(*(np.zeros(shape, dtype=np.int64) for shape in shapes))

    def merge(self, other: "Causes") -> None:
        for own_s, more_s in zip(self._arrays, other._arrays, strict=True):
            own_s += more_s

    def add_graph(self, operation: Operation, graph: EventGraph, initial_s: Ints, waited_s: Ints) -> None:
        """Initial delay per event, and waiting per edge."""
        calls = operation.railway.timetable.train, operation.railway.timetable.point
        _add_graph(calls, self._arrays, initial_s, graph.first, graph.source, graph.on, waited_s)

    def add_day(self, operation: Operation, day: Day, delay_s: Seconds) -> None:
        """Also fills in the day's delays, in the same pass."""
        calls = operation.railway.timetable.train, operation.railway.timetable.point
        gains = day.initial_s, day.hindered_s, day.by, day.on
        _add_day(calls, self._arrays, operation.planned_s, day.time_s, *gains, delay_s)

    def by_place(self, operation: Operation) -> dict[tuple[str, str], int]:
        """The waiting, by kind and place. A link's blocks are one place."""
        resources, network = operation.railway.resources, operation.railway.network
        waits = [(on, 0, self.by_resource_s[on]) for on in np.flatnonzero(self.by_resource_s)]
        waits += [(-row, point, self.by_point_s[row, point]) for row, point in np.argwhere(self.by_point_s)]
        found: dict[tuple[str, str], int] = {}
        for on, point, waited_s in waits:
            place = describe_wait(operation, int(on), int(point))
            if on >= 0 and resources.use[on] == Use.BLOCK:
                start, end = (network.names[each] for each in resources.points(int(on), network))
                place = place[0], f"blocks {start} → {end}"
            found[place] = found.get(place, 0) + int(waited_s)
        return found

    @property
    def _arrays(self) -> tuple[Ints, Ints, Ints]:
        return self.by_train_s, self.by_resource_s, self.by_point_s


@kernel
def _add_graph(
    calls: tuple[Ints, Ints],
    sums: tuple[Ints, Ints, Ints],
    initial_s: Ints,
    first: Ints,
    source: Ints,
    on: Ints,
    waited_s: Ints,
) -> None:
    (train, point), (by_train_s, by_resource_s, by_point_s) = calls, sums
    for event in range(len(initial_s)):
        by_train_s[INITIAL, train[event // 2]] += initial_s[event]
        for edge in range(first[event], first[event + 1]):
            by_train_s[CONSECUTIVE, train[event // 2]] += waited_s[edge]
            by_train_s[CAUSED, train[source[edge] // 2]] += waited_s[edge]
            if on[edge] < 0:
                by_point_s[-on[edge], point[event // 2]] += waited_s[edge]
            else:
                by_resource_s[on[edge]] += waited_s[edge]


@kernel
def _add_day(
    calls: tuple[Ints, Ints],
    sums: tuple[Ints, Ints, Ints],
    planned_s: Ints,
    time_s: Ints,
    initial_s: Ints,
    hindered_s: Ints,
    by: Ints,
    on: Ints,
    delay_s: Seconds,
) -> None:
    (train, point), (by_train_s, by_resource_s, by_point_s) = calls, sums
    for event in range(len(time_s)):
        delay_s[event] = late_s = time_s[event] - planned_s[event]
        if late_s <= 0:
            continue
        waited_s = min(hindered_s[event], late_s)
        by_train_s[INITIAL, train[event // 2]] += min(initial_s[event], late_s - waited_s)
        if waited_s:
            by_train_s[CONSECUTIVE, train[event // 2]] += waited_s
            by_train_s[CAUSED, train[by[event] // 2]] += waited_s
            if on[event] < 0:
                by_point_s[-on[event], point[event // 2]] += waited_s
            else:
                by_resource_s[on[event]] += waited_s
