"""Outcomes summed by period, station, pair, line, train, connection and group, a batch at a time."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from railcap.passengers.arrivals import Arrivals
from railcap.passengers.assessor import Assessor
from railcap.passengers.groups import OTHERS
from railcap.passengers.outcomes import MEASURES, Outcomes, figures_of, no_sums, worst_first
from railcap.passengers.pairs import Pairs
from railcap.railway.arrays import NONE, Floats, Ints
from railcap_contracts.clock import HOUR_S
from railcap_contracts.passenger_figures import (
    GroupRow,
    LineRow,
    MissedConnection,
    PeriodRow,
    StationRow,
    ratio,
)


class Breakdown:
    def __init__(self, assessor: Assessor, pairs: Pairs) -> None:
        self._assessor, self._pairs, planned = assessor, pairs, assessor.timetable
        names = [line or category for line, category in zip(planned.lines, planned.categories, strict=True)]
        line, lines = pd.factorize(pd.Index(names, dtype="str"))
        self._line_of, self._lines = np.append(line, NONE), lines.tolist()
        latest_s = max(planned.arrival_s.max(initial=0), assessor.cells.until_s.max(initial=0))
        self._hours = int(latest_s) // HOUR_S + 1

        self.by_pair, self._by_station = no_sums(len(pairs.origin)), no_sums(len(planned.station_ids))
        self._by_hour, self._by_line = no_sums(self._hours), no_sums(len(lines))
        self._by_group = no_sums(len(assessor.groups))
        self._by_connection: dict[int, Floats] = defaultdict(lambda: np.zeros(len(MEASURES)))
        # Arrivals made, and arrivals on time.
        self._stops_by_hour, self._trains_by_line = np.zeros((2, self._hours)), np.zeros((2, len(lines)))

    def add(self, outcomes: Outcomes) -> None:
        outcomes.add_to(self._by_hour, self._hour(outcomes.time_s))
        outcomes.add_to(self._by_station, outcomes.destination)
        outcomes.add_to(self._by_line, self._line_of[outcomes.last_train])
        if (outcomes.cell != NONE).any():
            outcomes.add_to(self.by_pair, self._pairs.of_cell[outcomes.cell])
            outcomes.add_to(self._by_group, self._assessor.cells.group[outcomes.cell])
        if len(missed := np.flatnonzero(outcomes.missed_from != NONE)):
            both = (
                outcomes.missed_from[missed] * len(self._assessor.timetable.train)
                + outcomes.missed_to[missed]
            )
            connection = np.full(len(outcomes.cell), NONE)
            keys, connection[missed] = np.unique(both, return_inverse=True)
            outcomes.add_to(sums := no_sums(len(keys)), connection)
            for key, column in zip(keys.tolist(), sums.T, strict=True):
                self._by_connection[key] += column

    def add_trains(self, arrivals: Arrivals) -> None:
        hour, last = self._hour(arrivals.planned_s), arrivals.last
        for row, counts in enumerate((arrivals.made, arrivals.on_time)):
            self._stops_by_hour[row] += np.bincount(hour, counts, self._hours)
            line = self._line_of[arrivals.train[last]]
            self._trains_by_line[row] += np.bincount(line, counts[last], len(self._lines))

    def periods(self) -> Iterator[PeriodRow]:
        for hour in np.sort(worst_first(self._by_hour)).tolist():
            made, on_time = self._stops_by_hour[:, hour].tolist()
            figures, trains_pct = figures_of(self._by_hour[:, hour]), ratio(100 * on_time, made)
            yield PeriodRow(**dict(figures), start_s=hour * HOUR_S, train_punctuality_pct=trains_pct)

    def stations(self) -> Iterator[StationRow]:
        planned = self._assessor.timetable
        for at in worst_first(self._by_station).tolist():
            figures = figures_of(self._by_station[:, at])
            yield StationRow(**dict(figures), station=planned.station_ids[at], name=planned.station_names[at])

    def lines(self) -> Iterator[LineRow]:
        for line in worst_first(self._by_line).tolist():
            made, on_time = self._trains_by_line[:, line].tolist()
            figures, trains_pct = figures_of(self._by_line[:, line]), ratio(100 * on_time, made)
            yield LineRow(**dict(figures), line=self._lines[line], train_punctuality_pct=trains_pct)

    def groups(self) -> Iterator[GroupRow]:
        for at in worst_first(self._by_group).tolist() if self._assessor.groups[0].name != OTHERS else ():
            sums = self._by_group[:, at]
            cost = round(sums[MEASURES.index("cost")], 6)
            yield GroupRow(**dict(figures_of(sums)), group=self._assessor.groups[at].name, cost=cost)

    def connections(self, top: int) -> Iterator[MissedConnection]:
        planned, keys = self._assessor.timetable, list(self._by_connection)
        sums = np.array([self._by_connection[key] for key in keys]).reshape(-1, len(MEASURES)).T
        for at in worst_first(sums)[:top].tolist():
            (feeder, departure), figures = divmod(keys[at], len(planned.train)), figures_of(sums[:, at])
            yield MissedConnection(
                station=planned.station_ids[planned.station[departure]],
                name=planned.station_names[planned.station[departure]],
                feeder=planned.train_ids[planned.train[feeder]],
                train=planned.train_ids[planned.train[departure]],
                departure_s=int(planned.departure_s[departure]),
                passengers=figures.passengers,
                delay_min=figures.delay_min,
                stranded=figures.stranded,
            )

    def _hour(self, time_s: Floats | Ints) -> Ints:
        return np.clip((time_s / HOUR_S).astype(np.int64), 0, self._hours - 1)
