"""Running a day: with delays on a timetable, or to make one."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Ints, offsets
from railcap.railway.dispatch.layout import Layout, with_waits
from railcap.railway.dispatch.operation import Operation
from railcap.railway.dispatch.ranking import Ranking
from railcap.railway.dispatch.records import NEVER, RIVAL, UNBOUND, VEHICLE
from railcap.railway.dispatch.reordering import MOST_RIVALS
from railcap.railway.dispatch.running import run_to_the_end
from railcap.railway.dispatch.state import FROM, SETTLED, State
from railcap.railway.dispatch.untimed import in_order_of_coming
from railcap.railway.dispatch.waits import connection_waits
from railcap.railway.kernels import kernel
from railcap_contracts.faults import InputError

_TOO_LONG = "the delays add up to years, which is more than can be simulated"
_NOTHING = np.empty(0, dtype=np.int64)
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
    held_for: Ints
    """An event of the last late or early train that its vehicles were kept waiting for, or NONE."""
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
    count = len(operation.events)
    late_s, extra_s = (
        np.zeros(count, dtype=np.int64) if given is None else np.require(given, np.int64, ["C", "W"])
        for given in (late_s, extra_s)
    )
    if late_s.shape != (count,) or extra_s.shape != (count,):
        raise ValueError(f"delays are needed for {count} events")
    if count and max(late_s.max(), extra_s.max()) >= NEVER:
        raise InputError(_TOO_LONG)
    first, rows = _NOTHING, _NO_RESTRICTIONS
    if restrictions is not None and len(restrictions):
        rows = np.asarray(restrictions, dtype=np.int64)
        rows = rows[np.lexsort((rows[:, FROM], rows[:, 0]))]
        first = offsets(rows[:, 0], count)

    def run(rule: Ranking, wary: bool) -> Ints:
        layout = operation.fixed if rule.keeps_order else operation.flexible
        return _run(layout, rule, wary, operation.starts, late_s, extra_s, first, rows)

    found = run(ranking, wary=False)
    if not len(found):
        # Trains locked each other in where they were not guarded. Neither of these can.
        safe = run(ranking, wary=True), run(ranking._replace(keeps_order=True), wary=True)
        found = min(safe, key=lambda each: each[:1].sum())
    return _day(found)


def resolve(operation: Operation, ranking: Ranking, shift_s: Ints, connections: Ints | None = None) -> Day:
    """A timetable with no conflicts, from unhindered runs that are each moved by their `shift_s`.

    No train wins back what it has waited.
    """
    layout = operation.template
    if connections is not None and len(connections):
        waits = np.concatenate([layout.waits, connection_waits(operation.railway, connections)])
        layout = with_waits(layout, waits)
    late_s = np.asarray(shift_s, dtype=np.int64)[layout.events["train"]]
    given = operation.starts, late_s, np.zeros_like(late_s), _NOTHING, _NO_RESTRICTIONS
    found = _run(layout, ranking, False, *given)
    day = _day(found if len(found) else _run(layout, ranking, True, *given))
    day.initial_s[:] = 0
    first, planned_s = operation.starts, operation.planned_s
    day.time_s[first] = day.time_s[first + 1] - planned_s[first + 1] + planned_s[first]
    return day


def _day(found: Ints) -> Day:
    if not len(found):
        raise InputError(_TOO_LONG)
    return Day(*found)


@kernel
def _run(
    given: Layout,
    ranking: Ranking,
    wary: bool,
    starts: Ints,
    late_s: Ints,
    extra_s: Ints,
    first: Ints,
    restrictions: Ints,
) -> Ints:
    """A row for each field of a `Day`, or none if the day stalls."""
    events = given.events
    found = np.empty((7, len(events)), dtype=np.int64)
    tracks = 0
    for resource in given.resources:
        tracks += resource.capacity
    if given.as_planned:
        layout = Layout(
            events, given.claims, given.resources, given.waits, given.turn, given.queue.copy(), True
        )
    else:
        layout = in_order_of_coming(given, starts, late_s, wary)
    found[2], found[3:6] = 0, NONE
    state = State(
        layout,
        ranking,
        wary,
        late_s,
        extra_s,
        first,
        restrictions,
        np.full(len(events), UNBOUND, dtype=np.int32),
        found[1],
        found[2],
        found[3],
        found[4],
        found[5],
        found[6],
        np.full(len(events), NONE, dtype=np.int32),
        np.empty(len(given.resources), dtype=np.int32),
        np.full(tracks, NONE, dtype=np.int32),
        np.zeros(len(starts), dtype=VEHICLE),
        np.empty(len(starts), dtype=np.int32),
        np.empty(MOST_RIVALS + 1, dtype=RIVAL),
        np.zeros(3, dtype=np.int64),
    )
    run_to_the_end(state, starts)
    if state.counts[SETTLED] < len(events):
        return found[:0]
    for event in range(len(events)):
        found[0, event] = events[event].planned_s + state.delay_s[event]
    return found
