"""The connections that a day is run with, and what becomes of them."""

from functools import partial

import numpy as np

from railcap.propagation.notation import Names, duration_s, pair, read_each, with_value
from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.connections import passenger_stations, planned_connections, transfer_time_s
from railcap_contracts.delays import ConnectionOutcome
from railcap_contracts.faults import InputError
from railcap_contracts.study import Study

_FORM = "FEEDER..TRAIN@POINT=SECONDS"


def read_connections(study: Study, names: Names, texts: tuple[str, ...]) -> Ints:
    """The study's and the given ones, as `planned_connections` has them. The last word on a pair holds."""
    rows = {(feeder, call): rest for feeder, call, *rest in planned_connections(study).tolist()}
    read_each(texts, "the connection", partial(_add, study, names, rows))
    return np.array([(*calls, *rest) for calls, rest in rows.items()], dtype=np.int64).reshape(-1, 4)


def _add(study: Study, names: Names, rows: dict[tuple[int, int], list[int]], text: str) -> None:
    timetable = names.timetable
    subject, value = with_value(text, _FORM)
    feeder, call = pair(
        subject, "..", names.train, lambda train, rest: (train, names.call(rest, _FORM)), _FORM
    )
    wait, comma, transfer = value.partition(",")
    feeder_id, train_id, place = timetable.train_ids[feeder], names.train_at(call), names.place(call)
    if not timetable.stop[call] or timetable.arc[call] == NONE:
        raise InputError(f"train {train_id} does not stop at and leave {place}")
    station = passenger_stations(study)[timetable.point]
    arrivals = [
        each
        for each in names.calls(feeder)[1:]
        if station[each] == station[call] and timetable.stop[each] and feeder != timetable.train[call]
    ]
    if not arrivals:
        raise InputError(f"{feeder_id} is no other train that arrives and stops at {place}")
    gaps_s = {each: int(timetable.departure_s[call] - timetable.arrival_s[each]) for each in arrivals}
    arrival = min(arrivals, key=lambda each: (gaps_s[each] < 0, abs(gaps_s[each])))
    if comma:
        transfer_s = duration_s(transfer)
    elif (arrival, call) in rows:
        transfer_s = rows[arrival, call][0]
    else:
        point_id = names.network.point_ids[timetable.point[call]]
        transfer_s = transfer_time_s(study, {"point": point_id, "transfer_s": np.nan})
    if gaps_s[arrival] < transfer_s:
        raise InputError(
            f"{train_id} is not planned to leave {place} at least {transfer_s} s after {feeder_id} arrives"
        )
    rows[arrival, call] = [transfer_s, duration_s(wait)]


def connection_outcomes(
    names: Names, rows: Ints, serves: Flags, time_s: Ints
) -> tuple[ConnectionOutcome, ...]:
    """Those whose feeder comes too late for the planned departure, or that lose a train.

    `serves` and `time_s` are by event of the planned timetable.
    """
    timetable, outcomes = names.timetable, []
    for feeder, call, transfer_s, max_wait_s in rows.tolist():
        arrival, departure = 2 * feeder, 2 * call + 1
        ready_s, planned_s = int(time_s[arrival]) + transfer_s, int(timetable.departure_s[call])
        both_call = bool(serves[arrival] and serves[departure])
        if both_call and ready_s <= planned_s:
            continue
        outcome = ConnectionOutcome(
            feeder=names.train_at(feeder),
            train=names.train_at(call),
            point=names.network.point_ids[timetable.point[call]],
            point_name=names.place(call),
            planned_departure_s=planned_s,
            outcome="held" if both_call and ready_s <= time_s[departure] else "broken",
            needed_s=ready_s - planned_s if both_call else None,
            max_wait_s=max_wait_s,
        )
        outcomes.append(outcome)
    return tuple(sorted(outcomes, key=lambda each: each.planned_departure_s))
