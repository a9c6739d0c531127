"""The results, as arrays with an entry for each piece: the passengers of one cell who fare alike."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from railcap.passengers.models.records import Status
from railcap.passengers.routing.realized import Realized
from railcap.passengers.routing.router import Records
from railcap.passengers.routing.timetable import PassengerTimetable
from railcap.railway.arrays import NONE, Floats, Ints


class Legs(NamedTuple):
    """Each ride, in the order of the pieces and then as travelled."""

    board: Ints
    """A call, as is `alight`."""
    alight: Ints
    piece: Ints


@dataclass(frozen=True, eq=False)
class Loads:
    """Passengers per call."""

    boarding: Floats
    alighting: Floats

    @classmethod
    def none(cls, timetable: PassengerTimetable) -> "Loads":
        return cls(np.zeros(len(timetable.train)), np.zeros(len(timetable.train)))

    def __add__(self, other: "Loads") -> "Loads":
        return Loads(self.boarding + other.boarding, self.alighting + other.alighting)

    @cached_property
    def aboard(self) -> Floats:
        """On leaving the call. Every train ends empty, so one running sum serves them all."""
        return np.cumsum(self.boarding - self.alighting).round(6) + 0.0


@dataclass(frozen=True, eq=False)
class _Pieces:
    timetable: PassengerTimetable
    records: Records
    leg_records: Records

    def __len__(self) -> int:
        return len(self.records)

    @property
    def from_s(self) -> Floats:
        """They are ready evenly from this time to `until_s`."""
        return self.records["from_s"]

    @property
    def until_s(self) -> Floats:
        return self.records["until_s"]

    @property
    def ready_s(self) -> Floats:
        """The mean."""
        return (self.from_s + self.until_s) / 2

    @property
    def passengers(self) -> Floats:
        return self.records["passengers"]

    @property
    def status(self) -> Ints:
        return self._whole("status")

    @property
    def legs(self) -> Legs:
        board, alight = (self.leg_records[end].astype(np.int64) for end in ("board", "alight"))
        return Legs(board, alight, np.repeat(np.arange(len(self)), self._rides))

    def loads(self) -> Loads:
        passengers, calls = np.repeat(self.passengers, self._rides), len(self.timetable.train)
        board, alight = (np.bincount(self.leg_records[end], passengers, calls) for end in ("board", "alight"))
        return Loads(board.astype(float), alight.astype(float))

    @property
    def _rides(self) -> Ints:
        return self._whole("end_leg") - self._whole("first_leg")

    def _whole(self, column: str) -> Ints:
        return self.records[column].astype(np.int64)

    def _train_of(self, leg: Ints) -> Ints:
        train = np.append(self.timetable.train[self.leg_records["board"]], NONE)
        return train[np.where(self._rides > 0, leg, NONE)]


@dataclass(frozen=True, eq=False)
class Plans(_Pieces):
    """Journeys in the planned timetable. Times are NaN, and trains NONE, where there is no such thing."""

    searches: tuple[tuple[int, int, int], ...]
    """The pieces come by group and destination. For each: those two, and where its pieces end."""

    @property
    def cell(self) -> Ints:
        return self._whole("cell")

    @property
    def planned_departure_s(self) -> Floats:
        """From the origin, by train or on foot to one."""
        on_foot_s = np.where(self.status == Status.ON_FOOT, self.ready_s, np.nan)
        return np.where(self.status == Status.ARRIVED, self.records["departure_s"], on_foot_s)

    @property
    def planned_arrival_s(self) -> Floats:
        return self.records["arrival_s"]

    @property
    def planned_time_s(self) -> Floats:
        return self.planned_arrival_s - self.ready_s

    @property
    def riding_s(self) -> Floats:
        board, alight, piece = self.legs
        ride_s = self.timetable.arrival_s[alight] - self.timetable.departure_s[board]
        return np.where(np.isnan(self.planned_arrival_s), np.nan, np.bincount(piece, ride_s, len(self)))

    @property
    def changing_s(self) -> Floats:
        """Between trains, and walking."""
        return self.planned_arrival_s - self.planned_departure_s - self.riding_s

    @property
    def planned_first_train(self) -> Ints:
        return self._train_of(self._whole("first_leg"))

    @property
    def planned_last_train(self) -> Ints:
        return self._train_of(self._whole("end_leg") - 1)

    @property
    def planned_changes(self) -> Ints:
        return np.maximum(self._rides - 1, 0)


@dataclass(frozen=True, eq=False)
class Trips(_Pieces):
    """What became of the plans on a realized day. Legs and loads are on its calls."""

    plans: Plans
    realized: Realized

    @cached_property
    def plan(self) -> Ints:
        """The piece of `plans` that each is part of."""
        return self._whole("plan")

    @property
    def cell(self) -> Ints:
        return self.plans.cell[self.plan]

    @property
    def planned_departure_s(self) -> Floats:
        return self.plans.planned_departure_s[self.plan]

    @property
    def planned_arrival_s(self) -> Floats:
        return self.plans.planned_arrival_s[self.plan]

    @property
    def planned_time_s(self) -> Floats:
        return self.planned_arrival_s - self.ready_s

    @property
    def planned_first_train(self) -> Ints:
        return self.plans.planned_first_train[self.plan]

    @property
    def planned_last_train(self) -> Ints:
        return self.plans.planned_last_train[self.plan]

    @property
    def planned_changes(self) -> Ints:
        return self.plans.planned_changes[self.plan]

    @property
    def arrival_s(self) -> Floats:
        """NaN for those who do not arrive. For those who walk all the way, the mean."""
        return self.records["arrival_s"]

    @property
    def delay_s(self) -> Floats:
        return self.arrival_s - self.planned_arrival_s

    @property
    def first_train(self) -> Ints:
        return self._train_of(self._whole("first_leg"))

    @property
    def last_train(self) -> Ints:
        return self._train_of(self._whole("end_leg") - 1)

    @property
    def changes(self) -> Ints:
        return np.maximum(self._rides - 1, 0)

    @property
    def reason(self) -> Ints:
        return self._whole("reason")

    @property
    def replanned_s(self) -> Floats:
        return self.records["replanned_s"]

    @property
    def replanned_at(self) -> Ints:
        """The station at which they stood, or at which their train stopped next."""
        return self._whole("replanned_at")

    @property
    def blamed_train(self) -> Ints:
        """For those who are late or stranded: the train that caused it."""
        return self._whole("blamed_train")

    @property
    def missed_from(self) -> Ints:
        """For those who lost a connection: the feeder's planned call. `missed_to` is the other train's."""
        return np.append(self.realized.planned_call, NONE)[self._whole("missed_from")]

    @property
    def missed_to(self) -> Ints:
        return np.append(self.realized.planned_call, NONE)[self._whole("missed_to")]
