"""The results, as arrays with an entry for each piece: the passengers of one cell who fare alike."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from railcap.passengers.routing.realized import Realized
from railcap.passengers.routing.router import Records
from railcap.passengers.routing.timetable import PassengerTimetable
from railcap.railway.arrays import Floats, Ints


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


@dataclass(frozen=True, eq=False)
class Plans(_Pieces):
    """Journeys in the planned timetable. An arrival is NaN where there is no journey."""

    searches: tuple[tuple[int, int, int], ...]
    """The pieces come by group and destination. For each: those two, and where its pieces end."""

    @property
    def cell(self) -> Ints:
        return self._whole("cell")

    @property
    def planned_arrival_s(self) -> Floats:
        return self.records["arrival_s"]

    @property
    def planned_time_s(self) -> Floats:
        return self.planned_arrival_s - self.ready_s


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
    def planned_arrival_s(self) -> Floats:
        return self.plans.planned_arrival_s[self.plan]

    @property
    def planned_time_s(self) -> Floats:
        return self.planned_arrival_s - self.ready_s

    @property
    def arrival_s(self) -> Floats:
        """NaN for those who do not arrive. For those who walk all the way, the mean."""
        return self.records["arrival_s"]

    @property
    def delay_s(self) -> Floats:
        return self.arrival_s - self.planned_arrival_s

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
