"""Which train made a passenger late."""

from railcap.passengers.models.informed import Record
from railcap.passengers.models.keeping import serves
from railcap.passengers.routing.router import Records, Router
from railcap.passengers.routing.search import walk_between
from railcap.railway.kernels import inner_kernel


@inner_kernel
def blame(day: Router, route: Records, trip: Record, legs: Records) -> None:
    """The first train to break the planned route: by failing a stop, leaving early or losing a connection.

    If the route held, it is the route's last train if that was late, or else the first late train taken.
    """
    calls, _, stations, walks, _ = day
    for leg in range(len(route)):
        own = calls[route[leg].board]
        trip.blamed_train = own.train
        if not serves(calls, route[leg].board, route[leg].alight):
            return
        taken = False
        for ride in range(trip.first_leg, trip.end_leg):
            taken |= calls[legs[ride].board].train == own.train
        if taken:
            continue
        if leg == 0:
            if own.departure_s < own.due_departure_s:
                return
            continue
        feeder = calls[route[leg - 1].alight]
        walk_s = walk_between(stations, walks, feeder.station, own.station)
        ready_s = feeder.arrival_s + max(walk_s, stations[feeder.station].change_s)
        if own.departure_s < ready_s:
            trip.missed_from, trip.missed_to = route[leg - 1].alight, route[leg].board
            if ready_s > own.due_departure_s:
                trip.blamed_train = feeder.train
            return
    end = calls[route[-1].alight]
    if end.arrival_s <= end.due_arrival_s:
        for ride in range(trip.first_leg, trip.end_leg):
            end = calls[legs[ride].alight]
            trip.blamed_train = end.train
            if end.arrival_s > end.due_arrival_s:
                return
