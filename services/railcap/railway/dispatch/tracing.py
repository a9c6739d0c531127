"""Following each delay back to the initial one."""

import numpy as np

from railcap.railway.arrays import NONE, Ints
from railcap.railway.dispatch.day import Day
from railcap.railway.dispatch.operation import Operation
from railcap.railway.kernels import kernel

_MOST_ROUNDS = 20


def origins(operation: Operation, day: Day) -> Ints:
    """Per event: where the initial delay behind its delay arose, or NONE if it is not late.

    A late train that loses its turn to another has itself to blame. Of two initial delays of one train,
    the larger counts.
    """
    turn, delay_s = operation.flexible.turn.astype(np.int64), day.time_s - operation.planned_s
    return _origins(day.sequence, operation.previous, turn, delay_s, day.initial_s, day.by, day.held_for)


@kernel
def _origins(
    sequence: Ints, previous: Ints, turn: Ints, delay_s: Ints, initial_s: Ints, by: Ints, held_for: Ints
) -> Ints:
    """A train may be passed while it is held for a late one, which is settled later. So it takes rounds."""
    origin = np.full(len(sequence), NONE)
    for _ in range(_MOST_ROUNDS):
        open_ends = 0
        for event in sequence:
            if delay_s[event] <= 0 or origin[event] != NONE:
                continue
            own = NONE if previous[event] == NONE else origin[previous[event]]
            if initial_s[event] > 0 and (
                previous[event] == NONE or initial_s[event] > delay_s[previous[event]]
            ):
                own = event
            other = by[event]
            if other != NONE and origin[other] != NONE and (own == NONE or turn[other] < turn[event]):
                own = origin[other]
            if other != NONE and own == NONE:
                own = (
                    other
                    if delay_s[other] < 0
                    else NONE
                    if held_for[event] == NONE
                    else origin[held_for[event]]
                )
            origin[event] = own
            open_ends += own == NONE
        if not open_ends:
            break
    return origin
