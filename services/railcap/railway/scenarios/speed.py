"""A speed restriction, and the time that it costs each train (Landex 6.2)."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from railcap.railway.arrays import Floats, Ints
from railcap.railway.motion import Motion, fit_motion
from railcap.railway.network import Network, compile_network
from railcap.railway.running_times import fastest_run
from railcap.railway.scenarios.calls import calls_of_trains, on_links, other_rows, rows_of
from railcap.railway.scenarios.formations import mend_couplings, wait_for_vehicles
from railcap.railway.scenarios.frames import joined, on_arcs
from railcap.railway.scenarios.names import count, find_way, refuse
from railcap.railway.timetable import Timetable, compile_timetable
from railcap.railway.vehicles import KMH_PER_MS, compile_vehicles
from railcap_contracts.scenario import RestrictSpeed
from railcap_contracts.study import BlockingSettings, Study
from railcap_contracts.tables import ALIGNMENT, TIMETABLE

_STEP_M = 5

Zones = dict[int, tuple[float, float]]
"""By arc: from which kilometre to which the restriction holds."""


def restrict_speed(study: Study, change: RestrictSpeed) -> tuple[Study, str]:
    network = compile_network(study)
    way = find_way(network, change.from_, change.to, change.via)
    start_km = change.start_km
    end_km = round(start_km + change.length_km, 6) if change.length_km else way.km[-1]
    refuse({f"it reaches beyond {way}, which is {way.km[-1]:g} km": not start_km < end_km <= way.km[-1]})
    zones: Zones = {}
    for arc, (from_km, to_km) in zip(way.arcs, pairwise(way.km), strict=True):
        if (low_km := max(start_km, from_km)) < (high_km := min(end_km, to_km)):
            zones[arc] = round(low_km - from_km, 6), round(high_km - from_km, 6)
            zones[arc ^ 1] = round(to_km - high_km, 6), round(to_km - low_km, 6)

    after = replace(study, alignment=_restricted_alignment(study, network, zones, change.speed_kmh))
    table, losses_s, estimated = _retimed(study, after, zones, change.speed_kmh)
    after, late_starts = wait_for_vehicles(study, replace(after, timetable=table))
    after, portions = mend_couplings(after)

    done = f"{change.speed_kmh:g} km/h on {end_km - start_km:g} km of {way}"
    if not (slowed_s := [loss_s for loss_s in losses_s if loss_s]):
        return after, f"{done}, which slows no train"
    span = " to ".join(map(str, sorted({min(slowed_s), max(slowed_s)})))
    done += f", which costs {count(len(slowed_s), 'train')} {span} s, never won back"
    if estimated:
        done += f"; the speeds of {count(estimated, 'train')} with no vehicle are assumed from the timetable"
    if late_starts:
        done += f"; {count(late_starts, 'train')} must start later, for want of vehicles"
    return after, done + portions


def _restricted_alignment(study: Study, network: Network, zones: Zones, limit_kmh: float) -> pd.DataFrame:
    """Gradients, curves and lower limits stay."""
    alignment, added = study.alignment, []
    for link in sorted({arc // 2 for arc in zones}):
        start, end = study.links[["from", "to"]].iloc[link]
        back = bool(on_arcs(alignment, {(end, start)}).any())
        ends = (end, start) if back else (start, end)
        (low_km, high_km), own = zones[2 * link + back], on_arcs(alignment, {ends})
        rows = {row["km"]: row for row in alignment[own].to_dict("records")}
        for km in (low_km, high_km) if high_km < round(network.length_km[link], 6) else (low_km,):
            holding = rows.get(max((at for at in rows if at <= km), default=None), {})
            rows[km] = holding | {"from": ends[0], "to": ends[1], "km": km}
        for km, row in sorted(rows.items()):
            usual_kmh = row.get("speed_kmh", math.nan)
            usual_kmh = network.speed_kmh[link] if math.isnan(usual_kmh) else usual_kmh
            added.append(
                row | {"speed_kmh": np.fmin(usual_kmh, limit_kmh)} if low_km <= km < high_km else row
            )
        alignment = alignment[~own]
    return joined(ALIGNMENT, alignment, added)


def _retimed(
    before: Study, after: Study, zones: Zones, limit_kmh: float
) -> tuple[pd.DataFrame, list[int], int]:
    """The new timetable, each passing train's loss, and how many of them have no vehicle."""
    network, restricted = compile_network(before), compile_network(after)
    timetable, vehicles = compile_timetable(before, network), compile_vehicles(before)
    calls = calls_of_trains(timetable, on_links(timetable, [arc // 2 for arc in zones]))
    rows = rows_of(before, network, timetable, calls)
    named = rows[rows["vehicle"] != ""]
    vehicle_of = dict(zip(named["train"], named["vehicle"], strict=True))
    motion = fit_motion(network, timetable, before.settings.blocking)
    planned = _PlannedRuns(timetable, motion, before.settings.blocking, zones, limit_kmh / KMH_PER_MS)

    late_s, trains = np.zeros(len(timetable.arc)), np.unique(timetable.train[calls])
    known: dict[object, Floats] = {}
    for train in trains.tolist():
        runs = np.arange(timetable.first_call[train], timetable.last_call[train])
        arcs, stops = timetable.arc[runs].tolist(), timetable.stop[runs[0] : runs[-1] + 2].tolist()
        vehicle = vehicles.get(vehicle_of.get(timetable.train_ids[train], ""))
        running_s = timetable.arrival_s[runs + 1] - timetable.departure_s[runs]
        key = *arcs, *stops, vehicle or (timetable.length_m[train], running_s.tobytes())
        if key not in known and vehicle:
            slow, free = (fastest_run(each, vehicle, arcs, stops) for each in (restricted, network))
            known[key] = np.maximum(slow.running_s - free.running_s, 0)
        elif key not in known:
            known[key] = planned.losses_s(runs)
        late_s[runs + 1] = np.rint(np.cumsum(known[key]))

    rows = rows.assign(arrival=rows["arrival"] + late_s[calls], departure=rows["departure"] + late_s[calls])
    losses_s = late_s[timetable.last_call[trains]].astype(int).tolist()
    return joined(TIMETABLE, other_rows(before, rows), rows), losses_s, len(trains) - len(vehicle_of)


@dataclass(frozen=True, eq=False)
class _PlannedRuns:
    """A train with no vehicle moves as its timetable implies, but no faster than the restriction allows."""

    timetable: Timetable
    motion: Motion
    rates: BlockingSettings
    zones: Zones
    limit_ms: float

    def losses_s(self, runs: Ints) -> Floats:
        """Per run of one train."""
        timetable, length_m = self.timetable, self.motion.length_m[runs]
        end_m = np.cumsum(length_m)
        start_m, tail_m = end_m - length_m, timetable.length_m[timetable.train[runs[0]]]
        held_m = [
            (start_m[at] + 1000 * self.zones[arc][0], start_m[at] + 1000 * self.zones[arc][1] + tail_m)
            for at, arc in enumerate(timetable.arc[runs].tolist())
            if arc in self.zones
        ]
        # Braking and acceleration reach no further than the stops on either side.
        leg = np.cumsum(timetable.stop[runs])
        touched = np.any([(start_m < to_m) & (from_m < end_m) for from_m, to_m in held_m], axis=0)
        losses_s = np.zeros(len(runs))
        for at in np.flatnonzero(np.isin(leg, leg[touched])).tolist():
            along_m = np.linspace(0, length_m[at], math.ceil(length_m[at] / _STEP_M) + 1)
            allowed_ms = np.min([self._allowed_ms(start_m[at] + along_m, *span) for span in held_m], axis=0)
            slowed_s = 2 * np.diff(along_m) / (allowed_ms[1:] + allowed_ms[:-1])
            planned_s = np.diff(self.motion.time_to(np.full(len(along_m), runs[at]), along_m))
            losses_s[at] = np.maximum(slowed_s - planned_s, 0).sum()
        return losses_s

    def _allowed_ms(self, at_m: Floats, from_m: float, to_m: float) -> Floats:
        braking, gathering = (
            self.rates.braking_ms2 * (from_m - at_m),
            self.rates.acceleration_ms2 * (at_m - to_m),
        )
        return np.asarray(np.sqrt(self.limit_ms**2 + 2 * np.maximum(np.maximum(braking, gathering), 0)))
