"""Looking ahead: holding a train for one that should go first."""

from railcap.railway.arrays import NONE
from railcap.railway.dispatch.agenda import waits_on
from railcap.railway.dispatch.layout import can_pass, lead_s
from railcap.railway.dispatch.records import ALONG, UNBOUND
from railcap.railway.dispatch.state import CLOCK, State, carried_s, expected_s, rank_at, ready_s
from railcap.railway.kernels import inner_kernel

TRAINS_AHEAD = 8
"""How many of the trains that come next on a resource are looked at."""
_PATIENCE_S = 300


@inner_kernel
def gives_way_to(state: State, event: int, delay_s: int, in_turn: bool) -> tuple[int, int]:
    """The other train's event that this one waits for, or NONE, and the delay that it can then expect."""
    layout, queue, ranking = state.layout, state.layout.queue, state.ranking
    here, rank = layout.events[event], rank_at(state, event)
    ready_at_s, clock_s = here.planned_s + ready_s(state, event), state.counts[CLOCK]
    if (
        ranking.keeps_order
        or (layout.as_planned and in_turn and delay_s <= 0 and state.late_s[event] >= 0)
        or (rank == 0 and ready_at_s <= clock_s)
        or state.vehicles[here.vehicle].insists_at == event
        or clock_s > here.planned_s + delay_s + ranking.look_ahead_s + _PATIENCE_S
    ):
        return NONE, delay_s

    for claim in range(here.first_claim, here.end_claim):
        resource = layout.resources[layout.claims[claim].resource]
        if resource.capacity > 1 or resource.role == ALONG:
            continue
        for place in _still_to_come(state, claim):
            other = layout.claims[queue[place]]
            if lead_s(layout, claim, queue[place]) == UNBOUND or not can_pass(layout, other.take, event):
                continue
            due_s = layout.events[other.take].planned_s + expected_s(state, other.take)
            if rank_at(state, other.take) < rank:
                goes_first = due_s - here.planned_s - delay_s <= ranking.look_ahead_s
            else:
                # A train that is settled ahead of its time has not yet seen those that come before it.
                goes_first = in_turn and rank_at(state, other.take) == rank and clock_s <= due_s < ready_at_s
            if (
                goes_first
                and _hinders(state, event, delay_s, layout.events[other.take].train)
                and not waits_on(state, other.vehicle, here.vehicle)
            ):
                return other.take, expected_s(state, other.free) + lead_s(layout, queue[place], claim)
    return NONE, delay_s


@inner_kernel
def _still_to_come(state: State, claim: int) -> range:
    """The places in its resource's queue from the first that is not granted to some after its own."""
    resource = state.layout.claims[claim].resource
    place = state.granted[resource]
    while state.layout.queue[place] != claim:
        place += 1
    return range(state.granted[resource], min(place + 1 + TRAINS_AHEAD, state.layout.resources[resource].end))


@inner_kernel
def _hinders(state: State, start: int, delay_s: int, train: int) -> bool:
    """Whether going first delays the train before the next place where it could pass."""
    layout, queue, event = state.layout, state.layout.queue, start
    while event != NONE and layout.events[event].train == layout.events[start].train:
        for claim in range(layout.events[event].first_claim, layout.events[event].end_claim):
            if layout.resources[layout.claims[claim].resource].capacity > 1:
                continue
            freed_s = carried_s(state, delay_s, start, layout.claims[claim].free)
            for place in _still_to_come(state, claim):
                take = layout.claims[queue[place]].take
                if layout.events[take].train == train and (
                    freed_s + lead_s(layout, claim, queue[place]) > expected_s(state, take)
                ):
                    return True
        if layout.events[event].refuge:
            break
        event = layout.events[event].following
    return False
