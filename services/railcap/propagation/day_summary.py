"""A disturbed day in figures: for each train, and in all."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal

import numpy as np

from railcap.propagation.causes import INITIAL, TURN_ROUND, Step
from railcap.propagation.disturbed_day import DisturbedDay
from railcap.railway.arrays import NONE, Flags, Ints
from railcap_contracts.delays import DelayedTrain, RecoveryOutcome
from railcap_contracts.rules import TrainFacts

Status = Literal["ran", "skipped stops", "cut short", "cancelled"]


def delayed_trains(
    day: DisturbedDay, steps: Sequence[Step], facts: Sequence[TrainFacts], on_time_s: Ints
) -> tuple[DelayedTrain, ...]:
    timetable, rows = day.planned.timetable, []
    first_call, last_call = _ends(day)
    lost_s: Counter[tuple[int, str]] = Counter()
    for step in steps:
        part = "initial" if step.kind in INITIAL else "turn" if step.kind == TURN_ROUND else "consecutive"
        lost_s[step.train, part] += step.lost_s
    greatest_s, statuses = _greatest_s(day).tolist(), _statuses(day)
    for train, (first, last) in enumerate(zip(first_call.tolist(), last_call.tolist(), strict=True)):
        ran, delay_s = statuses[train] != "cancelled", int(day.delay_s[2 * last])
        turn_s, initial_s, consecutive_s = (
            lost_s[train, part] for part in ("turn", "initial", "consecutive")
        )
        row = DelayedTrain(
            train=facts[train].id,
            line=facts[train].line,
            category=facts[train].category,
            status=statuses[train],
            from_name=day.names.place(first),
            to_name=day.names.place(last),
            planned_arrival_s=int(timetable.arrival_s[last]),
            arrival_delay_s=delay_s if ran else None,
            greatest_delay_s=greatest_s[train],
            turn_round_s=turn_s,
            initial_s=initial_s,
            consecutive_s=consecutive_s,
            recovered_s=turn_s + initial_s + consecutive_s - delay_s,
            on_time=bool(delay_s <= on_time_s[train]) if ran else None,
        )
        rows.append(row)
    rows.sort(key=lambda row: (row.status == "ran", -(row.arrival_delay_s or 0), -row.greatest_delay_s))
    return tuple(rows)


def outcome_of(day: DisturbedDay, name: str, dispatch: str, on_time_s: Ints) -> RecoveryOutcome:
    timetable, statuses = day.planned.timetable, _statuses(day)
    arrival_delay_s, late = day.delay_s[2 * _ends(day)[1]], day.delay_s > 0
    lost_arcs = timetable.arc[(timetable.arc != NONE) & ~day.happens[1::2]]
    connections = Counter(each.outcome for each in day.connection_outcomes)
    return RecoveryOutcome(
        name=name,
        dispatch=dispatch,
        total_delay_s=int(arrival_delay_s.sum()),
        stop_delay_s=int(day.delay_s[0::2][day.stops].sum()),
        greatest_delay_s=int(day.delay_s.max()),
        delayed_trains=int(np.count_nonzero(_greatest_s(day))),
        late_trains=int(np.count_nonzero(arrival_delay_s > on_time_s)),
        ends_s=int(day.time_s[late].max()) if late.any() else None,
        cancelled_trains=statuses.count("cancelled"),
        shortened_trains=statuses.count("cut short"),
        lost_stops=int(np.count_nonzero(timetable.stop & ~day.stops)),
        lost_km=round(float(day.planned.network.length_km[lost_arcs // 2].sum()), 1),
        held_connections=connections["held"],
        broken_connections=connections["broken"],
        notes=day.notes,
    )


def _ends(day: DisturbedDay) -> tuple[Ints, Ints]:
    """Per train: its first and last call, or the planned ones if it is cancelled."""
    timetable = day.planned.timetable
    starts, calls = timetable.first_call[:-1], np.arange(len(timetable.train))
    counts = day.recovery.kept | ~_any_call(day, day.recovery.kept)[timetable.train]
    return (
        np.minimum.reduceat(np.where(counts, calls, len(calls)), starts),
        np.maximum.reduceat(np.where(counts, calls, NONE), starts),
    )


def _greatest_s(day: DisturbedDay) -> Ints:
    return np.maximum.reduceat(day.delay_s, 2 * day.planned.timetable.first_call[:-1])


def _any_call(day: DisturbedDay, calls: Flags) -> Flags:
    return np.logical_or.reduceat(calls, day.planned.timetable.first_call[:-1])


def _statuses(day: DisturbedDay) -> list[Status]:
    kept, skipped = day.recovery.kept, day.recovery.skipped
    conditions = [~_any_call(day, kept), _any_call(day, ~kept), _any_call(day, skipped)]
    return list(np.select(conditions, ["cancelled", "cut short", "skipped stops"], "ran").tolist())
