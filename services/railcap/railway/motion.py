"""Where a train is between two points of its timetable.

A train that names a vehicle follows its fastest run, slowed evenly on each link to the time it is given.
Any other accelerates from a stop, holds one speed and brakes to a stop, at the study's rates, with the speed
chosen so that it keeps its running time. Where the time is too short for those rates, they are raised.
"""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Floats, Ints
from railcap.railway.network import Network
from railcap.railway.running_times import FastestRun
from railcap.railway.speed_profile import SpeedProfile
from railcap.railway.timetable import Timetable
from railcap_contracts.study import BlockingSettings

_INSTANT_S = 1e-3
"""Stands in for a running time that rounding has made zero."""


@dataclass(frozen=True, eq=False)
class _Plain:
    """Per call: the run of a train with no vehicle."""

    length_m: Floats
    running_s: Floats
    speed_ms: Floats
    accelerating_m: Floats
    braking_m: Floats
    braking_ms2: float

    def time_to(self, run: Ints, distance_m: Floats) -> Floats:
        speed_ms, ramp_m, brake_m = self.speed_ms[run], self.accelerating_m[run], self.braking_m[run]
        left_m = self.length_m[run] - distance_m
        time_s = (distance_m + ramp_m) / speed_ms
        time_s = np.where(distance_m < ramp_m, _ramp_s(distance_m, ramp_m, speed_ms), time_s)
        return np.where(left_m < brake_m, self.running_s[run] - _ramp_s(left_m, brake_m, speed_ms), time_s)

    def braking_point_m(self, run: Ints, target_m: Floats) -> Floats:
        braking_m = self.speed_ms[run] ** 2 / (2 * self.braking_ms2)
        # While it gathers speed, the train reaches its braking distance a fixed share of the way out.
        ramp_m = self.accelerating_m[run]
        from_rest_m = np.where(ramp_m > 0, target_m * ramp_m / (ramp_m + braking_m), -np.inf)
        return np.maximum(target_m - braking_m, from_rest_m)


@dataclass(frozen=True, eq=False)
class _Pattern:
    """What the trains share that have one vehicle, way, row of stops and row of running times."""

    fastest: FastestRun
    planned: SpeedProfile

    def time_to(self, link: Ints, distance_m: Floats) -> Floats:
        points_m = self.fastest.points_m
        return self.planned.time_to(points_m[link] + distance_m) - self.planned.time_to(points_m)[link]

    def braking_point_m(self, link: Ints, target_m: Floats) -> Floats:
        from_m = self.fastest.points_m[link]
        return self.planned.braking_point_m(from_m + target_m, self.fastest.vehicle.braking_ms2) - from_m


@dataclass(frozen=True, eq=False)
class Motion:
    """A run is named by the call that it leaves, and distances count from there."""

    length_m: Floats
    _plain: _Plain
    _patterns: list[_Pattern]
    _pattern: Ints
    """Per call, or NONE."""
    _link: Ints
    """Per call: how many links its train has behind it."""

    def time_to(self, run: Ints, distance_m: Floats) -> Floats:
        """Seconds from departure to a distance along the run. Beyond the train's ends, the speed is held."""
        time_s = self._plain.time_to(run, distance_m)
        for pattern, rows in self._by_pattern(run):
            time_s[rows] = pattern.time_to(self._link[run[rows]], distance_m[rows])
        return time_s

    def braking_point_m(self, run: Ints, target_m: Floats) -> Floats:
        """Where a place on the run first comes within the train's braking distance."""
        at_m = self._plain.braking_point_m(run, target_m)
        for pattern, rows in self._by_pattern(run):
            at_m[rows] = pattern.braking_point_m(self._link[run[rows]], target_m[rows])
        return at_m

    def _by_pattern(self, run: Ints) -> list[tuple[_Pattern, Ints]]:
        if not self._patterns:
            return []
        order = np.argsort(self._pattern[run], kind="stable")
        firsts = np.searchsorted(self._pattern[run][order], np.arange(len(self._patterns)))
        groups = zip(self._patterns, np.split(order, firsts)[1:], strict=True)
        return [(pattern, rows) for pattern, rows in groups if len(rows)]


def planned_profile(fastest: FastestRun, running_s: Floats) -> SpeedProfile:
    """A fastest run, stretched to a timetable's running time on each link."""
    return fastest.profile.stretched(fastest.points_m, np.maximum(running_s, _INSTANT_S))


def fit_motion(network: Network, timetable: Timetable, settings: BlockingSettings) -> Motion:
    length_m = network.length_km[timetable.arc // 2] * 1000
    running_s = np.maximum(np.roll(timetable.arrival_s, -1) - timetable.departure_s, _INSTANT_S)

    patterns: list[_Pattern] = []
    numbers: dict[tuple[FastestRun, bytes], int] = {}
    pattern = np.full(len(timetable.train_ids), NONE)
    for train, fastest in timetable.fastest.items():
        times_s = running_s[timetable.first_call[train] : timetable.last_call[train]]
        pattern[train] = numbers.setdefault((fastest, times_s.tobytes()), len(patterns))
        if pattern[train] == len(patterns):
            patterns.append(_Pattern(fastest, planned_profile(fastest, times_s)))
    link = np.arange(len(length_m)) - timetable.first_call[timetable.train]
    plain = _fit_plain(timetable, length_m, running_s, settings)
    return Motion(length_m, plain, patterns, pattern[timetable.train], link)


def _fit_plain(
    timetable: Timetable, length_m: Floats, running_s: Floats, settings: BlockingSettings
) -> _Plain:
    # running time = length / speed + speed × (start + stop), in which a ramp counts 1 / (2 × its rate)
    start = timetable.stop / (2 * settings.acceleration_ms2)
    stop = np.roll(timetable.stop, -1) / (2 * settings.braking_ms2)
    needed = 4 * (start + stop) * length_m
    scale = running_s**2 / np.maximum(needed, running_s**2)
    speed_ms = 2 * length_m / (running_s + np.sqrt(np.maximum(running_s**2 - needed, 0)))
    ramps_m = scale * start * speed_ms**2, scale * stop * speed_ms**2
    return _Plain(length_m, running_s, speed_ms, *ramps_m, settings.braking_ms2)


def _ramp_s(distance_m: Floats, ramp_m: Floats, speed_ms: Floats) -> Floats:
    """The time between a standstill and a distance from it, on a ramp of even acceleration."""
    on_ramp_m = np.maximum(distance_m, 0)
    return np.asarray((2 * np.sqrt(on_ramp_m * ramp_m) + distance_m - on_ramp_m) / speed_ms)
