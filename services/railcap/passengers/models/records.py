"""What the kernels write: pieces of demand, and the legs of their journeys."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np

from railcap.passengers.routing.router import CHANGES, Records


class Status(IntEnum):
    ARRIVED = 0
    STRANDED = 1
    """Had a planned journey, but no train was left to finish it."""
    ON_FOOT = 2
    """Needs no train: the stations are the same, or walking is best."""
    UNREACHABLE = 3
    """The timetable has no journey for the pair all day."""
    TOO_LATE = 4
    """Ready after the pair's last planned journey."""


class Reason(IntEnum):
    """Why a passenger of model 3 planned again."""

    NONE = 0
    WAITED = 1
    MISSED_CONNECTION = 2
    RODE_LONGER = 3
    CARRIED_PAST = 4
    ENDED_EARLY = 5
    CANCELLED = 6


# For kernels, whose cache is renewed when a plain number changes.
ARRIVED, STRANDED, ON_FOOT, UNREACHABLE, TOO_LATE = map(int, Status)
AS_PLANNED, WAITED, MISSED_CONNECTION, RODE_LONGER, CARRIED_PAST, ENDED_EARLY, CANCELLED = map(int, Reason)


def _piece(floats: str, integers: str) -> np.dtype[np.void]:
    columns = [(name, "f8") for name in f"from_s until_s passengers arrival_s {floats}".split()]
    columns += [(name, "i4") for name in f"first_leg end_leg {integers}".split()]
    return np.dtype([*columns, ("status", "i1"), ("reason", "i1")], align=True)


PLAN = _piece("", "cell origin departure_s headway_s riding_s last_train")
TRIP = _piece("replanned_s", "plan replanned_at blamed_train missed_from missed_to")
LEG = np.dtype([("board", "i4"), ("alight", "i4")])

MOST_LEGS = 4 * CHANGES
"""More than one passenger can need: a kernel wants this much room before it starts on a piece."""
FULL = -1
"""What a kernel gives for its counts when it has run out of room."""


class Sheet:
    """Room for a batch of pieces and their legs, which grows as it is filled."""

    def __init__(self, piece: np.dtype[np.void], pieces: int) -> None:
        self._pieces = np.empty(pieces + 2, piece)
        self._legs = np.empty(2 * pieces + 2 * MOST_LEGS, LEG)
        self.count = self._leg_count = 0

    def fill(self, write: Callable[..., tuple[int, int]], *arguments: object) -> None:
        """The kernel appends to the pieces and legs, and gives their new counts."""
        while (counts := write(*arguments, self._pieces, self.count, self._legs, self._leg_count))[0] == FULL:
            self._pieces = _doubled(self._pieces, self.count)
            self._legs = _doubled(self._legs, self._leg_count)
        self.count, self._leg_count = counts

    def take(self) -> tuple[Records, Records]:
        """The pieces and legs so far. The sheet is then empty."""
        taken = _copied(self._pieces[: self.count]), _copied(self._legs[: self._leg_count])
        self.count = self._leg_count = 0
        return taken


def _doubled(records: Records, used: int) -> Records:
    larger = np.empty(2 * len(records), records.dtype)
    larger[:used].view(np.uint8)[:] = records[:used].view(np.uint8)
    return larger


def _copied(records: Records) -> Records:
    """As bytes, which is many times faster than field by field."""
    return records.view(np.uint8).copy().view(records.dtype)
