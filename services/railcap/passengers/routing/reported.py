"""A realized timetable from the rows of a REALIZED table, which may leave out trains, calls and times."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from railcap.passengers.routing.realized import Realized
from railcap.passengers.routing.timetable import PassengerTimetable, next_flagged, service
from railcap.railway.arrays import NONE, Flags, Floats, Ints, offsets, opens_run
from railcap.railway.kernels import kernel
from railcap.railway.network import flags
from railcap_contracts.capacity import Assumption

_APART_S = 2.0**32
"""Added for each train, so that one running minimum or maximum serves them all."""


def realized_from_frame(planned: PassengerTimetable, frame: pd.DataFrame) -> Realized:
    """From one day's rows, which name known points and whose times do not run backwards."""
    train_ids = list(dict.fromkeys([*planned.train_ids, *frame["train"].unique()]))
    train, point, call, row = _calls(planned, train_ids, frame)

    def of_row(column: Flags, unlisted: bool) -> Flags:
        return np.append(column, unlisted)[row]

    def of_plan(column: Flags, extra: bool) -> Flags:
        return np.append(column, extra)[call]

    # A call that the rows leave out ran if the row before it ran on the route.
    ran, is_listed = of_row((frame["status"] != "cancelled").to_numpy(), True), row != NONE
    ran &= is_listed | (ran & (call != NONE))[_last_flagged(is_listed | opens_run(train))]
    runs = ran | _diverted(train, ran, call == NONE)
    was_stop = of_plan(planned.stop, False)
    stop = of_row(flags(frame["stop"], False), False)
    stop |= of_row(frame["stop"].isna().to_numpy(), True) & of_plan(planned.stop, True)
    stop &= ran & of_row((frame["status"] != "skipped").to_numpy(), True)

    added = len(train_ids) - len(planned.train_ids)
    carries = np.bincount(planned.train[planned.boarding], minlength=len(planned.train_ids)) > 0
    is_open = stop & np.append(carries, np.ones(added, dtype=bool))[train]
    # Where a train is cut short, everybody gets off.
    is_cut = ~np.roll(runs, -1) & (np.roll(train, -1) == train)
    boarding, alighting, onward = service(
        train,
        runs,
        is_open & (~was_stop | of_plan(planned.boarding | ~planned.onward, True)),
        is_open & (~was_stop | is_cut | of_plan(planned.alighting, True)),
    )
    given_s = _both_events(frame[["arrival", "departure"]].to_numpy(dtype=float), np.where(ran, row, NONE))
    event_s = _filled_s(train.repeat(2), given_s, _both_events(planned.event_s, call))
    timetable = replace(
        planned,
        train_ids=train_ids,
        lines=planned.lines + [""] * added,
        categories=planned.categories + [""] * added,
        train=train,
        point=point,
        arrival_s=event_s[0::2].copy(),
        departure_s=event_s[1::2].copy(),
        stop=stop,
        boarding=boarding,
        alighting=alighting,
        onward=onward,
    )
    guessed = was_stop & ~is_listed & np.isin(train, train[is_listed])
    return Realized(planned, timetable, call, ran, tuple(_assumed(int(guessed.sum()))))


def _calls(
    planned: PassengerTimetable, train_ids: list[str], frame: pd.DataFrame
) -> tuple[Ints, Ints, Ints, Ints]:
    """The planned calls with the extra ones among them: train, point, planned call or NONE, row or NONE."""
    train = pd.Index(train_ids).get_indexer(pd.Index(frame["train"]))
    row = np.argsort(train, kind="stable")
    train, point = train[row], pd.Index(planned.point_ids).get_indexer(pd.Index(frame["point"]))[row]
    ran = (frame["status"] != "cancelled").to_numpy()[row]
    time_s = np.fmin(frame["arrival"].to_numpy(dtype=float), frame["departure"].to_numpy(dtype=float))[row]
    call, latest = np.full((2, len(row)), NONE)
    _match(
        (
            offsets(train, len(train_ids)),
            point,
            planned.station_of_point[point],
            np.where(ran, time_s, np.nan),
        ),
        (offsets(planned.train, len(train_ids)), planned.point, planned.station, planned.arrival_s),
        call,
        latest,
    )
    own_row = np.full(len(planned.train), NONE)
    own_row[call[call != NONE]] = row[call != NONE]
    own_point = planned.point.copy()
    own_point[call[call != NONE]] = point[call != NONE]
    extra = (call == NONE) & ran
    places = latest[extra] + 1
    return (
        np.insert(planned.train, places, train[extra]),
        np.insert(own_point, places, point[extra]),
        np.insert(np.arange(len(own_row)), places, NONE),
        np.insert(own_row, places, row[extra]),
    )


