"""Running a day: with delays on a timetable, or to make one."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Ints, offsets
from railcap.railway.dispatch.layout import Int32s, Layout, with_waits
from railcap.railway.dispatch.operation import Operation
from railcap.railway.dispatch.ranking import Ranking
from railcap.railway.dispatch.records import NEVER, RIVAL, UNBOUND, VEHICLE
from railcap.railway.dispatch.reordering import MOST_RIVALS
from railcap.railway.dispatch.running import run_day
from railcap.railway.dispatch.state import CLOCK, FROM, SETTLED, State
from railcap.railway.dispatch.waits import connection_waits
from railcap.railway.kernels import kernel
from railcap_contracts.faults import InputError

_NO_RESTRICTIONS = np.empty((0, 4), dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Day:
    """Each array is per event."""

    time_s: Ints
    initial_s: Ints
    """The delay gained at the event from initial delays, blockages and speed restrictions."""
    hindered_s: Ints
    """That gained from other trains, or taken over at a turn-round."""
    by: Ints
    """The other train's event that it waited for, or NONE."""
    on: Ints
    """What it waited for: a resource, CONNECTION, COUPLING or TURN_ROUND."""
    sequence: Ints
    """The events, each after its causes."""


def dispatch(
    operation: Operation,
    ranking: Ranking,
    late_s: Ints | None = None,
    extra_s: Ints | None = None,
    restrictions: Ints | None = None,
) -> Day:
    """The day that follows from initial delays.

    An event happens at least `late_s` late; where that is negative, it may be that early. `extra_s` is added
    to the least time since the event before. `restrictions` has rows of an event, from, until, and the least
    time of the run that leaves then, or NONE if the event cannot happen then.
    """
    layout = operation.fixed if ranking.keeps_order else operation.flexible
    return _run(operation, layout._replace(queue=layout.queue.copy()), ranking, late_s, extra_s, restrictions)


def resolve(operation: Operation, ranking: Ranking, shift_s: Ints, connections: Ints | None = None) -> Day:
    """A timetable with no conflicts, from unhindered runs that are each moved by their `shift_s`.

    The safe order runs the trains one by one, as they start. No train wins back what it has waited.
    """
    layout = operation.template
    if connections is not None and len(connections):
        layout = with_waits(
            layout, np.concatenate([layout.waits, connection_waits(operation.railway, connections)])
        )
    layout = layout._replace(turn=np.empty_like(layout.turn), queue=np.empty_like(layout.queue))
    late_s, starts = np.asarray(shift_s, dtype=np.int64)[layout.events["train"]], operation.starts
    by_start = starts[np.argsort(operation.planned_s[starts + 1] + late_s[starts], kind="stable")]
    _one_by_one(layout, by_start, layout.resources["first"].copy())
    day = _run(operation, layout, ranking, late_s, None, None)
    day.initial_s[:] = 0
    return day


def _run(
    operation: Operation,
    layout: Layout,
    ranking: Ranking,
    late_s: Ints | None,
    extra_s: Ints | None,
    restrictions: Ints | None,
) -> Day:
    count, starts = len(layout.events), operation.starts
    late_s, extra_s = (
        np.zeros(count, dtype=np.int64) if given is None else np.require(given, np.int64, "CW")
        for given in (late_s, extra_s)
    )
    if late_s.shape != (count,) or extra_s.shape != (count,):
        raise ValueError(f"delays are needed for {count} events")
    first_restriction, rows = np.empty(0, dtype=np.int64), _NO_RESTRICTIONS
    if restrictions is not None and len(restrictions):
        rows = np.asarray(restrictions, dtype=np.int64)
        rows = rows[np.lexsort((rows[:, FROM], rows[:, 0]))]
        first_restriction = offsets(rows[:, 0], count)
    state = State(
        layout=layout,
        ranking=ranking,
        late_s=late_s,
        extra_s=extra_s,
        first_restriction=first_restriction,
        restrictions=rows,
        delay_s=np.full(count, UNBOUND, dtype=np.int32),
        initial_s=np.empty(count, dtype=np.int64),
        hindered_s=np.zeros(count, dtype=np.int64),
        by=np.full(count, NONE),
        on=np.full(count, NONE),
        sequence=np.empty(count, dtype=np.int64),
        first_waiter=np.full(count, NONE, dtype=np.int32),
        granted=layout.resources["first"].copy(),
        tracks=np.full(layout.resources["capacity"].sum(), NONE, dtype=np.int32),
        vehicles=np.zeros(len(starts), dtype=VEHICLE),
        agenda=np.empty(len(starts), dtype=np.int32),
        rivals=np.empty(MOST_RIVALS + 1, dtype=RIVAL),
        counts=np.zeros(3, dtype=np.int64),
    )
    state.counts[CLOCK] = -NEVER
    run_day(state, starts)
    if state.counts[SETTLED] < count:
        raise InputError("the delays add up to years, which is more than can be simulated")
    time_s = operation.planned_s + state.delay_s
    return Day(time_s, state.initial_s, state.hindered_s, state.by, state.on, state.sequence)


@kernel
def _one_by_one(layout: Layout, starts: Ints, filled: Int32s) -> None:
    turn = 0
    for event in starts:
        while event != NONE:
            layout.turn[event] = turn
            turn += 1
            for claim in range(layout.events[event].first_claim, layout.events[event].end_claim):
                resource = layout.claims[claim].resource
                layout.queue[filled[resource]] = claim
                filled[resource] += 1
            event = layout.events[event].following
