"""One report for each event, the same whatever the order or repetition of messages."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railcap_contracts.clock import DAY_S
from railcap_contracts.feeds import REPORT_COLUMNS, joined, report_frame
from railcap_contracts.moments import day_numbers

Keys = NDArray[np.uint64]
_NO_NUMBERS = {name: -0.5 for name, dtype in REPORT_COLUMNS.items() if dtype.startswith("float")}
"""NaN has many bit patterns, which would hash apart."""


def merge_reports(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The newest report of each event, in no set order. Only an actual time replaces an actual time.

    An `onward` report is also a report of each event that it covers. It is kept, for those still to come.
    """
    reports = _newest(_with_plans_shared(joined(frames)))
    covered = _covered(reports)
    if len(covered):
        reports = _newest(joined([reports, covered]))
    if (added := reports["added"].fillna(False).to_numpy(bool)).any():
        run = run_keys(reports)
        reports["added"] = reports["added"].mask(pd.Series(run).isin(run[added]), True)
    return reports


def run_keys(reports: pd.DataFrame) -> Keys:
    """The same for the reports of one train on one service day."""
    return _keys(day_numbers(reports["day"].to_numpy()), reports["train"])


def own_days(reports: pd.DataFrame) -> NDArray[np.float64]:
    """With no timetable to go by, a report without a service day has the date of its local clock."""
    about_s = reports["planned_s"].fillna(reports["time_s"]).fillna(reports["reported_s"])
    stated = day_numbers(reports["day"].to_numpy())
    return np.where(np.isnan(stated), (about_s + reports["utc_offset_s"].fillna(0)) // DAY_S, stated)


def _keys(*columns: Any) -> Keys:
    """A 64-bit hash of each row. Among ten million, two collide by chance once in 400,000 such tables."""
    keys = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        numbers = column.cat.codes if str(column.dtype) == "category" else column
        bits = np.nan_to_num(np.asarray(numbers, dtype=float) + 0.0, nan=-0.5).view(np.uint64)
        keys = pd.util.hash_array(keys ^ bits)
    return keys


def _event_keys(reports: pd.DataFrame) -> Keys:
    """A call is known by station and planned time, else by its number, else by its point.

    So a change of platform makes no new event, and a loop's two calls stay apart.
    """
    point, name = (reports[column].cat.codes.to_numpy(float) for column in ("point", "point_name"))
    planned_s, sequence = reports["planned_s"].to_numpy(), reports["sequence"].to_numpy(float)
    station = np.where(reports["point_name"] == "", point, -1 - name)
    keys = _keys(reports["train"], reports["event"], station, planned_s)
    if (unplanned := np.isnan(planned_s)).any():
        call = np.where(np.isnan(sequence), -1 - point, sequence)
        by_day = _keys(
            own_days(reports),
            reports["train"],
            reports["aliases"],
            reports["event"],
            call,
        )
        keys = np.where(unplanned, by_day, keys)
    return keys


def _with_plans_shared(reports: pd.DataFrame) -> pd.DataFrame:
    """A report that lacks its planned time takes it from another of its call, if they all agree."""
    lacking = reports["planned_s"].isna().to_numpy()
    if lacking.all() or not (lacking := lacking & (reports["event"] != "onward").to_numpy()).any():
        return reports
    day, rows = day_numbers(reports["day"].to_numpy()), np.arange(len(reports))
    giver, planned = rows.copy(), reports["planned_s"].notna().to_numpy()
    numbered = reports["sequence"].notna().to_numpy()
    for column, asking in (("sequence", lacking & numbered), ("point", lacking & ~numbered)):
        keys = _keys(day, reports["train"], reports["event"], reports[column])
        plans = pd.DataFrame({"key": keys, "planned_s": reports["planned_s"], "row": rows})[planned]
        plans = plans[plans["key"].isin(keys[asking])].drop_duplicates(["key", "planned_s"])
        plans = plans.drop_duplicates("key", keep=False)
        found = pd.Index(plans["key"]).get_indexer(pd.Index(keys[asking]))
        giver[rows[asking][found >= 0]] = plans["row"].to_numpy()[found[found >= 0]]
    shared = {
        name: reports[name].array.take(giver) for name in ("planned_s", "point", "point_name", "sequence")
    }
    return report_frame(reports.assign(**shared))


def _newest(reports: pd.DataFrame) -> pd.DataFrame:
    keys = _event_keys(reports)
    repeated = np.flatnonzero(pd.Series(keys).duplicated(keep=False))
    if not len(repeated):
        return reports
    rivals = reports.iloc[repeated]
    # Between reports of one age, the content decides, so that the order of arrival never does.
    ranks: tuple[Any, ...] = (
        keys[repeated],
        rivals["status"] == "actual",
        *(rivals[name].fillna(-np.inf) for name in ("version", "reported_s")),
        rivals["status"].cat.codes,
        rivals["time_s"].fillna(-np.inf),
        pd.util.hash_pandas_object(rivals.drop(columns="added").fillna(_NO_NUMBERS), index=False),
    )
    order = repeated[np.lexsort(ranks[::-1])]
    beaten = pd.Series(keys[order]).duplicated(keep="last").to_numpy()
    kept = np.ones(len(reports), dtype=bool)
    kept[order[beaten]] = False
    # That a train was added stays true when the report that said so is replaced.
    added = pd.Series(keys).isin(keys[reports["added"].fillna(False).to_numpy(bool)])
    return reports.assign(added=reports["added"].mask(added, True))[kept].reset_index(drop=True)


def _covered(reports: pd.DataFrame) -> pd.DataFrame:
    """What the `onward` reports say of the events that are known."""
    is_onward = (reports["event"] == "onward").to_numpy()
    if not is_onward.any():
        return reports.iloc[:0]
    rows = pd.DataFrame({"run": run_keys(reports), "row": np.arange(len(reports))})
    pairs = rows[is_onward].merge(rows[~is_onward & (reports["status"] != "actual")], on="run")
    onward, events = (reports.iloc[pairs[side]].reset_index(drop=True) for side in ("row_x", "row_y"))
    ahead = (events["sequence"] - onward["sequence"]).fillna(events["planned_s"] - onward["planned_s"])
    leaves = (ahead == 0) & ((events["event"] == "departure") | (events["point"] != onward["point"]))
    whole = (onward["point"] == "") & onward["sequence"].isna()
    said = {name: onward[name] for name in ("status", "delay_s", "reported_s", "version")}
    return report_frame(events.assign(time_s=np.nan, **said)[whole | leaves | (ahead > 0)])
