"""Model 2: passengers keep to the route that they chose for the delays that they expected."""

import numpy as np

from railcap.passengers.models.informed import Record
from railcap.passengers.routing.router import Records, Router
from railcap.passengers.routing.search import first_second, slot_at, walk_between
from railcap.railway.arrays import NONE, Ints
from railcap.railway.kernels import inner_kernel


@inner_kernel
def serves(calls: Records, board: int, alight: int) -> bool:
    """The train took passengers from the one call to the other."""
    return bool(calls[board].boarding and calls[alight].alighting and alight <= calls[board].reach)


@inner_kernel
def keep_route(
    day: Router,
    expected: Records,
    call_of: Ints,
    origin: int,
    from_s: float,
    until_s: float,
    trip: Record,
    legs: Records,
) -> float:
    """Travel the trip's legs, given as `expected` calls, and put in their place the legs that come of it.

    They wait for their own train however late it is. If it has left, or fails them, they take the first
    after it that serves the same two stations. Gives until when those who come later fare the same.
    """
    calls, slots, stations, walks, _ = day
    station, time_s = origin, first_second(from_s, until_s)
    route_end, trip.end_leg, trip.arrival_s = trip.end_leg, trip.first_leg, np.nan
    for leg in range(trip.first_leg, route_end):
        board, alight = call_of[legs[leg].board], call_of[legs[leg].alight]
        here, goal = expected[legs[leg].board].station, expected[legs[leg].alight].station
        walk_s = walk_between(stations, walks, station, here)
        ready_s = time_s + (walk_s if leg == trip.first_leg else max(walk_s, stations[station].change_s))
        runs = serves(calls, board, alight)
        if not runs or calls[board].departure_s < ready_s:
            ready_s = ready_s if runs else max(ready_s, expected[legs[leg].board].departure_s)
            slot, alight = slot_at(slots, stations, here, ready_s), NONE
            while alight == NONE and slots[slot].call != NONE:
                board = slots[slot].call
                for call in range(calls[board].reach, board, -1):
                    if calls[call].station == goal and calls[call].alighting:
                        alight = call
                slot += 1
            if alight == NONE:
                return until_s
        if leg == trip.first_leg:
            until_s = min(until_s, float(calls[board].departure_s - walk_s))
        legs[leg].board, legs[leg].alight = board, alight
        trip.end_leg += 1
        station, time_s = goal, calls[alight].arrival_s
    trip.arrival_s = time_s + stations[station].to_go_s
    return until_s
