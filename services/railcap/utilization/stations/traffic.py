"""The moves at one point in a period, as the sums that the queueing measures need."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import Flags, Floats, Ints
from railcap.railway.moves import Interlocking
from railcap.railway.route_tables import RouteTable
from railcap_contracts.clock import DAY_S


def within(time_s: Ints, start_s: int, window_s: int) -> Flags:
    """The day repeats, so a move at 29:00 is in the window from 5:00."""
    return (time_s - start_s) % DAY_S < window_s


def headways_after(interlocking: Interlocking, point: int, moves: Ints) -> Ints:
    """For each move and each route: how soon that route can be set after it. 0 where nothing applies."""
    usual_s = interlocking.tables[point].headway_s[interlocking.moves.route[moves]].T
    return np.where(usual_s > 0, interlocking.moves.held_s(moves, usual_s), 0).T


@dataclass(frozen=True, eq=False)
class Traffic:
    table: RouteTable
    moves: Ints
    counts: Ints
    """Per route: its moves."""
    headway_s: Floats
    """Per pair of routes: the mean over the first one's moves, or the table's if it has none."""


def traffic_in(interlocking: Interlocking, point: int, start_s: int, window_s: int) -> Traffic:
    table, moves = interlocking.tables[point], interlocking.moves_at(point)
    moves = moves[within(interlocking.moves.time_s[moves], start_s, window_s)]
    route = interlocking.moves.route[moves]
    counts = np.bincount(route, minlength=len(table.routes))
    total_s = np.zeros(table.headway_s.shape)
    np.add.at(total_s, route, headways_after(interlocking, point, moves))
    mean_s = np.where(counts[:, None] > 0, total_s / np.maximum(counts, 1)[:, None], table.headway_s)
    return Traffic(table, moves, counts, mean_s)
