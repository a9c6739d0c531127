"""A point's own peak."""

import numpy as np

from railcap.railway.arrays import Floats, Ints
from railcap.railway.moves import Interlocking
from railcap.utilization.stations.nodes import Node, occupation_s
from railcap.utilization.stations.platforms import Stands, covered_s
from railcap.utilization.stations.traffic import headways_after
from railcap_contracts.clock import DAY_S


def busiest_start_s(times_s: Ints, window_s: int) -> int:
    """The first of the windows with most movements."""
    if not len(times_s):
        return 0
    starts_s = np.unique(times_s)
    return int(starts_s[_sums(times_s, np.ones((len(times_s), 1)), starts_s, window_s).argmax()])


def fullest_start_s(
    interlocking: Interlocking, point: int, nodes: list[Node], stands: Stands, window_s: int
) -> int:
    """Of the windows that start with a move: the one with the fullest node or track, then most moves."""
    table, moves = interlocking.tables[point], interlocking.moves_at(point)
    if not len(moves):
        return 0
    time_s, route = interlocking.moves.time_s[moves], interlocking.moves.route[moves]
    starts_s = np.unique(time_s)
    counts = _sums(time_s, np.eye(len(table.routes))[route], starts_s, window_s)
    after_s = headways_after(interlocking, point, moves).astype(float)

    fullest_s = np.zeros(len(starts_s))
    for node in nodes:
        own = np.isin(route, node.routes)
        sums_s = _sums(time_s[own], after_s[own][:, node.routes], starts_s, window_s)
        fullest_s = np.maximum(fullest_s, occupation_s(table, node, counts[:, node.routes], sums_s))
    for track in np.unique(stands.track[stands.track > 0]):
        on = stands.track == track
        fullest_s = np.maximum(fullest_s, covered_s(stands.set_s[on], stands.freed_s[on], starts_s, window_s))
    return int(starts_s[np.lexsort((-counts.sum(axis=1), -fullest_s.round(3)))[0]])


def _sums(time_s: Ints, rows: Floats, starts_s: Ints, window_s: int) -> Floats:
    """For each window, the sum of the rows whose times are in it, as the day repeats."""
    order = np.argsort(time_s % DAY_S)
    two_days_s = np.append(time_s[order] % DAY_S, time_s[order] % DAY_S + DAY_S)
    totals = np.cumsum(np.vstack([np.zeros(rows.shape[1]), rows[order], rows[order]]), axis=0)
    first, last = np.searchsorted(two_days_s, [starts_s % DAY_S, starts_s % DAY_S + window_s])
    return np.asarray(totals[last] - totals[first])
