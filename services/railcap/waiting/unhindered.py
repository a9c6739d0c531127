"""The services of a plan of operation, each as the run that it makes when nothing hinders it."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Floats, Ints
from railcap.railway.network import compile_network
from railcap.railway.timetable import Timetable, compile_timetable
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.findings import Findings
from railcap_contracts.study import Study
from railcap_contracts.tables import TIMETABLE

_OF_THE_TRAIN = ("category", "line", "priority", "length_m", "vehicle")
_OF_THE_CALL = ("min_dwell_s", "track", "boarding", "alighting")


@dataclass(frozen=True, eq=False)
class Service:
    name: str
    every_s: int
    rows: pd.DataFrame
    """Of the timetable, for every point on its way, with the first departure at 0:00."""
    trains: frozenset[str] = frozenset()
    """The trains of the timetable that it was derived from, or that were generated from it."""

    @cached_property
    def category(self) -> str:
        return str(self.rows["category"].iloc[0])

    @cached_property
    def line(self) -> str:
        return str(self.rows["line"].iloc[0])

    @cached_property
    def points(self) -> list[str]:
        return self.rows["point"].tolist()

    @cached_property
    def event_s(self) -> Ints:
        """The arrival and departure of each call in turn."""
        return self.rows[["arrival", "departure"]].to_numpy(dtype=np.int64).ravel()

    @property
    def running_s(self) -> int:
        return int(self.event_s[-2])

    def with_times(self, running_s: Ints, dwell_s: Ints) -> "Service":
        """With a running time for each link, and a dwell for each point between them."""
        steps_s = np.column_stack([[0, *running_s], [0, *dwell_s, 0]])
        arrival_s, departure_s = np.cumsum(steps_s, dtype=float).reshape(-1, 2).T
        return replace(self, rows=self.rows.assign(arrival=arrival_s, departure=departure_s))

    @property
    def link_s(self) -> Ints:
        return np.diff(self.event_s)[1::2]

    @property
    def dwell_s(self) -> Ints:
        return np.diff(self.event_s)[2:-1:2]

    def with_supplement(self, supplement_pct: float) -> "Service":
        return self.with_times(_stretched(self.link_s, supplement_pct), self.dwell_s)


def generated_from(train: str) -> str:
    """The service in the name of a generated train, such as `IC 0610` or `IC 0610 (2)`."""
    return re.sub(r" \d{4}( \(\d+\))?$", "", train)


def _stretched(running_s: Ints | Floats, supplement_pct: float) -> Ints:
    """Rounded along the run, so that the errors do not add up."""
    along_s = np.cumsum(np.asarray(running_s) * (1 + supplement_pct / 100))
    return np.asarray(np.diff(np.ceil(along_s - 1e-6), prepend=0), dtype=np.int64)


def service_like(study: Study, timetable: Timetable, calls: Ints, name: str, every_s: int) -> Service:
    """The service that runs as these calls of one train do."""
    row = timetable.row[calls]
    given = study.timetable.iloc[row].reset_index(drop=True)
    train = timetable.train[calls[0]]
    own_rows = timetable.row[timetable.first_call[train] : timetable.first_call[train + 1]]
    own = study.timetable.iloc[own_rows[own_rows != NONE]]
    columns = {column: given[column].where(row != NONE) for column in _OF_THE_CALL}
    columns["min_dwell_s"].iloc[[0, -1]] = np.nan  # There it is a turn-round time.
    of_train = {
        column: next((value for value in own[column].dropna() if value != ""), None)
        for column in _OF_THE_TRAIN
    }
    rows = TIMETABLE.frame(
        columns
        | of_train
        | {"train": name, "point": study.points["id"].to_numpy()[timetable.point[calls]]}
        | {"stop": timetable.stop[calls]}
    )
    running_s = timetable.arrival_s[calls[1:]] - timetable.departure_s[calls[:-1]]
    dwell_s = (timetable.departure_s - timetable.arrival_s)[calls[1:-1]]
    return Service(name, every_s, rows).with_times(running_s, dwell_s)


def listed_services(study: Study) -> list[Service]:
    """Those of the plan table, in its order. One with a vehicle and no times has them calculated."""
    plan = study.plan
    timed = plan[["arrival", "departure"]].notna().any(axis=1)
    # A start at 0:00 says nothing about running times.
    calculated = ~(timed & plan["service"].duplicated()).groupby(plan["service"]).transform("any")
    intervals_s = _check(study, timed, calculated)
    rows = plan.drop(columns="every_min").rename(columns={"service": "train"})
    rows.loc[calculated, ["arrival", "departure"]] = 0.0
    runs = replace(study, timetable=TIMETABLE.frame(rows), files={"timetable": study.file_of("plan")})
    timetable = compile_timetable(runs, compile_network(runs))

    services, untimed = [], set(plan["service"][calculated])
    trains = {train: generated_from(train) for train in study.timetable["train"].unique()}
    for name, every_s in intervals_s.items():
        train = timetable.train_ids.index(name)
        calls = np.arange(timetable.first_call[train], timetable.first_call[train + 1])
        service = service_like(runs, timetable, calls, name, every_s)
        if name in untimed:
            dwell_s = service.rows["min_dwell_s"].fillna(study.settings.min_dwell_s) * timetable.stop[calls]
            running_s = _stretched(timetable.fastest[train].running_s, study.settings.supplement_pct)
            service = service.with_times(running_s, dwell_s.to_numpy(dtype=np.int64)[1:-1])
        if service.running_s <= 0:
            raise InputError([Fault(cause=f"service {name} takes no time", file=study.file_of("plan"))])
        services.append(replace(service, trains=frozenset(each for each in trains if trains[each] == name)))
    return services


def _check(study: Study, timed: "pd.Series[bool]", calculated: "pd.Series[bool]") -> dict[str, int]:
    """Returns each service's interval."""
    findings, file, intervals_s = Findings(), study.file_of("plan"), {}
    for name, rows in study.plan.groupby("service", sort=False):
        first = int(rows.index[0])
        every_min = rows["every_min"].dropna().unique()
        if len(every_min) != 1:
            findings.add(f"service {name} needs one interval, on all its rows", file, first, "every_min")
        else:
            intervals_s[str(name)] = round(every_min[0] * 60)
        if len(rows) < 2:
            findings.add(f"service {name} needs at least two points", file, first, "point")
        elif calculated[first]:
            if not rows["vehicle"].isin(study.vehicles["id"]).any():
                cause = f"service {name} needs times, or a vehicle to calculate them from"
                findings.add(cause, file, first, "arrival")
        elif not timed[first] or not timed[rows.index[-1]]:
            findings.add(f"service {name} needs a time at its first and last point", file, first, "arrival")
    findings.raise_faults()
    return intervals_s
