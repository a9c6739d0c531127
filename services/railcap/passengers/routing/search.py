"""The best journeys to one destination, from everywhere and at all times: a backward connection scan.

A journey's cost is linear in its times, so the best way on from a train or a platform is the same for
everybody who is there. One pass over the hops, latest first, finds them all, and journeys are then read
off by pointer. Ties go to fewer changes, then to the later departure, then to changing at the first chance.
"""

import math

from railcap.passengers.routing.router import CHANGES, NO_WAY, Records, Router, Scan
from railcap.passengers.routing.timetable import NEVER
from railcap.railway.arrays import NONE
from railcap.railway.kernels import inner_kernel, kernel
from railcap.railway.prefetching import prefetch

WALK_THERE = -2
"""In place of a call to board: walk to the destination."""
_AHEAD = 16


@inner_kernel
def slot_at(slots: Records, stations: Records, station: int, time_s: int) -> int:
    """The station's first departure at or after the time."""
    here = stations[station]
    # Questions come by time of day, so the last answer is seldom far off.
    slot = here.last_asked
    while slots[slot].time_s < time_s:
        slot += 1
    while slot > here.first_slot and slots[slot - 1].time_s >= time_s:
        slot -= 1
    here.last_asked = slot
    return int(slot)


@inner_kernel
def walk_between(stations: Records, walks: Records, start: int, end: int) -> int:
    """Seconds, between stations that are the same or joined by a walk."""
    time_s = 0
    for walk in range(stations[start].first_walk, stations[start + 1].first_walk):
        if walks[walk].to == end:
            time_s = walks[walk].time_s
    return time_s


@inner_kernel
def choose(router: Router, at: int, time_s: int, slot: int) -> tuple[int, int, int]:
    """The `key`, `exit` and `then` of a passenger who is aboard at this call, and can get off at this time.

    `slot` is the first departure there that he could change to.
    """
    calls, slots, stations, walks, prices = router
    call = calls[at]
    key, then = NO_WAY, NONE
    station = stations[call.station]
    if call.alighting:
        if station.to_go_s != NONE:
            late_s = max(0, call.arrival_s - call.due_arrival_s)
            key = prices.riding * time_s + prices.changing * station.to_go_s + prices.lateness * late_s
        change = (prices.riding - prices.changing) * time_s + prices.change
        if slots[slot].change_call != NONE and slots[slot].change_key + change < key:
            key, then = slots[slot].change_key + change, slots[slot].change_call
        for walk in range(station.first_walk, stations[call.station + 1].first_walk):
            ready_s = time_s + max(walks[walk].time_s, station.change_s)
            there = slots[slot_at(slots, stations, walks[walk].to, ready_s)]
            if there.change_call != NONE and there.change_key + change < key:
                key, then = there.change_key + change, there.change_call
    leave = at
    if call.key < key:
        key, leave, then = call.key, call.exit, call.then
    return key, leave, then


@kernel
def search(router: Router, scan: Scan, destination: int) -> None:
    """Label every call and slot for this destination."""
    calls, slots, stations, walks, prices = router
    for station in range(len(stations)):
        stations[station].to_go_s = NONE
    stations[destination].to_go_s = 0
    for walk in range(stations[destination].first_walk, stations[destination + 1].first_walk):
        stations[walks[walk].to].to_go_s = walks[walk].time_s
    # Otherwise each label is written before it is read.
    if scan.repeats:
        for slot in range(len(slots)):
            slots[slot].change_key, slots[slot].change_call = NO_WAY, NONE

    for hop in range(len(scan.hops)):
        # Hops in order of time lie far apart in memory.
        ahead = min(hop + _AHEAD, len(scan.hops) - 1)
        prefetch(calls[scan.hops[ahead]])
        prefetch(slots[scan.slots[ahead]])
        number, slot = scan.hops[hop], scan.slots[hop]
        call = calls[number]
        end = calls[call.next_stop]
        if end.station == destination and end.alighting:
            late_s = max(0, end.arrival_s - end.due_arrival_s)
            call.key = prices.riding * end.arrival_s + prices.lateness * late_s
            call.exit, call.then = call.next_stop, NONE
        else:
            call.key, call.exit, call.then = choose(router, call.next_stop, end.arrival_s, end.change_slot)
        if slot != NONE:
            here, later = slots[slot], slots[slot + 1]
            here.change_key, here.change_call = later.change_key, later.change_call
            here.wait_key, here.wait_call = later.wait_key, later.wait_call
            if call.key != NO_WAY:
                key = call.key + (prices.changing - prices.riding) * call.departure_s
                if key < here.change_key:
                    here.change_key, here.change_call = key, number
                key = call.key + (prices.waiting - prices.riding) * call.departure_s
                if key < here.wait_key:
                    here.wait_key, here.wait_call = key, number


@inner_kernel
def first_train(router: Router, station: int, now_s: int, ready_s: int) -> tuple[int, int, int]:
    """The best journey by train for one who can leave the station now, and board from `ready_s`.

    Gives its key, counted as if waiting from time 0, the call that it boards and when it leaves the station.
    """
    calls, slots, stations, walks, prices = router
    best = slots[slot_at(slots, stations, station, ready_s)]
    key, board = best.wait_key, best.wait_call
    leave_s = NEVER if board == NONE else calls[board].departure_s
    for walk in range(stations[station].first_walk, stations[station + 1].first_walk):
        walk_s = walks[walk].time_s
        there = slots[slot_at(slots, stations, walks[walk].to, max(now_s + walk_s, ready_s))]
        if there.wait_call != NONE:
            other = there.wait_key + (prices.changing - prices.waiting) * walk_s
            other_s = calls[there.wait_call].departure_s - walk_s
            if other < key or (other == key and other_s > leave_s):
                key, board, leave_s = other, there.wait_call, other_s
    return key, board, leave_s


@inner_kernel
def first_second(from_s: float, until_s: float) -> int:
    """Of passengers who come evenly, none is in time for a train at the very start."""
    return math.floor(from_s) + (from_s < until_s)


@inner_kernel
def set_out(router: Router, station: int, from_s: float, until_s: float, change_s: int) -> tuple[int, float]:
    """What the first of those who come between these times do, and until when the others do the same.

    They board a call, WALK_THERE, or have NONE to take. They need `change_s` before they can board.
    """
    now_s = first_second(from_s, until_s)
    key, board, leave_s = first_train(router, station, now_s, now_s + change_s)
    last_s = float(leave_s)
    walk_s = router.stations[station].to_go_s
    if walk_s != NONE:
        # Walking costs the same at any time, and the train less the nearer it is.
        even_s = (key - key % CHANGES - router.prices.changing * walk_s) / router.prices.waiting
        if from_s < even_s or until_s == even_s:
            board, last_s = WALK_THERE, even_s
    return board, min(last_s, until_s)


@inner_kernel
def follow(router: Router, board: int, legs: Records, count: int) -> tuple[int, int]:
    """Append the best journey from this call to the legs. Gives their new count, and its arrival."""
    calls, alight = router.calls, board
    while board != NONE:
        alight = calls[board].exit
        legs[count].board, legs[count].alight = board, alight
        board, count = calls[board].then, count + 1
    return count, calls[alight].arrival_s + router.stations[calls[alight].station].to_go_s
