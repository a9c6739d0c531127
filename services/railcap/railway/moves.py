"""Moves: a train, or a known shunting move (Landex 3.7), takes a route at a point.

A route in is set its occupation time before the arrival. A route out is set at the departure. A route through
is set at the arrival, and is kept at least until the train leaves.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Ints, offsets
from railcap.railway.network import Network, counts
from railcap.railway.route_choice import RouteChoice, choose_routes
from railcap.railway.route_tables import RouteTable, compile_route_tables
from railcap.railway.stays import Stays
from railcap.railway.timetable import Timetable
from railcap_contracts.clock import format_time
from railcap_contracts.study import Study


@dataclass(frozen=True, eq=False)
class Moves:
    """Sorted by point and time."""

    point: Ints
    route: Ints
    """Its number in the point's table."""
    time_s: Ints
    """When it counts: the arrival, the departure, or the start of the shunting."""
    begin_s: Ints
    standing_s: Ints
    """How long the train stands on a route through."""
    duration_s: Ints
    """Of a shunting move that states one, else 0."""
    event: Ints
    """The event that it moves with. Shunting has none, and borrows that of the nearest train at its point."""
    shunt: Ints
    """Its place in the study's shunting table, or NONE for a train's."""

    def held_s(self, moves: Ints, usual_s: Ints) -> Ints:
        """The given times of these moves' routes, in the last axis, as each move changes them."""
        duration_s = self.duration_s[moves]
        return np.where(duration_s > 0, duration_s, np.maximum(usual_s, self.standing_s[moves]))


@dataclass(frozen=True, eq=False)
class Interlocking:
    """The routes of every point that has any, and who takes them."""

    tables: dict[int, RouteTable]
    choice: RouteChoice
    moves: Moves
    shunt_names: list[str]

    def moves_at(self, point: int) -> Ints:
        return np.arange(self._first_move[point], self._first_move[point + 1])

    @cached_property
    def _first_move(self) -> Ints:
        return offsets(self.moves.point, max(self.tables, default=0) + 1)


def compile_interlocking(study: Study, network: Network, timetable: Timetable, stays: Stays) -> Interlocking:
    tables = compile_route_tables(study, network)
    choice = choose_routes(study, network, timetable, stays, tables)
    columns = np.hstack(
        [_of_trains(timetable, stays, tables, choice), _of_shunting(study, network, timetable, tables)]
    )
    names = [
        name or f"shunting at {format_time(time_s)}"
        for name, time_s in zip(study.shunting["name"], study.shunting["time"], strict=True)
    ]
    return Interlocking(tables, choice, Moves(*columns[:, np.lexsort(columns[[1, 2, 0]])]), names)


def _of_trains(
    timetable: Timetable, stays: Stays, tables: dict[int, RouteTable], choice: RouteChoice
) -> Ints:
    entering, leaving = np.flatnonzero(choice.route_in != NONE), np.flatnonzero(choice.route_out != NONE)
    stay = np.append(entering, leaving)
    point, route = timetable.point[stay], np.append(choice.route_in[entering], choice.route_out[leaving])
    event = np.append(2 * entering, 2 * stays.leaves_as[leaving] + 1)
    through, lead_s = np.zeros(len(stay), dtype=bool), np.zeros(len(stay), dtype=np.int64)
    for at, table in tables.items():
        here = point == at
        through[here] = np.array([each.through for each in table.routes])[route[here]]
        lead_s[here] = np.array([each.occupation_s for each in table.routes])[route[here]]

    comes = (event % 2 == 0) & ~through
    time_s, none = timetable.event_s[event], np.full(len(stay), NONE)
    columns = (point, route, time_s, time_s - lead_s * comes, stays.planned_s[stay] * through, 0 * none)
    # A portion that comes or goes as part of another train takes no route of its own.
    alone = through | ~timetable.coupled[event // 2 - comes]
    return np.asarray(np.array([*columns, event, none], dtype=np.int64)[:, alone])


def _of_shunting(study: Study, network: Network, timetable: Timetable, tables: dict[int, RouteTable]) -> Ints:
    rows = study.shunting
    point = pd.Index(network.point_ids).get_indexer(pd.Index(rows["point"]))
    route = [tables[at].index[name] for at, name in zip(point.tolist(), rows["route"], strict=True)]
    time_s, event = counts(rows["time"], 0), np.zeros(len(rows), dtype=np.int64)
    for at in np.unique(point):
        if len(calls := np.flatnonzero(timetable.point == at)):
            apart_s = np.abs(time_s[point == at, None] - timetable.arrival_s[calls])
            event[point == at] = 2 * calls[apart_s.argmin(axis=1)]
    columns = (point, route, time_s, time_s, 0 * time_s, counts(rows["duration_s"], 0))
    return np.array([*columns, event, np.arange(len(rows))], dtype=np.int64)
