"""The groups of arrivals that a simulation states figures for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railcap.propagation.simulation.tally import ALL, Groups
from railcap.railway.arrays import NONE, Ints, offsets
from railcap.railway.timetable import Timetable
from railcap_contracts.clock import HOUR_S
from railcap_contracts.faults import InputError
from railcap_contracts.rules import Rules, TrainFacts

LAST_POINTS = ALL + 1


@dataclass(frozen=True, eq=False)
class Breakdown:
    """The first two groups are ALL and LAST_POINTS. The others are found here by what they are of."""

    groups: Groups
    trains: dict[int, int]
    lines: dict[int, int]
    points: dict[int, int]
    hours: dict[int, int]
    line_names: list[str]
    line_of: Ints
    """Per train."""

    @property
    def line_groups(self) -> dict[str, int]:
        return {self.line_names[line]: group for line, group in self.lines.items()}


def break_down(timetable: Timetable, trains: Sequence[TrainFacts], rules: Rules) -> Breakdown:
    """An arrival counts where a train stops, and at its last point even if it passes that."""
    last = timetable.last_call[timetable.arc_in[timetable.last_call] != NONE]
    calls = np.union1d(np.flatnonzero(timetable.stop & (timetable.arc_in != NONE)), last)
    if not len(calls):
        raise InputError("no train of the timetable arrives anywhere, so there is nothing to simulate")
    line_of, names = pd.factorize(np.array([train.line or train.category for train in trains]), sort=True)
    members, group = [last], [np.full(len(last), LAST_POINTS)]

    def split(calls: Ints, by: Ints) -> dict[int, int]:
        start = int(group[-1].max()) + 1
        keys, number = np.unique(by, return_inverse=True)
        members.append(calls)
        group.append(start + number)
        return {key: start + at for at, key in enumerate(keys.tolist())}

    found = {
        "trains": split(last, timetable.train[last]),
        "lines": split(calls, line_of[timetable.train[calls]]),
        "points": split(calls, timetable.point[calls]),
        "hours": split(calls, timetable.arrival_s[calls] // HOUR_S),
    }
    number = np.concatenate(group)
    call = np.concatenate(members)[np.argsort(number, kind="stable")]
    on_time_s = np.array([rules.on_time_s(train) for train in trains], dtype=np.int64)
    count = int(number.max()) + 1
    is_hour = np.isin(np.arange(count), list(found["hours"].values()))
    groups = Groups(offsets(number, count), 2 * call, on_time_s[timetable.train[call]], is_hour)
    return Breakdown(groups, line_names=names.tolist(), line_of=line_of, **found)
