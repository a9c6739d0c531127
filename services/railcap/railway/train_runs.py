"""The fastest run of each train that names a vehicle. Trains that run alike share one."""

from dataclasses import replace

import numpy as np

from railcap.railway.arrays import Flags, Floats, Ints
from railcap.railway.network import Network
from railcap.railway.running_times import FastestRun, fastest_run
from railcap.railway.vehicles import Vehicle, compile_vehicles
from railcap_contracts.faults import InputError
from railcap_contracts.findings import Findings
from railcap_contracts.study import Study


def train_vehicles(study: Study, train: Ints, given_m: Floats) -> dict[int, Vehicle]:
    """By train, from the `train` of each timetable row. A length in the timetable beats the vehicle's."""
    if study.vehicles.empty:
        return {}
    vehicles, names = compile_vehicles(study), study.timetable["vehicle"]
    named = np.flatnonzero(names.isin(list(vehicles)))
    trains, first = np.unique(train[named], return_index=True)
    found = {}
    for each, name in zip(trains.tolist(), names.iloc[named[first]].tolist(), strict=True):
        found[each] = vehicle = vehicles[name]
        if not np.isnan(given_m[each]):
            assumed = tuple(column for column in vehicle.assumed if column != "length_m")
            found[each] = replace(vehicle, length_m=float(given_m[each]), assumed=assumed)
    return found


def fastest_runs(
    network: Network,
    vehicles: dict[int, Vehicle],
    train_ids: list[str],
    first_call: Ints,
    arc: Ints,
    stands: Flags,
) -> dict[int, FastestRun]:
    """By train. Raises InputError, naming one train for each run that cannot be made."""
    distinct: dict[tuple[Vehicle, bytes, bytes], FastestRun | None] = {}
    runs, findings = {}, Findings()
    for train, vehicle in vehicles.items():
        calls = slice(first_call[train], first_call[train + 1])
        arcs, stops = arc[calls][:-1], stands[calls]
        key = (vehicle, arcs.tobytes(), stops.tobytes())
        if len(arcs) and key not in distinct:
            try:
                distinct[key] = fastest_run(network, vehicle, arcs.tolist(), stops.tolist())
            except InputError as error:
                distinct[key] = None
                findings.add(f"train {train_ids[train]}: {error}", None)
        if run := distinct.get(key):
            runs[train] = run
    findings.raise_faults()
    return runs
