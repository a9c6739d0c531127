"""The records that the dispatcher's kernels work on. Their times are planned ones."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Records = NDArray[Any]

NEVER = 1 << 29
"""Later than anything, and safe to add to."""
UNBOUND = -NEVER
"""As a lead: the two claims do not hinder each other. As a delay: the event has not happened."""

# What a train waited for, where that was not a resource
CONNECTION, COUPLING, TURN_ROUND = -2, -3, -4

# A resource's role: any other, the way onto a link, a later part of the link
PLAIN, ENTRY, ALONG = range(3)


def _record(*names: str, width: type = np.int32) -> np.dtype[Any]:
    return np.dtype([(name, width) for name in names], align=True)


EVENT = _record(
    "planned_s",
    "previous",  # Of the same vehicles, through turn-rounds
    "following",
    "vehicle",
    "train",
    "slack_s",  # What a late train wins back since the previous event
    "spare_s",  # The sum of that since the vehicles' first event
    "came_by",  # The arc to this call, or NONE at a train's first
    "decides",  # Orders may change here, so it is not settled before its time
    "refuge",  # An arrival at a place where another train can pass this one
    "guarded",  # After it the train is on a track that both directions share, or stands before one
    "first_claim",
    "end_claim",
    "first_wait",
    "end_wait",
)

CLAIM = _record(
    "resource",
    "take",  # The events that its two times move with
    "free",
    "begin_s",
    "end_s",
    "side",
    "vehicle",
    "tangled",  # The safe order has it on the resource together with another
)

RESOURCE = _record(
    "on",  # The railway's resource that it stands for
    "role",
    "capacity",
    "depth",  # Of an ENTRY: how many trains the link holds, or 0 for any number
    "passing",  # Of an ENTRY: the safe order does not have all trains leave the link as they entered it
    "first_track",
    "first",  # Its part of the queue
    "end",
)

WAIT = _record(
    "source",
    "target",
    "buffer_s",  # The source may be this late at no cost
    "limit_s",  # The target does not wait if that would make it later than this
    "on",
)

VEHICLE = _record(
    "event",  # The next one
    "ready_s",  # The delay that it has there by itself
    "expected_s",  # With what it is known to wait for
    "urged_to",  # Another train needs its events settled up to this turn
    "awaits",  # Another train's event
    "gives_way",  # It need not wait for that
    "insists_at",  # The event at which giving way led nowhere
    "next_waiter",
    "due",  # Its key in the agenda, and its place there
    "place",
    width=np.int64,
)

RIVAL = _record(
    "train",
    "first",  # Its event at which the two first meet, and at which it is out of the way
    "last",
    "at_once",  # They meet at the first event of the move
    "ahead",  # It is in the way already
    "follows",  # It comes the same way, and cannot get past
    "own_ready_s",  # When each could first take a resource that both need
    "ready_s",
    "due_s",  # The same for the rival, with what it is known to wait for
    "harm_s",  # What the rival loses if it goes second
    "cost_s",  # What the mover loses if it does
    width=np.int64,
)


def records(kind: np.dtype[Any], count: int, **columns: ArrayLike) -> Records:
    made = np.zeros(count, dtype=kind)
    for name, values in columns.items():
        made[name] = values
    return made
