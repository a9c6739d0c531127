"""The minimum headway of a train behind its like, for a range of top speeds (Landex, figures 4.8, 4.11)."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.alignment import Stretch
from railcap.railway.arrays import NONE, Floats, ranges
from railcap.railway.blocking import Steps
from railcap.railway.model import Railway
from railcap.railway.network import Kind, Signalling
from railcap.railway.running_times import FastestRun, fastest_run
from railcap.railway.speed_profile import SpeedProfile
from railcap.railway.vehicles import DEFAULT_CANT_DEFICIENCY_MM, KMH_PER_MS, Vehicle
from railcap_contracts.study import BlockingSettings

HIGHEST_KMH = 400
"""Where neither the line nor a vehicle sets a limit."""


@dataclass(frozen=True, eq=False)
class SpeedHeadways:
    """A row for each whole km/h up to the most that the train can reach."""

    top_kmh: Floats
    running_s: Floats
    """Over the links asked about, without dwells."""
    headway_s: Floats


class HeadwayCurves:
    def __init__(self, railway: Railway, steps: Steps, settings: BlockingSettings) -> None:
        self._railway, self._steps, self._settings = railway, steps, settings
        self._plain_runs: dict[tuple[float, bytes, bytes], FastestRun] = {}
        stays = railway.stays
        # A wait for another train is no part of how a type runs.
        self._dwell_s = np.where(stays.crossed | stays.overtaken, stays.least_s, stays.planned_s)

    def over(self, first_call: int, last_call: int) -> SpeedHeadways:
        """Of one train between two of its calls, on the blocks between them."""
        network, timetable, stays = self._railway.network, self._railway.timetable, self._railway.stays
        steps, settings, train = self._steps, self._settings, int(timetable.train[first_call])
        origin = int(timetable.first_call[train])
        calls = np.arange(origin, timetable.first_call[train + 1])
        run = timetable.fastest.get(train) or self._plain_run(train)
        points_m, braking_ms2 = run.points_m, run.vehicle.braking_ms2

        arcs = timetable.arc[first_call:last_call]
        step, link = ranges(steps.first[arcs], np.diff(steps.first)[arcs])
        fixed, link = network.signalling[arcs[link]] == Signalling.FIXED, link + first_call - origin
        signal_m = points_m[link] + steps.from_m[step]

        # A block is needed no earlier than the last start, and freed no later than the next station stop.
        place, stop = calls - origin, timetable.stop[calls]
        in_station = stop & (network.kind[timetable.point[calls]] == Kind.STATION)
        leaves_line = in_station | (stop & (stays.turns[calls] | (timetable.arc[calls] == NONE)))
        started_m = np.maximum.accumulate(np.where(stop, points_m, -np.inf))[link]
        leaves = np.minimum.accumulate(np.where(leaves_line, place, len(calls))[::-1])[::-1][link + 1]
        tail_out_m = points_m[link] + steps.to_m[step] + settings.overlap_m + run.vehicle.length_m
        cleared_m = np.minimum(tail_out_m, np.append(points_m, np.inf)[leaves])
        dwell_s = np.where(in_station, 0, self._dwell_s[calls])
        stood_s = np.concatenate([[0], np.cumsum(dwell_s)])
        stood_s = stood_s[np.minimum(np.searchsorted(points_m, tail_out_m), leaves + 1)] - stood_s[link + 1]

        seen_m = np.where(
            fixed, signal_m - steps.distant_m[step], run.profile.braking_point_m(signal_m, braking_ms2)
        )
        seen_m = np.maximum(seen_m, started_m)
        ends_m = points_m[[first_call - origin, last_call - origin]]
        profile = _part(run.profile, min(seen_m.min(), ends_m[0]), max(cleared_m.max(), ends_m[1]))
        top_kmh = np.arange(1.0, np.ceil(profile.speed_ms.max() * KMH_PER_MS - 1e-6) + 1)
        top_ms = top_kmh[:, None] / KMH_PER_MS
        seen_m = np.where(fixed, seen_m, np.maximum(seen_m, signal_m - top_ms**2 / (2 * braking_ms2)))
        others_m = np.tile(np.concatenate([cleared_m, ends_m]), (len(top_ms), 1))
        times_s = profile.capped_time_to(np.hstack([seen_m, others_m]), top_ms)

        held_s = times_s[:, len(step) : -2] - times_s[:, : len(step)] + stood_s
        margins_s = settings.setup_s + settings.sighting_s + settings.release_s
        return SpeedHeadways(top_kmh, times_s[:, -1] - times_s[:, -2], held_s.max(axis=1) + margins_s)

    def _plain_run(self, train: int) -> FastestRun:
        """With no vehicle, a train has the study's rates at any speed and on any gradient."""
        timetable, settings = self._railway.timetable, self._settings
        calls = slice(timetable.first_call[train], timetable.first_call[train + 1])
        length_m, arcs, stops = (
            float(timetable.length_m[train]),
            timetable.arc[calls][:-1],
            timetable.stop[calls],
        )
        key = (length_m, arcs.tobytes(), stops.tobytes())
        if key not in self._plain_runs:
            vehicle = Vehicle(
                id="",
                mass_t=1,
                power_kw=settings.acceleration_ms2 * HIGHEST_KMH,
                max_speed_kmh=HIGHEST_KMH,
                length_m=length_m,
                rotating_pct=0,
                acceleration_ms2=settings.acceleration_ms2,
                braking_ms2=settings.braking_ms2,
                resistance_n=0,
                resistance_kg_s=0,
                resistance_kg_m=0,
                cant_deficiency_mm=DEFAULT_CANT_DEFICIENCY_MM,
            )
            network = self._railway.network
            self._plain_runs[key] = fastest_run(network, vehicle, arcs.tolist(), stops.tolist(), self._level)
        return self._plain_runs[key]

    def _level(self, arc: int) -> tuple[Stretch, ...]:
        """With no line speed, fixed signals allow what their distant signals leave room to brake from."""
        network, steps = self._railway.network, self._steps
        signalled_kmh = np.inf
        if network.signalling[arc] == Signalling.FIXED:
            leads_m = steps.distant_m[steps.first[arc] : steps.first[arc + 1]]
            if leads_m.any():
                signalled_kmh = (
                    2 * self._settings.braking_ms2 * leads_m[leads_m > 0].min()
                ) ** 0.5 * KMH_PER_MS
        return tuple(
            each._replace(
                gradient_permille=0, speed_kmh=signalled_kmh if np.isinf(each.speed_kmh) else each.speed_kmh
            )
            for each in network.stretches(arc)
        )


def _part(profile: SpeedProfile, from_m: float, to_m: float) -> SpeedProfile:
    inner = (profile.at_m > from_m) & (profile.at_m < to_m)
    at_m = np.concatenate([[from_m], profile.at_m[inner], [to_m]])
    return SpeedProfile(at_m, profile.speed_at(at_m))
