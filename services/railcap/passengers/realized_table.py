"""A user's realized timetable: checked, put on the service day's clock, and split by date."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np
import pandas as pd

from railcap.passengers.routing import PassengerTimetable
from railcap.railway.arrays import NONE, Flags, Ints, opens_run
from railcap_contracts.clock import DAY_S, format_time
from railcap_contracts.faults import InputError
from railcap_contracts.findings import Findings, did_you_mean
from railcap_contracts.tables import REALIZED

MOST_DATES = 400
_TIMES = ["arrival", "departure"]


def realized_dates(
    planned: PassengerTimetable, frame: pd.DataFrame, file: str, day: str | None = None
) -> dict[str, pd.DataFrame]:
    """The rows of each date, or of "" if there are no dates. Raises InputError with every fault's row."""
    if frame.empty and day is None:
        return {"": frame}
    # Few distinct texts in many rows are quicker to compare as categories.
    frame = _of_day(frame, file, day).astype(dict.fromkeys(("date", "train", "point", "status"), "category"))
    rows = _Rows(frame.sort_values(["date", "train"], kind="stable"), file)
    _check_names(planned, rows)
    rows.findings.raise_faults()
    rows.frame = _on_the_service_day(planned, rows.frame, rows.run)
    _check_times(planned, rows)
    rows.findings.raise_faults()
    return {str(date): _whole_trains(planned, part) for date, part in rows.frame.groupby("date")}


class _Rows:
    def __init__(self, frame: pd.DataFrame, file: str) -> None:
        self.frame, self.file, self.findings = frame, file, Findings()

    @cached_property
    def run(self) -> Ints:
        """A number for each train of each date."""
        return np.cumsum(opens_run(*(self.frame[name].cat.codes.to_numpy() for name in ("date", "train"))))

    def refuse(self, wrong: "Flags | pd.Series[bool]", column: str, cause: Callable[..., str]) -> None:
        """`cause` takes the row."""
        if wrong.any():
            found = self.frame[np.asarray(wrong)].sort_index()
            self.findings.add_rows(found.index.tolist(), lambda at: cause(found.iloc[at]), self.file, column)


def _of_day(frame: pd.DataFrame, file: str, day: str | None) -> pd.DataFrame:
    dates = sorted(set(frame["date"].unique()) - {""})
    if dates:
        rows = _Rows(frame, file)
        rows.refuse(frame["date"] == "", "date", lambda _: "it is empty, though other rows have a date")
        rows.findings.raise_faults()
    if day is None:
        if len(dates) > MOST_DATES:
            raise InputError(f"{file} has {len(dates):,} dates; give at most {MOST_DATES} at a time")
        return frame
    if day not in dates:
        raise InputError(f"{file} has no row of the day {day!r:.40}; it has {listed(dates) or 'no dates'}")
    return frame[frame["date"] == day]


def listed(names: Iterable[str], most: int = 5) -> str:
    every = list(names)
    return ", ".join(every[:most]) + f" and {len(every) - most:,} more" * (len(every) > most)


def _plain(train: str) -> str:
    """Without what typing and spreadsheets change: case, spaces, leading zeros and a decimal zero."""
    return re.sub(r"\s|(?<!\d)0+(?=\d)|[.,]0$", "", train.casefold())


def _check_names(planned: PassengerTimetable, rows: _Rows) -> None:
    train, point, cancelled = rows.frame["train"], rows.frame["point"], rows.frame["status"] == "cancelled"
    rows.refuse((point == "") & ~cancelled, "point", lambda _: "it may be empty only to cancel a whole train")
    named = {name.casefold(): at for at, name in zip(planned.station_ids, planned.station_names, strict=True)}

    def unknown_point(row: "pd.Series[str]") -> str:
        meant = named.get(row["point"].casefold())
        hint = f"; write its id, {meant!r}" if meant else did_you_mean(row["point"], planned.point_ids)
        return f"the study has no point {row['point']!r:.60}{hint}"

    rows.refuse((point != "") & ~point.isin(planned.point_ids), "point", unknown_point)

    unplanned = ~train.isin(planned.train_ids)
    spelt = {_plain(name): name for name in planned.train_ids} if unplanned.any() else {}
    meant = {name: spelt[_plain(name)] for name in train[unplanned].unique() if _plain(name) in spelt}
    rows.refuse(
        train.isin(list(meant)) & ~train.duplicated(),
        "train",
        lambda row: (
            f"the study has no train {row['train']!r:.60}, but one called {meant[row['train']]!r:.60}; "
            "write that, or give an added train an id of its own"
        ),
    )
    rows.refuse(
        unplanned & ~train.isin(list(meant)) & cancelled & ~train.where(cancelled).duplicated(),
        "train",
        lambda row: (
            f"the study has no train {row['train']!r:.60} to cancel"
            f"{did_you_mean(row['train'], planned.train_ids)}"
        ),
    )


