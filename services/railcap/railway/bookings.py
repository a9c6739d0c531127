"""What is booked: the timetable's occupations, and the paths that have been added to them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from railcap.railway.arrays import NONE, Ints, opens_run
from railcap.railway.model import Railway
from railcap.railway.resources import Use
from railcap.railway.seconds import covered, span

_BEGIN, _END, _SIDE, _HOLDER = range(4)
_Row = tuple[int, int, int, int]
_NO_ROWS = np.empty((0, 4), dtype=np.int64)


class Hold(NamedTuple):
    """An occupation, in seconds from the start of a run. A resource under 0 is one that no train uses yet."""

    resource: int
    begin_s: int
    end_s: int
    side: int


@dataclass(frozen=True, eq=False)
class Run:
    """One way to run over one link."""

    running_s: int
    on_line: tuple[Hold, ...]
    """On these the train is wholly before or wholly after each other train, as it cannot pass one."""
    at_points: tuple[Hold, ...] = ()


class Stand(NamedTuple):
    """One way to be at a point, from arrival to departure."""

    tracks: tuple[int, ...] = ()
    """The resources of which it takes one place each."""
    dwell_s: int = 0
    may_wait: bool = False
    stops: bool = True
    track: str = ""
    """As the point's routes name it."""
    lane: int = NONE
    """The track of the line that it must leave on."""


class Move(NamedTuple):
    leaves: Stand
    run: Run
    reaches: Stand


class Step(NamedTuple):
    move: Move
    departure_s: int

    @property
    def arrival_s(self) -> int:
        return self.departure_s + self.move.run.running_s


Itinerary = Sequence[Sequence[Move]]
"""For each link of a route, the moves that a train may make over it. Of equals, the first is preferred."""
Path = list[Step]


class Bookings:
    """Times are those of the repeating day. A run keeps `buffer_s` clear of every other train.

    With `calls`, only so many of the timetable's calls count.
    """

    def __init__(self, railway: Railway, buffer_s: int = 0, calls: int | None = None) -> None:
        self._railway, self._buffer_s = railway, buffer_s
        self._planned, self._first_row = _planned_rows(railway, calls or len(railway.timetable.arc))
        self._added: list[dict[int, list[_Row]]] = []
        """Per path, by resource."""
        self._closed: dict[Run, tuple[int, int]] = {}
        """With how many of the paths it takes in."""
        self._tracks: dict[int, Ints] = {}
        self._full: dict[int, int] = {}
        self._shunned: dict[Run, int] = defaultdict(int)

    def book(self, path: Path) -> None:
        added: dict[int, list[_Row]] = defaultdict(list)
        for step, (resource, begin_s, end_s, side) in _holds(path):
            added[resource].append((begin_s, end_s, side, step))
        self._added.append(added)
        for resource in added.keys() & self._tracks.keys():
            self._tracks[resource] = np.vstack([self._tracks[resource], added[resource]])
            self._full.pop(resource, None)

    def cancel_last(self) -> None:
        for resource in self._added.pop():
            self._tracks.pop(resource, None)
            self._full.pop(resource, None)
        self._closed = {run: known for run, known in self._closed.items() if known[1] <= len(self._added)}

    def shun(self, run: Run, first_s: int, last_s: int) -> None:
        """Let no such run start within these times."""
        self._shunned[run] |= span(first_s, last_s)
        self._closed.pop(run, None)

    def closed_to(self, run: Run) -> int:
        """The seconds at which a run cannot start."""
        closed, seen = self._closed.get(run) or (self._closed_by_timetable(run) | self._shunned[run], 0)
        if seen < len(self._added):
            for added in self._added[seen:]:
                for after_s, before_s in _closed_by_path(run, added):
                    closed |= span(after_s + 1 - self._buffer_s, before_s - 1 + self._buffer_s)
        self._closed[run] = closed, len(self._added)
        return closed

    def full(self, resource: int) -> int:
        """The seconds at which no track is free. Two trains cannot swap one track within the same second."""
        if resource not in self._tracks:
            added = (added[resource] for added in self._added if resource in added)
            self._tracks[resource] = np.vstack([self._planned_on(resource), *added])
        if resource not in self._full:
            rows = self._tracks[resource]
            capacity = int(self._railway.resources.capacity[resource]) if resource >= 0 else 1
            self._full[resource] = covered(rows[:, _BEGIN], rows[:, _END], capacity)
        return self._full[resource]

    def _closed_by_timetable(self, run: Run) -> int:
        spans = np.concatenate([_NO_ROWS, *map(self._in_the_way, run.on_line)])
        spans = spans[np.argsort(spans[:, _HOLDER])]
        trains = np.flatnonzero(opens_run(spans[:, _HOLDER]))
        apart = np.concatenate([_NO_ROWS, *map(self._in_the_way, run.at_points)])
        after_s = np.concatenate([np.minimum.reduceat(spans[:, _BEGIN], trains), apart[:, _BEGIN]])
        before_s = np.concatenate([np.maximum.reduceat(spans[:, _END], trains), apart[:, _END]])
        return covered(after_s + 1 - self._buffer_s, before_s - 1 + self._buffer_s)

    def _in_the_way(self, hold: Hold) -> Ints:
        """For each occupation that excludes a hold, the starting times between which it does."""
        rows = self._planned_on(hold.resource)
        if hold.side != NONE:
            rows = rows[rows[:, _SIDE] != hold.side]
        return np.asarray(rows - (hold.end_s, hold.begin_s, 0, 0))

    def _planned_on(self, resource: int) -> Ints:
        if resource < 0:
            return _NO_ROWS
        return self._planned[self._first_row[resource] : self._first_row[resource + 1]]


