"""The study that recovery actions leave, and the time that skipped stops save."""

from collections.abc import Iterator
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
    tracks = {end: _tracks_to_turn_on(study, railway, end, start) for end, start in recovery.turns.items()}
    while True:
        table = _timetable(study, railway, recovery, {end: left[0] for end, left in tracks.items()})
        changed = replace(study, points=points, timetable=table, connections=CONNECTIONS.frame())
        changed, uncoupled = mend_couplings(changed)
        after = compile_railway(changed)
        added = _added_conflicts(railway, after) if tracks else []
        if not _try_another_track(railway, added, tracks):
            break
    notes = [uncoupled.removeprefix("; ")] * bool(uncoupled) + list(_about(railway, tracks, added))
    return changed, _planned_calls(railway, after, recovery), notes


def _tracks_to_turn_on(study: Study, railway: Railway, end: int, start: int) -> list[str]:
    """Those with a route in and a route out, the train's own first. "" is any, where it is given none."""
    timetable, ids = railway.timetable, railway.network.point_ids
    own = "" if timetable.row[end] == NONE else study.timetable["track"].iloc[timetable.row[end]]
    routes = study.routes[study.routes["point"] == ids[timetable.point[end]]]
    reached = set(routes["track"][routes["from"] == ids[timetable.point[end - 1]]])
    if start != NONE:
        reached &= set(routes["track"][routes["to"] == ids[timetable.point[start + 1]]])
    if not own or routes.empty:
        return [own]
    if not (tracks := sorted(reached - {""}, key=lambda track: (track != own, track))):
        train, place = timetable.train_ids[timetable.train[end]], railway.network.names[timetable.point[end]]
        raise InputError(
            f"{train} cannot turn at {place}: no track there has a route in and a route back out"
        )
    return tracks


def _timetable(study: Study, railway: Railway, recovery: Recovery, tracks: dict[int, str]) -> pd.DataFrame:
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
            rows.at[start, "track"] = tracks[end]
        rows.at[end, "arrival"], rows.at[end, "track"] = timetable.arrival_s[end], tracks[end]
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


def _added_conflicts(before: Railway, after: Railway) -> list[Conflict]:
    """The dispatcher allows for a plan's own conflicts, so those that turning adds must not pass unseen."""

    def key(conflict: Conflict) -> tuple[frozenset[str], tuple[str, ...], str]:
        return frozenset((conflict.first_train, conflict.second_train)), conflict.points, conflict.kind

    known = set(map(key, find_conflicts(before)))
    return [conflict for conflict in find_conflicts(after) if key(conflict) not in known]


def _try_another_track(railway: Railway, added: list[Conflict], tracks: dict[int, list[str]]) -> bool:
    """False if every turning train has room. Raises InputError if one has tried all its tracks."""
    timetable, point_ids = railway.timetable, railway.network.point_ids
    for conflict in (each for each in added if each.kind == "platform"):
        here = [end for end in tracks if conflict.points == (point_ids[timetable.point[end]],)]
        for end in here:
            train = timetable.train_ids[timetable.train[end]]
            if train in (conflict.first_train, conflict.second_train) and tracks[end][1:]:
                del tracks[end][0]
                return True
        if here:
            raise InputError(
                f"no track is free to turn on: at {format_time(conflict.time_s)}, {conflict.second_train} "
                f"would find the {conflict.place} taken by {conflict.first_train}; turn elsewhere, name an "
                "earlier next train as TRAIN@POINT=NEXT_TRAIN, or cancel a train"
            )
    return False


def _about(railway: Railway, tracks: dict[int, list[str]], added: list[Conflict]) -> Iterator[str]:
    timetable = railway.timetable
    for end, (track, *_) in tracks.items():
        if track:
            yield f"{timetable.train_ids[timetable.train[end]]} turns on track {track}"
    if added:
        worst = max(added, key=lambda conflict: conflict.shortfall_s)
        yield (
            f"The changed plan has {count(len(added), 'new conflict')}, counted as no delay; the worst is "
            f"{worst.shortfall_s} s between {worst.first_train} and {worst.second_train}, {worst.place}"
        )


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