def _on_the_service_day(planned: PassengerTimetable, frame: pd.DataFrame, run: Ints) -> pd.DataFrame:
    """0:10 means 24:10 where that is nearer to the plan, or in an added train to the time before it."""
    train = pd.Index(planned.train_ids).get_indexer(pd.Index(frame["train"]))
    point = pd.Index(planned.point_ids).get_indexer(pd.Index(frame["point"]))
    times_s, points = frame[_TIMES].to_numpy(dtype=float), len(planned.point_ids)
    calls = pd.Series(planned.arrival_s, index=planned.train * points + planned.point).groupby(level=0).mean()
    start_s = np.append(planned.departure_s[planned.first_call[:-1]], 0)[train]
    first_s = frame["arrival"].fillna(frame["departure"]).groupby(run).transform("first").to_numpy()
    near_s = calls.reindex(train * points + point).to_numpy(dtype=float)
    near_s = np.where(train == NONE, first_s, np.where(np.isnan(near_s), start_s, near_s))
    # Only a time that is at least 18 hours early is moved: a lesser step is more likely a slip.
    days = np.floor((near_s[:, None] - times_s + DAY_S / 4) / DAY_S)
    times_s = times_s + DAY_S * np.where(times_s < DAY_S, np.maximum(days, 0), 0)
    return frame.assign(arrival=times_s[:, 0], departure=times_s[:, 1])


def _check_times(planned: PassengerTimetable, rows: _Rows) -> None:
    frame = rows.frame
    run, ran = rows.run, frame["status"] != "cancelled"
    earliest_s, latest_s = (
        pd.Series(pick(*frame[_TIMES].to_numpy(dtype=float).T), frame.index).where(ran)
        for pick in (np.fmin, np.fmax)
    )
    before_s = latest_s.groupby(run).ffill().groupby(run).shift()
    rows.refuse(
        ran & (frame["departure"] < frame["arrival"]),
        "departure",
        lambda row: f"{format_time(row['departure'])} is before the arrival at {format_time(row['arrival'])}",
    )
    repeated = ~opens_run(run, frame["point"].cat.codes.to_numpy()) & (frame["point"] != "")
    rows.refuse(
        repeated, "point", lambda row: f"train {row['train']} is at {row['point']} in its row before too"
    )
    rows.refuse(
        (earliest_s < before_s) & ~repeated,
        "arrival",
        lambda row: (
            f"train {row['train']} is at {row['point']} at {format_time(earliest_s[row.name])}, "
            f"but at the point before at {format_time(before_s[row.name])}; "
            "its rows must be in running order, and of one date"
        ),
    )
    whole = frame["point"] == ""
    rows.refuse(
        whole & ran.groupby(run).transform("any"),
        "status",
        lambda row: f"all of train {row['train']} is cancelled here, but it runs in other rows",
    )
    added = ~frame["train"].isin(planned.train_ids)
    rows.refuse(
        added & opens_run(run) & (earliest_s.groupby(run).transform("count") < 2),
        "train",
        lambda row: (
            f"the study has no train {row['train']!r:.60}, and an added train needs times at two points"
            f"{did_you_mean(row['train'], planned.train_ids)}"
        ),
    )


def _whole_trains(planned: PassengerTimetable, frame: pd.DataFrame) -> pd.DataFrame:
    """A cancelled row without a point stands for all of the train's calls."""
    if not (gone := frame["train"][frame["point"] == ""].unique().tolist()):
        return frame
    calls = np.flatnonzero(pd.Index(planned.train_ids).isin(gone)[planned.train])
    return pd.concat([frame[~frame["train"].isin(gone)], _cancelled_rows(planned, calls)])


def _cancelled_rows(timetable: PassengerTimetable, calls: Ints) -> pd.DataFrame:
    train = [timetable.train_ids[each] for each in timetable.train[calls].tolist()]
    point = [timetable.point_ids[each] for each in timetable.point[calls].tolist()]
    return REALIZED.frame({"train": train, "point": point, "status": ["cancelled"] * len(calls)})
