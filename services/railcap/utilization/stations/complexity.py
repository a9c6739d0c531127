"""The conflict table of a point, and its three measures of complexity (Landex 4.4)."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Ints
from railcap.railway.model import compile_railway
from railcap.railway.route_tables import Route, RouteTable
from railcap.utilization.stations.traffic import Traffic, traffic_in
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.stations import Relation
from railcap_contracts.study import Study


@dataclass(frozen=True)
class Complexity:
    """Each measure runs from 0 to 1."""

    layout: float
    """Formula 4.11: the share of pairs of train routes that conflict."""
    probability: float | None
    """Formula 4.13: the same, weighted by the moves on each route. Undefined with no moves."""
    potthoff: float
    """Formula 4.16: the occupied time over the period."""
    occupied_s: float
    """Formula 4.15."""


class Stations:
    """The stations and junctions of a checked study."""

    def __init__(self, study: Study) -> None:
        self._railway = compile_railway(study)

    def complexity(self, point_id: str, start_s: int, window_s: int) -> Complexity | None:
        """For the moves that start in a period, in all directions. None where the point has no routes."""
        index, interlocking = self._railway.network.point_index, self._railway.interlocking
        if point_id not in index:
            raise InputError(f"there is no point {point_id!r}{did_you_mean(point_id, index)}")
        if index[point_id] not in interlocking.tables:
            return None
        return complexity(traffic_in(interlocking, index[point_id], start_s, window_s), window_s)


def complexity(traffic: Traffic, window_s: int) -> Complexity:
    table, counts = traffic.table, traffic.counts
    for_trains = np.array([not route.internal for route in table.routes], dtype=np.int64)
    # Formulas 4.12, 4.14 and 4.15 together: the probability measure cancels out.
    occupied_s = float(counts @ traffic.headway_s @ counts / max(counts.sum(), 1))
    return Complexity(
        layout=_conflicting_share(table, for_trains if for_trains.any() else 1 - for_trains),
        probability=_conflicting_share(table, counts) if counts.any() else None,
        potthoff=min(occupied_s / window_s, 1.0),
        occupied_s=occupied_s,
    )


def _conflicting_share(table: RouteTable, weights: Ints) -> float:
    """As in the thesis, a pair that cannot follow counts among the conflicts but not in the total."""
    conflicting, possible = (int(weights @ pairs @ weights) for pairs in (table.conflicts, table.possible))
    return min(conflicting / max(possible, 1), 1.0)


def relation(one: Route, other: Route) -> Relation:
    """The letters of table 4.2, for two routes that share an element."""
    one_start = _same_end(one, other, one.origin, other.origin)
    one_end = _same_end(one, other, one.destination, other.destination)
    if one == other or (one_start and one_end):
        return "overlapping"
    return "diverging" if one_start else "converging" if one_end else "crossing"


def _same_end(one: Route, other: Route, end: int, other_end: int) -> bool:
    if end != NONE or other_end != NONE:
        return end == other_end
    # Which way a shunting route runs is not known.
    return bool(one.track) and one.track == other.track and not (one.internal or other.internal)
