"""Events, claims and waits, indexed for the kernels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railcap.railway.arrays import NONE, Ints, offsets, overlapping_pairs
from railcap.railway.dispatch.claims import Claims
from railcap.railway.dispatch.records import ENTRY, UNBOUND, Records
from railcap.railway.kernels import inner_kernel

Int32s = NDArray[np.int32]


class Layout(NamedTuple):
    events: Records
    claims: Records
    """By the event that takes them."""
    resources: Records
    waits: Records
    """By target."""
    turn: Int32s
    """Per event: its place in the safe order."""
    queue: Int32s
    """The claims by resource, and by turn on each."""
    as_planned: bool
    """The safe order is a timetable's, whose conflicts are excused."""


def lay_out(events: Records, made: Claims, waits: Records, turn: Ints, as_planned: bool) -> Layout:
    claims = made.claims[np.argsort(made.claims["take"], kind="stable")]
    resources, events = made.resources.copy(), events.copy()
    bounds = offsets(claims["resource"], len(resources))
    resources["first"], resources["end"] = bounds[:-1], bounds[1:]
    resources["first_track"] = np.cumsum(resources["capacity"]) - resources["capacity"]
    bounds = offsets(claims["take"], len(events))
    events["first_claim"], events["end_claim"] = bounds[:-1], bounds[1:]

    take, free = turn[claims["take"]], turn[claims["free"]]
    alone = np.flatnonzero(resources["capacity"][claims["resource"]] == 1)
    one, other = (
        alone[each]
        for each in overlapping_pairs(claims["resource"][alone].astype(np.int64), take[alone], free[alone])
    )
    apart = (claims["side"][one] == NONE) | (claims["side"][one] != claims["side"][other])
    claims["tangled"][np.concatenate([one[apart], other[apart]])] = True

    queue = np.lexsort((take, claims["resource"])).astype(np.int32)
    entries = claims[queue[resources["role"][claims["resource"][queue]] == ENTRY]]
    passed = (np.diff(entries["resource"]) == 0) & (np.diff(turn[entries["take"] + 1]) < 0)
    resources["passing"] = not as_planned
    resources["passing"][entries["resource"][1:][passed]] = True
    return with_waits(
        Layout(events, claims, resources, waits, turn.astype(np.int32), queue, as_planned), waits
    )


def with_waits(layout: Layout, waits: Records) -> Layout:
    events, bounds = layout.events.copy(), offsets(waits["target"], len(layout.events))
    events["first_wait"], events["end_wait"] = bounds[:-1], bounds[1:]
    return layout._replace(events=events, waits=waits[np.argsort(waits["target"], kind="stable")])


@inner_kernel
def lead_s(layout: Layout, first: int, second: int) -> int:
    """The least delay of the claim `second`, less that with which `first` is freed. UNBOUND if none.

    Two trains that the plan has too close may stay that close, but come no closer. Two that it has on the
    resource together, in no order, do not hinder each other there.
    """
    one, other, turn = layout.claims[first], layout.claims[second], layout.turn
    if one.vehicle == other.vehicle or (one.side != NONE and one.side == other.side):
        return UNBOUND
    overlap_s: int = one.end_s - other.begin_s
    if one.tangled and turn[one.take] < turn[other.free] and turn[other.take] < turn[one.free]:
        return UNBOUND
    if overlap_s > 0 and layout.as_planned and turn[one.free] < turn[other.take]:
        return 0
    return overlap_s


@inner_kernel
def covers_earlier(layout: Layout, first: int, second: int, met: bool) -> bool:
    """Going back through a resource's claims from `second`: those before `first` need no look.

    `met` says that one on the way, or this one, binds `second` and has no other claim beside it.
    """
    one, other = layout.claims[first], layout.claims[second]
    return bool(met and not one.tangled and (one.side == NONE or one.side == other.side))


@inner_kernel
def link_lead_s(layout: Layout, arrival: int, departure: int) -> int:
    """The same for a train that makes room on a full link by arriving, and one that leaves for it."""
    overlap_s: int = layout.events[arrival].planned_s - layout.events[departure].planned_s
    return min(overlap_s, 0) if layout.turn[arrival - 1] < layout.turn[departure + 1] else overlap_s


@inner_kernel
def can_pass(layout: Layout, other: int, event: int) -> bool:
    """A train that comes the same way gets past only where this one stands on a track of its own."""
    events = layout.events
    follows = events[event].came_by != NONE and events[event].came_by == events[other].came_by
    return bool(not follows or (event % 2 == 1 and events[event - 1].refuge))
