"""How passengers fared under any model, and the sums that every figure is made of."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Floats, Ints
from railcap.railway.kernels import kernel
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

    def sums_by(self, key: Ints, keys: int) -> Floats:
        """Entries whose key is NONE are left out."""
        sums = np.zeros((keys, len(MEASURES)))
        _add_up(sums, key, self.passengers, self.planned_s, self.delay_s, self.on_time_s, self.delay_weight)
        return sums.T

    def tally(self) -> PassengerTally:
        # NaN sorts last, so the stranded are a class after all others.
        classes = np.searchsorted(np.append(_BOUNDS_S, np.inf), self.delay_s)
        sums = self.sums_by(classes, len(_BOUNDS_S) + 2)
        return PassengerTally(
            **dict(zip(MEASURES, sums.sum(axis=1).tolist(), strict=True)),
            missed=float(self.passengers[self.missed_from != NONE].sum()),
            by_delay=tuple(sums[MEASURES.index("passengers"), :-1].tolist()),
        )


@kernel
def _add_up(
    sums: Floats,
    key: Ints,
    passengers: Floats,
    planned_s: Floats,
    delay_s: Floats,
    on_time_s: Ints,
    weight: Floats,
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
        sums[row, 4] += size * late_s * weight[entry]
        sums[row, 6] += size * (late_s <= on_time_s[entry] + _ROUNDING_S)
        sums[row, 7] += size * (late_s < -_ROUNDING_S)


def figures_of(sums: Floats) -> PassengerFigures:
    """From one column of sums."""
    return PassengerTally(**dict(zip(MEASURES, sums.tolist(), strict=True))).passenger_figures()


def worst_first(sums: Floats) -> Ints:
    """The columns that hold passengers: by minutes late, then by the stranded, then by passengers."""
    passengers, stranded, late_s = (
        sums[MEASURES.index(name)] for name in ("passengers", "stranded", "late_s")
    )
    order = np.lexsort((-passengers, -stranded, -late_s))
    return np.asarray(order[passengers[order] > 0])
