"""Which call of its train a report is about, and on which service day.

Each report is placed on its own, so the result does not depend on what came with it.
"""

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Flags, Floats, Ints
from railcap.railway.model import compile_railway
from railcap_contracts.clock import DAY_S, HOUR_S
from railcap_contracts.moments import day_numbers, day_origins_s, utc_offsets_s
from railcap_contracts.study import Study

ROUNDING_S = 60
"""A feed's planned time is less than this from a public one that was rounded to the minute."""
NAMESAKE_S = 600
"""The same where one name starts with the other, as Asker and Asker stasjon."""
EARLIEST_S = 12 * HOUR_S
"""A train that seems earlier than this was given its calendar date for a service day."""


def place_reports(reports: pd.DataFrame, train: Ints, point: Ints, study: Study) -> tuple[Ints, Floats]:
    """Per report: its call or NONE, and its service day or NaN. A whole run is placed at its first call."""
    timetable, zone = compile_railway(study).timetable, study.settings.timezone
    whole = is_whole_run(reports)
    row, call = _candidates(train, point, whole, study)
    event = 2 * call + (reports["event"] != "arrival").to_numpy()[row]
    own_plan_s = reports["planned_s"].to_numpy()[row]
    timed_s = reports["planned_s"].fillna(reports["time_s"]).to_numpy()[row]
    sent_s = (reports["reported_s"] - reports["delay_s"].fillna(0).astype(float)).to_numpy()[row]
    about_s = np.where(np.isnan(timed_s), sent_s, timed_s)

    # Word of a whole run can come at any time while it lasts.
    middle_s = (timetable.departure_s[call] + timetable.arrival_s[timetable.last_call[train[row]]]) // 2
    start_s = about_s - np.where(whole[row], middle_s, timetable.event_s[event])
    nearest = np.round((start_s + utc_offsets_s(about_s, zone)) / DAY_S)
    stated = day_numbers(reports["day"].to_numpy())[row]
    too_early = timed_s < day_origins_s(stated, zone) + timetable.event_s[event] - EARLIEST_S
    day = np.where(np.isnan(stated) | too_early | ~np.isnan(own_plan_s), nearest, stated)
    gap_s = np.abs(about_s - day_origins_s(day, zone) - timetable.event_s[event])

    given = np.append(study.timetable["sequence"].to_numpy(float), np.nan)[timetable.row[call]]
    sequence = reports["sequence"].to_numpy(float)[row]
    # Feeds number calls in their own ways, so a planned time says more than a number.
    same_number = (sequence == given) & np.isnan(own_plan_s)
    counted = np.isnan(given) & np.isnan(timed_s) & (sequence == _listed_number(study)[call])
    fits = (point[row] != NONE) | whole[row]
    if not fits.all():
        stops = timetable.stop[call] & reports["stop"].fillna(True).to_numpy(bool)[row]
        near = ~fits & stops & ~np.isnan(own_plan_s) & (gap_s < NAMESAKE_S)
        namesake = np.zeros(len(row), dtype=bool)
        namesake[near] = _namesakes(
            reports["point_name"].iloc[row[near]], study.points["name"].iloc[timetable.point[call[near]]]
        )
        same_number |= namesake | (counted & (reports["point"] == "").to_numpy()[row])
        # By time alone, two stops a minute apart cannot be told from each other.
        timely = near & (gap_s < ROUNDING_S)
        fits |= same_number | (timely & (np.bincount(row[timely], minlength=len(reports))[row] == 1))
    order = np.flatnonzero(fits)
    rivals = np.bincount(row[order], minlength=len(reports))[row[order]] > 1
    contested = order[rivals]
    contested = contested[np.lexsort((gap_s[contested], ~(same_number | counted)[contested], row[contested]))]
    best = np.append(order[~rivals], contested[~pd.Series(row[contested]).duplicated().to_numpy()])

    calls, days = np.full(len(reports), NONE), np.full(len(reports), np.nan)
    calls[row[best]], days[row[best]] = call[best], day[best]
    return calls, days


def is_whole_run(reports: pd.DataFrame) -> Flags:
    nowhere = (reports["point"] == "") & reports["sequence"].isna()
    return (nowhere & (reports["event"] == "onward")).to_numpy()


def _candidates(train: Ints, point: Ints, whole: Flags, study: Study) -> tuple[Ints, Ints]:
    """Pairs of report and call: the train's calls at the point, or all of them if the point is not known."""
    timetable, points = compile_railway(study).timetable, len(study.points)
    keys = timetable.train * points + timetable.point
    by_key = np.argsort(keys, kind="stable")
    rows = np.flatnonzero((train != NONE) & ~whole)
    base, unknown = train[rows] * points, point[rows] == NONE
    first = np.searchsorted(keys[by_key], base + np.where(unknown, 0, point[rows]))
    count = np.searchsorted(keys[by_key], base + np.where(unknown, points, point[rows] + 1)) - first
    calls = by_key[np.repeat(first - (np.cumsum(count) - count), count) + np.arange(count.sum())]
    runs = np.flatnonzero((train != NONE) & whole)
    return np.append(np.repeat(rows, count), runs), np.append(calls, timetable.first_call[train[runs]])


def _listed_number(study: Study) -> Floats:
    """Per call: its number, from 1, among the train's rows in the timetable."""
    timetable = compile_railway(study).timetable
    listed = np.cumsum(timetable.row != NONE)
    return np.where(timetable.row != NONE, listed - listed[timetable.first_call[timetable.train]] + 1, np.nan)


def _namesakes(theirs: pd.Series, ours: pd.Series) -> list[bool]:
    pairs = zip(theirs.tolist(), ours.tolist(), strict=True)
    words = ((one.casefold().split(), other.casefold().split()) for one, other in pairs)
    return [bool(one and other) and one[: len(other)] == other[: len(one)] for one, other in words]
