"""When an event can have what it claims, and giving it that."""

from typing import NamedTuple

from railcap.railway.arrays import NONE
from railcap.railway.dispatch.layout import covers_earlier, lead_s, link_lead_s
from railcap.railway.dispatch.records import ALONG, ENTRY, NEVER, UNBOUND
from railcap.railway.dispatch.state import CLOCK, State, expected_s, ready_s, settled
from railcap.railway.kernels import inner_kernel
from railcap_contracts.clock import HOUR_S


class Prospect(NamedTuple):
    delay_s: int
    """The least that the event can have, or is expected to have if it awaits another."""
    by: int
    on: int
    awaits: int
    """An event of another train that is in the way and must be settled first, or NONE."""
    out_of_turn: bool
    """The safe order has another train first."""


@inner_kernel
def _after(state: State, found: Prospect, event: int, lead: int, on: int) -> Prospect:
    if not settled(state, event):
        delay_s = max(found.delay_s, expected_s(state, event) + lead)
        return Prospect(delay_s, found.by, on, event, found.out_of_turn)
    if state.delay_s[event] + lead > found.delay_s:
        return Prospect(lead + state.delay_s[event], event, on, found.awaits, found.out_of_turn)
    return found


@inner_kernel
def prospect(state: State, event: int, delay_s: int) -> Prospect:
    """What the claims that are granted already, and the trains that it waits for, do to an event."""
    layout = state.layout
    here, queue = layout.events[event], layout.queue
    found, out_of_turn = Prospect(delay_s, NONE, NONE, NONE, False), False
    for place in range(here.first_wait, here.end_wait):
        wait = layout.waits[place]
        if _worth_waiting(state, place):
            found = _after(state, found, wait.source, -wait.buffer_s, wait.on)

    for claim in range(here.first_claim, here.end_claim):
        number = layout.claims[claim].resource
        resource, granted = layout.resources[number], state.granted[number]
        if resource.capacity > 1:
            last = state.tracks[_first_free_track(state, claim)]
            if last != NONE:
                found = _after(
                    state, found, layout.claims[last].free, _track_lead_s(state, last, claim), resource.on
                )
            out_of_turn |= queue[granted] != claim and crowded_by(state, claim) != NONE
            continue

        met = False
        for place in range(granted - 1, resource.first - 1, -1):
            lead = lead_s(layout, queue[place], claim)
            if lead != UNBOUND:
                met |= not layout.claims[queue[place]].tangled
                found = _after(state, found, layout.claims[queue[place]].free, lead, resource.on)
            if covers_earlier(layout, queue[place], claim, met):
                break
        if resource.depth and granted - resource.depth >= resource.first:
            arrival = layout.claims[queue[granted - resource.depth]].take + 1
            if _waits_for_room(state, arrival, event):
                found = _after(state, found, arrival, link_lead_s(layout, arrival, event), resource.on)
        while queue[granted] != claim and not out_of_turn:
            out_of_turn = lead_s(layout, queue[granted], claim) != UNBOUND
            granted += 1
    return Prospect(found.delay_s, found.by, found.on, found.awaits, out_of_turn)


@inner_kernel
def grant(state: State, event: int, delay_s: int) -> None:
    layout = state.layout
    for claim in range(layout.events[event].first_claim, layout.events[event].end_claim):
        number = layout.claims[claim].resource
        resource, place = layout.resources[number], state.granted[number]
        if resource.capacity > 1:
            state.tracks[_tightest_track(state, claim, delay_s)] = claim
        if resource.role == ENTRY and (layout.queue[place] != claim or resource.passing):
            _lead_along_link(state, event)
        _move_up(state, claim, place)
        state.granted[number] += 1


@inner_kernel
def _lead_along_link(state: State, departure: int) -> None:
    """Trains leave a link as they entered it, unless the plan has one pass another there."""
    layout, queue, turn = state.layout, state.layout.queue, state.layout.turn
    for claim in range(layout.events[departure + 1].first_claim, layout.events[departure + 1].end_claim):
        number = layout.claims[claim].resource
        if layout.resources[number].role == ALONG:
            place = look = state.granted[number]
            while queue[look] != claim:
                entry = layout.claims[queue[look]].take - 1
                passes = turn[entry] > turn[departure] and turn[entry + 1] < turn[departure + 1]
                if settled(state, entry) or (layout.as_planned and passes):
                    _move_up(state, queue[look], place)
                    place += 1
                look += 1
            _move_up(state, claim, place)


