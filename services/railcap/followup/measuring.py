"""A record laid over a study's events, and the measuring points at which a simulation is set against it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railcap.followup.quantiles import LONGEST_S, paired
from railcap.followup.record import Record, State, group_of
from railcap.railway.arrays import NONE, Floats, Ints
from railcap.railway.model import Railway
from railcap_contracts.followup import DelayFit
from railcap_contracts.rules import TrainFacts

Delays = NDArray[np.float32]
"""By day and event. NaN where nothing was observed."""

FEWEST_OBSERVATIONS = 5


def observed_delays(record: Record, railway: Railway) -> Delays:
    """The record must be matched to this timetable. Of a train's visits to a point, the nearest is meant."""
    timetable, events, points = railway.timetable, record.events, len(railway.network.point_ids)
    train = pd.Index(timetable.train_ids).get_indexer(pd.Index([each.id for each in record.trains]))
    point = pd.Index(railway.network.point_ids).get_indexer(pd.Index(record.points["id"]))
    train, point = train[record.train[events.run]], point[events.point]
    timed = (events.state == State.ACTUAL) & (train != NONE) & (point != NONE)

    all_events = np.arange(len(timetable.event_s))
    planned = 2 * paired(timetable.train, timetable.point, points).repeat(2) + all_events % 2
    seen = (2 * paired(train, point, points) + events.departs)[timed]
    planned_at = paired(planned, timetable.event_s, 4 * LONGEST_S)
    order = np.argsort(planned_at, kind="stable")
    borders = (planned_at[order][1:] + planned_at[order][:-1]) // 2
    event = order[np.searchsorted(borders, paired(seen, events.planned_s[timed], 4 * LONGEST_S))]
    fits = planned[event] == seen

    delay_s = np.full((len(record.days), len(all_events)), np.nan, dtype=np.float32)
    day = np.searchsorted(record.days, record.day[events.run[timed]])
    delay_s[day[fits], event[fits]] = events.delay_s[timed][fits]
    return delay_s


@dataclass(frozen=True, eq=False)
class Moments:
    """Sums over some days, per event. Early counts as no delay, as it does in the simulation."""

    days: Floats
    sum_s: Floats
    squares_s2: Floats
    on_time: Floats

    @classmethod
    def of(cls, delay_s: Delays, on_time_s: Ints) -> Self:
        sums = np.zeros((4, delay_s.shape[1]))
        for day_s in delay_s:
            late_s = np.fmax(day_s, 0.0, dtype=float)
            sums += (~np.isnan(day_s), late_s, late_s**2, day_s <= on_time_s)
        return cls(*sums)

    def __add__(self, other: Self) -> Self:
        return type(self)(*(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True)))


class MeasuringPoints:
    """A group's arrivals at a point from one side, or its first departures from there."""

    def __init__(self, railway: Railway, trains: list[TrainFacts], observed: Moments, measured: Ints) -> None:
        timetable = railway.timetable
        starts = timetable.arc_in[measured // 2] == NONE
        events = measured[((measured % 2 == 0) | starts) & (observed.days[measured] > 0)]
        call = events // 2
        group = pd.factorize(pd.Series(map(group_of, trains)))[0][timetable.train[call]]
        way = np.where(events % 2, 2 * timetable.arc[call] + 1, 2 * timetable.arc_in[call])
        place = pd.factorize(paired(way, group, len(trains)))[0]
        enough = np.bincount(place, observed.days[events])[place] >= FEWEST_OBSERVATIONS
        self._events, self._place = events[enough], pd.factorize(place[enough])[0]
        self._observed = observed

    def __len__(self) -> int:
        return int(self._place.max(initial=-1)) + 1

    def fit(self, other: Moments) -> DelayFit:
        """Sipilä 5.3: the root mean square error of the mean and of the standard deviation."""
        errors_s = self._mean_and_sd_s(other) - self._mean_and_sd_s(self._observed)
        mean_s, sd_s = np.sqrt(np.mean(errors_s**2, axis=1)).tolist()
        return DelayFit(rmse_mean_s=mean_s, rmse_sd_s=sd_s)

    def arrivals(self, moments: Moments) -> dict[str, float]:
        at = self._events[self._events % 2 == 0]
        weight = self._weight(moments, at) / self._observed.days[at].sum()
        return {
            "mean_delay_s": float(weight @ moments.sum_s[at]),
            "punctuality_pct": 100 * float(weight @ moments.on_time[at]),
        }

    def has_arrivals(self) -> bool:
        return bool((self._events % 2 == 0).any())

    def _weight(self, moments: Moments, events: Ints) -> Floats:
        """Each train weighs as much as it does in the record, where some run or report on fewer days."""
        return np.asarray(self._observed.days[events] / moments.days[events])

    def _mean_and_sd_s(self, moments: Moments) -> Floats:
        at = self._events
        weight, count = self._weight(moments, at), np.bincount(self._place, self._observed.days[at])
        mean_s = np.bincount(self._place, weight * moments.sum_s[at]) / count
        squares_s2 = np.bincount(self._place, weight * moments.squares_s2[at]) / count
        return np.stack([mean_s, np.sqrt(np.maximum(squares_s2 - mean_s**2, 0))])