@kernel
def _match(
    rows: tuple[Ints, Ints, Ints, Floats], calls: tuple[Ints, Ints, Ints, Ints], matched: Ints, latest: Ints
) -> None:
    """Give each row the train's next call at its point, or else elsewhere in its station.

    Where a loop is listed fewer times than it is planned, the row belongs to the call nearest in time.
    `latest` is the last call that was matched up to each row.
    """
    first_row, row_point, row_station, time_s = rows
    first_call, point, station, arrival_s = calls
    for train in range(len(first_row) - 1):
        last, end = first_call[train] - 1, first_call[train + 1]
        for row in range(first_row[train], first_row[train + 1]):
            # The visits that the later rows do not need.
            spare, best = 0, NONE
            for call in range(end - 1, last, -1):
                spare += point[call] == row_point[row]
                if point[call] == row_point[row] or (not spare and station[call] == row_station[row]):
                    best = call
            if spare > 1:
                for later in range(row + 1, first_row[train + 1]):
                    spare -= row_point[later] == row_point[row]
                for call in range(best + 1, end):
                    if spare > 1 and point[call] == row_point[row]:
                        spare -= 1
                        if abs(arrival_s[call] - time_s[row]) < abs(arrival_s[best] - time_s[row]):
                            best = call
            last = max(last, best)
            matched[row], latest[row] = best, last


def _last_flagged(flag: Flags) -> Ints:
    """Per place: the last flagged one at or before it, or NONE."""
    return np.maximum.accumulate(np.where(flag, np.arange(len(flag)), NONE))


def _diverted(train: Ints, ran: Flags, is_extra: Flags) -> Flags:
    """Cancelled calls break a run in two, unless a call off the route beside them shows a diversion."""
    before, after = _last_flagged(ran), next_flagged(ran)
    train_at, is_extra = np.append(train, NONE), np.append(is_extra, False)
    within = (train_at[before] == train) & (train_at[after] == train)
    return np.asarray(within & (is_extra[before] | is_extra[after]))


def _both_events(times_s: Ints | Floats, places: Ints) -> Floats:
    """The arrival and departure at each place, or NaN at NONE."""
    return np.asarray(np.append(times_s, [np.nan, np.nan]).reshape(-1, 2)[places].ravel(), dtype=float)


def _filled_s(train: Ints, given_s: Floats, due_s: Floats) -> Ints:
    """Per event. One that is not given has a delay between those around it, and is early only if it must."""
    on_route = np.flatnonzero(~np.isnan(due_s))
    delay_s, starts = (given_s - due_s)[on_route], opens_run(train[on_route])
    anchors, delay_s = starts | ~np.isnan(delay_s), np.nan_to_num(delay_s)
    before, after = _last_flagged(anchors), next_flagged(anchors)
    after = np.where(np.append(starts, True)[after], before, after)
    # The slight slope keeps events of one second in order.
    along = due_s[on_route] + np.arange(len(on_route)) / 1e6
    share = (along - along[before]) / np.where(after == before, 1, along[after] - along[before])
    delay_s = delay_s[before] + share * (delay_s[after] - delay_s[before])

    # A call off the route that has one time has it for both events.
    time_s = given_s.reshape(-1, 2)[:, ::-1].flatten()
    time_s[on_route] = due_s[on_route] + np.rint(delay_s).clip(0)
    apart_s = train * _APART_S
    time_s = np.where(np.isnan(given_s), time_s, given_s) + apart_s
    latest_s = np.fmin.accumulate((given_s + apart_s)[::-1])[::-1]
    time_s = np.fmax.accumulate(np.where(time_s > latest_s, latest_s, time_s))
    # Calls before a train's first time have that time.
    time_s[time_s < apart_s - _APART_S / 2] = np.nan
    return np.asarray(np.fmin.accumulate(time_s[::-1])[::-1] - apart_s).astype(np.int64)


def _assumed(stops: int) -> Iterator[Assumption]:
    if stops:
        text = (
            "A stop that a listed train's rows leave out fares as the row before it, "
            f"with a delay between those around it ({stops:,} stops)"
        )
        yield Assumption(table="realized", column="point", count=stops, text=text)
