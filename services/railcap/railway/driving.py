"""The fastest run from one stop to the next: full force, up to the limits and the braking curves.

The work is done in the square of the speed, which even acceleration makes linear in distance.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from railcap.railway.alignment import Stretch
from railcap.railway.speed_profile import SpeedProfile
from railcap.railway.vehicles import KMH_PER_MS, Vehicle

_LONGEST_STEP_S = 2.0
_MOST_SPEED_CHANGE = 0.1
"""In one step, as a share of the speed, where the force falls with speed."""
_CRAWL_MS = 0.25
"""A train that cannot keep this speed has stalled."""
_HAIR_M = 1e-6


class StallError(Exception):
    def __init__(self, at_m: float, gradient_permille: float) -> None:
        self.at_m, self.gradient_permille = at_m, gradient_permille


class _Piece(NamedTuple):
    """Along it, the highest permitted squared speed and the gradient under the train are both linear."""

    from_m: float
    to_m: float
    from_v2: float
    to_v2: float
    from_permille: float
    to_permille: float


@lru_cache(maxsize=8192)
def fastest_leg(
    vehicle: Vehicle, behind: tuple[Stretch, ...], ahead: tuple[Stretch, ...], starts: bool, stops: bool
) -> SpeedProfile:
    """`behind` is the track that the train stands on. If it neither `starts` nor `stops`, it is in motion."""
    pieces = list(_pieces(vehicle, behind, ahead, stops))
    knots = [(0.0, 0.0 if starts else min(pieces[0].from_v2, _level_speed_ms(vehicle) ** 2))]
    for piece in pieces:
        _drive(vehicle, piece, knots)
    at_m, squared = np.array(knots).T
    return SpeedProfile(at_m, np.sqrt(squared))


def _pieces(
    vehicle: Vehicle, behind: tuple[Stretch, ...], ahead: tuple[Stretch, ...], stops: bool
) -> Iterator[_Piece]:
    train_m, brake = vehicle.length_m, 2 * vehicle.braking_ms2
    # Where nothing is known of the track behind, it goes on as it begins.
    track = ((*behind, *ahead)[0]._replace(length_m=train_m), *behind, *ahead)
    lengths_m = np.array([each.length_m for each in track])
    edges_m = np.concatenate([[0], np.cumsum(lengths_m)])
    edges_m -= edges_m[len(behind) + 1]
    heights_mm = np.concatenate([[0], np.cumsum(lengths_m * [each.gradient_permille for each in track])])
    limits_kmh = [min(each.limit_kmh(vehicle.cant_deficiency_mm), vehicle.max_speed_kmh) for each in track]

    # Something changes where the head or the tail passes an edge.
    cuts_m = np.unique(np.concatenate([edges_m, edges_m + train_m]).clip(0, edges_m[-1]))
    cuts_m = np.concatenate([[0], cuts_m[1:][np.diff(cuts_m) > _HAIR_M]])
    rise_mm = np.interp(cuts_m, edges_m, heights_mm) - np.interp(cuts_m - train_m, edges_m, heights_mm)
    middles_m = (cuts_m[:-1] + cuts_m[1:]) / 2
    tails, heads = (np.searchsorted(edges_m, at_m).tolist() for at_m in (middles_m - train_m, middles_m))
    tops = [(min(limits_kmh[a - 1 : b]) / KMH_PER_MS) ** 2 for a, b in zip(tails, heads, strict=True)]

    spans = list(pairwise(cuts_m.tolist()))
    exits = [0.0 if stops else math.inf]
    for (from_m, to_m), top in zip(spans[:0:-1], tops[:0:-1], strict=True):
        exits.append(min(top, exits[-1] + brake * (to_m - from_m)))
    gradients = pairwise((rise_mm / train_m).tolist())
    for (from_m, to_m), top, exit_, (first, last) in zip(spans, tops, exits[::-1], gradients, strict=True):
        brakes_m = min(max(to_m - (top - exit_) / brake, from_m), to_m)
        between = first + (last - first) * (brakes_m - from_m) / (to_m - from_m)
        if brakes_m > from_m:
            yield _Piece(from_m, brakes_m, top, top, first, between)
        if brakes_m < to_m:
            yield _Piece(brakes_m, to_m, exit_ + brake * (to_m - brakes_m), exit_, between, last)


def _drive(vehicle: Vehicle, piece: _Piece, knots: list[tuple[float, float]]) -> None:
    """Add the knots of one piece, by the midpoint rule."""
    from_m, to_m, from_v2, to_v2, from_permille, to_permille = piece
    slope, bend = (to_v2 - from_v2) / (to_m - from_m), (to_permille - from_permille) / (to_m - from_m)
    full_force_ms = vehicle.traction_ms2(1e6) * 1e6 / vehicle.acceleration_ms2
    at_m, v2 = knots[-1]
    while at_m < to_m:
        left_m = to_m - at_m
        speed_ms, gradient = math.sqrt(v2), to_permille - bend * left_m
        room = to_v2 - slope * left_m - v2
        if room < 1e-6 and 2 * vehicle.surplus_ms2(speed_ms, max(gradient, to_permille)) >= slope:
            knots.append((to_m, to_v2))
            return
        if speed_ms < _CRAWL_MS and vehicle.surplus_ms2(_CRAWL_MS, gradient) <= 0:
            raise StallError(at_m, gradient)

        scale_ms = max(speed_ms, full_force_ms, _CRAWL_MS)
        step_s = min(_LONGEST_STEP_S, _MOST_SPEED_CHANGE * scale_ms / vehicle.traction_ms2(scale_ms))
        surplus_ms2 = vehicle.surplus_ms2(max(speed_ms, _CRAWL_MS), gradient)
        step_m = min(left_m, max(speed_ms + surplus_ms2 * step_s / 2, _CRAWL_MS) * step_s)
        halfway_ms = math.sqrt(max(v2 + surplus_ms2 * step_m, 0))
        gain = 2 * vehicle.surplus_ms2(halfway_ms, gradient + bend * step_m / 2)
        if 1e-6 <= room < (gain - slope) * step_m:
            step_m = room / (gain - slope)
        at_m = to_m if step_m > left_m - _HAIR_M else at_m + step_m
        if v2 + gain * step_m <= 0 and at_m < to_m:
            raise StallError(at_m, gradient)
        v2 = max(min(v2 + gain * step_m, to_v2 - slope * (to_m - at_m)), 0)
        knots.append((at_m, v2))


def _level_speed_ms(vehicle: Vehicle) -> float:
    """The highest speed that it can hold on the level."""
    low_ms, high_ms = 0.0, vehicle.max_speed_kmh / KMH_PER_MS
    if vehicle.surplus_ms2(high_ms, 0) >= 0:
        return high_ms
    while high_ms - low_ms > 1e-6:
        middle_ms = (low_ms + high_ms) / 2
        low_ms, high_ms = (
            (middle_ms, high_ms) if vehicle.surplus_ms2(middle_ms, 0) > 0 else (low_ms, middle_ms)
        )
    return low_ms
