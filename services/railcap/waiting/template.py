"""Some cycles of a plan as unhindered runs, compiled once and then shifted for each timetable."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from railcap.railway.arrays import Ints, ranges
from railcap.railway.dispatch import operation_of, ranking_of, resolve
from railcap.waiting.plan import Plan
from railcap_contracts.clock import DAY_S
from railcap_contracts.dispatching import Dispatcher

ANY_WAIT_S = 100 * DAY_S
"""A fixed connection is kept however late the feeder is."""


@dataclass(frozen=True, eq=False)
class Cycle:
    """The trains of one cycle, for the strands that run, and their events end to end."""

    plan: Plan
    # Per train
    strand: Ints
    offset_s: Ints
    """Its start after that of its strand."""

    @classmethod
    def of(cls, plan: Plan, strands: Ints) -> "Cycle":
        every_s = plan.strand_every_s[strands]
        number, owner = ranges(np.zeros_like(strands), plan.cycle_s // every_s)
        return cls(plan, strands[owner], number * every_s[owner])

    @cached_property
    def service(self) -> Ints:
        return self.plan.strand_service[self.strand]

    @cached_property
    def events(self) -> Ints:
        """Per train: how many it has."""
        return np.array([len(each.event_s) for each in self.plan.services])[self.service]

    @cached_property
    def first_event(self) -> Ints:
        return np.cumsum(self.events) - self.events

    @cached_property
    def last_arrival(self) -> Ints:
        return self.first_event + self.events - 2

    @cached_property
    def train(self) -> Ints:
        """Per event."""
        return np.repeat(np.arange(len(self.strand)), self.events)

    @cached_property
    def event_s(self) -> Ints:
        """Unhindered, were every strand to start at 0:00."""
        runs_s = np.concatenate([self.plan.services[each].event_s for each in self.service])
        return np.asarray(runs_s + self.offset_s[self.train])

    def starts_s(self, starts: Ints) -> Ints:
        """Per train."""
        return np.asarray(starts[self.strand] * self.plan.step_s + self.offset_s)

    def rows(self, names: list[str], time_s: Ints) -> pd.DataFrame:
        """Of the timetable, from a row of event times for each of some cycles."""
        one = pd.concat([self.plan.services[each].rows for each in self.service])
        rows = one.take(np.tile(np.arange(len(one)), len(time_s))).set_axis(range(2, time_s.size // 2 + 2))
        arrival_s, departure_s = time_s.reshape(-1, 2).T.astype(float)
        train = pd.array(np.repeat(names, np.tile(self.events // 2, len(time_s))), dtype="str")
        return pd.DataFrame(rows.assign(train=train, arrival=arrival_s, departure=departure_s))

    def connections(self, starts: Ints, cycles: int) -> Ints:
        """Rows of (feeder's call, departing call, transfer_s, max_wait_s), with the calls counted on through
        the cycles. A train waits for the first feeder that it connects with.
        """
        plan, starts_s, calls = self.plan, self.starts_s(starts), len(self.train) // 2
        cycle = np.arange(cycles)[:, None]
        pairs = [np.empty((0, 4), dtype=np.int64)]
        for each in plan.connections:
            feeders, trains = (np.flatnonzero(self.service == one) for one in (each.feeder, each.service))
            feeders = feeders[np.argsort(starts_s[feeders])]
            come_s, go_s = ((cycle * plan.cycle_s + starts_s[own]).ravel() for own in (feeders, trains))
            come, go = ((cycle * calls + self.first_event[own] // 2).ravel() for own in (feeders, trains))
            earliest_s, latest_s = each.starts_apart_s
            first = np.searchsorted(come_s, go_s - latest_s)
            made = first < np.searchsorted(come_s, go_s - earliest_s, side="right")
            columns = (come[first[made]] + each.arrival_call, go[made] + each.departure_call)
            pairs.append(np.column_stack(np.broadcast_arrays(*columns, each.transfer_s, each.max_wait_s)))
        return np.vstack(pairs)


class Template:
    def __init__(self, cycle: Cycle, cycles: int, dispatcher: Dispatcher) -> None:
        plan, trains = cycle.plan, len(cycle.strand)
        self.cycle, self.cycles = cycle, cycles
        # Spread out, the trains are given tracks much as they would be in a real timetable.
        spread_s = plan.strand_every_s * np.arange(len(plan.strand_every_s)) // len(plan.strand_every_s)
        self._spread_s = spread_s[cycle.strand]
        time_s = cycle.event_s + self._spread_s[cycle.train] + plan.cycle_s * np.arange(cycles)[:, None]
        names = [f"{number:09}" for number in range(cycles * trains)]
        self._study = replace(plan.study, timetable=cycle.rows(names, time_s))
        self._operation, self._ranking = operation_of(self._study), ranking_of(self._study, dispatcher)

        timetable = self._operation.railway.timetable
        number = np.array(timetable.train_ids).astype(np.int64)
        self._train = number % trains
        events, _ = ranges(2 * timetable.first_call[np.argsort(number)], np.tile(cycle.events, cycles))
        self._events, self._time_s = events.reshape(cycles, -1), time_s

    def waiting_s(self, starts: Ints) -> Ints:
        """Once conflicts are resolved: how long after its unhindered time each event of each cycle comes."""
        plan = self.cycle.plan
        shift_s = starts[self.cycle.strand] * plan.step_s - self._spread_s + plan.cycle_s
        connections = None
        if plan.connections:
            connections = self.cycle.connections(starts, self.cycles)
            connections[:, :2] = self._events.ravel()[2 * connections[:, :2]] // 2
            connections[:, 3] = ANY_WAIT_S
        day = resolve(self._operation, self._ranking, shift_s[self._train], connections)
        return np.asarray(day.time_s[self._events] - self._time_s - shift_s[self.cycle.train])
