"""How passengers fared under any model, and the sums that every figure is made of."""

from dataclasses import dataclass

import numpy as np

from railcap.passengers.models import Cells, Trips
from railcap.passengers.routing.router import Records
from railcap.railway.arrays import NONE, Floats, Ints
from railcap.railway.kernels import kernel
from railcap_contracts.advice import STRANDED_MIN
from railcap_contracts.passenger_figures import DELAY_STEPS_MIN, PassengerFigures, PassengerTally

MEASURES = (
    "passengers",
    "planned_s",
    "delay_s",
    "late_s",
    "cost",
    "stranded",
    "on_time",
    "early",
)
"""The rows of an array of sums. Each is a field of the tally."""

_ROUNDING_S = 1e-6
_BOUNDS_S = np.sort([-2 * _ROUNDING_S, *(60 * step for step in DELAY_STEPS_MIN)]) + _ROUNDING_S


@dataclass(frozen=True, eq=False)
class Outcomes:
    """An entry for each set of passengers who fare alike. Calls are the planned ones."""

    passengers: Floats
    planned_s: Floats
    delay_s: Floats
    """NaN for the stranded."""
    on_time_s: Ints
    cost_per_s: Floats
    """Of a passenger's delay."""
    time_s: Floats
    """What places them in a period."""
    destination: Ints
    last_train: Ints
    blamed_train: Ints
    cell: Ints
    """NONE for passengers who are not routed."""
    missed_from: Ints
    missed_to: Ints

    def add_to(self, sums: Floats, key: Ints) -> None:
        """`sums` are from `no_sums`. Entries whose key is NONE are left out."""
        _add_up(sums.T, key, self.passengers, self.planned_s, self.delay_s, self.on_time_s, self.cost_per_s)

    def tally(self) -> PassengerTally:
        # NaN sorts last, so the stranded are a class after all others.
        classes = np.searchsorted(np.append(_BOUNDS_S, np.inf), self.delay_s)
        self.add_to(sums := no_sums(len(_BOUNDS_S) + 2), classes)
        return PassengerTally(
            **dict(zip(MEASURES, sums.sum(axis=1).tolist(), strict=True)),
            missed=float(self.passengers[self.missed_from != NONE].sum()),
            by_delay=tuple(sums[MEASURES.index("passengers"), :-1].tolist()),
        )


def no_sums(keys: int) -> Floats:
    """By measure and key, with each key's measures side by side in memory."""
    return np.zeros((keys, len(MEASURES))).T


def routed_outcomes(trips: Trips, cells: Cells, on_time_s: Ints, cost_per_s: Floats) -> Outcomes:
    """Of those who have a planned journey. `on_time_s` is per train, and `cost_per_s` per group."""
    figures, numbers = np.empty((4, len(trips))), np.empty((5, len(trips)), dtype=np.int64)
    count = _gather(trips.records, trips.plans.records, trips.realized.planned_call, figures, numbers)
    passengers, planned_s, delay_s, time_s = figures[:, :count]
    cell, last_train, blamed_train, missed_from, missed_to = numbers[:, :count]
    return Outcomes(
        passengers=passengers,
        planned_s=planned_s,
        delay_s=delay_s,
        on_time_s=np.append(on_time_s, 0)[last_train],
        cost_per_s=cost_per_s[cells.group[cell]],
        time_s=time_s,
        destination=cells.destination[cell],
        last_train=last_train,
        blamed_train=blamed_train,
        cell=cell,
        missed_from=missed_from,
        missed_to=missed_to,
    )


@kernel
def _gather(trips: Records, plans: Records, planned_call: Ints, figures: Floats, numbers: Ints) -> int:
    count = 0
    for trip in trips:
        plan, ready_s = plans[trip.plan], (trip.from_s + trip.until_s) / 2
        if not np.isnan(plan.arrival_s):
            figures[0, count], figures[1, count] = trip.passengers, plan.arrival_s - ready_s
            figures[2, count] = trip.arrival_s - plan.arrival_s
            figures[3, count] = ready_s if plan.last_train == NONE else plan.departure_s
            numbers[0, count], numbers[1, count] = plan.cell, plan.last_train
            numbers[2, count] = trip.blamed_train
            numbers[3, count] = NONE if trip.missed_from == NONE else planned_call[trip.missed_from]
            numbers[4, count] = NONE if trip.missed_to == NONE else planned_call[trip.missed_to]
            count += 1
    return count


@kernel
def _add_up(
    sums: Floats,
    key: Ints,
    passengers: Floats,
    planned_s: Floats,
    delay_s: Floats,
    on_time_s: Ints,
    cost_per_s: Floats,
) -> None:
    """The columns of `sums` are the MEASURES."""
    for entry in range(len(key)):
        row, size, late_s = key[entry], passengers[entry], delay_s[entry]
        if row == NONE:
            continue
        sums[row, 0] += size
        sums[row, 1] += size * planned_s[entry]
        if np.isnan(late_s):
            sums[row, 5] += size
            continue
        sums[row, 2] += size * late_s
        sums[row, 3] += size * max(late_s, 0.0)
        sums[row, 4] += size * late_s * cost_per_s[entry]
        sums[row, 6] += size * (late_s <= on_time_s[entry] + _ROUNDING_S)
        sums[row, 7] += size * (late_s < -_ROUNDING_S)


def figures_of(sums: Floats) -> PassengerFigures:
    """From one column of sums."""
    return PassengerTally(**dict(zip(MEASURES, sums.tolist(), strict=True))).passenger_figures()


def worst_first(sums: Floats) -> Ints:
    """The columns that hold passengers, by their delay, to which the stranded add; then by passengers."""
    passengers, stranded, delay_s = (
        sums[MEASURES.index(name)] for name in ("passengers", "stranded", "delay_s")
    )
    order = np.lexsort((-passengers, -(delay_s + 60 * STRANDED_MIN * stranded).round(3)))
    return np.asarray(order[passengers[order] > 0])
