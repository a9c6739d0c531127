"""A timetable as passengers see it: stations, the walks between them, and where to board and alight."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints, offsets, opens_run
from railcap.railway.connections import passenger_stations
from railcap.railway.model import compile_railway
from railcap.railway.network import flags
from railcap.railway.train_facts import FREIGHT, first_text
from railcap_contracts.capacity import Assumption
from railcap_contracts.clock import DAY_S, HOUR_S
from railcap_contracts.study import Study

NEVER = 1 << 30
"""A time after every other. It leaves room to add to it in 32 bits."""
LATEST_S = NEVER // 4
"""Of trains and demand, so that no walk or wait reaches NEVER."""


@dataclass(frozen=True, eq=False)
class PassengerTimetable:
    """A study's trains and calls have the numbers that railway.timetable gives them."""

    # Per station
    station_ids: list[str]
    station_names: list[str]
    change_s: Ints

    # Per point
    point_ids: list[str]
    station_of_point: Ints

    # Per walk, sorted by its start. Two walks in a row are listed as one too.
    walk_from: Ints
    walk_to: Ints
    walk_s: Ints

    # Per train
    train_ids: list[str]
    lines: list[str]
    categories: list[str]

    # Per call
    train: Ints
    point: Ints
    arrival_s: Ints
    departure_s: Ints
    stop: Flags
    boarding: Flags
    alighting: Flags
    onward: Flags
    """The train runs on to its next call, and has a stop left at which to alight."""

    assumptions: tuple[Assumption, ...] = ()

    @cached_property
    def station(self) -> Ints:
        return self.station_of_point[self.point]

    @cached_property
    def first_call(self) -> Ints:
        """Per train, with the number of calls as a last entry."""
        return offsets(self.train, len(self.train_ids))

    @cached_property
    def event_s(self) -> Ints:
        return np.column_stack([self.arrival_s, self.departure_s]).ravel()

    @cached_property
    def next_stop(self) -> Ints:
        """Per call that is left onward: the next at which anybody boards or alights."""
        return np.append(next_flagged(self.boarding | self.alighting)[1:], NONE)[: len(self.train)]

    @cached_property
    def hops(self) -> Ints:
        """The calls from which a train goes on to its next stop, by departure and then by number."""
        calls = np.flatnonzero(self.onward & (self.boarding | self.alighting))
        return calls[np.argsort(self.departure_s[calls], kind="stable")]

    @cached_property
    def scan_order(self) -> Ints:
        """The hops, in an order in which every journey's hops follow each other.

        Where neither a hop nor the change after it takes any time, a journey can use the hops of one second
        in any order. That second is then listed once more for each such hop.
        """
        hops = self.hops
        departure_s, end = self.departure_s[hops], self.next_stop[hops]
        instant = self.arrival_s[end] + self.change_s[self.station[end]] == departure_s
        seconds, counts = np.unique(departure_s[instant], return_counts=True)
        again = [
            np.tile(hops[slice(*np.searchsorted(departure_s, [second, second + 1]))], count)
            for second, count in zip(seconds, counts, strict=True)
        ]
        listed = np.concatenate([hops, *again])
        return listed[np.argsort(self.departure_s[listed], kind="stable")] if again else hops

    def is_after_midnight(self, from_s: Ints, until_s: Ints) -> Flags:
        """Where 0:30 means 24:30: trains still run then, and the first is over an hour off."""
        leave_s = self.departure_s[self.boarding]
        if not len(leave_s):
            return np.zeros(len(from_s), dtype=bool)
        return np.asarray((until_s + HOUR_S < leave_s.min()) & (from_s + DAY_S <= leave_s.max()))


def next_flagged(flag: Flags) -> Ints:
    """Per place: the first flagged one at or after it, or the number of places."""
    return np.minimum.accumulate(np.where(flag, np.arange(len(flag)), len(flag))[::-1])[::-1]


def service(train: Ints, runs: Flags, boarding: Flags, alighting: Flags) -> tuple[Flags, Flags, Flags]:
    """`boarding`, `alighting` and `onward`, for trains that come through the calls marked `runs`."""
    reached = runs & np.roll(runs, 1) & ~opens_run(train)
    alighting = alighting & reached
    onward = np.append(next_flagged(alighting) < next_flagged(~reached), False)[1:]
    return boarding & onward, alighting, onward


