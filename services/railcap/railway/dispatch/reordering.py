"""Going out of turn: how far a train must then be settled at once, and whether the rule lets it.

The move ends where all that the train still holds is in the way of nobody whom the safe order has first,
or where it is no longer guarded.
"""

from typing import NamedTuple

from railcap.railway.arrays import NONE
from railcap.railway.dispatch.agenda import urge, waits_on
from railcap.railway.dispatch.granting import crowded_by, prospect
from railcap.railway.dispatch.layout import can_pass, lead_s
from railcap.railway.dispatch.records import ALONG, ENTRY, NEVER, UNBOUND
from railcap.railway.dispatch.state import State, carried_s, comes_s, expected_s, rank_at, ready_s, settled
from railcap.railway.kernels import inner_kernel

MOST_RIVALS = 256
MOST_EVENTS = 400
_FAR_BEHIND_S = 3600
"""A train that comes this much later is no rival, though the move must still keep out of its way."""


class Move(NamedTuple):
    last: int
    """The event that it ends with, or NONE if the train must wait."""
    awaits: int
    delay_s: int
    """The delay that it can expect if it waits."""


@inner_kernel
def move_out_of_turn(state: State, start: int, delay_s: int) -> Move:
    """If the rule allows the move but other trains must clear the way first, they are urged."""
    layout, turn = state.layout, state.layout.turn
    in_turn = _wait_in_turn(state, start, delay_s)
    if state.ranking.keeps_order or (
        in_turn.delay_s <= delay_s and not _stuck_behind(state, in_turn.awaits, start)
    ):
        return in_turn

    event, last, count = start, start, 0
    for _ in range(MOST_EVENTS):
        own_ready_s = ready_s(state, start)
        if event != start:
            own_ready_s = carried_s(state, delay_s, layout.events[event].previous, event)
            found = prospect(state, event, own_ready_s)
            delay_s = found.delay_s
            if found.awaits != NONE:
                count = _note_rival(state, count, found.awaits, found.awaits)
                state.rivals[_find_rival(state, count, found.awaits)].ahead = True
        for claim in range(layout.events[event].first_claim, layout.events[event].end_claim):
            count, until = _meet_rivals(state, count, claim, start, own_ready_s, delay_s)
            last = until if turn[until] > turn[last] else last
        if count >= MOST_RIVALS:
            return in_turn
        if not (state.wary or layout.events[event].guarded):
            last = event
        if event in (start, last):
            for rival in range(count):
                if state.rivals[rival].at_once and not _goes_before(state, rival, start):
                    return Move(NONE, state.rivals[rival].first, in_turn.delay_s)
        if event == last:
            return _once_clear(state, count, start, last, in_turn)
        event = layout.events[event].following
    return in_turn


@inner_kernel
def _wait_in_turn(state: State, event: int, delay_s: int) -> Move:
    """Of the trains that come first, it awaits the one that is expected to hold it up longest."""
    layout, queue = state.layout, state.layout.queue
    awaits, longest_s = NONE, UNBOUND
    for claim in range(layout.events[event].first_claim, layout.events[event].end_claim):
        number = layout.claims[claim].resource
        if layout.resources[number].capacity > 1:
            other = crowded_by(state, claim)
            if other != NONE:
                take = layout.claims[other].take
                later_s = layout.claims[other].begin_s - layout.claims[claim].begin_s
                until_s = expected_s(state, take) + (min(later_s, 0) if layout.as_planned else later_s)
                if until_s > longest_s:
                    awaits, longest_s = take, until_s
            continue
        place = state.granted[number]
        while queue[place] != claim:
            free, lead = layout.claims[queue[place]].free, lead_s(layout, queue[place], claim)
            if lead != UNBOUND and expected_s(state, free) + lead > longest_s:
                awaits, longest_s = free, expected_s(state, free) + lead
            place += 1
    return Move(NONE, awaits, max(delay_s, longest_s))


