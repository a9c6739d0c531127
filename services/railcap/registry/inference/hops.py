"""The pairs of points that trains list one after the other."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import opens_run
from railcap.registry.inference.listed import Listed
from railcap_contracts.clock import HOUR_S
from railcap_contracts.places import distance_km
from railcap_contracts.study import Study

USUAL_KMH = 60
"""Gives a length where a point has no coordinates."""
MOST_KMH = 400
"""A hop that would take a higher speed has a point with wrong coordinates."""
ROUNDING_S = 60
"""Public times are rounded to the minute."""
LEAST_KM = 0.1


@dataclass(frozen=True)
class Hop:
    """Both directions together."""

    start: int
    end: int
    trains: int
    running_s: int
    """The median."""
    km: float
    """In a straight line."""
    located: bool
    """False if `km` comes from the running time."""


def find_hops(study: Study, listed: Listed) -> list[Hop]:
    """Shortest first. Ids settle ties and which end is the start, so that row order has no say."""
    rows = listed.hops[listed.point[listed.hops] != listed.point[listed.hops + 1]]
    by_id = np.argsort(study.points["id"].to_numpy())
    ends = np.sort(np.argsort(by_id)[listed.point[np.column_stack([rows, rows + 1])]], axis=1)
    running_s = listed.arrival_s[rows + 1] - listed.departure_s[rows]
    order = np.lexsort((running_s, ends[:, 1], ends[:, 0]))
    firsts = np.flatnonzero(opens_run(ends[order, 0], ends[order, 1]))
    trains = np.diff(firsts, append=len(order))
    median = order[firsts + trains // 2]
    start, end = by_id[ends[median]].T
    median_s = np.maximum(running_s[median], ROUNDING_S // 2)

    lat, lon = study.points["lat"].to_numpy(), study.points["lon"].to_numpy()
    km = distance_km(lat[start], lon[start], lat[end], lon[end])
    located = (km > 0) & (km <= MOST_KMH * (median_s + ROUNDING_S) / HOUR_S)
    km = np.maximum(np.where(located, km, USUAL_KMH * median_s / HOUR_S), LEAST_KM)
    columns = (column.tolist() for column in (start, end, trains, median_s, km, located))
    return sorted(map(Hop, *columns), key=lambda hop: hop.km)