_made: WeakKeyDictionary[Study, PassengerTimetable] = WeakKeyDictionary()


def passenger_timetable(study: Study) -> PassengerTimetable:
    """Of a checked study. The result is kept while the study is."""
    if study not in _made:
        _made[study] = _compile(study)
    return _made[study]


def _compile(study: Study) -> PassengerTimetable:
    railway = compile_railway(study)
    network, calls = railway.network, railway.timetable
    main_point, station_of_point = np.unique(passenger_stations(study), return_inverse=True)

    given_s = study.points["min_transfer_s"].to_numpy(dtype=float)
    change_s = np.full(len(main_point), np.nan)
    np.fmax.at(change_s, station_of_point, given_s)

    categories = first_text(study, "category")
    is_freight = np.array([category.casefold() == FREIGHT for category in categories], dtype=bool)
    boarding, alighting = (
        calls.stop & ~is_freight[calls.train] & flags(study.timetable[column], True)[calls.row]
        for column in ("boarding", "alighting")
    )
    boarding, alighting, onward = service(calls.train, np.ones_like(calls.stop), boarding, alighting)

    station_of = dict(zip(network.point_ids, station_of_point.tolist(), strict=True))
    given_walks = zip(study.walks["from"], study.walks["to"], study.walks["time_s"], strict=True)
    joined = _shortest_walks((station_of[a], station_of[b], int(time_s)) for a, b, time_s in given_walks)
    walk_from, walk_to, walk_s = np.array(sorted(joined), dtype=np.int64).reshape(-1, 3).T.copy()

    served = np.unique(station_of_point[calls.point[boarding | alighting]])
    default_s, unset = study.settings.min_transfer_s, int(np.isnan(change_s[served]).sum())
    change_s = np.where(np.isnan(change_s), default_s, change_s)
    tight = zip(study.connections["point"], study.connections["transfer_s"], strict=True)
    too_tight = sum(time_s < change_s[station_of[point]] for point, time_s in tight)
    return PassengerTimetable(
        station_ids=[network.point_ids[point] for point in main_point],
        station_names=[network.names[point] for point in main_point],
        change_s=change_s.astype(np.int64),
        point_ids=network.point_ids,
        station_of_point=station_of_point,
        walk_from=walk_from,
        walk_to=walk_to,
        walk_s=walk_s,
        train_ids=calls.train_ids,
        lines=first_text(study, "line"),
        categories=categories,
        train=calls.train,
        point=calls.point,
        arrival_s=calls.arrival_s,
        departure_s=calls.departure_s,
        stop=calls.stop,
        boarding=boarding,
        alighting=alighting,
        onward=onward,
        assumptions=tuple(_assumed(unset, len(served), default_s, int(too_tight))),
    )


def _shortest_walks(walks: Iterable[tuple[int, int, int]]) -> Iterator[tuple[int, int, int]]:
    """Between every two stations that walks join, each way."""
    neighbours: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for one, other, time_s in walks:
        neighbours[one].append((other, time_s))
        neighbours[other].append((one, time_s))
    for start in neighbours:
        seen, queue = set(), [(0, start)]
        while queue:
            time_s, station = heapq.heappop(queue)
            if station not in seen:
                seen.add(station)
                if station != start:
                    yield start, station, time_s
                for other, more_s in neighbours[station]:
                    heapq.heappush(queue, (time_s + more_s, other))


def _assumed(unset: int, stations: int, default_s: int, too_tight: int) -> Iterator[Assumption]:
    if unset:
        text = f"Changing trains takes the study's {default_s} s ({unset:,} of {stations:,} stations)"
        yield Assumption(table="points", column="min_transfer_s", count=unset, text=text)
    if too_tight:
        text = (
            "Passengers need their station's min_transfer_s, so they miss a held connection whose transfer_s "
            f"is less ({too_tight:,} in the connections table); lower the station's"
        )
        yield Assumption(table="connections", column="transfer_s", count=too_tight, text=text)
