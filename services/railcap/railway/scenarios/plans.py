"""A plan of operation, seen as a timetable with one train for each service."""

import math
from dataclasses import replace

import pandas as pd

from railcap_contracts.study import Study
from railcap_contracts.tables import PLAN, TIMETABLE

_STAND_IN_S = 600


def as_timetable(study: Study) -> Study:
    """The study with its plan in the timetable's place, to check or change. The rows keep their numbers.

    A service whose times are to be calculated gets stand-ins for them, which mean nothing.
    """
    plan = study.plan
    stand_in_s = (plan.groupby("service").cumcount() * _STAND_IN_S).where(_is_untimed(plan))
    plan = plan.assign(
        arrival=plan["arrival"].fillna(stand_in_s), departure=plan["departure"].fillna(stand_in_s)
    )
    rows = TIMETABLE.frame(plan.drop(columns="every_min").rename(columns={"service": "train"}))
    files = {**study.files, "timetable": study.file_of("plan")}
    return replace(study, timetable=rows, plan=PLAN.frame(), files=files)


def as_plan(timetable: pd.DataFrame, before: pd.DataFrame) -> pd.DataFrame:
    """The way back. `X.2`, the further part of a service X that was cut, runs as often as X."""
    services = before.assign(untimed=_is_untimed(before)).drop_duplicates("service").set_index("service")
    was = services.loc[
        [name if name in services.index else name.rpartition(".")[0] for name in timetable["train"]]
    ]
    plan = timetable.rename(columns={"train": "service"}).assign(every_min=was["every_min"].to_numpy())
    untimed = was["untimed"].to_numpy(dtype=bool)
    for column, empty in (("arrival", math.nan), ("departure", math.nan), ("assumed", "")):
        plan[column] = plan[column].mask(untimed, empty)
    return PLAN.frame(plan)


def _is_untimed(plan: pd.DataFrame) -> "pd.Series[bool]":
    """Per row: its service names a vehicle, and has no time but perhaps 0:00 at its start."""
    times_s, service = plan[["arrival", "departure"]], plan["service"]
    timed = (times_s > 0).any(axis=1) | (times_s.notna().any(axis=1) & service.duplicated())
    return service.isin(service[plan["vehicle"] != ""]) & ~service.isin(service[timed])
