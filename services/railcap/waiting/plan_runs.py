"""A plan of operation as a timetable, and back, so that what reads or changes timetables serves it too."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from railcap.railway.scenarios.calls import moved
from railcap.railway.scenarios.frames import joined
from railcap.waiting.plan import Plan
from railcap_contracts.clock import DAY_S
from railcap_contracts.study import Study
from railcap_contracts.tables import CONNECTIONS, PLAN, TIMETABLE


def single_runs(plan: Plan) -> Study:
    """One unhindered train for each service, named as it is, with the connections between them."""
    services = plan.services
    connections = [
        {
            "point": services[each.service].points[each.departure_call],
            "feeder": services[each.feeder].name,
            "train": services[each.service].name,
            "transfer_s": each.transfer_s,
            "max_wait_s": each.max_wait_s,
        }
        for each in plan.connections
    ]
    runs = joined(TIMETABLE, *(service.rows.assign(train=service.name) for service in services))
    return replace(plan.study, timetable=runs, connections=joined(CONNECTIONS, connections))


def intervals_s(plan: Plan) -> dict[str, int]:
    return {service.name: service.every_s for service in plan.services}


def as_plan(runs: Study, every_s: Mapping[str, int]) -> Study:
    """Each train becomes a service, and the study has no timetable."""
    rows = runs.timetable
    rows = moved(rows, -rows["departure"].fillna(rows["arrival"]).groupby(rows["train"]).transform("first"))
    table = rows.assign(every_min=rows["train"].map(every_s) / 60).rename(columns={"train": "service"})
    return replace(runs, timetable=TIMETABLE.frame(), plan=joined(PLAN, table))


def whole_day(plan: Plan) -> Study:
    """Every service's trains for 24 hours, unhindered, with their conflicts left in."""
    trains = []
    for place, service in enumerate(plan.services):
        count = max(round(DAY_S / service.every_s), 1)
        starts_s = (np.arange(count) + place / len(plan.services)) * DAY_S // count
        # A dwell that happens to meet another train must not pass for a wait, and be cut.
        rows = service.rows.assign(min_dwell_s=service.rows["departure"] - service.rows["arrival"])
        rows = rows.iloc[np.tile(np.arange(len(rows)), count)].reset_index(drop=True)
        start_s = pd.Series(starts_s.repeat(len(service.rows)))
        trains.append(moved(rows, start_s).assign(train=f"{service.name} " + start_s.astype(int).astype(str)))
    return replace(plan.study, timetable=joined(TIMETABLE, *trains))
