"""Reports in the study's own terms, and an account of those that fit nothing in it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Flags, Floats, Ints
from railcap.railway.matching.calls import is_whole_run, place_reports
from railcap.railway.matching.ids import known_ids, point_numbers, train_numbers
from railcap.railway.matching.merging import merge_reports, own_days, run_keys
from railcap.railway.matching.planned import planned_columns, point_columns, run_events, texts_at
from railcap.railway.model import compile_railway
from railcap_contracts.feeds import report_frame
from railcap_contracts.moments import dates_of
from railcap_contracts.study import Study

CAUSES = ("unknown train", "unknown point", "the train has no call there", "no date or time")


@dataclass(frozen=True, eq=False)
class Matching:
    reports: pd.DataFrame
    """Merged, with the study's ids, planned times and service days."""
    unmatched: pd.DataFrame
    """`train`, `point`, `cause` and the number of `reports`, the most first."""
    trains: int
    """The runs that were reported: a train counts once a day."""
    matched_trains: int
    """Those with a report that was matched. Added trains are among them."""

    @property
    def match_pct(self) -> float | None:
        return 100 * self.matched_trains / self.trains if self.trains else None


def match_reports(reports: pd.DataFrame, study: Study, foreign_ids: pd.DataFrame | None = None) -> Matching:
    """Give it reports that are not yet merged: only the timetable can tell some loops' calls apart.

    The timetable is taken to hold on every day. `foreign_ids` is a frame of FOREIGN_IDS.
    """
    reports = reports.reset_index(drop=True)
    train = train_numbers(
        reports, known_ids(compile_railway(study).timetable.train_ids, "train", foreign_ids)
    )
    point = point_numbers(reports, study, known_ids(study.points["id"].tolist(), "point", foreign_ids))
    call, day = place_reports(reports, train, point, study)

    run = pd.Series(run_keys(reports))
    added = (train == NONE) & run.isin(run[reports["added"].fillna(False)]).to_numpy()
    day[added] = own_days(reports[added])
    # An added train's later updates may give a stop by its number alone.
    placed = (call != NONE) | (added & ((point != NONE) | (reports["point"] == "").to_numpy()))
    cause = np.select(
        [(train == NONE) & ~added, ~placed & (point == NONE), ~placed, np.isnan(day)], range(4), NONE
    )
    matched = cause == NONE

    timetabled = matched & ~added
    frames = [
        *_timetabled(reports[timetabled], call[timetabled], day[timetabled], study),
        _added(reports[matched & added], point[matched & added], day[matched & added], study),
    ]
    runs = _runs(reports, train, day, matched)
    return Matching(
        reports=merge_reports(frames),
        unmatched=_unmatched(reports[~matched], cause[~matched]),
        trains=len(runs),
        matched_trains=int(runs["matched"].sum()),
    )


def _timetabled(reports: pd.DataFrame, call: Ints, day: Floats, study: Study) -> list[pd.DataFrame]:
    planned = planned_columns(study, 2 * call + (reports["event"] != "arrival").to_numpy(), day)
    planned["event"] = reports["event"]
    for name in ("category", "line"):
        if (planned[name] == "").all():
            del planned[name]
    own = reports.assign(**planned)
    onward = (reports["event"] == "onward").to_numpy()
    if not onward.any():
        return [report_frame(own)]
    whole: Flags = is_whole_run(reports)
    of_runs = own[whole].assign(point="", point_name="", sequence=np.nan, planned_s=np.nan)
    # Events of which nothing is known yet, for the onward reports to cover.
    telling = onward & (reports["status"] != "unknown").to_numpy()
    timetable = compile_railway(study).timetable
    starts = pd.DataFrame(
        {"train": timetable.train[call[telling]], "day": day[telling], "first": 2 * call[telling] + 1}
    )
    events, days = run_events(study, starts["train"].to_numpy(), starts["day"].to_numpy())
    runs = pd.DataFrame({"train": timetable.train[events // 2], "day": days})
    firsts = starts.groupby(["train", "day"], as_index=False).min()
    covered = events >= runs.merge(firsts, how="left")["first"].to_numpy()
    blank = report_frame(planned_columns(study, events[covered], days[covered]) | {"status": "unknown"})
    return [report_frame(own[~whole]), report_frame(of_runs), blank]


def _added(reports: pd.DataFrame, point: Ints, day: Floats, study: Study) -> pd.DataFrame:
    known = {
        name: pd.Series(texts).astype("str").where(point != NONE, "").array
        for name, texts in point_columns(study, point).items()
    }
    return report_frame(reports.assign(day=dates_of(day), added=True, **known))


def _runs(reports: pd.DataFrame, train: Ints, day: Floats, matched: Flags) -> pd.DataFrame:
    """A row for each run. Those of a repeated trip share the feed's id, and differ as the study's trains."""
    undated = reports["day"].isna().to_numpy()
    name = reports["train"].cat.codes.to_numpy()
    runs = pd.DataFrame(
        {
            "name": name,
            "train": train,
            "day": np.where(undated & matched, day, own_days(reports)),
            "matched": matched,
        }
    )
    # An undated report that fits no call has no sure day, so it makes no further run of a matched train.
    stray = undated & ~matched & np.isin(name, name[matched])
    return runs[~stray].groupby(["name", "train", "day"], dropna=False).any()


def _unmatched(reports: pd.DataFrame, cause: Ints) -> pd.DataFrame:
    rows = pd.DataFrame(
        {
            "train": reports["train"].astype("str"),
            "point": reports["point"].astype("str").where(cause != 0, ""),
            "cause": texts_at(list(CAUSES), cause).astype("str"),
        }
    )
    counts = rows.groupby(["train", "point", "cause"]).size().reset_index(name="reports")
    return counts.sort_values("reports", ascending=False, kind="stable", ignore_index=True)
