"""One day, dispatched with its incidents and recovery actions, and numbered as the planned timetable is."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from railcap.propagation.held_connections import connection_outcomes, read_connections
from railcap.propagation.incidents import Incidents
from railcap.propagation.notation import Names
from railcap.propagation.recovery import Recovery, plan_recovery
from railcap.propagation.replanning import replan, saved_by_skipping
from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.dispatch import Day, Operation, dispatch, operation_of, ranking_of
from railcap.railway.model import Railway, compile_railway
from railcap.railway.realized import realized_frame
from railcap_contracts.delays import ConnectionOutcome, DelayQuestion
from railcap_contracts.dispatching import Dispatcher
from railcap_contracts.study import Study


@dataclass(frozen=True, eq=False)
class DisturbedDay:
    planned: Railway
    names: Names
    incidents: Incidents
    recovery: Recovery
    connections: Ints
    notes: tuple[str, ...]

    # What the dispatcher ran, which lacks the cancelled calls
    operation: Operation
    dispatched: Day
    planned_event: Ints

    def by_planned_event(self, values: Ints) -> Ints:
        """0 for the events that do not happen."""
        spread = np.zeros_like(self.planned.timetable.event_s)
        spread[self.planned_event] = values
        return spread * self.happens

    @cached_property
    def happens(self) -> Flags:
        """Per event: the train comes from somewhere, or leaves for somewhere."""
        timetable, happens = self.operation.railway.timetable, np.zeros(2 * len(self.recovery.kept), bool)
        moves = np.column_stack([timetable.arc_in != NONE, timetable.arc != NONE]).ravel()
        happens[self.planned_event] = moves
        return happens

    @cached_property
    def delay_s(self) -> Ints:
        return self.by_planned_event(self.dispatched.time_s - self.operation.planned_s)

    @cached_property
    def time_s(self) -> Ints:
        return self.planned.timetable.event_s + self.delay_s

    @cached_property
    def stops(self) -> Flags:
        """Per call: a planned stop is made."""
        return self.planned.timetable.stop & self.recovery.kept & ~self.recovery.skipped

    @cached_property
    def connection_outcomes(self) -> tuple[ConnectionOutcome, ...]:
        serves = np.repeat(self.stops, 2) & self.happens
        return connection_outcomes(self.names, self.connections, serves, self.time_s)

    def realized(self) -> pd.DataFrame:
        """The trains that do not run as planned. A time is empty where the train does not come or go."""
        timetable, recovery = self.planned.timetable, self.recovery
        frame = realized_frame(self.planned, self.time_s)
        frame = frame.assign(
            arrival=frame["arrival"].where(self.happens[0::2]),
            departure=frame["departure"].where(self.happens[1::2]),
            stop=frame["stop"] & ~recovery.skipped,
            status=pd.array(
                np.select([~recovery.kept, recovery.skipped], ["cancelled", "skipped"], "ran"), "str"
            ),
        )
        differs = ~recovery.kept | recovery.skipped | self.delay_s.reshape(-1, 2).any(axis=1)
        return frame[np.isin(timetable.train, timetable.train[differs])]


def run_day(
    study: Study, names: Names, incidents: Incidents, question: DelayQuestion, dispatcher: Dispatcher
) -> DisturbedDay:
    connections = read_connections(study, names, question.connect)
    recovery = plan_recovery(study, names, question)
    changed, planned_call, notes = replan(study, recovery)
    call_of = np.full(len(recovery.kept), NONE)
    call_of[planned_call] = np.arange(len(planned_call))
    planned_event = np.column_stack([2 * planned_call, 2 * planned_call + 1]).ravel()

    operation = operation_of(changed)
    railway = operation.railway
    operation = operation.with_connections(_still_planned(connections, call_of, recovery, railway))
    late_s = np.zeros(2 * len(recovery.kept), np.int64)
    late_s[list(incidents.late_s)] = list(incidents.late_s.values())
    late_s = late_s[planned_event]
    # A train that starts late is taken to reach its first platform late, and so does not hold it meanwhile.
    late_s[operation.starts] = late_s[operation.starts + 1]
    skipped = call_of[recovery.skipped]
    saved_s = saved_by_skipping(railway, operation.least_s, skipped, study.settings.blocking)
    rows = [each.rows(railway) for each in incidents.obstructions]
    day = dispatch(
        operation,
        ranking_of(changed, dispatcher),
        late_s=late_s,
        extra_s=-saved_s,
        restrictions=np.concatenate(rows) if rows else None,
    )
    all_notes = (*recovery.notes, *notes)
    return DisturbedDay(
        compile_railway(study),
        names,
        incidents,
        recovery,
        connections,
        all_notes,
        operation,
        day,
        planned_event,
    )


def _still_planned(connections: Ints, call_of: Ints, recovery: Recovery, railway: Railway) -> Ints:
    """Those that the recovery actions leave, with their calls renumbered."""
    calls = connections[:, :2]
    rows = connections[(recovery.kept[calls] & ~recovery.skipped[calls]).all(axis=1)]
    rows[:, :2] = call_of[rows[:, :2]]
    timetable = railway.timetable
    return np.asarray(rows[(timetable.arc_in[rows[:, 0]] != NONE) & (timetable.arc[rows[:, 1]] != NONE)])
