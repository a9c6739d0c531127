"""Adding trains."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from railcap.railway.network import compile_network
from railcap.railway.routing import Router
from railcap.railway.scenarios.calls import moved, unused_id
from railcap.railway.scenarios.frames import assign, joined
from railcap.railway.scenarios.names import find_points, refuse
from railcap.railway.scenarios.trains import listed, unknown
from railcap_contracts.clock import format_time
from railcap_contracts.findings import Findings
from railcap_contracts.scenario import AddTrain, CopyTrain
from railcap_contracts.study import Study
from railcap_contracts.tables import TIMETABLE


def add_train(study: Study, change: AddTrain) -> tuple[Study, str]:
    network, vehicles, findings = compile_network(study), study.vehicles["id"].tolist(), Findings()
    with findings.gathering():
        refuse(
            {
                f"the study has a train {change.train!r} already": change.train
                in set(study.timetable["train"]),
                unknown("vehicle", change.vehicle, vehicles): change.vehicle not in ["", *vehicles],
            }
        )
    times_s = [
        [time_s for time_s in (call.arrival, call.departure) if time_s is not None] for call in change.calls
    ]
    events = [
        (call.point, time_s) for call, own_s in zip(change.calls, times_s, strict=True) for time_s in own_s
    ]
    for (_, earlier_s), (point, time_s) in pairwise(events):
        if time_s < earlier_s:
            cause = f"{format_time(time_s)} at {point} is earlier than the {format_time(earlier_s)} before it"
            findings.add(cause, None)
    with findings.gathering():
        points, router = find_points(network, [call.point for call in change.calls]), Router(network)
        refuse(
            {
                f"the links give no way from {network.names[a]} to {network.names[b]}": not router.way(a, b)
                for a, b in pairwise(points)
            }
        )
    findings.raise_faults()

    whole_run = change.model_dump(include={"train", "category", "line", "priority", "vehicle", "length_m"})
    rows = [
        {"point": network.point_ids[point], "arrival": own_s[0], "departure": own_s[-1], "stop": call.stop}
        | whole_run
        for call, point, own_s in zip(change.calls, points, times_s, strict=True)
    ]
    run = f"{network.names[points[0]]} {format_time(times_s[0][-1])} to {network.names[points[-1]]}"
    after = replace(study, timetable=joined(TIMETABLE, study.timetable, rows))
    return after, f"added train {change.train}, from {run}"


def copy_train(study: Study, change: CopyTrain) -> tuple[Study, str]:
    table = study.timetable
    rows, known = table[table["train"] == change.train], table["train"].unique().tolist()
    if rows.empty:
        refuse({unknown("train", change.train, known): True})
    # A copy has vehicles of its own.
    rows = assign(rows, np.arange(len(rows)), next_train="", coupled_to="")
    start_s = rows["departure"].fillna(rows["arrival"]).iloc[0]
    departures_s = set(change.departures)
    if change.every_min and change.until is not None:
        step_s = round(change.every_min * 60)
        departures_s = {at_s for first_s in departures_s for at_s in range(first_s, change.until + 1, step_s)}
    refuse({"a copy would arrive before 0:00": rows["arrival"].min() - start_s + min(departures_s) < 0})

    taken = set(known)
    copies = {
        unused_id(f"{change.train}+{format_time(at_s).replace(':', '')}", taken): moved(rows, at_s - start_s)
        for at_s in sorted(departures_s)
    }
    added = [copy.assign(train=name) for name, copy in copies.items()]
    after = replace(study, timetable=joined(TIMETABLE, table, *added))
    return after, f"added {listed(list(copies))} like {change.train}"
