"""A realized timetable from the rows of a REALIZED table, which may leave out trains, calls and times."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from railcap.passengers.routing.realized import Realized
from railcap.passengers.routing.timetable import PassengerTimetable, service
from railcap.railway.arrays import NONE, Floats
from railcap.railway.network import flags
from railcap_contracts.capacity import Assumption
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.findings import did_you_mean

UNSAID = -1
"""For `stop`: as planned."""


class _Call(NamedTuple):
    train: int
    planned: int
    """The planned call, or NONE."""
    point: int
    arrival_s: float
    departure_s: float
    stop: int
    ran: bool
    row: int
    """In the user's table, or NONE for a call that it leaves out."""


def realized_from_frame(planned: PassengerTimetable, frame: pd.DataFrame) -> Realized:
    """From one day's rows. Raises InputError for an unknown point, or times that run backwards."""
    train_ids = list(dict.fromkeys([*planned.train_ids, *frame["train"].unique()]))
    listed: dict[int, list[_Call]] = defaultdict(list)
    for row in _rows(planned, train_ids, frame):
        listed[row.train].append(row)
    points, stations = planned.point.tolist(), planned.station_of_point.tolist()
    calls: list[_Call] = []
    time_s, runs = [np.empty(0)], []
    for train in range(len(train_ids)):
        own = range(*planned.first_call[train : train + 2]) if train < len(planned.train_ids) else range(0)
        run = list(_merge(train, own, points, _match(planned, own, points, stations, listed[train])))
        calls += run
        time_s.append(_times(planned, train_ids[train], run) if listed[train] else _due_s(planned, run))
        runs += _comes_through(run)

    table = np.array(calls, dtype=float).reshape(-1, len(_Call._fields))
    train_of, call, point, said, ran, row_of = table[:, [0, 1, 2, 5, 6, 7]].astype(np.int64).T.copy()
    ran, is_extra = ran.astype(bool), call == NONE
    was_stop = np.append(planned.stop, False)[call]
    stop = ran & np.where(said == UNSAID, was_stop | is_extra, said == 1)
    added = len(train_ids) - len(planned.train_ids)
    carries = np.bincount(planned.train[planned.boarding], minlength=len(planned.train_ids)) > 0
    is_open = stop & np.append(carries, np.ones(added, dtype=bool))[train_of]
    # Where a train is cut short, everybody gets off.
    is_cut = ~np.roll(np.array(runs, dtype=bool), -1) & (np.roll(train_of, -1) == train_of)
    boarding, alighting, onward = service(
        train_of,
        np.array(runs, dtype=bool),
        is_open & (~was_stop | np.append(planned.boarding | ~planned.onward, True)[call]),
        is_open & (~was_stop | is_cut | np.append(planned.alighting, True)[call]),
    )
    event_s = np.concatenate(time_s).astype(np.int64)
    timetable = replace(
        planned,
        train_ids=train_ids,
        lines=planned.lines + [""] * added,
        categories=planned.categories + [""] * added,
        train=train_of,
        point=point,
        arrival_s=event_s[0::2].copy(),
        departure_s=event_s[1::2].copy(),
        stop=stop,
        boarding=boarding,
        alighting=alighting,
        onward=onward,
    )
    guessed = was_stop & (row_of == NONE) & np.isin(train_of, train_of[row_of != NONE])
    return Realized(planned, timetable, call, ran, tuple(_assumed(int(guessed.sum()))))


def _rows(planned: PassengerTimetable, train_ids: list[str], frame: pd.DataFrame) -> Iterator[_Call]:
    point = pd.Index(planned.point_ids).get_indexer(pd.Index(frame["point"]))
    if len(unknown := frame["point"][point == NONE].drop_duplicates()):
        raise InputError(
            Fault(cause=f"no point {name!r}{did_you_mean(name, planned.point_ids)}", row=row, column="point")
            for row, name in zip(unknown.index.tolist(), unknown, strict=True)
        )
    said = np.where(frame["stop"].isna().to_numpy(), UNSAID, flags(frame["stop"], False))
    ran = (frame["status"] != "cancelled").to_numpy()
    columns = (
        pd.Index(train_ids).get_indexer(pd.Index(frame["train"])),
        np.full(len(frame), NONE),
        point,
        np.where(ran, frame["arrival"], np.nan),
        np.where(ran, frame["departure"], np.nan),
        np.where(frame["status"] == "skipped", 0, said),
        ran,
        frame.index.to_numpy(),
    )
    return map(_Call._make, zip(*(column.tolist() for column in columns), strict=True))