def _closed_by_path(run: Run, added: dict[int, list[_Row]]) -> Iterable[tuple[int, int]]:
    """As for the timetable, but one path is too little for arrays."""
    spans: dict[object, tuple[int, int]] = {}
    for holds in (run.on_line, run.at_points):
        for hold in holds:
            for begin_s, end_s, side, step in added.get(hold.resource, ()):
                if hold.side == NONE or hold.side != side:
                    key = step if holds is run.on_line else (hold, begin_s)
                    after_s, before_s = begin_s - hold.end_s, end_s - hold.begin_s
                    known_s = spans.get(key, (after_s, before_s))
                    spans[key] = min(known_s[0], after_s), max(known_s[1], before_s)
    return spans.values()


def _holds(path: Path) -> Iterator[tuple[int, Hold]]:
    """Everything that a path holds, in times of the day, with the step that it belongs to."""
    for track in path[0].move.leaves.tracks:
        yield 0, Hold(track, path[0].departure_s, path[0].departure_s, NONE)
    for place, step in enumerate(path):
        for resource, begin_s, end_s, side in (*step.move.run.on_line, *step.move.run.at_points):
            yield place, Hold(resource, step.departure_s + begin_s, step.departure_s + end_s, side)
        leaves_s = path[place + 1].departure_s if place + 1 < len(path) else step.arrival_s
        for track in step.move.reaches.tracks:
            yield place, Hold(track, step.arrival_s, leaves_s, NONE)


_planned: WeakKeyDictionary[Railway, dict[int, tuple[Ints, Ints]]] = WeakKeyDictionary()


def _planned_rows(railway: Railway, calls: int) -> tuple[Ints, Ints]:
    """The occupations by resource, and where those of each resource start."""
    known = _planned.setdefault(railway, {})
    if calls not in known:
        held, resources = railway.occupations, railway.resources
        holder = np.where(held.shunt == NONE, held.call, NONE)
        rows = np.column_stack([held.begin_s, held.full_end_s, held.side, holder, held.resource])
        rows = np.vstack([rows, *_guessed_stands(railway)])
        rows = rows[rows[:, _HOLDER] < calls]
        rows = rows[np.argsort(rows[:, -1])]
        known[calls] = rows[:, :-1], np.searchsorted(rows[:, -1], np.arange(len(resources.use) + 1))
    return known[calls]


def _guessed_stands(railway: Railway) -> Iterator[Ints]:
    """A train with no track in the timetable keeps the one that it was guessed to use."""
    timetable, stays, choice = railway.timetable, railway.stays, railway.interlocking.choice
    held, guessed = railway.occupations, stays.calls[~choice.track_given[stays.calls]]
    named = np.flatnonzero(railway.resources.use[held.resource] == Use.STAND)
    for row in named[np.unique(held.resource[named], return_index=True)[1]].tolist():
        like = held.call[row]
        calls = guessed[
            (timetable.point[guessed] == timetable.point[like])
            & (choice.track_in[guessed] == choice.track_in[like])
        ]
        begin_s = timetable.arrival_s[calls]
        columns = (begin_s, begin_s + stays.planned_s[calls], NONE, calls, held.resource[row])
        yield np.column_stack(np.broadcast_arrays(*columns))
