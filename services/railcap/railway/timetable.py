"""The timetable as arrays, with a call for every point that a train stops at or passes.

Trains are numbered by first departure and id, so the order of the study's rows has no say. A train's calls
are adjacent and in running order. Call n has two events: its arrival, 2n, and its departure, 2n + 1.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Flags, Floats, Ints, offsets, opens_run, ranges
from railcap.railway.network import Network, flags
from railcap.railway.routing import Router
from railcap.railway.running_times import FastestRun
from railcap.railway.train_runs import fastest_runs, train_vehicles
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.study import Study


@dataclass(frozen=True, eq=False)
class Timetable:
    # Per train
    train_ids: list[str]
    first_call: Ints
    """With the number of calls as a last entry."""
    length_m: Floats
    fastest: dict[int, FastestRun]
    """For trains that name a vehicle."""

    # Per call
    train: Ints
    point: Ints
    arrival_s: Ints
    departure_s: Ints
    stop: Flags
    arc: Ints
    """The arc on which the train leaves, or NONE at its last call."""
    coupled: Flags
    """The train leaves as part of another, and takes no track of its own."""
    row: Ints
    """The call's place in the study's timetable, or NONE for a point that was left out."""

    @cached_property
    def last_call(self) -> Ints:
        return self.first_call[1:] - 1

    @cached_property
    def arc_in(self) -> Ints:
        """Per call: the arc on which the train arrives, or NONE at its first call."""
        return np.roll(self.arc, 1)

    @cached_property
    def runs(self) -> Ints:
        """The calls from which a train runs over a link on its own."""
        return np.flatnonzero((self.arc != NONE) & ~self.coupled)

    @cached_property
    def stands(self) -> Flags:
        """Per call: the train stops, or is given time to wait."""
        return self.stop | (self.arrival_s < self.departure_s)

    @cached_property
    def event_s(self) -> Ints:
        return np.column_stack([self.arrival_s, self.departure_s]).ravel()


def compile_timetable(study: Study, network: Network) -> Timetable:
    """Raises InputError where the links give a train no way from one of its points to the next,
    or its vehicle cannot make the run.
    """
    table = study.timetable
    arrival_s = table["arrival"].fillna(table["departure"]).to_numpy(dtype=float)
    departure_s = table["departure"].fillna(table["arrival"]).to_numpy(dtype=float)
    train_ids, train = _number_trains(table, departure_s)
    rows = np.argsort(train, kind="stable")
    point = pd.Index(study.points["id"]).get_indexer(pd.Index(table["point"]))[rows]
    is_last = np.roll(opens_run(train[rows]), -1)

    arc, listed = _ways(study, network, rows, point, is_last)
    is_listed = opens_run(listed)
    row = rows[listed]
    call_point = np.where(is_listed, point[listed], network.arc_from[arc] if len(network.arc_from) else 0)
    first_call, stop = offsets(train[row], len(train_ids)), is_listed & flags(table["stop"], True)[row]

    length_m = np.full(len(train_ids), np.nan)
    np.fmax.at(length_m, train, table["length_m"].to_numpy(dtype=float))
    vehicles = train_vehicles(study, train, length_m)
    length_m[list(vehicles)] = [vehicle.length_m for vehicle in vehicles.values()]
    stands = stop | (is_listed & (arrival_s < departure_s)[row])
    fastest = fastest_runs(network, vehicles, train_ids, first_call, arc, stands)

    # Whole millimetres or microseconds keep the sums exact, whatever trains come before.
    weight = np.append(np.rint(network.length_km * 1e6).astype(np.int64), 0)[arc // 2]
    for each, run in fastest.items():
        weight[first_call[each] : first_call[each + 1] - 1] = np.rint(run.running_s * 1e6)
    times = _spread(np.where(is_listed, arrival_s[row], np.nan), departure_s[row], np.cumsum(weight) - weight)
    return Timetable(
        train_ids=train_ids,
        first_call=first_call,
        length_m=np.where(np.isnan(length_m), study.settings.blocking.train_length_m, length_m),
        fastest=fastest,
        train=train[row],
        point=call_point,
        arrival_s=times[0],
        departure_s=times[1],
        stop=stop,
        arc=arc,
        coupled=(table["coupled_to"] != "").to_numpy()[row] & (arc != NONE),
        row=np.where(is_listed, row, NONE),
    )


def _number_trains(table: pd.DataFrame, departure_s: Floats) -> tuple[list[str], Ints]:
    by_id, ids = pd.factorize(table["train"], sort=True)
    start_s = np.full(len(ids), np.inf)
    np.fmin.at(start_s, by_id, departure_s)
    order = np.argsort(start_s, kind="stable")
    return ids[order].tolist(), np.argsort(order)[by_id]


def _ways(study: Study, network: Network, rows: Ints, point: Ints, is_last: Flags) -> tuple[Ints, Ints]:
    """Per call: the arc that leaves it, and the listed row that it is or follows."""
    points = len(network.point_ids)
    hops, first_use, hop = np.unique(
        np.where(is_last, NONE, point * points + np.roll(point, -1)), return_index=True, return_inverse=True
    )
    router = Router(network)
    ways, faults = [], []
    for ends, use in zip(hops.tolist(), first_use.tolist(), strict=True):
        way = [NONE] if ends == NONE else router.way(*divmod(ends, points))
        if way is None:
            start, end = (network.point_ids[index] for index in divmod(ends, points))
            row = rows[use + 1]
            cause = f"the links give train {study.timetable['train'].iloc[row]} no way from {start} to {end}"
            file, number = study.file_of("timetable"), int(study.timetable.index[row])
            faults.append(Fault(cause=cause, file=file, row=number, column="point"))
        ways.append(way or [])
    if faults:
        raise InputError(sorted(faults, key=lambda fault: fault.row or 0))
    sizes = np.array([len(way) for way in ways], dtype=np.int64)
    places, listed = ranges((np.cumsum(sizes) - sizes)[hop], sizes[hop])
    return np.array([arc for way in ways for arc in way], dtype=np.int64)[places], listed


def _spread(arrival_s: Floats, departure_s: Floats, along: Ints) -> tuple[Ints, Ints]:
    """Arrivals and departures, with passing times filled in where the arrival is NaN.

    They are spread by `along`: the distance, or the minimum running time of a train with a vehicle.
    """
    timed = ~np.isnan(arrival_s)
    known, passed = np.flatnonzero(timed), np.flatnonzero(~timed)
    slot = np.searchsorted(known, passed)
    before, after = known[slot - 1], known[slot]
    share = (along[passed] - along[before]) / (along[after] - along[before])
    arrival_s, departure_s = arrival_s.copy(), departure_s.copy()
    passing_s = departure_s[before] + np.rint(share * (arrival_s[after] - departure_s[before]))
    arrival_s[passed] = departure_s[passed] = passing_s
    return arrival_s.astype(np.int64), departure_s.astype(np.int64)
