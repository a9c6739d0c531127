"""The days that a question is about, and what a reader should know of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from railcap.passengers.realized_table import listed, realized_dates
from railcap.passengers.routing import (
    PassengerTimetable,
    Realized,
    expected_day,
    realized_from_frame,
    realized_from_times,
)
from railcap.railway.arrays import NONE, Flags, Floats
from railcap_contracts.clock import HOUR_S
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean

_SUSPECT_LATE_S, _SUSPECT_EARLY_S = 6 * HOUR_S, 15 * 60
_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class Day:
    realized: Realized
    date: str = ""
    counted: Floats | None = None
    """Per planned call: the passengers counted off the train, or NaN."""


@dataclass(frozen=True, eq=False)
class RealizedFile:
    name: str
    rows: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Days:
    chosen: list[Day]
    known: list[Day]
    """Those from which the passengers of model 2 know what to expect."""

    @cached_property
    def expected(self) -> Realized:
        return expected_day(day.realized for day in self.known)


def read_days(
    planned: PassengerTimetable,
    file: RealizedFile | None,
    date: str | None = None,
    *,
    expecting: bool = False,
) -> Days:
    """Without a realized timetable, one day that runs as planned. If `expecting`, all dates are known."""
    if file is None:
        if date is not None:
            raise InputError("a day is chosen from a realized timetable; give that too")
        days = [Day(realized_from_times(planned))]
        return Days(days, days)
    has_counts = file.rows["alighted"].notna().any()

    def read(date: str | None) -> Iterator[Day]:
        for own_date, rows in realized_dates(planned, file.rows, file.name, date).items():
            realized = realized_from_frame(planned, rows)
            yield Day(realized, own_date, _counts(realized, rows) if has_counts else None)

    days = list(read(date))
    return Days(days, list(read(None)) if expecting and date is not None else days)


def _counts(day: Realized, rows: pd.DataFrame) -> Floats:
    """Where a train calls twice at a point, a count belongs to the arrival that is nearest in time."""
    real, rows = day.timetable, rows[rows["alighted"].notna()].reset_index(drop=True)
    arrives = np.setdiff1d(np.arange(len(day.call_of)), day.planned.first_call)
    call = day.call_of[arrives]
    calls = pd.DataFrame(
        {
            "train": pd.array(real.train_ids, dtype="str").take(real.train[call]),
            "point": pd.array(real.point_ids, dtype="str").take(real.point[call]),
            "call": arrives,
            "time_s": real.arrival_s[call],
        }
    )
    both = rows.reset_index(names="row").merge(calls, on=["train", "point"])
    both["apart_s"] = (both["arrival"].fillna(both["departure"]) - both["time_s"]).abs()
    nearest = both.sort_values("apart_s", kind="stable").drop_duplicates("row")
    counted = np.full(len(day.call_of), np.nan)
    counted[nearest["call"].to_numpy()] = nearest["alighted"].to_numpy()
    return counted


def day_notes(days: Sequence[Day]) -> Iterator[str]:
    """What the realized timetable changed besides times, so that a misreading shows."""
    found: dict[str, list[str]] = {}
    for day in days:
        for what, trains in _changes(day.realized):
            found.setdefault(what, []).extend(
                f"{name} on {day.date}" if len(days) > 1 else name for name in trains
            )
    for what, names in found.items():
        if names:
            yield f"{what}: {listed(names, _MOST_NAMED)}"


def _changes(day: Realized) -> Iterator[tuple[str, list[str]]]:
    planned, real, made = day.planned, day.timetable, day.call_of

    def trains(timetable: PassengerTimetable, calls: Flags) -> list[str]:
        return [timetable.train_ids[train] for train in np.unique(timetable.train[calls]).tolist()]

    ran, gone = day.ran[made], day.cancelled[planned.train]
    stops, stopped = planned.boarding | planned.alighting, real.boarding | real.alighting
    yield "Cancelled", trains(planned, gone)
    yield "Cancelled in part", trains(planned, ~ran & ~gone)
    yield "Skipping stops", trains(planned, ran & stops & ~stopped[made])
    off_route = (day.planned_call == NONE) & (real.train < len(planned.train_ids))
    yield "Calling off their planned route", trains(real, off_route)
    added = real.train_ids[len(planned.train_ids) :]
    yield (
        "Not in the plan, so taken as added",
        [*(_twin(day, at) for at in added[:_MOST_NAMED]), *added[_MOST_NAMED:]],
    )
    delay_s = np.where(ran, real.departure_s[made] - planned.departure_s, 0)
    check = "check the date, the time zone and the ids"
    yield f"Over {_SUSPECT_LATE_S // HOUR_S} hours late ({check})", trains(planned, delay_s > _SUSPECT_LATE_S)
    yield (
        f"Over {_SUSPECT_EARLY_S // 60} minutes early ({check})",
        trains(planned, delay_s < -_SUSPECT_EARLY_S),
    )


def _twin(day: Realized, added: str) -> str:
    """With the planned train that may be meant: one of a like id, at the same place at about that time."""
    planned, real = day.planned, day.timetable
    first = real.first_call[real.train_ids.index(added)]
    near = (planned.point == real.point[first]) & (
        abs(planned.departure_s - real.departure_s[first]) <= HOUR_S
    )
    hint = did_you_mean(added, (planned.train_ids[train] for train in planned.train[near].tolist()))
    return f"{added} ({hint.removeprefix('; ')})" if hint else added
