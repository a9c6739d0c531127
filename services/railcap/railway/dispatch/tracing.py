"""Following each delay back to the initial one."""

import numpy as np

from railcap.railway.arrays import NONE, Ints
from railcap.railway.dispatch.day import Day
from railcap.railway.dispatch.operation import Operation
from railcap.railway.kernels import kernel


def origins(operation: Operation, day: Day) -> Ints:
    """Per event: where the initial delay behind its delay arose, or NONE if it is not late.

    A late train that loses its turn to another has itself to blame. Of two initial delays of one train,
    the larger counts.
    """
    turn, delay_s = operation.flexible.turn.astype(np.int64), day.time_s - operation.planned_s
    return _origins(day.sequence, operation.previous, turn, delay_s, day.initial_s, day.by)


@kernel
def _origins(sequence: Ints, previous: Ints, turn: Ints, delay_s: Ints, initial_s: Ints, by: Ints) -> Ints:
    origin = np.full(len(sequence), NONE)
    for event in sequence:
        if delay_s[event] <= 0:
            continue
        own = NONE if previous[event] == NONE else origin[previous[event]]
        if initial_s[event] > 0 and (own == NONE or initial_s[event] > delay_s[previous[event]]):
            own = event
        other = by[event]
        if other != NONE and (own == NONE or (origin[other] != NONE and turn[other] < turn[event])):
            own = other if origin[other] == NONE else origin[other]
        origin[event] = own
    return origin
