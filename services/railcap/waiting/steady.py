"""Whether resolved cycles have settled, from the waiting at each event (columns) of each cycle (rows)."""

import numpy as np

from railcap.railway.arrays import Flags, Ints
from railcap.railway.kernels import kernel

_CLEAR_RISE = 3.5
"""In standard deviations about the trend."""


@kernel
def repeating_cycles(waiting_s: Ints, first: int, end: int, reach: int) -> tuple[int, int]:
    """The first of the fewest cycles that repeat between `first` and `end`, and how many; 0 if none do.

    Trains meet those of up to `reach` cycles later. A pattern that has repeated for that long holds every
    meeting that it will ever have, so it is free of conflicts however often it is run.
    """
    for period in range(1, (end - first) // 2 + 1):
        needed, seen = max(period, reach), 0
        for cycle in range(first, end - period):
            seen += 1
            for event in range(waiting_s.shape[1]):
                if waiting_s[cycle, event] != waiting_s[cycle + period, event]:
                    seen = 0
                    break
            if seen == needed:
                return cycle, period
    return 0, 0


def keeps_growing(train_waiting_s: Ints, cycle_s: int, least_growth: float = 0) -> bool:
    """Some train queues ever longer, or waits so long that it finds a gap only when the run ends."""
    queued = queues(train_waiting_s, least_growth * cycle_s)
    return bool(queued.any() or train_waiting_s.max() > len(train_waiting_s) * cycle_s / 3)


def queues(train_waiting_s: Ints, least_s_per_cycle: float = 0) -> Flags:
    """Per train: its waiting rises through each quarter of the cycles, by far more than it wavers."""
    cycles = len(train_waiting_s)
    quarters_s = [part.mean(axis=0) for part in np.array_split(train_waiting_s, 4)]
    cycle, apart_s = np.arange(cycles) - (cycles - 1) / 2, train_waiting_s - train_waiting_s.mean(axis=0)
    slope_s = cycle @ apart_s / (cycle @ cycle)
    wavering_s = (apart_s - np.outer(cycle, slope_s)).std(axis=0)
    rises = (np.diff(quarters_s, axis=0) > 0).all(axis=0) & (slope_s > least_s_per_cycle)
    return np.asarray(rises & (slope_s * cycles > _CLEAR_RISE * wavering_s))
