"""The same timetable with another running time supplement.

Stretching each train alone would plan conflicts, which the dispatcher takes as given and so never charges
for. Hence the stretched times are only the earliest, and the dispatcher itself fits them together.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Ints
from railcap.railway.conflicts import Clashes, describe, find_clashes
from railcap.railway.dispatch import Operation, Ranking, dispatch, operation_of, ranking_of
from railcap.railway.model import Railway, compile_railway
from railcap.railway.network import Kind
from railcap_contracts.dispatching import Dispatcher
from railcap_contracts.study import Study
from railcap_contracts.tables import TIMETABLE

SETTLING_ROUNDS = 3

_ConflictKey = tuple[frozenset[str], tuple[str, ...]]
"""The two trains, and the place."""


@dataclass(frozen=True, eq=False)
class Retimed:
    study: Study
    moved_trains: int = 0
    greatest_move_s: int = 0
    new_conflicts: int = 0


def retime(study: Study, supplement_pct: float, fixed_order: Dispatcher) -> Retimed:
    """Each train keeps its time at its busiest point and its dwells, as far as the others let it."""
    if supplement_pct == study.settings.supplement_pct:
        return Retimed(study)
    operation = operation_of(study)
    railway = operation.railway
    shift_s = _shifts_s(operation, supplement_pct - study.settings.supplement_pct)
    time_s = _fitted_s(operation, ranking_of(study, fixed_order), shift_s)

    settings = study.settings.model_copy(update={"supplement_pct": supplement_pct})
    points = study.points.assign(tracks=study.points["tracks"].fillna(_station_tracks(study, railway)))
    known = set(_conflict_keys(railway, find_clashes(railway)))
    first, rounds = 2 * railway.timetable.first_call[:-1], []
    # Blocking times change with the running times, which only compiling the new timetable shows.
    while True:
        retimed = replace(study, settings=settings, points=points, timetable=_table(study, railway, time_s))
        clashes = _new_clashes(compile_railway(retimed), known)
        moved_s = np.maximum.reduceat(time_s - operation.planned_s - shift_s, first)
        rounds.append(Retimed(retimed, int((moved_s > 0).sum()), int(moved_s.max()), len(clashes.first)))
        if not len(clashes.first) or len(rounds) > SETTLING_ROUNDS:
            return min(rounds, key=lambda each: each.new_conflicts)
        time_s = _settled_s(retimed, clashes, fixed_order)


def held_supplement_pct(study: Study) -> float:
    """Over all least running times. Trains that name a vehicle may hold more or less than the study says."""
    operation = operation_of(study)
    runs = _arrivals(operation)
    planned_s, least_s = np.diff(operation.planned_s, prepend=0)[runs].sum(), operation.least_s[runs].sum()
    return float(100 * (planned_s - least_s) / max(least_s, 1))


def _shifts_s(operation: Operation, more_pct: float) -> Ints:
    """Per event: how it would move if its train ran alone."""
    timetable = operation.railway.timetable
    train, runs = np.repeat(timetable.train, 2), _arrivals(operation)
    added_s = np.zeros(len(train))
    added_s[runs] = operation.least_s[runs] * more_pct / 100
    along_s = np.cumsum(added_s)
    shift_s = np.rint(along_s - along_s[2 * _busiest_calls(operation.railway)][train]).astype(np.int64)
    start_s = (operation.planned_s + shift_s)[2 * timetable.first_call[:-1]]
    return np.asarray(shift_s - np.minimum(start_s, 0)[train])


def _fitted_s(operation: Operation, ranking: Ranking, shift_s: Ints) -> Ints:
    """A turn-round, or a wait for another train, may shrink to its least. All else takes its full time."""
    stays = operation.railway.stays
    dwells = 2 * np.flatnonzero(~(stays.turns | stays.crossed | stays.overtaken)) + 1
    kept, extra_s = np.concatenate([_arrivals(operation), dwells]), np.zeros_like(shift_s)
    extra_s[kept] = np.maximum(np.diff(operation.planned_s + shift_s, prepend=0) - operation.least_s, 0)[kept]
    return dispatch(operation, ranking, shift_s, extra_s).time_s


def _settled_s(retimed: Study, clashes: Clashes, fixed_order: Dispatcher) -> Ints:
    """With the second train of each conflict put later. Events are in the order of the study's rows."""
    operation = operation_of(retimed)
    held, runs = operation.railway.occupations, _arrivals(operation)
    late_s, extra_s = np.zeros_like(operation.planned_s), np.zeros_like(operation.planned_s)
    np.maximum.at(late_s, held.begin_event[clashes.second], clashes.shortfall_s)
    extra_s[runs] = (np.diff(operation.planned_s, prepend=0) - operation.least_s)[runs]
    time_s = dispatch(operation, ranking_of(retimed, fixed_order), late_s, extra_s).time_s
    return time_s.reshape(-1, 2)[np.argsort(operation.railway.timetable.row)].ravel()


def _new_clashes(railway: Railway, known: set[_ConflictKey]) -> Clashes:
    """Shunting gives way to the trains, and so is left out."""
    clashes, shunt = find_clashes(railway), railway.occupations.shunt
    new = np.array([key not in known for key in _conflict_keys(railway, clashes)], dtype=bool)
    new &= (shunt[clashes.first] == NONE) & (shunt[clashes.second] == NONE)
    return Clashes(clashes.first[new], clashes.second[new], clashes.shortfall_s[new])


def _conflict_keys(railway: Railway, clashes: Clashes) -> list[_ConflictKey]:
    return [
        (frozenset((each.first_train, each.second_train)), each.points) for each in describe(railway, clashes)
    ]


def _arrivals(operation: Operation) -> Ints:
    """The events that end a run over a link."""
    return 2 * np.flatnonzero(operation.railway.timetable.arc_in != NONE)


def _busiest_calls(railway: Railway) -> Ints:
    """Per train. There the pattern of the trains matters most."""
    timetable = railway.timetable
    trains_there = np.bincount(timetable.point)[timetable.point]
    return np.lexsort((timetable.point, -trains_there, timetable.train))[timetable.first_call[:-1]]


def _station_tracks(study: Study, railway: Railway) -> "pd.Series[float]":
    """Those that were assumed for the present timetable, which another must not raise."""
    tracks = np.where(railway.network.kind == Kind.STATION, railway.stays.tracks, np.nan)
    return pd.Series(tracks, index=study.points.index)


def _table(study: Study, railway: Railway, time_s: Ints) -> pd.DataFrame:
    """With a row for each passed point too, as its time no longer follows from the distance."""
    timetable = railway.timetable
    listed = timetable.row != NONE
    rows = study.timetable.iloc[timetable.row[np.maximum.accumulate(np.arange(len(listed)) * listed)]]
    rows = rows.set_axis(pd.RangeIndex(2, len(rows) + 2))
    passed = rows.loc[~listed, ["train", "category", "line", "priority", "coupled_to"]]
    rows = pd.concat([rows[listed], TIMETABLE.frame(passed)]).sort_index()
    point = np.array(railway.network.point_ids, dtype=object)[timetable.point]
    arrival_s, departure_s = time_s[0::2].copy(), time_s[1::2].copy()
    first, last, dwell_s = (
        timetable.first_call[:-1],
        timetable.last_call,
        timetable.departure_s - timetable.arrival_s,
    )
    arrival_s[first], departure_s[last] = departure_s[first] - dwell_s[first], arrival_s[last] + dwell_s[last]
    return TIMETABLE.frame(
        rows.assign(point=point, arrival=arrival_s, departure=departure_s, stop=timetable.stop)
    )
