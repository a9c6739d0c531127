"""Questions about many pairs of stations at once."""

import numpy as np
from numpy.typing import NDArray

from railcap.passengers.routing.realized import realized_from_times
from railcap.passengers.routing.router import Router, lay_out
from railcap.passengers.routing.search import first_train, search
from railcap.passengers.routing.timetable import NEVER, PassengerTimetable
from railcap.railway.arrays import NONE, Flags, Ints, offsets
from railcap.railway.kernels import kernel
from railcap_contracts.clock import DAY_S

Times = NDArray[np.int32]

_LANES = 64
"""Origins that are scanned side by side, so that the processor treats many in one instruction."""
_LOOK_UP_EVERY = 2048


def earliest_arrivals(timetable: PassengerTimetable, time_s: int, origins: Ints | None = None) -> Times:
    """By origin and station: the earliest arrival of one who is ready at this time, or NEVER."""
    count = len(timetable.station_ids)
    origins = np.arange(count) if origins is None else np.ascontiguousarray(origins, dtype=np.int64)
    hops = timetable.scan_order
    arrivals = np.empty((len(origins), count), dtype=np.int32)
    _scan_forward(
        hops[np.searchsorted(timetable.departure_s[hops], time_s) :],
        (timetable.next_stop, timetable.train, timetable.station, timetable.arrival_s, timetable.departure_s),
        (timetable.boarding, timetable.alighting),
        (timetable.change_s, offsets(timetable.walk_from, count), timetable.walk_to, timetable.walk_s),
        len(timetable.train_ids),
        origins,
        int(time_s),
        arrivals,
    )
    return arrivals


@kernel
def _scan_forward(
    hops: Ints,
    calls: tuple[Ints, Ints, Ints, Ints, Ints],
    open_for: tuple[Flags, Flags],
    stations: tuple[Ints, Ints, Ints, Ints],
    trains: int,
    origins: Ints,
    time_s: int,
    arrivals: Times,
) -> None:
    """A connection scan, which ends when no later hop can improve on anything."""
    next_stop, train, station, arrival_s, departure_s = calls
    boarding, alighting = open_for
    change_s, first_walk, walk_to, walk_s = stations
    arrived = np.empty((len(change_s), _LANES), np.int32)
    ready = np.empty((len(change_s), _LANES), np.int32)
    boarded = np.empty((trains, _LANES), np.int32)
    never = np.int32(NEVER)
    for first in range(0, len(origins), _LANES):
        arrived.fill(NEVER)
        ready.fill(NEVER)
        boarded.fill(NEVER)
        for lane in range(_LANES):
            origin = origins[min(first + lane, len(origins) - 1)]
            arrived[origin, lane] = ready[origin, lane] = time_s
            for walk in range(first_walk[origin], first_walk[origin + 1]):
                arrived[walk_to[walk], lane] = ready[walk_to[walk], lane] = time_s + walk_s[walk]
        # Every station before this one has its final arrivals.
        settled = 0
        for hop in range(len(hops)):
            call, end = np.int32(hops[hop]), next_stop[hops[hop]]
            each, start, leaves_s = train[call], station[call], np.int32(departure_s[call])
            if hop % _LOOK_UP_EVERY == 0:
                while settled < len(change_s) and arrived[settled].max() <= leaves_s:
                    settled += 1
                if settled == len(change_s):
                    break
            if boarding[call]:
                for lane in range(_LANES):
                    at = call if ready[start, lane] <= leaves_s else never
                    boarded[each, lane] = min(boarded[each, lane], at)
            if alighting[end]:
                stop = station[end]
                # The stop itself, and then each walk from it.
                for walk in range(first_walk[stop] - 1, first_walk[stop + 1]):
                    to, more_s = (stop, 0) if walk < first_walk[stop] else (walk_to[walk], walk_s[walk])
                    there_s = np.int32(arrival_s[end] + more_s)
                    ready_s = np.int32(arrival_s[end] + max(more_s, change_s[stop]))
                    for lane in range(_LANES):
                        aboard = boarded[each, lane] <= call
                        arrived[to, lane] = min(arrived[to, lane], there_s if aboard else never)
                        ready[to, lane] = min(ready[to, lane], ready_s if aboard else never)
        for lane in range(min(_LANES, len(origins) - first)):
            for to in range(len(change_s)):
                arrivals[first + lane, to] = arrived[to, lane]


def service_hours(timetable: PassengerTimetable, origin: Ints, destination: Ints) -> tuple[Ints, Ints]:
    """Per pair of stations: when its first and its last best journey leave, or NONE where it has none.

    A pair that a walk joins is served all day.
    """
    router, scan = lay_out(realized_from_times(timetable))
    hours = np.full((2, len(origin)), NONE)
    order = np.argsort(destination, kind="stable")
    ends, starts = np.unique(destination[order], return_index=True)
    for end, pairs in zip(ends.tolist(), np.split(order, starts[1:]), strict=False):
        search(router, scan, end)
        _note_hours(router, origin[pairs].astype(np.int64), pairs, hours)
    return hours[0], hours[1]


@kernel
def _note_hours(router: Router, origin: Ints, pairs: Ints, hours: Ints) -> None:
    for at in range(len(pairs)):
        last_s = -NEVER
        first_s = leave_s = first_train(router, origin[at], last_s, last_s)[2]
        while leave_s != NEVER:
            last_s = leave_s
            leave_s = first_train(router, origin[at], last_s + 1, last_s + 1)[2]
        if router.stations[origin[at]].to_go_s != NONE:
            first_s, last_s = 0, max(last_s, DAY_S)
        if last_s >= 0:
            hours[0, pairs[at]], hours[1, pairs[at]] = max(first_s, 0), last_s
