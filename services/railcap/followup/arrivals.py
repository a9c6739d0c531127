"""The first view: the deviation from the timetable at measuring points."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from railcap.followup.quantiles import Whole, grouped, paired
from railcap.followup.record import DATED_FROM, Record, State
from railcap.railway.arrays import Ints
from railcap_contracts.clock import DAY_S, HOUR_S
from railcap_contracts.followup import PeriodFigures
from railcap_contracts.followup_figures import WEEKDAYS

TOP = 100
REGULAR_SHARE = 0.2
"""Of the days. Sipilä leaves out trains that run on fewer."""
TRAIN_GRADES = (0.25, 0.5, 1, 2)
"""The greatest 80 % quantile for A to D, as a share of the delay from which the train is late."""

_THURSDAY = 3  # 1970-01-01


def grades(values: Any, limits: Sequence[float]) -> list[str]:
    return ["ABCDE"[step] for step in np.searchsorted(limits, values).tolist()]


class Arrivals:
    """Each report is a frame, indexed by a key that means the same in every period of one record."""

    def __init__(self, record: Record, late_from_s: Ints) -> None:
        """`late_from_s` is per train."""
        events = record.events
        made = ~events.departs & (events.state == State.ACTUAL)
        self._record, self._late_from_s = record, late_from_s
        self._run, self._point = events.run[made], events.point[made]
        self._delay_s, self._planned_s = events.delay_s[made], events.planned_s[made]
        self._train = record.train.astype(np.int32)[self._run]
        self._late = self._delay_s >= late_from_s[self._train]
        self._cancelled_run = events.run[~events.departs & (events.state == State.CANCELLED)]

    def __len__(self) -> int:
        return len(self._run)

    def whole(self) -> PeriodFigures:
        record, events = self._record, self._record.events
        ran, cancelled = np.zeros(len(record.day), dtype=bool), record.called_off.copy()
        ran[events.run[events.state == State.ACTUAL]] = True
        cancelled[events.run[events.state == State.CANCELLED]] = True
        ran, cancelled = ran[record.runs], cancelled[record.runs]
        dates = record.days[record.days >= DATED_FROM].astype(str).tolist()
        figures: Any = self._by(np.zeros(len(self), dtype=np.int8)).to_dict("records")[0]
        return PeriodFigures(
            **figures,
            first_date=min(dates, default=None),
            last_date=max(dates, default=None),
            days=len(record.days),
            arrivals=len(self),
            cancelled_arrivals=len(self._cancelled_run),
            unreported_arrivals=int((~events.departs & (events.state == State.UNKNOWN)).sum()),
            reliability_pct=100 * len(self) / (len(self) + len(self._cancelled_run)),
            runs=int((ran | cancelled).sum()),
            cancelled_runs=int((cancelled & ~ran).sum()),
            partly_cancelled_runs=int((cancelled & ran).sum()),
        )

    def groups(self) -> pd.DataFrame:
        record = self._record
        rows = self._by(record.group[self._train])
        cancelled = np.bincount(record.group[record.train[self._cancelled_run]], minlength=len(record.groups))
        rows["cancelled_arrivals"] = cancelled[rows.index]
        rows["reliability_pct"] = 100 * rows["observations"] / (rows["observations"] + cancelled[rows.index])
        return rows.assign(group=[record.groups[each] for each in rows.index])

    def points(self) -> pd.DataFrame:
        rows = self._by(self._point)
        return rows.join(self._record.points.rename(columns={"id": "point"}))

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """Each train at each point."""
        return self._by(paired(self._train, self._point, len(self._record.points)))

    def top(self) -> pd.DataFrame:
        """One bad day does not list a train that seldom runs."""
        rows = self.pairs[self.pairs["observations"] >= REGULAR_SHARE * len(self._record.days)]
        rows = rows.sort_values(["p50_s", "p80_s"], ascending=False, kind="stable").head(TOP)
        train, point = np.divmod(rows.index.to_numpy(), len(self._record.points))
        return rows.assign(**self._record.train_columns(train), **self._record.point_columns(point))

    def trains(self) -> pd.DataFrame:
        """What is aggregated further is averaged over quantiles, never over deviations."""
        record = self._record
        rows = self.pairs.groupby(self.pairs.index // len(record.points)).agg(
            {"observations": "sum", "p50_s": "mean", "p80_s": "mean"}
        )
        train = rows.index.to_numpy()
        late = np.bincount(self._train[self._late], minlength=len(record.trains))[train]
        ran = np.flatnonzero(np.bincount(self._run))
        return rows.assign(
            punctuality_pct=100 - 100 * late / rows["observations"],
            days=np.bincount(record.train[ran])[train],
            grade=grades(rows["p80_s"] / self._late_from_s[train], TRAIN_GRADES),
            **record.train_columns(train),
        )

    def times(self) -> dict[str, pd.DataFrame]:
        """Past midnight is the next weekday. Days with no date have no weekday."""
        day = self._record.day
        hour = self._planned_s // HOUR_S % 24
        weekday = (day.astype(np.int32)[self._run] + self._planned_s // DAY_S + _THURSDAY) % 7
        weekday[(day < DATED_FROM)[self._run]] = 7
        hours, weekdays, week = self._by(hour), self._by(weekday), self._by(24 * weekday + hour)
        weekdays, week = weekdays[weekdays.index < 7], week[week.index < 7 * 24]
        return {
            "hours": hours.assign(hour=hours.index),
            "weekdays": weekdays.assign(weekday=[WEEKDAYS[each] for each in weekdays.index]),
            "week": week.assign(weekday=[WEEKDAYS[each // 24] for each in week.index], hour=week.index % 24),
        }

    def _by(self, keys: Whole) -> pd.DataFrame:
        found = grouped(keys, self._delay_s)
        columns = {
            "observations": found.counts,
            "p50_s": found.quantile(50),
            "p80_s": found.quantile(80),
            "punctuality_pct": 100 - 100 * found.count_of(keys[self._late]) / found.counts,
        }
        return pd.DataFrame(columns, index=found.keys)
