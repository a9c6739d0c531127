"""Which routes a train takes at a point: those that match its neighbours and its track.

A stay takes one route through the point, or a route in to a track and one out from it. Where several match,
the choice is a guess: the one that hinders the other trains least.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.network import Network
from railcap.railway.route_tables import RouteTable
from railcap.railway.stays import Stays
from railcap.railway.timetable import Timetable
from railcap_contracts.clock import DAY_S
from railcap_contracts.study import Study


class Need(NamedTuple):
    """What a stay asks of the routes. An end is NONE where the train starts or ends; a track may be empty."""

    origin: int
    destination: int
    track_in: str
    track_out: str
    stands: bool


class Way(NamedTuple):
    """A route in or through, and a route out. Either may be NONE."""

    route_in: int
    route_out: int
    track_in: str
    track_out: str


@dataclass(frozen=True, eq=False)
class RouteChoice:
    """Per call, for the stay that begins with it."""

    route_in: Ints
    route_out: Ints
    track_in: Ints
    track_out: Ints
    """Places in `track_names`. They differ if the vehicles are moved between two trains."""
    track_given: Flags
    assumed: Flags
    """More than one way matched."""
    track_names: list[str]
    """The first is empty, for a track that is not known."""
    unmet: dict[tuple[int, Need], list[int]]
    """By point and need: the stays that no routes serve."""


def ways_for(table: RouteTable, need: Need) -> list[Way]:
    """A train that stands takes separate routes in and out if it can, and one that passes a route through."""

    def matching(origin: int, destination: int, track: str) -> list[tuple[int, str]]:
        if origin == destination == NONE:
            return [(NONE, track)]
        return [
            (number, route.track or track)
            for number, route in enumerate(table.routes)
            if (route.origin, route.destination) == (origin, destination)
            and (not track or route.track in ("", track))
        ]

    moved = need.track_in != need.track_out
    separate = [
        Way(route_in, route_out, track_in or track_out, track_out or track_in)
        for route_in, track_in in matching(need.origin, NONE, need.track_in)
        for route_out, track_out in matching(NONE, need.destination, need.track_out)
        if moved or track_in == track_out or "" in (track_in, track_out)
    ]
    if moved or NONE in (need.origin, need.destination):
        return separate
    through = [
        Way(route, NONE, on, on) for route, on in matching(need.origin, need.destination, need.track_in)
    ]
    return (separate or through) if need.stands else (through or separate)


def choose_routes(
    study: Study, network: Network, timetable: Timetable, stays: Stays, tables: dict[int, RouteTable]
) -> RouteChoice:
    named = {route.track for table in tables.values() for route in table.routes}
    names = sorted({"", *named, *study.timetable["track"].unique()})
    given = np.append(pd.Index(names).get_indexer(pd.Index(study.timetable["track"])), 0)[timetable.row]
    onward = given[stays.leaves_as]
    track_in, track_out = np.where(given > 0, given, onward), np.where(onward > 0, onward, given)
    route_in, route_out = np.full((2, len(given)), NONE)
    choice = RouteChoice(
        route_in, route_out, track_in, track_out, track_in > 0, np.zeros(len(given), dtype=bool), names, {}
    )

    calls = stays.calls[np.isin(timetable.point[stays.calls], list(tables))]
    origin = np.append(network.arc_from, NONE)[timetable.arc_in[calls]]
    destination = np.append(network.arc_to, NONE)[timetable.arc[stays.leaves_as[calls]]]
    needs = (timetable.point[calls], origin, destination, track_in[calls], track_out[calls])
    alike: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for call, *key in np.column_stack([calls, *needs, stays.planned_s[calls] > 0]).tolist():
        alike[tuple(key)].append(call)

    options: dict[int, list[tuple[list[int], list[Way]]]] = defaultdict(list)
    for (point, comes, goes, first, last, stands), members in alike.items():
        need = Need(comes, goes, names[first], names[last], bool(stands))
        if ways := ways_for(tables[point], need):
            options[point].append((members, ways))
        else:
            choice.unmet[point, need] = members

    place = {name: number for number, name in enumerate(names)}
    for point, groups in options.items():
        for taking, way, assumed in _settle(tables[point], timetable, stays, groups):
            route_in[taking], route_out[taking], choice.assumed[taking] = way.route_in, way.route_out, assumed
            track_in[taking], track_out[taking] = place[way.track_in], place[way.track_out]
    return choice


def _settle(
    table: RouteTable, timetable: Timetable, stays: Stays, groups: list[tuple[list[int], list[Way]]]
) -> Iterator[tuple[list[int], Way, bool]]:
    """First the stays that have no choice, then the others as they arrive."""
    yield from ((calls, ways[0], False) for calls, ways in groups if len(ways) == 1)
    free = [(int(timetable.arrival_s[c]), c, ways) for calls, ways in groups if len(ways) > 1 for c in calls]
    if not free:
        return
    plan = _Plan(table, timetable, stays, sum(len(calls) for calls, _ in groups))
    for calls, ways in groups:
        for call in calls if len(ways) == 1 else ():
            plan.book(call, ways[0])
    for _, call, ways in sorted(free):
        way = min(ways, key=lambda way: plan.hindrance(call, way))
        plan.book(call, way)
        yield [call], way, True


class _Plan:
    """The tracks and routes that are taken so far at one point."""

    def __init__(self, table: RouteTable, timetable: Timetable, stays: Stays, count: int) -> None:
        self._table, self._timetable, self._stays = table, timetable, stays
        self._crossed = np.append(table.conflicts.sum(axis=1), 0).tolist()
        self._moves, self._count = np.empty((3, 2 * count), dtype=np.int64), 0
        self._stands: dict[str, Ints] = defaultdict(lambda: np.empty((2, 0), dtype=np.int64))

    def book(self, call: int, way: Way) -> None:
        stand, moves = self._spans(call, way)
        if way.track_in:
            self._stands[way.track_in] = np.column_stack([self._stands[way.track_in], stand])
        for move in moves:
            self._moves[:, self._count] = move
            self._count += 1

    def hindrance(self, call: int, way: Way) -> tuple[int, int, int]:
        """Seconds of overlap on its track, then on its routes, then how many routes it could block."""
        stand, moves = self._spans(call, way)
        taken = self._moves[:, : self._count]
        on_routes_s = sum(
            _overlap_s(taken[1:, self._table.conflicts[route, taken[0]]], begin_s, end_s)
            for route, begin_s, end_s in moves
        )
        crossed = self._crossed[way.route_in] + self._crossed[way.route_out]
        return _overlap_s(self._stands[way.track_in], *stand), on_routes_s, crossed

    def _spans(self, call: int, way: Way) -> tuple[tuple[int, int], list[tuple[int, int, int]]]:
        """When the track is taken, and each route."""
        set_s = arrival_s = int(self._timetable.arrival_s[call])
        departure_s = arrival_s + int(self._stays.planned_s[call])
        moves = []
        if way.route_in != NONE:
            route = self._table.routes[way.route_in]
            set_s -= 0 if route.through else route.occupation_s
            end_s = set_s + int(self._table.hold_s[way.route_in])
            moves.append((way.route_in, set_s, max(end_s, departure_s) if route.through else end_s))
        if way.route_out != NONE:
            moves.append((way.route_out, departure_s, departure_s + int(self._table.hold_s[way.route_out])))
        return (set_s, departure_s), moves


def _overlap_s(spans: Ints, begin_s: int, end_s: int) -> int:
    """With the spans of the nearest day, as the day repeats."""
    starts_s = (spans[0] - begin_s + DAY_S // 2) % DAY_S - DAY_S // 2
    ends_s = np.minimum(starts_s + spans[1] - spans[0], end_s - begin_s)
    return int(np.maximum(ends_s - np.maximum(starts_s, 0), 0).sum())
