"""Minimum running times from rolling stock, speed limits, gradients and curves (Sipilä 6)."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from railcap.railway.alignment import Stretch
from railcap.railway.arrays import Floats
from railcap.railway.driving import StallError, fastest_leg
from railcap.railway.network import Network, compile_network
from railcap.railway.speed_profile import SpeedProfile, joined
from railcap.railway.vehicles import KMH_PER_MS, Vehicle, find_vehicle
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.study import Study


@dataclass(frozen=True, eq=False)
class FastestRun:
    vehicle: Vehicle
    points_m: Floats
    """Where each point lies along the way."""
    profile: SpeedProfile

    @cached_property
    def running_s(self) -> Floats:
        """Per link."""
        return np.diff(self.profile.time_to(self.points_m))


def fastest_run(
    network: Network,
    vehicle: Vehicle,
    arcs: Sequence[int],
    stops: Sequence[bool],
    stretches: Callable[[int], tuple[Stretch, ...]] | None = None,
) -> FastestRun:
    """`stops` has an entry for each point, ends included. A train also stops to reverse.

    `stretches` stands in for the network's own. Raises InputError if the train cannot make the run.
    """
    tracks = [(stretches or network.stretches)(arc) for arc in arcs]
    _refuse_closed_curves(network, vehicle, arcs, tracks)
    points_m = np.concatenate([[0], np.cumsum(network.length_km[np.array(arcs) // 2] * 1000)])
    reverses = [False, *(before ^ 1 == after for before, after in pairwise(arcs))]
    bounds = [0, *(at for at in range(1, len(arcs)) if stops[at] or reverses[at]), len(arcs)]
    legs = []
    for first, last in pairwise(bounds):
        tail = first
        while tail and not reverses[tail] and points_m[first] - points_m[tail] < vehicle.length_m:
            tail -= 1
        behind, ahead = sum(tracks[tail:first], ()), sum(tracks[first:last], ())
        try:
            legs.append(
                fastest_leg(vehicle, behind, ahead, first > 0 or stops[0], last < len(arcs) or stops[-1])
            )
        except StallError as stall:
            at_m = points_m[first] + stall.at_m
            link = min(int(np.searchsorted(points_m, at_m, side="right")), len(arcs)) - 1
            place = _place(network, arcs[link], at_m - points_m[link])
            raise InputError(_stall_cause(vehicle, stall.gradient_permille, place)) from None
    return FastestRun(
        vehicle, points_m, joined(legs, points_m[bounds[:-1]].tolist(), points_m[bounds[1:]].tolist())
    )


_networks: WeakKeyDictionary[Study, Network] = WeakKeyDictionary()


def run_times(
    study: Study, vehicle: str, points: Sequence[str], stops: Collection[str]
) -> list[tuple[int, int]]:
    """The earliest arrival and departure at each of a row of neighbouring points, with no dwell.

    Seconds from the start, rounded up. The train stands at the first and last point, and at the `stops`.
    """
    if study not in _networks:
        _networks[study] = compile_network(study)
    network = _networks[study]
    if len(points) < 2:
        raise InputError("a run needs at least two points")
    if off_the_way := sorted(set(stops).difference(points)):
        raise InputError(f"the stop {off_the_way[0]!r} is not on the way from {points[0]} to {points[-1]}")
    arcs = []
    for start, end in pairwise(points):
        arc = network.arcs_from[find_point(network, start)].get(find_point(network, end))
        if arc is None:
            raise InputError(f"no link leads from {start} to {end}")
        arcs.append(arc)
    stands = [True, *(point in stops for point in points[1:-1]), True]
    run = fastest_run(network, find_vehicle(study, vehicle), arcs, stands)
    times_s = [math.ceil(time_s - 1e-6) for time_s in run.profile.time_to(run.points_m).tolist()]
    return [(time_s, time_s) for time_s in times_s]


def find_point(network: Network, point_id: str) -> int:
    if point_id not in network.point_index:
        raise InputError(f"the study has no point {point_id!r}{did_you_mean(point_id, network.point_ids)}")
    return network.point_index[point_id]


def restriction_loss_s(
    speed_kmh: float,
    limit_kmh: float,
    length_m: float,
    train_length_m: float,
    acceleration_ms2: float,
    braking_ms2: float,
) -> float:
    """The time lost by braking to a limit, holding it until the tail is out, and regaining the speed."""
    if min(speed_kmh, limit_kmh, acceleration_ms2, braking_ms2) <= 0 or min(length_m, train_length_m) < 0:
        raise InputError("a speed restriction needs speeds and rates above zero, and no negative length")
    speed_ms, limit_ms = speed_kmh / KMH_PER_MS, min(limit_kmh, speed_kmh) / KMH_PER_MS
    ramps_s = (speed_ms - limit_ms) ** 2 / (2 * speed_ms) * (1 / acceleration_ms2 + 1 / braking_ms2)
    return ramps_s + (length_m + train_length_m) * (1 / limit_ms - 1 / speed_ms)


def crossing_speed_kmh(
    loop_m: float, train_length_m: float, reaction_s: float, braking_ms2: float
) -> float | None:
    """Landex's formula 3.3: the most at which two trains cross in motion. None if the loop is too short."""
    if loop_m < train_length_m:
        return None
    root_s = math.sqrt(reaction_s**2 + 2 * (loop_m - train_length_m) / braking_ms2)
    return braking_ms2 * (root_s - reaction_s) * KMH_PER_MS


def _refuse_closed_curves(
    network: Network, vehicle: Vehicle, arcs: Sequence[int], tracks: Sequence[tuple[Stretch, ...]]
) -> None:
    for arc, track in zip(arcs, tracks, strict=True) if vehicle.cant_deficiency_mm < 1 else ():
        for index, stretch in enumerate(track):
            if stretch.limit_kmh(vehicle.cant_deficiency_mm) < 1:
                place = _place(network, arc, sum(each.length_m for each in track[:index]))
                raise InputError(
                    f"vehicle {vehicle.id!r} may run with no cant deficiency, so it cannot take the curve "
                    f"with no cant {place}"
                )


def _place(network: Network, arc: int, at_m: float) -> str:
    start, end = (network.point_ids[ends[arc]] for ends in (network.arc_from, network.arc_to))
    return f"{at_m / 1000:.1f} km from {start} towards {end}"


def _stall_cause(vehicle: Vehicle, gradient_permille: float, place: str) -> str:
    mend = "check its mass_t, power_kw, acceleration_ms2 and resistance"
    if gradient_permille < 0.05:
        return f"vehicle {vehicle.id!r} cannot overcome its own resistance {place}; {mend}"
    climb = f"cannot climb the gradient of {round(gradient_permille, 1):g} ‰"
    return f"vehicle {vehicle.id!r} {climb}: it stalls {place}; {mend}"
