"""The demand's pairs of stations, and what the plan offers each."""

from collections.abc import Iterator

import numpy as np

from railcap.passengers.assessor import Assessor, has_journey
from railcap.passengers.outcomes import figures_of, worst_first
from railcap.railway.arrays import Floats
from railcap_contracts.passenger_figures import PairRow, PlannedTimes, UnreachablePair


class Pairs:
    """Its figures are sums over `days`."""

    def __init__(self, assessor: Assessor, days: int) -> None:
        self._timetable, cells = assessor.timetable, assessor.cells
        stations = len(self._timetable.station_ids)
        keys, self.of_cell = np.unique(cells.origin * stations + cells.destination, return_inverse=True)
        self.origin, self.destination = np.divmod(keys, max(stations, 1))
        self._times, self._unreachable = np.zeros((4, len(keys))), np.zeros(len(keys))
        for plans in assessor.assignment.batches:
            pair, planned = self.of_cell[plans.cell], has_journey(plans)
            passengers = plans.passengers * days
            self._unreachable += np.bincount(pair, passengers * ~planned, len(keys))
            waiting_s = plans.planned_departure_s - plans.ready_s
            parts = (waiting_s / 60, plans.riding_s / 60, plans.changing_s / 60, plans.planned_changes)
            for row, part in enumerate(parts):
                self._times[row] += np.bincount(pair[planned], (part * passengers)[planned], len(keys))

    def planned_times(self) -> PlannedTimes:
        return _planned_times(self._times.sum(axis=1))

    def rows(self, sums: Floats, top: int) -> Iterator[PairRow]:
        for pair in worst_first(sums)[:top].tolist():
            figures, times = figures_of(sums[:, pair]), _planned_times(self._times[:, pair])
            yield PairRow(**dict(figures), **dict(times), **self._named(pair))

    def unreachable(self, top: int) -> Iterator[UnreachablePair]:
        for pair in np.argsort(-self._unreachable, kind="stable")[:top].tolist():
            if passengers := round(float(self._unreachable[pair]), 6):
                yield UnreachablePair(**self._named(pair), passengers=passengers)

    def _named(self, pair: int) -> dict[str, str]:
        ids, names = self._timetable.station_ids, self._timetable.station_names
        origin, destination = self.origin[pair], self.destination[pair]
        return {
            "origin": ids[origin],
            "destination": ids[destination],
            "origin_name": names[origin],
            "destination_name": names[destination],
        }


def _planned_times(parts: Floats) -> PlannedTimes:
    waiting, riding, changing, changes = parts.round(6).tolist()
    return PlannedTimes(waiting_min=waiting, riding_min=riding, changing_min=changing, changes=changes)
