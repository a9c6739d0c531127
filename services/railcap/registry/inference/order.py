"""Where trains turn, cross and overtake, and so in which order they take each track."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.registry.inference.crossings import opposing_gaps
from railcap.registry.inference.following import following_gaps
from railcap.registry.inference.leeway import Leeway


@dataclass(frozen=True, eq=False)
class Order:
    is_station: Flags
    """Per point."""
    following: Ints
    """As `following_gaps` gives them."""
    opposing: Ints
    """As `opposing_gaps` gives them."""


def find_order(leeway: Leeway, clearing_s: int) -> Order:
    is_station = _evident_stations(leeway)
    opposing = opposing_gaps(leeway, is_station, clearing_s)
    return Order(is_station, following_gaps(leeway, is_station), opposing)


def _evident_stations(leeway: Leeway) -> Flags:
    """Where trains start, end, reverse, join or part, and where the line branches or changes its tracks.

    A timetable does not say where lines really meet, so a branch point is no junction with flat crossings.
    """
    network, arc = leeway.network, leeway.own_arc
    arc_in = np.roll(arc, 1)
    is_station = network.link_count > 2
    is_station[leeway.timetable.point[((arc == NONE) != (arc_in == NONE)) | (arc ^ 1 == arc_in)]] = True
    narrower = np.repeat(network.tracks, 2) < network.widest_link[network.arc_from]
    is_station[network.arc_from[narrower]] = True
    return is_station
