"""What the trains did on a day, tied to the planned timetable by train and call."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from railcap.passengers.routing.timetable import PassengerTimetable, service
from railcap.railway.arrays import NONE, Flags, Ints
from railcap_contracts.capacity import Assumption
from railcap_contracts.faults import InputError


@dataclass(frozen=True, eq=False)
class Realized:
    planned: PassengerTimetable
    timetable: PassengerTimetable
    """The planned trains under their numbers, then the added ones. It has every planned call, also those
    that were cancelled, with the extra calls among them."""
    planned_call: Ints
    """Per realized call, or NONE for an extra one."""
    ran: Flags
    """Per realized call: not cancelled. The train may still have passed without stopping."""
    assumptions: tuple[Assumption, ...] = ()

    @cached_property
    def call_of(self) -> Ints:
        """Per planned call: its realized call."""
        return np.flatnonzero(self.planned_call != NONE)

    @cached_property
    def cancelled(self) -> Flags:
        """Per train: it is cancelled outright, and takes nobody anywhere."""
        day = self.timetable
        moves = self.ran[:-1] & self.ran[1:] & (day.train[:-1] == day.train[1:]) | day.onward[:-1]
        return ~np.isin(np.arange(len(day.train_ids)), day.train[:-1][moves])


def realized_from_times(
    planned: PassengerTimetable, time_s: Ints | None = None, cancelled: Flags | None = None
) -> Realized:
    """From the time of every event, and the trains that are cancelled outright. By default as planned.

    An event that would come before the train's previous one is put off until then.
    """
    ran = np.ones_like(planned.stop) if cancelled is None else ~cancelled[planned.train]
    time_s = planned.event_s if time_s is None else time_s
    return _same_calls(planned, time_s, ran, planned.boarding, planned.alighting)


def expected_day(days: Iterable[Realized]) -> Realized:
    """The timetable that passengers come to expect from these days.

    Each event has its mean delay over the days on which it ran. A call is cancelled, skipped or made a stop
    if it was on most of the days. Added trains and calls off a train's route are not expected.
    """
    count, planned = 0, None
    for day in days:
        if planned is None:
            planned = day.planned
            delay_s = np.zeros(len(planned.event_s), dtype=np.int64)
            seen = np.zeros((3, len(planned.train)), dtype=np.int64)
        count += 1
        today = np.stack([day.ran, day.timetable.boarding, day.timetable.alighting])[:, day.call_of]
        time_s = day.timetable.event_s.reshape(-1, 2)[day.call_of].ravel()
        delay_s += (time_s - planned.event_s) * np.repeat(today[0], 2)
        seen += today
    if planned is None:
        raise InputError("Expected delays need at least one realized day.")
    as_planned = np.stack([np.ones_like(planned.stop), planned.boarding, planned.alighting])
    ran, boarding, alighting = np.where(2 * seen == count, as_planned, 2 * seen > count)
    mean_s = np.rint(delay_s / np.repeat(np.maximum(seen[0], 1), 2)).astype(np.int64)
    # A call that is not expected must not hold back the times of those after it.
    time_s = np.where(np.repeat(ran, 2), planned.event_s + mean_s, planned.event_s + mean_s.min(initial=0))
    return _same_calls(planned, time_s, ran, boarding, alighting)


def _same_calls(
    planned: PassengerTimetable, time_s: Ints, ran: Flags, boarding: Flags, alighting: Flags
) -> Realized:
    apart = np.repeat(planned.train, 2) << 32
    time_s = np.maximum.accumulate(time_s + apart) - apart
    boarding, alighting, onward = service(planned.train, ran, boarding, alighting)
    timetable = replace(
        planned,
        arrival_s=time_s[0::2].copy(),
        departure_s=time_s[1::2].copy(),
        boarding=boarding,
        alighting=alighting,
        onward=onward,
    )
    return Realized(planned, timetable, np.arange(len(ran)), ran)
