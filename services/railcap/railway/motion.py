"""Where a train is between two points, from its timetable alone.

It accelerates from a stop, holds one speed and brakes to a stop, at the study's rates, with the speed
chosen so that it keeps its running time. Where the time is too short for those rates, they are raised.
"""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import Floats, Ints
from railcap.railway.network import Network
from railcap.railway.timetable import Timetable
from railcap_contracts.study import BlockingSettings

_INSTANT_S = 1e-3
"""Stands in for a running time that rounding has made zero."""


@dataclass(frozen=True, eq=False)
class Motion:
    """Per call, for the run that leaves it."""

    length_m: Floats
    running_s: Floats
    speed_ms: Floats
    accelerating_m: Floats
    braking_m: Floats

    def time_to(self, run: Ints, distance_m: Floats) -> Floats:
        """Seconds from departure to a distance along the run. Beyond its ends, the speed is held."""
        speed_ms, ramp_m, brake_m = self.speed_ms[run], self.accelerating_m[run], self.braking_m[run]
        left_m = self.length_m[run] - distance_m
        time_s = (distance_m + ramp_m) / speed_ms
        time_s = np.where(distance_m < ramp_m, _ramp_s(distance_m, ramp_m, speed_ms), time_s)
        return np.where(left_m < brake_m, self.running_s[run] - _ramp_s(left_m, brake_m, speed_ms), time_s)


def _ramp_s(distance_m: Floats, ramp_m: Floats, speed_ms: Floats) -> Floats:
    """The time between a standstill and a distance from it, on a ramp of even acceleration."""
    on_ramp_m = np.maximum(distance_m, 0)
    return np.asarray((2 * np.sqrt(on_ramp_m * ramp_m) + distance_m - on_ramp_m) / speed_ms)


def fit_motion(network: Network, timetable: Timetable, settings: BlockingSettings) -> Motion:
    length_m = network.length_km[timetable.arc // 2] * 1000
    running_s = np.maximum(np.roll(timetable.arrival_s, -1) - timetable.departure_s, _INSTANT_S)
    # running time = length / speed + speed × (start + stop), in which a ramp counts 1 / (2 × its rate)
    start = timetable.stop / (2 * settings.acceleration_ms2)
    stop = np.roll(timetable.stop, -1) / (2 * settings.braking_ms2)
    needed = 4 * (start + stop) * length_m
    scale = running_s**2 / np.maximum(needed, running_s**2)
    speed_ms = 2 * length_m / (running_s + np.sqrt(np.maximum(running_s**2 - needed, 0)))
    return Motion(length_m, running_s, speed_ms, scale * start * speed_ms**2, scale * stop * speed_ms**2)
