"""The demand's pairs of stations, and what the plan offers each."""

from collections.abc import Iterator

import numpy as np

from railcap.passengers.assessor import Assessor
from railcap.passengers.outcomes import figures_of, worst_first
from railcap.passengers.routing.router import Records
from railcap.railway.arrays import NONE, Floats, Ints
from railcap.railway.kernels import kernel
from railcap_contracts.passenger_figures import PairRow, PlannedTimes, UnreachablePair


class Pairs:
    """Its figures are sums over `days`."""

    def __init__(self, assessor: Assessor, days: int) -> None:
        self._timetable, cells = assessor.timetable, assessor.cells
        stations = len(self._timetable.station_ids)
        keys, self.of_cell = np.unique(cells.origin * stations + cells.destination, return_inverse=True)
        self.origin, self.destination = np.divmod(keys, max(stations, 1))
        sums = np.zeros((len(keys), 5))
        for plans in assessor.assignment.batches:
            _add_plans(sums, self.of_cell, plans.records)
        self._times, self._unreachable = days * sums.T[:4], days * sums.T[4]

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


@kernel
def _add_plans(sums: Floats, pair_of_cell: Ints, plans: Records) -> None:
    """Minutes of waiting, riding and changing, the changes, and the passengers without a journey."""
    for plan in plans:
        pair, size, ready_s = pair_of_cell[plan.cell], plan.passengers, (plan.from_s + plan.until_s) / 2
        if np.isnan(plan.arrival_s):
            sums[pair, 4] += size
            continue
        leave_s = ready_s if plan.last_train == NONE else plan.departure_s
        sums[pair, 0] += size * (leave_s - ready_s) / 60
        sums[pair, 1] += size * plan.riding_s / 60
        sums[pair, 2] += size * (plan.arrival_s - leave_s - plan.riding_s) / 60
        sums[pair, 3] += size * max(plan.end_leg - plan.first_leg - 1, 0)


def _planned_times(parts: Floats) -> PlannedTimes:
    waiting, riding, changing, changes = parts.round(6).tolist()
    return PlannedTimes(waiting_min=waiting, riding_min=riding, changing_min=changing, changes=changes)
