"""How passengers fared under any model, and the sums that every figure is made of."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railcap.railway.arrays import NONE, Floats, Ints
from railcap_contracts.passenger_figures import DELAY_STEPS_MIN, PassengerFigures, PassengerTally

MEASURES = (
    "passengers",
    "planned_s",
    "delay_s",
    "late_s",
    "weighted_delay_s",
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
    delay_weight: Floats
    time_s: Floats
    """What places them in a period."""
    destination: Ints
    last_train: Ints
    blamed_train: Ints
    cell: Ints
    """NONE for passengers who are not routed."""
    missed_from: Ints
    missed_to: Ints

    @cached_property
    def measures(self) -> Floats:
        delay_s = np.nan_to_num(self.delay_s)
        each = (
            np.ones(len(delay_s)),
            self.planned_s,
            delay_s,
            np.maximum(delay_s, 0),
            delay_s * self.delay_weight,
            np.isnan(self.delay_s),
            self.delay_s <= self.on_time_s + _ROUNDING_S,
            self.delay_s < -_ROUNDING_S,
        )
        return np.stack(each) * self.passengers

    def sums_by(self, key: Ints, keys: int) -> Floats:
        """Entries whose key is NONE are left out."""
        return np.stack([np.bincount(key + 1, row, keys + 1)[1:] for row in self.measures])

    def tally(self) -> PassengerTally:
        arrived = ~np.isnan(self.delay_s)
        classes = np.searchsorted(_BOUNDS_S, self.delay_s[arrived])
        return PassengerTally(
            **dict(zip(MEASURES, self.measures.sum(axis=1).tolist(), strict=True)),
            missed=float(self.passengers[self.missed_from != NONE].sum()),
            by_delay=tuple(np.bincount(classes, self.passengers[arrived], len(_BOUNDS_S) + 1).tolist()),
        )


def figures_of(sums: Floats) -> PassengerFigures:
    """From one column of sums."""
    return PassengerTally(**dict(zip(MEASURES, sums.tolist(), strict=True))).passenger_figures()


def worst_first(sums: Floats) -> Ints:
    """The columns that hold passengers: by minutes late, then by the stranded, then by passengers."""
    passengers, stranded, late_s = (
        sums[MEASURES.index(name)] for name in ("passengers", "stranded", "late_s")
    )
    order = np.lexsort((-passengers, -stranded, -late_s))
    return order[passengers[order] > 0]
