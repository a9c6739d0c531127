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
    the larger counts. A delay from a train that ran early, or was cleared ahead of its time for another's
    sake, starts at that train's event.
    """
    turn, delay_s = operation.flexible.turn.astype(np.int64), day.time_s - operation.planned_s
    return _origins(day.sequence, operation.previous, turn, delay_s, day.initial_s, day.by, day.held_for)


@kernel
def _origins(
    sequence: Ints, previous: Ints, turn: Ints, delay_s: Ints, initial_s: Ints, by: Ints, held_for: Ints
) -> Ints:
    """A train may be passed while it is held for a late one, which is settled later. So it takes rounds.

    An event that is on time in the end gets the origin of the train that it was held for, to pass it on.
    """
    origin = np.full(len(sequence), NONE)
    for rounds_left in range(_MOST_ROUNDS, -1, -1):
        open_ends = 0
        for event in sequence:
            if origin[event] != NONE:
                continue
            carried_s = 0 if previous[event] == NONE else delay_s[previous[event]]
            own = origin[previous[event]] if carried_s > 0 else NONE
            if initial_s[event] > max(carried_s, 0) or delay_s[event] < 0:
                own = event
            other = by[event]
            if other != NONE and (own == NONE or (delay_s[other] > 0 and turn[other] < turn[event])):
                own = origin[other]
            if (
                own == NONE
                and carried_s <= 0
                and held_for[event] != NONE
                and (other == NONE or delay_s[other] == 0)
            ):
                own = origin[held_for[event]]
            if own == NONE and not rounds_left:
                own = other
            origin[event] = own
            open_ends += own == NONE and delay_s[event] > 0
        if not open_ends:
            break
    return np.where(delay_s > 0, origin, NONE)
