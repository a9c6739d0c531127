"""Which train is looked at next: a heap by time, and for each event the trains that wait for it."""

from railcap.railway.arrays import NONE
from railcap.railway.dispatch.state import CLOCK, QUEUED, State
from railcap.railway.kernels import inner_kernel

_LONGEST_QUEUE = 200
_TURNS = 1 << 31


@inner_kernel
def schedule(state: State, vehicle: int, due_s: int) -> None:
    """Look at it then, unless it is due sooner. Of those due together, the safe order says which is first."""
    vehicles, agenda = state.vehicles, state.agenda
    place = vehicles[vehicle].place
    due = due_s * _TURNS + state.layout.turn[vehicles[vehicle].event]
    if place == NONE:
        place = state.counts[QUEUED]
        state.counts[QUEUED] += 1
    elif vehicles[vehicle].due <= due:
        return
    vehicles[vehicle].due = due
    while place and vehicles[agenda[(place - 1) >> 1]].due > due:
        agenda[place] = agenda[(place - 1) >> 1]
        vehicles[agenda[place]].place = place
        place = (place - 1) >> 1
    agenda[place], vehicles[vehicle].place = vehicle, place


@inner_kernel
def take_next(state: State) -> int:
    """The vehicle that is due first. The clock moves on to its time."""
    vehicles, agenda = state.vehicles, state.agenda
    state.counts[QUEUED] -= 1
    count, place = state.counts[QUEUED], 0
    first, last = agenda[0], agenda[count]
    while 2 * place + 1 < count:
        child = 2 * place + 1
        if child + 1 < count and vehicles[agenda[child + 1]].due < vehicles[agenda[child]].due:
            child += 1
        if vehicles[agenda[child]].due >= vehicles[last].due:
            break
        agenda[place] = agenda[child]
        vehicles[agenda[place]].place = place
        place = child
    agenda[place], vehicles[last].place = last, place
    vehicles[first].place = NONE
    state.counts[CLOCK] = max(state.counts[CLOCK], vehicles[first].due // _TURNS)
    _stop_waiting(state, first)
    return int(first)


@inner_kernel
def wait_for(state: State, vehicle: int, event: int) -> None:
    state.vehicles[vehicle].awaits = event
    state.vehicles[vehicle].next_waiter = state.first_waiter[event]
    state.first_waiter[event] = vehicle


@inner_kernel
def wake_waiters(state: State, event: int) -> None:
    waiter = state.first_waiter[event]
    state.first_waiter[event] = NONE
    while waiter != NONE:
        state.vehicles[waiter].awaits = NONE
        schedule(state, waiter, state.counts[CLOCK])
        waiter = state.vehicles[waiter].next_waiter


@inner_kernel
def waits_on(state: State, vehicle: int, other: int) -> bool:
    """Directly, or through other trains."""
    for _ in range(_LONGEST_QUEUE):
        event = state.vehicles[vehicle].awaits
        if event == NONE:
            return False
        vehicle = state.layout.events[event].vehicle
        if vehicle == other:
            return True
    return False


@inner_kernel
def urge(state: State, event: int) -> None:
    """Have a train settled up to an event now, and not when its time comes."""
    vehicle = state.layout.events[event].vehicle
    if state.vehicles[vehicle].urged_to < state.layout.turn[event]:
        state.vehicles[vehicle].urged_to = state.layout.turn[event]
        schedule(state, vehicle, state.counts[CLOCK])


@inner_kernel
def _stop_waiting(state: State, vehicle: int) -> None:
    vehicles, event = state.vehicles, state.vehicles[vehicle].awaits
    if event == NONE:
        return
    before = state.first_waiter[event]
    if before == vehicle:
        state.first_waiter[event] = vehicles[vehicle].next_waiter
    else:
        while vehicles[before].next_waiter != vehicle:
            before = vehicles[before].next_waiter
        vehicles[before].next_waiter = vehicles[vehicle].next_waiter
    vehicles[vehicle].awaits = NONE
