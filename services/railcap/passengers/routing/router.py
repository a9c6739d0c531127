"""A timetable laid out for the search, with room for what it finds out about one destination at a time."""

from dataclasses import astuple, dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from railcap.passengers.routing.realized import Realized
from railcap.passengers.routing.timetable import LATEST_S, NEVER, next_flagged
from railcap.railway.arrays import NONE, Ints, offsets
from railcap_contracts.faults import InputError

Records = NDArray[Any]

CHANGES = 1024
"""A key is a cost times this, plus the number of changes, so that one comparison ranks by both."""
NO_WAY = 1 << 60
_PARTS = 1000
"""Weights are kept in thousandths. Costs are whole numbers, and equal ones are exactly equal."""


@dataclass(frozen=True)
class Weights:
    """What a second costs a group of passengers. With the defaults the best journey arrives earliest."""

    waiting: float = 1
    """Before the first train."""
    riding: float = 1
    changing: float = 1
    """Between trains, and walking."""
    delay: float = 1
    """Each second that the last train arrives behind its own timetable adds this, less one."""
    change_penalty_s: float = 0


class Prices(NamedTuple):
    """Weights, in the units of a key."""

    waiting: int
    riding: int
    changing: int
    lateness: int
    change: int


def _record(wide: str, narrow: str = "", flags: str = "") -> np.dtype[np.void]:
    """The search is bound by memory, so the large arrays have narrow fields."""
    kinds = (("i8", wide), ("i4", narrow), ("?", flags))
    return np.dtype([(name, kind) for kind, names in kinds for name in names.split()], align=True)


# `key` is the cost of leaving the call aboard, counted as if riding from time 0. The best journey from there
# alights at `exit` and then boards `then`, or is over if that is NONE. `reach` is the last call of the ride.
# What is `due` is what the timetable promised. A call is `timed` if passengers know when it is due.
CALL = _record(
    "key",
    "exit then next_stop change_slot station train reach arrival_s departure_s due_arrival_s due_departure_s",
    "boarding alighting onward due_boarding due_alighting timed last cancelled",
)
# The departures of each station by time, and one more at NEVER. For a passenger who can take this one or any
# later, each has the best: priced for those who change, and for those who set out.
SLOT = _record("change_key wait_key", "change_call wait_call time_s call")
# `to_go_s` is the walk to the destination, or NONE.
STATION = _record("to_go_s change_s first_walk first_slot last_asked")
WALK = _record("to time_s")


class Router(NamedTuple):
    calls: Records
    slots: Records
    stations: Records
    """With a last entry that ends the ranges."""
    walks: Records
    prices: Prices


class Scan(NamedTuple):
    """The hops in the order of the search, latest first."""

    hops: Ints
    slots: Ints
    """The slot of each, or NONE where nobody may board."""
    repeats: bool


def prices_of(weights: Weights) -> Prices:
    """Weights are at most 100. One of 0 is taken as a thousandth, so that the sooner journey wins a tie."""
    *of_times, penalty = (round(each * _PARTS) * CHANGES for each in astuple(weights))
    waiting, riding, changing, delay = (max(price, CHANGES) for price in of_times)
    return Prices(waiting, riding, changing, delay - _PARTS * CHANGES, penalty + 1)


def lay_out(realized: Realized) -> tuple[Router, Scan]:
    day = realized.timetable
    if np.abs(day.event_s).max(initial=0) > LATEST_S:
        raise InputError("A train has a time that is years from the service day.")
    count = len(day.station_ids)
    leaving = day.hops[day.boarding[day.hops]]
    slot_station = np.concatenate([day.station[leaving], np.arange(count)])
    by_station = np.argsort(slot_station, kind="stable")
    slots = np.zeros(len(by_station), SLOT)
    slots["call"] = np.append(leaving, np.full(count, NONE))[by_station]
    slots["time_s"] = np.append(day.departure_s, NEVER)[slots["call"]]
    slots["change_key"] = slots["wait_key"] = NO_WAY
    slots["change_call"] = slots["wait_call"] = NONE
    slot_of_call = np.full(len(day.train) + 1, NONE)
    slot_of_call[slots["call"]] = np.arange(len(slots))

    calls = _calls(realized)
    ready_s = day.arrival_s + day.change_s[day.station]
    slot_keys = (slot_station[by_station] << 32) + slots["time_s"]
    calls["change_slot"] = np.searchsorted(slot_keys, (day.station << 32) + ready_s)

    stations = np.zeros(count + 1, STATION)
    stations["change_s"][:-1] = day.change_s
    stations["first_walk"] = offsets(day.walk_from, count)
    stations["first_slot"] = stations["last_asked"] = offsets(slot_station, count)
    walks = np.zeros(len(day.walk_to), WALK)
    walks["to"], walks["time_s"] = day.walk_to, day.walk_s

    hops = day.scan_order[::-1].copy()
    router = Router(calls, slots, stations, walks, prices_of(Weights()))
    return router, Scan(hops, slot_of_call[hops], len(hops) > len(day.hops))


def _calls(realized: Realized) -> Records:
    day, planned, call_of = realized.timetable, realized.planned, realized.call_of
    calls = np.zeros(len(day.train), CALL)
    for name in (
        "next_stop",
        "arrival_s",
        "departure_s",
        "station",
        "train",
        "boarding",
        "alighting",
        "onward",
    ):
        calls[name] = getattr(day, name)
    calls["key"], calls["reach"] = NO_WAY, next_flagged(~day.onward)
    calls["last"][day.first_call[1:] - 1] = True
    calls["cancelled"] = realized.cancelled[day.train]

    # An added train is announced as it runs. A call off a train's route is due as it happens.
    is_added = day.train >= len(planned.train_ids)
    calls["due_arrival_s"], calls["due_departure_s"] = day.arrival_s, day.departure_s
    calls["due_alighting"] = day.alighting & is_added
    for name in ("arrival_s", "departure_s", "boarding", "alighting"):
        calls[f"due_{name}"][call_of] = getattr(planned, name)
    calls["timed"] = calls["due_boarding"] | calls["due_alighting"]
    return calls