def _match(
    planned: PassengerTimetable, own: range, points: list[int], stations: list[int], rows: list[_Call]
) -> Iterator[_Call]:
    """Give each row the train's next call at its point, or else elsewhere in its station.

    Where a loop is listed fewer times than it is planned, the row belongs to the call nearest in time.
    """
    visits: dict[int, list[int]] = defaultdict(list)
    for call in own if rows else ():
        visits[stations[points[call]]].append(call)
    rows_left, last = Counter(row.point for row in rows), NONE
    for row in rows:
        rows_left[row.point] -= 1
        ahead = [call for call in visits[stations[row.point]] if call > last]
        ahead = [call for call in ahead if points[call] == row.point] or ahead[:1]
        if ahead:
            last, time_s = ahead[0], np.fmin(row.arrival_s, row.departure_s) if ahead[1:] else math.nan
            if not math.isnan(time_s):
                free = ahead[: max(1, len(ahead) - rows_left[row.point])]
                last = free[np.abs(planned.arrival_s[free] - time_s).argmin()]
            yield _Call(row.train, last, *row[2:])
        elif row.ran:
            yield row


def _merge(train: int, own: range, points: list[int], rows: Iterator[_Call]) -> Iterator[_Call]:
    """The rows and the calls that they leave out. Such a call ran if the row before it ran on the route."""
    start, ran = own.start, True
    for row in [*rows, None]:
        end = own.stop if row is None else row.planned
        for call in range(start, end):
            yield _Call(train, call, points[call], math.nan, math.nan, UNSAID, ran, NONE)
        if row is not None:
            yield row
            start, ran = max(start, end + 1), row.ran and row.planned != NONE


def _comes_through(run: list[_Call]) -> list[bool]:
    """Cancelled calls break a run in two, unless a call off the route beside them shows a diversion."""
    parts = [list(part) for _, part in groupby(run, key=lambda call: call.ran)]
    return [
        part[0].ran
        or (0 < at < len(parts) - 1 and NONE in (parts[at - 1][-1].planned, parts[at + 1][0].planned))
        for at, part in enumerate(parts)
        for _ in part
    ]


def _due_s(planned: PassengerTimetable, run: list[_Call]) -> Floats:
    call = np.array([each.planned for each in run])
    due_s = np.full((len(run), 2), np.nan)
    due_s[call != NONE] = planned.event_s.reshape(-1, 2)[call[call != NONE]]
    return due_s.ravel()


def _times(planned: PassengerTimetable, train: str, run: list[_Call]) -> Floats:
    """Per event. One that is not given has a delay between those around it, and is early only if it must."""
    given_s = np.array([(call.arrival_s, call.departure_s) for call in run]).ravel()
    known = np.flatnonzero(~np.isnan(given_s))
    if len(back := known[1:][np.diff(given_s[known]) < 0]):
        cause = f"train {train} is here before its previous time"
        column = ("arrival", "departure")[back[0] % 2]
        raise InputError([Fault(cause=cause, row=run[back[0] // 2].row, column=column)])
    if len(known) == len(given_s):
        return given_s
    due_s = _due_s(planned, run)
    if not len(known) and np.isnan(due_s).all():
        raise InputError([Fault(cause=f"the added train {train} has no times", row=run[0].row)])
    # The slight slope keeps events of one second in order.
    along, delay_s = due_s + np.arange(len(due_s)) / 1e6, given_s - due_s
    anchors = ~np.isnan(delay_s)
    if not np.isnan(due_s).all():
        first = np.flatnonzero(~np.isnan(due_s))[0]
        anchors[first], delay_s[first] = True, np.nan_to_num(delay_s[first])
        due_s = due_s + np.rint(np.interp(along, along[anchors], delay_s[anchors])).clip(0)
    # A call off the route that has one time has it for both events.
    other_s = given_s.reshape(-1, 2)[:, ::-1].ravel()
    time_s = np.where(np.isnan(given_s), np.where(np.isnan(due_s), other_s, due_s), given_s)
    latest_s = np.fmin.accumulate(given_s[::-1])[::-1]
    time_s = np.fmax.accumulate(np.where(time_s > latest_s, latest_s, time_s))
    return np.where(np.isnan(time_s), np.nanmin(time_s), time_s)


def _assumed(stops: int) -> Iterator[Assumption]:
    if stops:
        text = (
            "A stop that a listed train's rows leave out fares as the row before it, "
            f"with a delay between those around it ({stops:,} stops)"
        )
        yield Assumption(table="realized", column="point", count=stops, text=text)
