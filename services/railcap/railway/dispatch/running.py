"""The dispatcher's loop: settle each train's events in order of time, or have it wait.

A train that waits is looked at again now and then, and giving way is limited in time. With every event
guarded, the first that is left in the safe order needs nothing more, so the loop gets to the end.
"""

from railcap.railway.arrays import NONE, Ints
from railcap.railway.dispatch.agenda import schedule, take_next, urge, wait_for, waits_on, wake_waiters
from railcap.railway.dispatch.granting import Prospect, grant, prospect
from railcap.railway.dispatch.holding import gives_way_to
from railcap.railway.dispatch.records import NEVER, TURN_ROUND, UNBOUND
from railcap.railway.dispatch.reordering import move_out_of_turn
from railcap.railway.dispatch.state import CLOCK, QUEUED, SETTLED, State, past_closures_s, slowed_s
from railcap.railway.kernels import inner_kernel
from railcap.railway.prefetching import prefetch

_LOOK_AGAIN_S = 60
_TRACK_BOOKED_S = 120
"""How long before it arrives a train is given its station track."""


@inner_kernel
def run_to_the_end(state: State, starts: Ints) -> None:
    """`starts` has each vehicle's first event."""
    state.counts[CLOCK] = -NEVER
    for resource in range(len(state.granted)):
        state.granted[resource] = state.layout.resources[resource].first
    for vehicle in range(len(starts)):
        own = state.vehicles[vehicle]
        own.urged_to = own.awaits = own.insists_at = own.place = NONE
        _get_ready(state, starts[vehicle])
        schedule(state, vehicle, state.layout.events[own.event].planned_s + own.ready_s)
    while state.counts[QUEUED] and state.counts[CLOCK] < NEVER:
        _advance(state, take_next(state))


@inner_kernel
def _advance(state: State, vehicle: int) -> None:
    layout, own, clock_s = state.layout, state.vehicles[vehicle], state.counts[CLOCK]
    while own.event != NONE:
        event = own.event
        here = layout.events[event]
        urged = own.urged_to != NONE and own.urged_to >= layout.turn[event]
        ready_at_s = here.planned_s + own.ready_s
        early_s = 0 if urged else ready_at_s - clock_s
        if (here.decides and early_s > 0) or (here.refuge and early_s > _TRACK_BOOKED_S):
            return schedule(state, vehicle, ready_at_s - (0 if here.decides else _TRACK_BOOKED_S))

        found, last = prospect(state, event, own.ready_s), event
        if found.awaits != NONE:
            if urged:
                urge(state, found.awaits)
            for_room = event % 2 == 1 and found.awaits % 2 == 0
            return _wait(
                state, vehicle, found.awaits, found.delay_s, for_room or here.first_wait < here.end_wait
            )
        delay_s = past_closures_s(state, event, found.delay_s)
        if early_s > 0 and (found.out_of_turn or (here.refuge and found.by != NONE)):
            return schedule(state, vehicle, ready_at_s)
        if found.out_of_turn:
            move = move_out_of_turn(state, event, delay_s)
            if move.last == NONE:
                if urged and move.awaits != NONE:
                    urge(state, move.awaits)
                return _wait(state, vehicle, move.awaits, move.delay_s, not state.ranking.keeps_order)
            last = move.last
        elif here.decides and here.planned_s + delay_s > clock_s and not urged:
            own.expected_s = delay_s
            return schedule(state, vehicle, here.planned_s + delay_s)
        if here.decides:
            other, expected_s = gives_way_to(state, event, delay_s, not found.out_of_turn)
            if other != NONE:
                return _wait(state, vehicle, other, max(delay_s, expected_s), True)

        _settle(state, event, found)
        while event != last:
            event = own.event
            _settle(state, event, prospect(state, event, own.ready_s))
    return None


@inner_kernel
def _wait(state: State, vehicle: int, event: int, expected_s: int, gives_way: bool) -> None:
    own, events, clock_s = state.vehicles[vehicle], state.layout.events, state.counts[CLOCK]
    own.expected_s, own.gives_way = expected_s, gives_way
    waited_s = clock_s - events[own.event].planned_s - own.ready_s
    schedule(state, vehicle, clock_s + max(_LOOK_AGAIN_S, waited_s // 4, -waited_s))
    wait_for(state, vehicle, event)
    awaited = state.vehicles[events[event].vehicle]
    if awaited.expected_s != 0:
        state.held_for[own.event] = awaited.event
    if waits_on(state, vehicle, vehicle):
        # One of them that need not wait tries again, once.
        member = events[event].vehicle
        while True:
            other = state.vehicles[member]
            if other.gives_way and other.insists_at != other.event:
                other.insists_at = other.event
                return schedule(state, member, clock_s)
            if member == vehicle:
                break
            member = events[other.awaits].vehicle
    return None


@inner_kernel
def _settle(state: State, event: int, found: Prospect) -> None:
    here = state.layout.events[event]
    own = state.vehicles[here.vehicle]
    delay_s = past_closures_s(state, event, found.delay_s)
    state.initial_s[event] += delay_s - found.delay_s
    if found.by != NONE:
        state.hindered_s[event] += found.delay_s - own.ready_s
        state.by[event], state.on[event] = found.by, found.on
    grant(state, event, delay_s)
    state.delay_s[event] = delay_s
    state.sequence[state.counts[SETTLED]] = event
    state.counts[SETTLED] += 1
    if state.first_waiter[event] != NONE:
        wake_waiters(state, event)
    own.event = NONE
    if here.following != NONE:
        _get_ready(state, here.following)


@inner_kernel
def _get_ready(state: State, event: int) -> None:
    """Make it its vehicles' next event, and work out the delay that it has by itself."""
    here, late_s = state.layout.events[event], state.late_s[event]
    # Some hundred trains take turns, which is more than the processor can foresee.
    prefetch(state.layout.events[min(event + 4, len(state.layout.events) - 1)])
    for claim in range(here.first_claim + 10, min(here.first_claim + 13, len(state.layout.claims)), 2):
        prefetch(state.layout.claims[claim])
    carried_s, ready_s = min(late_s, 0), late_s
    if here.previous != NONE:
        left_s = state.delay_s[here.previous] - here.slack_s
        ready_s = max(late_s, left_s + state.extra_s[event])
        if here.came_by != NONE or event % 2:
            carried_s = max(carried_s, left_s, min(late_s, state.late_s[here.previous]))
            ready_s = max(ready_s, UNBOUND if event % 2 else slowed_s(state, here.previous))
        elif left_s > late_s:
            state.hindered_s[event] = left_s - late_s
            state.by[event], state.on[event] = here.previous, TURN_ROUND
    ready_s = past_closures_s(state, event, ready_s)
    state.initial_s[event] = ready_s - carried_s - state.hindered_s[event]
    if here.previous != NONE:
        state.held_for[event] = state.held_for[here.previous]
    own = state.vehicles[here.vehicle]
    own.event, own.ready_s, own.expected_s = event, ready_s, ready_s
