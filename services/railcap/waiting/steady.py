"""Whether resolved cycles have settled, from the waiting at each event (columns) of each cycle (rows)."""

import numpy as np

from railcap.railway.arrays import Ints
from railcap.railway.kernels import kernel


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


def keeps_growing(train_waiting_s: Ints, cycle_s: int) -> bool:
    """From each train's waiting in a row of cycles.

    Either a queue builds up, so that some train waits longer in every cycle of each third than in any of the
    third before. Or it waits for a good part of the whole run, to find a gap only when the traffic ends.
    """
    early, middle, late = np.array_split(train_waiting_s, 3)
    queues = (middle.min(axis=0) > early.max(axis=0)) & (late.min(axis=0) > middle.max(axis=0))
    drifts = (late.min(axis=0) > early.max(axis=0)) & (early.mean(axis=0) < middle.mean(axis=0))
    drifts &= middle.mean(axis=0) < late.mean(axis=0)
    return bool((queues | drifts).any() or starves(train_waiting_s, cycle_s))


def starves(train_waiting_s: Ints, cycle_s: int) -> bool:
    return bool(train_waiting_s.max() > len(train_waiting_s) * cycle_s / 3)
