"""The study that recovery actions leave, and the time that skipped stops save."""

from dataclasses import replace

import numpy as np
import pandas as pd

from railcap.propagation.recovery import Recovery
from railcap.railway.arrays import NONE, Ints, opens_run
from railcap.railway.conflicts import find_conflicts
from railcap.railway.model import Railway, compile_railway
from railcap.railway.network import Kind
from railcap.railway.scenarios.calls import calls_of_trains, other_rows, rows_of
from railcap.railway.scenarios.formations import mend_couplings
from railcap.railway.scenarios.frames import joined
from railcap.railway.scenarios.names import count
from railcap_contracts.capacity import Conflict
from railcap_contracts.clock import format_time
from railcap_contracts.faults import InputError
from railcap_contracts.study import BlockingSettings, Study
from railcap_contracts.tables import CONNECTIONS, TIMETABLE

_OF_THE_WHOLE_TRAIN = ["category", "line", "priority", "length_m", "vehicle"]
_MOST_SAVED = 0.25
"""Of a link's least running time, at each of its ends."""


def replan(study: Study, recovery: Recovery) -> tuple[Study, Ints, list[str]]:
    """The changed study, the planned call that each of its calls is, and notes. It has no connections."""
    if recovery.kept.all():
        return study, np.arange(len(recovery.kept)), []
    railway = compile_railway(study)
    # Else a station whose tracks are assumed would get as many as the turning trains need.
    is_station = railway.network.kind == Kind.STATION
    points = study.points.assign(tracks=study.points["tracks"].mask(is_station, railway.stays.tracks))
    changed = replace(
        study, points=points, timetable=_timetable(study, railway, recovery), connections=CONNECTIONS.frame()
    )
    changed, uncoupled = mend_couplings(changed)
    after = compile_railway(changed)
    notes = [uncoupled.removeprefix("; ")] * bool(uncoupled) + _check_room(railway, after, recovery)
    return changed, _planned_calls(railway, after, recovery), notes


def _timetable(study: Study, railway: Railway, recovery: Recovery) -> pd.DataFrame:
    timetable, ids = railway.timetable, railway.timetable.train_ids
    touched = ~recovery.kept
    touched[[call for turn in recovery.turns.items() for call in turn if call != NONE]] = True
    rows = rows_of(study, railway.network, timetable, calls_of_trains(timetable, touched))
    others = other_rows(study, rows)
    for column in _OF_THE_WHOLE_TRAIN:  # It may stand on a row that goes.
        given = rows[column].mask(rows[column] == "").groupby(rows["train"]).transform("first")
        rows[column] = given.fillna(rows[column])
    for end, start in recovery.turns.items():
        rows.loc[end, ["departure", "min_dwell_s", "stop"]] = [np.nan, np.nan, True]
        if start != NONE:
            rows.loc[start, ["arrival", "departure", "stop"]] = [np.nan, timetable.departure_s[start], True]
            rows.at[start, "track"] = str(rows.at[end, "track"])
        rows.loc[end, "arrival"] = timetable.arrival_s[end]
    table = joined(TIMETABLE, others, rows[recovery.kept[rows.index]])
    following = {ids[train]: ids[onward] for train, onward in recovery.next_train.items()}
    is_last = ~table["train"].duplicated(keep="last")
    return table.assign(next_train=table["train"].map(following).astype("str").where(is_last).fillna(""))


def _planned_calls(before: Railway, after: Railway, recovery: Recovery) -> Ints:
    kept = np.flatnonzero(recovery.kept)
    first_kept = {
        before.timetable.train_ids[before.timetable.train[call]]: call
        for call in kept[opens_run(before.timetable.train[kept])].tolist()
    }
    timetable = after.timetable
    shift = np.array([first_kept[train] for train in timetable.train_ids]) - timetable.first_call[:-1]
    return np.asarray(np.arange(len(timetable.train)) + shift[timetable.train])


def _check_room(before: Railway, after: Railway, recovery: Recovery) -> list[str]:
    """The dispatcher allows for a plan's own conflicts, so those that turning adds must not pass unseen."""
    if not recovery.turns:
        return []

    def key(conflict: Conflict) -> tuple[frozenset[str], tuple[str, ...], str]:
        return frozenset((conflict.first_train, conflict.second_train)), conflict.points, conflict.kind

    known = set(map(key, find_conflicts(before)))
    ends = list(recovery.turns)
    places = {(before.network.point_ids[point],) for point in before.timetable.point[ends].tolist()}
    added = [conflict for conflict in find_conflicts(after) if key(conflict) not in known]
    for conflict in added:
        if conflict.kind == "platform" and conflict.points in places:
            raise InputError(
                f"no track is free to turn on: at {format_time(conflict.time_s)}, {conflict.second_train} "
                f"would find the {conflict.place} taken by {conflict.first_train}; turn elsewhere, name an "
                "earlier next train as TRAIN@POINT=NEXT_TRAIN, or cancel a train"
            )
    if not added:
        return []
    worst = max(added, key=lambda conflict: conflict.shortfall_s)
    return [
        f"The changed plan has {count(len(added), 'new conflict')}, counted as no delay; the worst is "
        f"{worst.shortfall_s} s between {worst.first_train} and {worst.second_train}, {worst.place}"
    ]


def saved_by_skipping(railway: Railway, least_s: Ints, calls: Ints, settings: BlockingSettings) -> Ints:
    """Per event. To stop from a speed v costs v / 2b and to start again v / 2a; v is the link's mean."""
    saved_s, timetable = np.zeros_like(least_s), railway.timetable
    saved_s[2 * calls + 1] = least_s[2 * calls + 1]
    for arrives, rate_ms2 in ((calls, settings.braking_ms2), (calls + 1, settings.acceleration_ms2)):
        running_s = least_s[2 * arrives]
        speed_ms = 1000 * railway.network.length_km[timetable.arc_in[arrives] // 2] / np.maximum(running_s, 1)
        lost_s = np.minimum(speed_ms / (2 * rate_ms2), _MOST_SAVED * running_s)
        saved_s[2 * arrives] += np.rint(lost_s).astype(np.int64)
    return saved_s
