"""A day under way, and what the dispatcher expects of it."""

from typing import NamedTuple

from railcap.railway.arrays import NONE, Ints
from railcap.railway.dispatch.layout import Int32s, Layout
from railcap.railway.dispatch.ranking import Ranking
from railcap.railway.dispatch.records import UNBOUND, Records
from railcap.railway.kernels import inner_kernel

# The columns of a restriction
FROM, UNTIL, LEAST = 1, 2, 3
# The places in `State.counts`
CLOCK, QUEUED, SETTLED = range(3)


class State(NamedTuple):
    layout: Layout
    """Its queue is this day's own: on each resource the granted claims in their order, then the others."""
    ranking: Ranking
    wary: bool
    """Every event counts as guarded."""

    # Per event: given
    late_s: Ints
    extra_s: Ints
    first_restriction: Ints
    """Empty if there are none."""
    restrictions: Ints

    # Per event: found
    delay_s: Int32s
    initial_s: Ints
    hindered_s: Ints
    by: Ints
    on: Ints
    held_for: Ints
    sequence: Ints
    first_waiter: Int32s

    granted: Int32s
    """Per resource: the place in the queue of the first claim that is not."""
    tracks: Int32s
    """Per track of a station: the last claim on it."""
    vehicles: Records
    agenda: Int32s
    rivals: Records
    counts: Ints


@inner_kernel
def settled(state: State, event: int) -> bool:
    return bool(state.delay_s[event] != UNBOUND)


@inner_kernel
def carried_s(state: State, delay_s: int, start: int, event: int) -> int:
    """What is left at `event` of a delay at `start`, if nothing more goes wrong."""
    events = state.layout.events
    return int(max(delay_s - events[event].spare_s + events[start].spare_s, min(state.late_s[event], 0)))


@inner_kernel
def ready_s(state: State, event: int) -> int:
    """The least delay that an event can come to have."""
    if settled(state, event):
        return int(state.delay_s[event])
    vehicle = state.vehicles[state.layout.events[event].vehicle]
    return carried_s(state, vehicle.ready_s, vehicle.event, event)


@inner_kernel
def expected_s(state: State, event: int) -> int:
    """The same, with what its train is known to wait for."""
    if settled(state, event):
        return int(state.delay_s[event])
    vehicle = state.vehicles[state.layout.events[event].vehicle]
    delay_s = vehicle.expected_s
    if vehicle.awaits != NONE and (delay_s > 0 or not state.layout.as_planned):
        delay_s = max(delay_s, state.counts[CLOCK] - state.layout.events[vehicle.event].planned_s)
    return carried_s(state, delay_s, vehicle.event, event)


@inner_kernel
def comes_s(state: State, claim: int) -> int:
    """When a train asks for a resource: it came when it was ready there, or comes when it is expected."""
    own = state.layout.claims[claim]
    there = state.vehicles[own.vehicle].event == own.take
    return int(own.begin_s + (ready_s(state, own.take) if there else expected_s(state, own.take)))


@inner_kernel
def rank_at(state: State, event: int) -> int:
    steps_s, step = state.ranking.delay_steps_s, 0
    if len(steps_s):
        # A train with no timetable is late only by what it has waited.
        delay_s = ready_s(state, event) - (0 if state.layout.as_planned else state.late_s[event])
        while step < len(steps_s) and delay_s >= steps_s[step]:
            step += 1
    return int(state.ranking.rank[state.layout.events[event].train, step])


@inner_kernel
def past_closures_s(state: State, event: int, delay_s: int) -> int:
    """The delay once the event has waited out each blockage that it falls in. They are sorted by start."""
    if len(state.first_restriction):
        planned_s = state.layout.events[event].planned_s
        for row in range(state.first_restriction[event], state.first_restriction[event + 1]):
            closed = state.restrictions[row, LEAST] == NONE
            if (
                closed
                and state.restrictions[row, FROM] <= planned_s + delay_s < state.restrictions[row, UNTIL]
            ):
                delay_s = state.restrictions[row, UNTIL] - planned_s
    return delay_s


@inner_kernel
def slowed_s(state: State, departure: int) -> int:
    """The least delay that speed restrictions give the arrival after a departure."""
    least_s = UNBOUND
    if len(state.first_restriction):
        events, delay_s = state.layout.events, state.delay_s[departure]
        planned_s = events[departure].planned_s
        for row in range(state.first_restriction[departure], state.first_restriction[departure + 1]):
            slow = state.restrictions[row, LEAST] != NONE
            if slow and state.restrictions[row, FROM] <= planned_s + delay_s < state.restrictions[row, UNTIL]:
                arrival_s = planned_s + delay_s + state.restrictions[row, LEAST]
                least_s = max(least_s, arrival_s - events[departure + 1].planned_s)
    return least_s
