"""Train by train: whose delay it caused, and who was on board, planned against realized (Landex fig. 8.7)."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from railcap.passengers.outcomes import Outcomes, figures_of, no_sums, worst_first
from railcap.passengers.routing import PassengerTimetable, Realized
from railcap.railway.arrays import NONE, Floats
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.passenger_figures import LoadRow, TrainRow

Status = Literal["ran", "cut short", "cancelled", "added"]
_USUAL_TRAINS, _MOST_TRIED = 5, 50


class TrainAccounts:
    """Trains are known by id, since added ones have other numbers on other days."""

    def __init__(self, planned: PassengerTimetable, planned_aboard: Floats, days: Sequence[Realized]) -> None:
        self._planned, self._planned_aboard, self._days = planned, planned_aboard, days
        ids = dict.fromkeys(train for day in days for train in day.timetable.train_ids)
        self._ids, self._number = list(ids), {train: at for at, train in enumerate(ids)}
        self._blame = no_sums(len(ids))
        self._aboard = [np.zeros(len(day.timetable.train)) for day in days]
        self._routed = True

    def add(self, day: int, outcomes: Outcomes, aboard: Floats | None) -> None:
        """Model 0 has no `aboard`, since it routes nobody."""
        numbers = np.array([*(self._number[train] for train in self._days[day].timetable.train_ids), NONE])
        outcomes.add_to(self._blame, numbers[outcomes.blamed_train])
        self._routed = aboard is not None
        if aboard is not None:
            self._aboard[day] += aboard

    def costliest(self, top: int) -> Iterator[TrainRow]:
        planned = self._planned
        for train in worst_first(self._blame)[:top].tolist():
            figures, (status, delay_s) = figures_of(self._blame[:, train]), self._worst_run(train)
            line = "" if status == "added" else planned.lines[train] or planned.categories[train]
            yield TrainRow(
                train=self._ids[train],
                line=line,
                status=status,
                greatest_delay_s=delay_s,
                passengers=figures.passengers,
                late_min=figures.late_min,
                stranded=figures.stranded,
            )

    def check(self, trains: Sequence[str]) -> None:
        for train in trains:
            if train not in self._number:
                raise InputError(f"there is no train {train!r:.60}{did_you_mean(train, self._ids)}")

    def loads(self, trains: Sequence[str]) -> Iterator[LoadRow]:
        for train in dict.fromkeys(trains or self._usual()):
            yield from self._loads_of(train)

    def _usual(self) -> list[str]:
        fullest = np.zeros(len(self._planned.train_ids))
        np.maximum.at(fullest, self._planned.train, self._planned_aboard)
        by_load = np.argsort(-fullest, kind="stable")[: np.count_nonzero(fullest)]
        blamed = worst_first(self._blame)[:_MOST_TRIED].tolist()
        ran = [train for train in blamed if self._worst_run(train)[0] != "cancelled"]
        order = dict.fromkeys([*ran, *by_load.tolist()])
        return [self._ids[train] for train in order][:_USUAL_TRAINS]

    def _worst_run(self, train: int) -> tuple[Status, int | None]:
        planned = self._planned
        if train >= len(planned.train_ids):
            return "added", None
        calls = np.arange(planned.first_call[train], planned.first_call[train + 1])
        delays_s: list[int] = []
        whole = True
        for day in self._days:
            made = day.call_of[calls]
            late_s = np.maximum(
                day.timetable.arrival_s[made] - planned.arrival_s[calls],
                day.timetable.departure_s[made] - planned.departure_s[calls],
            )
            delays_s += late_s[day.ran[made]].tolist()
            whole &= bool(day.ran[made].all())
        if any(day.cancelled[train] for day in self._days):
            return "cancelled", max(delays_s, default=None)
        return "ran" if whole else "cut short", max(delays_s, default=None)

    def _loads_of(self, train: str) -> Iterator[LoadRow]:
        """The stops are those of its first day. Only planned ones are looked for on the others."""
        planned, runs = self._planned, zip(self._days, self._aboard, strict=True)
        days = [(day, aboard) for day, aboard in runs if train in day.timetable.train_ids]
        first = days[0][0].timetable
        number = first.train_ids.index(train)
        for call in range(first.first_call[number], first.first_call[number + 1]):
            meant = int(days[0][0].planned_call[call])
            found = (
                [(*days[0], call)] if meant == NONE else [(*each, each[0].call_of[meant]) for each in days]
            )
            times_s = [_time_s(day.timetable, at) for day, _, at in found if day.ran[at]]
            stopped_s = [time_s for time_s in times_s if time_s is not None]
            planned_s = None if meant == NONE else _time_s(planned, meant)
            load = sum(aboard[at] for _, aboard, at in found) / len(found)
            if planned_s is not None or stopped_s:
                yield LoadRow(
                    train=train,
                    point=first.point_ids[first.point[call]],
                    name=first.station_names[first.station[call]],
                    planned_s=planned_s,
                    realized_s=round(sum(stopped_s) / len(stopped_s)) if stopped_s else None,
                    planned_load=0 if meant == NONE else _load(self._planned_aboard[meant]),
                    realized_load=_load(load) if self._routed else None,
                )


def _time_s(timetable: PassengerTimetable, call: int) -> int | None:
    if not (timetable.boarding[call] or timetable.alighting[call]):
        return None
    return int((timetable.departure_s if timetable.onward[call] else timetable.arrival_s)[call])


def _load(passengers: float) -> float:
    """Sums of boardings less alightings leave a trace, of either sign."""
    return abs(round(float(passengers), 6))
