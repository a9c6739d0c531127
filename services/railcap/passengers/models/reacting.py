"""Model 3 (Landex 8.2.5): passengers keep their planned stations until things go wrong, then plan again.

Until then they go by the timetable and by what has happened, and use nothing from the future. Things have
gone wrong when the passenger falls behind his planned journey, is carried past his stop or is put off.
"""

from railcap.passengers.models.informed import Record, from_aboard, from_platform
from railcap.passengers.models.records import (
    AS_PLANNED,
    CANCELLED,
    CARRIED_PAST,
    ENDED_EARLY,
    MISSED_CONNECTION,
    RODE_LONGER,
    WAITED,
)
from railcap.passengers.routing.router import Records, Router
from railcap.passengers.routing.search import first_second, slot_at, walk_between
from railcap.passengers.routing.timetable import NEVER
from railcap.railway.arrays import NONE
from railcap.railway.kernels import inner_kernel


@inner_kernel
def _wait(
    calls: Records, slots: Records, slot: int, leg: Record, due_ready_s: int, give_up_s: int
) -> tuple[int, int, int]:
    """The call that he boards, from this slot on, and the one at which he means to alight; or NONE.

    Another train is no worse than his own if, by their timetables, it gets there no later than his own
    still can. But until his own is overdue, he lets go those that his plan lets go.
    Also gives until when one who came later would do the same.
    """
    own, goal = calls[leg.board], calls[leg.alight]
    board, alight, same_until_s = NONE, NONE, NEVER
    while board == NONE and slots[slot].time_s <= give_up_s:
        other, now_s = slots[slot].call, slots[slot].time_s
        slot += 1
        if own.boarding and own.departure_s == now_s:
            board, alight, same_until_s = leg.board, leg.alight, min(same_until_s, now_s)
            break
        due_s = calls[other].due_departure_s
        latest_s = due_s + goal.due_arrival_s - min(now_s, own.due_departure_s)
        stop = other
        while not calls[stop].last:
            stop += 1
            if calls[stop].due_alighting:
                if calls[stop].due_arrival_s > latest_s:
                    break
                if calls[stop].station == goal.station:
                    in_plan = calls[other].due_boarding and due_ready_s <= due_s <= own.due_departure_s
                    if in_plan and now_s <= own.due_departure_s:
                        same_until_s = min(same_until_s, due_s)
                    else:
                        board, alight, same_until_s = other, stop, min(same_until_s, now_s)
                    break
    return board, alight, same_until_s


@inner_kernel
def _ride(
    calls: Records, board: int, alight: int, slack_s: int, threshold_s: int, destination: int
) -> tuple[int, int, int]:
    """The call at which he gets off or plans again, and why and when he does the latter.

    He is behind his plan once the train is more than `slack_s` behind its timetable.
    """
    at, watched, reason, moment_s = board, board, AS_PLANNED, NEVER
    patience_s = slack_s + threshold_s
    while True:
        at += 1
        call = calls[at]
        if reason == AS_PLANNED:
            while watched < at or not calls[watched].timed:
                watched += 1
            late_s = calls[watched].due_arrival_s + patience_s
            if call.arrival_s > late_s:
                reason, moment_s = RODE_LONGER, late_s
        if call.arrival_s >= moment_s:
            break
        if call.alighting and (at == alight or call.station == destination):
            reason = AS_PLANNED
            break
        if reason == AS_PLANNED:
            late_s = (call.due_departure_s if call.timed else calls[watched].due_arrival_s) + patience_s
            if not call.onward:
                reason, moment_s = ENDED_EARLY, call.arrival_s + threshold_s
            elif at == alight:
                reason, moment_s = CARRIED_PAST, call.arrival_s + threshold_s
            elif call.departure_s > late_s:
                reason, moment_s = RODE_LONGER, late_s
        if call.departure_s > moment_s or not call.onward:
            break
    return at, reason, moment_s


@inner_kernel
def react(
    day: Router,
    route: Records,
    origin: int,
    destination: int,
    from_s: float,
    until_s: float,
    threshold_s: int,
    trip: Record,
    legs: Records,
) -> float:
    """Travel the planned route. Gives until when those who come later fare the same."""
    calls, slots, stations, walks, _ = day
    if calls[route[0].board].cancelled:
        until_s = from_platform(day, origin, from_s, until_s, 0, trip, legs)
        trip.reason, trip.replanned_s, trip.replanned_at = CANCELLED, (from_s + until_s) / 2, origin
        return until_s
    station, reason, moment_s, change_s = origin, AS_PLANNED, NEVER, 0
    time_s = due_s = first_second(from_s, until_s)
    for leg in range(len(route)):
        own, goal = calls[route[leg].board], calls[route[leg].alight]
        walk_s = walk_between(stations, walks, station, own.station)
        way_s = max(walk_s, stations[station].change_s) if leg else walk_s
        station, moment_s = own.station, own.due_departure_s + threshold_s
        slot = slot_at(slots, stations, station, time_s + way_s)
        board, alight, same_until_s = _wait(calls, slots, slot, route[leg], due_s + way_s, moment_s)
        if leg == 0:
            until_s = min(until_s, float(same_until_s - walk_s))
        if board == NONE:
            has_left = leg > 0 and own.boarding and own.departure_s < time_s + way_s
            reason = MISSED_CONNECTION if has_left else WAITED
            break

        slack_s = goal.due_arrival_s - calls[alight].due_arrival_s
        at, reason, moment_s = _ride(calls, board, alight, slack_s, threshold_s, destination)
        station, time_s, due_s = calls[at].station, calls[at].arrival_s, goal.due_arrival_s
        goes_on = reason == AS_PLANNED and station != destination and leg + 1 < len(route)
        if goes_on and calls[route[leg + 1].board].cancelled:
            reason, moment_s, goes_on = CANCELLED, time_s, False
        if reason != AS_PLANNED and (calls[at].onward or time_s >= moment_s):
            trip.reason, trip.replanned_s = reason, moment_s
            from_aboard(day, board, at, moment_s, trip, legs)
            return until_s
        legs[trip.end_leg].board, legs[trip.end_leg].alight = board, at
        trip.end_leg += 1
        if not goes_on:
            change_s = max(0, time_s + stations[station].change_s - moment_s)
            break
    if reason == AS_PLANNED:
        trip.arrival_s = time_s + stations[station].to_go_s
    else:
        trip.reason, trip.replanned_s, trip.replanned_at = reason, moment_s, station
        from_platform(day, station, float(moment_s), float(moment_s), change_s, trip, legs)
    return until_s
