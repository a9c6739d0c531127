"""One point over one period, as the rows of a result."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.model import Railway
from railcap.utilization.stations import growth
from railcap.utilization.stations.complexity import relation
from railcap.utilization.stations.nodes import Node, occupation_with, route_nodes
from railcap.utilization.stations.peak import busiest_start_s, fullest_start_s
from railcap.utilization.stations.platforms import covered_s, movement_times_s, stands_at, touching
from railcap.utilization.stations.traffic import Traffic, traffic_in, within
from railcap_contracts.stations import RouteFigure, RouteNode, RoutePair, TrackFigure, TrackUse


@dataclass(frozen=True)
class Terms:
    """What a point is judged by."""

    start_s: int | None
    """None for its own peak."""
    window_s: int
    quality_pct: float
    limit_pct: float


class Station:
    def __init__(self, railway: Railway, point: int, calls: Ints, terms: Terms) -> None:
        """`calls` begin the point's stays."""
        self.railway, self.point, self.calls, self.terms = railway, point, calls, terms
        self.id, self.window_s = railway.network.point_ids[point], terms.window_s
        self.stands = stands_at(railway, point, calls)
        self.movements_s = movement_times_s(railway, calls)
        table = railway.interlocking.tables.get(point)
        self._nodes: list[Node] = route_nodes(table) if table else []
        if terms.start_s is not None:
            self.start_s = terms.start_s
        elif table:
            self.start_s = fullest_start_s(
                railway.interlocking, point, self._nodes, self.stands, self.window_s
            )
        else:
            self.start_s = busiest_start_s(self.movements_s, self.window_s)
        self.traffic = traffic_in(railway.interlocking, point, self.start_s, self.window_s) if table else None

    def during(self, time_s: Ints) -> Flags:
        return within(time_s, self.start_s, self.window_s)

    def covered_s(self, begin_s: Ints, end_s: Ints) -> int:
        return int(covered_s(begin_s, end_s, np.array([self.start_s]), self.window_s)[0])

    @cached_property
    def nodes(self) -> list[RouteNode]:
        if not (traffic := self.traffic):
            return []
        rows = []
        for node in self._nodes:
            occupied_s = occupation_with(traffic.table, node, traffic.counts.astype(float), traffic.headway_s)
            rows.append(
                RouteNode(
                    point=self.id,
                    name=node.name,
                    elements=node.elements,
                    routes=tuple(traffic.table.routes[route].name for route in node.routes),
                    moves=int(traffic.counts[node.routes].sum()),
                    occupation_s=round(occupied_s, 2),
                    consumption_pct=self._consumption_pct(occupied_s),
                )
            )
        return rows

    @cached_property
    def tracks(self) -> list[TrackFigure]:
        stands, names = self.stands, self.railway.interlocking.choice.track_names
        named = {names[track] for track in np.unique(stands.track)}
        if self.traffic:
            named |= {route.track for route in self.traffic.table.routes if not route.internal}
        rows = []
        for name in sorted(named - {""}, key=lambda name: (len(name), name)):
            on = stands.track == names.index(name)
            arrives = on & self.during(stands.arrival_s)
            occupied_s = self.covered_s(stands.set_s[on], stands.freed_s[on])
            rows.append(
                TrackFigure(
                    point=self.id,
                    track=name,
                    trains=int(arrives.sum()),
                    assumed_trains=int((arrives & stands.assumed).sum()),
                    standing_s=self.covered_s(stands.arrival_s[on], stands.departure_s[on]),
                    occupation_s=occupied_s,
                    consumption_pct=self._consumption_pct(occupied_s) if self.traffic else None,
                )
            )
        return rows

    def uses(self) -> Iterator[TrackUse]:
        stands, timetable = self.stands, self.railway.timetable
        spans, days_s = touching(stands.set_s, stands.departure_s, self.start_s, self.window_s)
        for at in np.argsort(stands.arrival_s[spans] + days_s, kind="stable"):
            stand, shift_s = spans[at], days_s[at]
            yield TrackUse(
                point=self.id,
                track=self.railway.interlocking.choice.track_names[stands.track[stand]] or None,
                train=timetable.train_ids[timetable.train[stands.call[stand]]],
                leaves_as=timetable.train_ids[timetable.train[stands.leaves_as[stand]]],
                set_s=stands.set_s[stand] + shift_s,
                arrival_s=stands.arrival_s[stand] + shift_s,
                departure_s=stands.departure_s[stand] + shift_s,
                assumed=bool(stands.assumed[stand]),
            )

    def routes(self) -> Iterator[RouteFigure]:
        if not (traffic := self.traffic):
            return
        railway, table = self.railway, traffic.table
        moves, ids = railway.interlocking.moves, [*railway.network.point_ids, None]
        taken, shunts = moves.route[traffic.moves], moves.shunt[traffic.moves] != NONE
        stay = railway.stays.arrived_as[moves.event[traffic.moves] // 2]
        assumed = railway.interlocking.choice.assumed[stay] & ~shunts

        places = self._places(traffic)
        permitted_s = self.window_s * self.terms.limit_pct / (100 + self.terms.quality_pct)
        shares = growth.joint_growth(traffic, places, permitted_s)
        for number, route in enumerate(table.routes):
            repeats = table.possible[number, number]
            spare, stop = (
                growth.spare_moves(traffic, places, number, permitted_s) if repeats else (None, None)
            )
            yield RouteFigure(
                point=self.id,
                route=route.name,
                from_=ids[route.origin],
                to=ids[route.destination],
                track=route.track or None,
                elements=tuple(sorted(route.elements)),
                occupation_s=route.occupation_s,
                moves=int(traffic.counts[number]),
                shunting_moves=int((shunts & (taken == number)).sum()),
                assumed_moves=int((assumed & (taken == number)).sum()),
                spare_moves=spare,
                limited_by=stop,
                growth_pct=round(100 * float(shares[number]), 1) if traffic.counts[number] else None,
            )

    def route_pairs(self) -> Iterator[RoutePair]:
        if not self.traffic:
            return
        table = self.traffic.table
        for first, second in np.argwhere(table.conflicts | ~table.possible).tolist():
            one, other = table.routes[first], table.routes[second]
            yield RoutePair(
                point=self.id,
                first=one.name,
                second=other.name,
                relation=relation(one, other) if table.conflicts[first, second] else None,
                possible=bool(table.possible[first, second]),
                headway_s=int(table.headway_s[first, second]) or None,
                elements=tuple(sorted(one.elements & other.elements)),
            )

    def _places(self, traffic: Traffic) -> list[growth.Place]:
        stands, names = self.stands, self.railway.interlocking.choice.track_names
        places = [growth.node_place(traffic, node) for node in self._nodes]
        taken_s, now = stands.freed_s - stands.set_s, self.during(stands.arrival_s)
        for row in self.tracks:
            # A further train stays as long as this track's do; failing those, as long as the point's do.
            on = stands.track == names.index(row.track)
            like = next((taken_s[trains] for trains in (on & now, on, now) if trains.any()), taken_s)
            each_s = float(like.mean()) if len(like) else 0.0
            places.append(growth.track_place(traffic, row.track, row.occupation_s, each_s))
        return places

    def _consumption_pct(self, occupied_s: float) -> float:
        return round(occupied_s * (100 + self.terms.quality_pct) / self.window_s, 2)
