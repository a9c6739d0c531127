"""Whole runs from matched reports: delays carried to the events that have no report, and times in order."""

import numpy as np
import pandas as pd

from railcap.railway.arrays import Flags
from railcap.railway.matching.calls import is_whole_run
from railcap.railway.matching.planned import planned_columns, run_events
from railcap.railway.model import compile_railway
from railcap_contracts.feeds import joined, report_frame
from railcap_contracts.moments import day_numbers
from railcap_contracts.study import Study


def whole_runs(matched: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Every event of each reported train, in running order, with two more columns.

    `carried`: it is predicted only by the delay before it. `repaired`: its time was moved into order.
    """
    events = matched[matched["event"] != "onward"]
    train = pd.Index(compile_railway(study).timetable.train_ids).get_indexer(
        pd.Index(events["train"].astype("str"))
    )
    day = day_numbers(events["day"].to_numpy())
    plan = report_frame(
        planned_columns(study, *run_events(study, train[train >= 0], day[train >= 0])) | {"status": "unknown"}
    )
    rows = joined([events, plan]).assign(reported=np.arange(len(events) + len(plan)) < len(events))
    rows = rows[rows["reported"] | ~rows.duplicated(["day", "train", "sequence", "event"])]
    rows = rows.assign(place=rows["sequence"].astype(float).fillna(rows["planned_s"]).fillna(rows["time_s"]))
    rows = rows.sort_values(["day", "train", "place", "event"], ignore_index=True)
    run = rows.groupby(["day", "train"]).ngroup()

    called_off = matched[is_whole_run(matched) & (matched["status"] == "cancelled")]
    carried = _carry(rows, run, _run_names(rows).isin(_run_names(called_off)))
    repaired = _repair(rows, run, carried)
    return report_frame(rows.drop(columns=["reported", "place"])).assign(carried=carried, repaired=repaired)


def _run_names(reports: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(reports[["day", "train"]])


def _carry(rows: pd.DataFrame, run: pd.Series, called_off: Flags) -> pd.Series:
    """The delay passes skipped and cancelled stops, and ends where the feed says that it has no data."""
    timed = rows["time_s"].notna()
    age = rows["version"].fillna(rows["reported_s"])
    newest_before = age.where(timed).groupby(run).cummax().groupby(run).ffill()
    outdated = (age < newest_before) & rows["status"].isin(["predicted", "unknown"])
    # A train that was cancelled whole and is predicted afterwards runs after all.
    predicted_before = age.where(rows["status"] == "predicted").groupby(run).ffill()
    reinstated = called_off & (age < predicted_before) & (rows["status"] == "cancelled")
    silent = ~rows["reported"] | outdated | reinstated
    delay_s = rows["delay_s"].mask(rows["status"] == "unknown", np.inf).mask(silent).groupby(run).ffill()
    carried: pd.Series = silent & np.isfinite(delay_s) & rows["planned_s"].notna()
    rows.loc[carried, "status"] = "predicted"
    rows.loc[carried, "time_s"] = (rows["planned_s"] + delay_s)[carried]
    return carried


def _repair(rows: pd.DataFrame, run: pd.Series, carried: pd.Series) -> pd.Series:
    """Predictions give way to actual times, and carried times to both. Among equals the later event waits."""
    given_s = rows["time_s"]
    time_s = given_s.where(rows["status"] == "actual").groupby(run).cummax()
    for joining in (~carried, carried):
        next_s = time_s.groupby(run).bfill()
        time_s = time_s.fillna(given_s.mask(given_s > next_s, next_s).where(joining)).groupby(run).cummax()
    rows["time_s"] = time_s
    return given_s.notna() & ~carried & (time_s != given_s)