@inner_kernel
def _meet_rivals(
    state: State, count: int, claim: int, start: int, own_ready_s: int, delay_s: int
) -> tuple[int, int]:
    """Note whom a claim passes over. Returns the number of rivals, and the event that the move must reach."""
    layout, queue = state.layout, state.layout.queue
    own = layout.claims[claim]
    resource, until = layout.resources[own.resource], start
    if resource.capacity > 1:
        return count, start if crowded_by(state, claim) == NONE else own.free
    place = state.granted[own.resource]
    while queue[place] != claim and count < MOST_RIVALS:
        other, lead = layout.claims[queue[place]], lead_s(layout, queue[place], claim)
        if lead != UNBOUND:
            until = own.take + 1 if resource.role == ENTRY and own.free == own.take else own.free
            due_s = expected_s(state, other.take)
            harm_s = (
                carried_s(state, delay_s, own.take, own.free) + lead_s(layout, claim, queue[place]) - due_s
            )
            cost_s = expected_s(state, other.free) + lead - delay_s
            ahead = resource.role == ALONG and other.take % 2 == 0 and settled(state, other.take - 1)
            if ahead or cost_s <= 0 or harm_s > -_FAR_BEHIND_S:
                count = _note_rival(state, count, other.take, other.free)
                rival = state.rivals[_find_rival(state, count, other.take)]
                rival.at_once |= own.take == start
                rival.ahead |= ahead
                rival.follows |= own.take == start and not can_pass(layout, other.take, start)
                rival.own_ready_s = min(rival.own_ready_s, own.begin_s + own_ready_s)
                rival.ready_s = min(rival.ready_s, comes_s(state, queue[place]))
                rival.due_s = min(rival.due_s, other.begin_s + due_s)
                rival.harm_s, rival.cost_s = max(rival.harm_s, harm_s), max(rival.cost_s, cost_s)
        place += 1
    return count, until


@inner_kernel
def _find_rival(state: State, count: int, event: int) -> int:
    rival = 0
    while rival < count and state.rivals[rival].train != state.layout.events[event].train:
        rival += 1
    return rival


@inner_kernel
def _note_rival(state: State, count: int, first: int, last: int) -> int:
    place = _find_rival(state, count, first)
    rival = state.rivals[place]
    if place == count:
        rival.train, rival.first, rival.last = state.layout.events[first].train, first, last
        rival.at_once = rival.ahead = rival.follows = False
        rival.own_ready_s = rival.ready_s = rival.due_s = NEVER
        rival.harm_s = rival.cost_s = UNBOUND
    elif state.layout.turn[last] > state.layout.turn[rival.last]:
        rival.last = last
    return max(count, place + 1)


@inner_kernel
def _goes_before(state: State, place: int, start: int) -> bool:
    """The rule: the better rank, and among equals the first to come. No order changes for nothing."""
    rival = state.rivals[place]
    if rival.ahead:
        return False
    own, other = rank_at(state, start), rank_at(state, rival.first)
    if own > other:
        first = rival.due_s - rival.own_ready_s > state.ranking.look_ahead_s
    else:
        first = own < other or rival.own_ready_s < rival.ready_s
    if rival.cost_s > 0 and (first or rival.harm_s <= 0 or rival.follows):
        return True
    return _stuck_behind(state, rival.first, start)


@inner_kernel
def _stuck_behind(state: State, other: int, event: int) -> bool:
    events = state.layout.events
    return waits_on(state, events[other].vehicle, events[event].vehicle)


@inner_kernel
def _once_clear(state: State, count: int, start: int, last: int, in_turn: Move) -> Move:
    awaits = NONE
    for place in range(count):
        if not _goes_before(state, place, start):
            clears = state.rivals[place].last
            if state.layout.events[clears].vehicle == state.layout.events[start].vehicle:
                return in_turn
            urge(state, clears)
            awaits = clears
    return Move(last if awaits == NONE else NONE, awaits, in_turn.delay_s)