@inner_kernel
def _move_up(state: State, claim: int, place: int) -> None:
    queue = state.layout.queue
    moving, queue[place] = queue[place], claim
    while moving != claim:
        place += 1
        queue[place], moving = moving, queue[place]


@inner_kernel
def crowded_by(state: State, claim: int) -> int:
    """A claim that the safe order has first, and that would find no track if this one came in now."""
    layout, queue = state.layout, state.layout.queue
    number = layout.claims[claim].resource
    resource, place, clock_s = layout.resources[number], state.granted[number], state.counts[CLOCK]
    while queue[place] != claim:
        turn, present = layout.turn[layout.claims[queue[place]].take], 2
        for track in range(resource.first_track, resource.first_track + resource.capacity):
            last = state.tracks[track]
            if last != NONE:
                free = layout.claims[last].free
                gone = settled(state, free) and layout.claims[last].end_s + state.delay_s[free] <= clock_s
                present += not gone and layout.turn[free] > turn
        for earlier in range(state.granted[number], place):
            present += layout.turn[layout.claims[queue[earlier]].free] > turn
        if present > resource.capacity:
            return int(queue[place])
        place += 1
    return NONE


@inner_kernel
def _waits_for_room(state: State, arrival: int, departure: int) -> bool:
    """For the arrival that makes room on a full link. One train too many undoes a ring of full links."""
    layout = state.layout
    in_order = layout.turn[arrival] < layout.turn[departure]
    if state.ranking.keeps_order:
        return bool(in_order)
    insists = state.vehicles[layout.events[departure].vehicle].insists_at == departure
    went_ahead = layout.turn[arrival - 1] > layout.turn[departure + 1]
    return bool(
        settled(state, arrival) or (in_order if state.wary else (in_order or went_ahead) and not insists)
    )


@inner_kernel
def _worth_waiting(state: State, place: int) -> bool:
    layout = state.layout
    wait = layout.waits[place]
    limit_s = wait.limit_s + (0 if layout.as_planned else state.late_s[wait.target])
    if ready_s(state, wait.source) - wait.buffer_s > limit_s:
        return False
    target, in_order = layout.events[wait.target], layout.turn[wait.source] < layout.turn[wait.target]
    if settled(state, wait.source) or (in_order and (state.wary or state.ranking.keeps_order)):
        return True
    # The other train may be stuck behind this one.
    latest_s = target.planned_s + min(limit_s, ready_s(state, wait.target) + HOUR_S) + HOUR_S
    patient = in_order or state.counts[CLOCK] < latest_s
    return bool(patient and state.vehicles[target.vehicle].insists_at != wait.target)


@inner_kernel
def _track_lead_s(state: State, first: int, second: int) -> int:
    one, other, turn = state.layout.claims[first], state.layout.claims[second], state.layout.turn
    overlap_s: int = one.end_s - other.begin_s
    return 0 if overlap_s > 0 and state.layout.as_planned and turn[one.free] < turn[other.take] else overlap_s


@inner_kernel
def _free_from_s(state: State, track: int, claim: int) -> int:
    """The least delay at which a claim can have a track. Past NEVER while another train holds it."""
    last = state.tracks[track]
    if last == NONE:
        return UNBOUND
    free = state.layout.claims[last].free
    return (
        expected_s(state, free)
        + _track_lead_s(state, last, claim)
        + (0 if settled(state, free) else 2 * NEVER)
    )


@inner_kernel
def _first_free_track(state: State, claim: int) -> int:
    resource = state.layout.resources[state.layout.claims[claim].resource]
    best, best_s = NONE, 4 * NEVER
    for track in range(resource.first_track, resource.first_track + resource.capacity):
        free_s = _free_from_s(state, track, claim)
        if free_s < best_s:
            best, best_s = track, free_s
    return best


@inner_kernel
def _tightest_track(state: State, claim: int, delay_s: int) -> int:
    """The one that fell free last, which leaves the others to trains that come sooner."""
    resource = state.layout.resources[state.layout.claims[claim].resource]
    best, best_s = NONE, UNBOUND - 1
    for track in range(resource.first_track, resource.first_track + resource.capacity):
        free_s = _free_from_s(state, track, claim)
        if best_s < free_s <= delay_s:
            best, best_s = track, free_s
    return best
