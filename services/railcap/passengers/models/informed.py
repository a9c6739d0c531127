"""Passengers who know how every train will run: models 1 and 1.5, and model 3 once it plans again.

Here and in the other models, a kernel appends the legs to those of the trip, and sets its arrival unless
the passenger is stranded.
"""

from typing import Any

from railcap.passengers.routing.router import NO_WAY, Records, Router
from railcap.passengers.routing.search import WALK_THERE, choose, follow, set_out, slot_at
from railcap.railway.arrays import NONE
from railcap.railway.kernels import inner_kernel

Record = Any
"""One entry of an array of records."""


@inner_kernel
def from_platform(
    day: Router, station: int, from_s: float, until_s: float, change_s: int, trip: Record, legs: Records
) -> float:
    """For the first of those who are there between the times. Gives until when the others fare the same."""
    board, until_s = set_out(day, station, from_s, until_s, change_s)
    if board == WALK_THERE:
        trip.arrival_s = (from_s + until_s) / 2 + day.stations[station].to_go_s
    elif board != NONE:
        trip.end_leg, trip.arrival_s = follow(day, board, legs, trip.end_leg)
    return until_s


@inner_kernel
def from_aboard(day: Router, board: int, at: int, time_s: int, trip: Record, legs: Records) -> None:
    """Plan again at this time, for one who boarded at one call and has not left the other yet."""
    calls, slots, stations = day.calls, day.slots, day.stations
    while not (calls[at].boarding or calls[at].alighting):
        at += 1
    trip.replanned_at = station = calls[at].station
    time_s = max(time_s, calls[at].arrival_s)
    slot = slot_at(slots, stations, station, time_s + stations[station].change_s)
    key, alight, then = choose(day, at, time_s, slot)
    if key == NO_WAY:
        alight = at
        while not calls[alight].alighting:
            alight += 1
    legs[trip.end_leg].board, legs[trip.end_leg].alight = board, alight
    trip.end_leg += 1
    if key != NO_WAY:
        if then == NONE:
            trip.arrival_s = max(time_s, calls[alight].arrival_s) + stations[calls[alight].station].to_go_s
        else:
            trip.end_leg, trip.arrival_s = follow(day, then, legs, trip.end_leg)
