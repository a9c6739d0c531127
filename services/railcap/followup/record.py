"""A record of realized running as flat arrays: 19 bytes for each arrival or departure."""

import datetime
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railcap.railway.arrays import Flags, Ints
from railcap_contracts.rules import TrainFacts

UNDATED = datetime.date(1971, 1, 1)
"""Files that name no day get one each from here on, to keep them apart. No real record is so old."""
DATED_FROM = np.datetime64("1990-01-01")


class State(IntEnum):
    UNKNOWN = 0
    ACTUAL = 1
    CANCELLED = 2


class Events(NamedTuple):
    """A run's events are adjacent and in running order."""

    run: NDArray[np.int32]
    point: NDArray[np.int32]
    departs: Flags
    stop: Flags
    state: NDArray[np.int8]
    planned_s: NDArray[np.int32]
    """On the local clock, from the midnight that begins the service day."""
    delay_s: NDArray[np.int32]
    """0 unless the state is ACTUAL."""


@dataclass(frozen=True, eq=False)
class Record:
    """A run is one train on one service day."""

    events: Events
    day: NDArray[np.datetime64]
    """Per run, as are the next two."""
    train: Ints
    called_off: Flags
    """A report cancels the run, or the rest of it, without naming each event."""
    trains: list[TrainFacts]
    points: pd.DataFrame
    """`id`, `name`, `lat` and `lon`."""
    runs: Ints
    """Those that are taken."""

    def of_runs(self, taken: Flags) -> Self:
        """Numbers stay as they are."""
        if taken[self.runs].all():
            return self
        return replace(self.of_events(taken[self.events.run]), runs=self.runs[taken[self.runs]])

    def of_events(self, taken: Flags) -> Self:
        return replace(self, events=Events._make(column[taken] for column in self.events))

    @cached_property
    def days(self) -> NDArray[np.datetime64]:
        """Those on which a train is known to have run or been cancelled."""
        known = self.called_off.copy()
        known[self.events.run[self.events.state != State.UNKNOWN]] = True
        return np.unique(self.day[self.runs[known[self.runs]]])

    @cached_property
    def _grouping(self) -> tuple[Ints, list[str]]:
        names, group = np.unique([group_of(train) for train in self.trains], return_inverse=True)
        return group, names.tolist()

    @property
    def group(self) -> Ints:
        """Per train."""
        return self._grouping[0]

    @property
    def groups(self) -> list[str]:
        return self._grouping[1]

    def point_columns(self, point: Ints, id: str = "point", name: str = "name") -> dict[str, list[str]]:
        return {id: self.points["id"].take(point).tolist(), name: self.points["name"].take(point).tolist()}

    def train_columns(self, train: Ints) -> dict[str, list[str]]:
        facts = [self.trains[each] for each in train.tolist()]
        return {"train": [each.id for each in facts], "group": list(map(group_of, facts))}


def group_of(train: TrainFacts) -> str:
    return train.line or train.category
