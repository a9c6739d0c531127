"""Minimum headways between the trains of a course (Büker 3.1): the shift that makes two stairs touch.

A train is rigid here, without the time that it waits for others, and keeps the track that it was given.
It holds the course's links and whatever holds one train at the points between them. The stations at the
course's ends are left out.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from railcap.compressor.courses import Course
from railcap.compressor.passages import Passages
from railcap.railway.arrays import NONE, Ints, Lookup, ranges
from railcap.railway.model import Railway

UNRELATED_S = -(1 << 40)
"""In place of a headway: the two trains share nothing, so neither need wait for the other."""


@dataclass(frozen=True, eq=False)
class Headways:
    """Trains with equal stairs are of one shape."""

    shape: Ints
    """Per chosen passage."""
    between_s: Ints
    """[i, j]: from the entry of a train of shape i to that of one of shape j behind it, or UNRELATED_S."""


def headway_matrix(railway: Railway, course: Course, passages: Passages, chosen: Ints) -> Ints:
    """[i, j]: the least time from passage `chosen[i]`'s entry to `chosen[j]`'s, with j behind i throughout.

    On single track an opposing train waits until the first has left all that they share. Trains that share
    nothing, such as those on two tracks side by side, have 0. Each enters where its own run begins, so the
    time is negative where j starts far enough back along the course; [i, j] + [j, i] never is.
    """
    if not np.isin(railway.timetable.point[passages.first_call[chosen]], course.points).all():
        raise ValueError("the chosen passages are not all on this course")
    found = find_headways(railway, passages, chosen)
    between_s = np.where(found.between_s == UNRELATED_S, 0, found.between_s)
    return np.asarray(between_s[np.ix_(found.shape, found.shape)])


def find_headways(railway: Railway, passages: Passages, chosen: Ints) -> Headways:
    if not len(chosen):
        return Headways(chosen, np.zeros((0, 0), dtype=np.int64))
    needs_s, frees_s = _stairs(railway, passages, chosen)
    shapes: dict[bytes, int] = {}
    shape = np.array([shapes.setdefault(row.tobytes(), len(shapes)) for row in np.hstack([needs_s, frees_s])])
    sample = np.unique(shape, return_index=True)[1]
    needs_s, frees_s = needs_s[sample], frees_s[sample]
    between_s = np.array([(first_s - needs_s).max(axis=1) for first_s in frees_s])
    return Headways(shape, np.where(between_s < UNRELATED_S // 2, UNRELATED_S, between_s))


def _stairs(railway: Railway, passages: Passages, chosen: Ints) -> tuple[Ints, Ints]:
    """Per passage, and per resource and side: when it needs that, and when it frees it for the next train."""
    resources, held = railway.resources, railway.occupations
    held_at, waited_s = _index(railway)
    first_call = passages.first_call[chosen]
    calls, owner = ranges(first_call, passages.last_call[chosen] - first_call)
    place, rows = held_at.join(calls)
    resource = held.resource[rows]
    inside = (calls[place] > first_call[owner[place]]) & (resources.capacity[resource] == 1)
    kept = (resources.arc[resource] != NONE) | inside
    rows, resource, owner = rows[kept], resource[kept], owner[place[kept]]

    entry_s = (passages.enter_s[chosen] - waited_s[2 * first_call + 1])[owner]
    begin_s = held.begin_s[rows] - waited_s[held.begin_event[rows]] - entry_s
    end_s = held.full_end_s[rows] - waited_s[held.end_event[rows]] - entry_s

    side = held.side[rows]
    _, sample, column = np.unique(
        resource * (side.max() + 2) + side + 1, return_index=True, return_inverse=True
    )
    needs_s = np.full((len(chosen), len(sample)), -UNRELATED_S)
    np.minimum.at(needs_s, (owner, column), begin_s)
    row, freed = Lookup(resource[sample]).join(resource)
    together = (side[row] != NONE) & (freed == column[row])
    frees_s = np.full_like(needs_s, UNRELATED_S)
    np.maximum.at(frees_s, (owner[row], freed), np.where(together, begin_s[row], end_s[row]))
    return needs_s, frees_s


_indexed: WeakKeyDictionary[Railway, tuple[Lookup, Ints]] = WeakKeyDictionary()


def _index(railway: Railway) -> tuple[Lookup, Ints]:
    """The occupations by call, and per event a running total of the time spent waiting for other trains."""
    if railway not in _indexed:
        stays = railway.stays
        waits_s = np.where(stays.crossed | stays.overtaken, stays.planned_s - stays.least_s, 0)
        waited_s = np.cumsum(np.column_stack([np.zeros_like(waits_s), waits_s]).ravel())
        held = railway.occupations
        _indexed[railway] = Lookup(np.where(held.shunt == NONE, held.call, NONE)), waited_s
    return _indexed[railway]
