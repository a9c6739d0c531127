"""The earliest free path for one more train, among what is already booked.

Link by link, the search keeps every second at which the train can be at each point, so it misses no path.
The train waits only where it may, and only for as long as a track is free there.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

from railcap.railway.arrays import NONE
from railcap.railway.bookings import Bookings, Itinerary, Path, Stand, Step
from railcap.railway.seconds import earliest, first_seconds, lasting, latest, onwards, outside
from railcap_contracts.clock import HOUR_S

_LOOK_AHEAD_S = 2 * HOUR_S
"""Starting times are tried this many at once. It sets the speed of the search, and not its result."""


def unhindered_s(itinerary: Itinerary) -> int:
    """From departure to arrival on an empty line."""
    least_s = {move.leaves: 0 for move in itinerary[0]}
    for moves in itinerary:
        options = defaultdict(list)
        for leaves, run, reaches in moves:
            if leaves in least_s:
                options[reaches].append(least_s[leaves] + run.running_s + reaches.dwell_s)
        least_s = {stand: min(times_s) for stand, times_s in options.items()}
    return min(least_s.values())


def own_headway_s(itinerary: Itinerary) -> int:
    """The least time between two unhindered trains on one track of the line."""
    planned = [True, *_planned_stops(itinerary)]
    headway_s = 1
    for link, moves in enumerate(itinerary):
        _, run, reaches = next(
            move for move in moves if [move.leaves.stops, move.reaches.stops] == planned[link : link + 2]
        )
        held_s = (hold.end_s - hold.begin_s for hold in (*run.on_line, *run.at_points) if hold.side == NONE)
        headway_s = max(headway_s, *held_s, 0 if reaches.may_wait else reaches.dwell_s + 1)
    return headway_s


def earliest_path(bookings: Bookings, itinerary: Itinerary, from_s: int, until_s: int) -> Path | None:
    """The path within these times that arrives first. It goes on when it can, and may wait for ever."""
    sweep = _Sweep(bookings, itinerary, from_s, until_s, until_s)
    return sweep.path(sweep.arrival_s, late=False) if sweep.arrival_s is not None else None


def book_all(bookings: Bookings, trains: Sequence[Itinerary], from_s: int, until_s: int) -> list[Path] | None:
    """Book each train on the earliest path left, or none of them if one does not fit."""
    paths: list[Path] = []
    for itinerary in trains:
        if (path := earliest_path(bookings, itinerary, from_s, until_s)) is None:
            for _ in paths:
                bookings.cancel_last()
            return None
        bookings.book(path)
        paths.append(path)
    return paths


def quickest_path(
    bookings: Bookings, itinerary: Itinerary, from_s: int, last_start_s: int, most_wait_s: int
) -> Path | None:
    """Of the paths that start within these times and lose no more than `most_wait_s`, the first to arrive.

    It starts as late as it can, and so waits least.
    """
    longest_s = unhindered_s(itinerary) + most_wait_s
    while from_s <= last_start_s:
        until_s = min(from_s + _LOOK_AHEAD_S, last_start_s) + longest_s
        sweep = _Sweep(bookings, itinerary, from_s, last_start_s, until_s)
        arrival_s = until_s + 1 if sweep.arrival_s is None else sweep.arrival_s
        if arrival_s - from_s > longest_s:
            # Nothing arrives sooner, so whatever starts before this takes too long.
            from_s = arrival_s - longest_s
            continue
        while True:
            path = sweep.path(arrival_s, late=True)
            sweep = _Sweep(bookings, itinerary, path[0].departure_s + 1, last_start_s, arrival_s)
            if sweep.arrival_s is None:
                return path
    return None


def unhindered_starts(bookings: Bookings, itinerary: Itinerary, from_s: int, length_s: int) -> int:
    """The seconds from a time on at which the train could start and run through with no wait."""
    running_s, last_start_s = unhindered_s(itinerary), from_s + length_s - 1
    sweep = _Sweep(bookings, itinerary, from_s, last_start_s, last_start_s + running_s, may_wait=False)
    return sweep.arrivals >> running_s


class _Sweep:
    """Every time at which a train can be at each point, as sets of seconds from `from_s`."""

    def __init__(
        self,
        bookings: Bookings,
        itinerary: Itinerary,
        from_s: int,
        last_start_s: int,
        until_s: int,
        may_wait: bool = True,
    ) -> None:
        self._bookings, self._itinerary = bookings, itinerary
        self._from_s, self._length_s = from_s, max(until_s - from_s + 1, 0)
        self._rooms: dict[tuple[int, ...], int] = {}
        self._starts: list[list[int]] = []
        """Per link and move."""
        self._arrivals: list[dict[Stand, int]] = []
        """Per link: at its far end, with a track free for the dwell."""

        starts = first_seconds(last_start_s - from_s + 1)
        ready = {move.leaves: starts & self._room(move.leaves) for move in itinerary[0]}
        planned_only = [] if may_wait else _planned_stops(itinerary)
        for link, moves in enumerate(itinerary):
            arriving: dict[Stand, int] = defaultdict(int)
            self._starts.append([])
            for leaves, run, reaches in moves:
                starts = ready.get(leaves, 0) if may_wait or reaches.stops == planned_only[link] else 0
                if starts:
                    starts &= outside(bookings.closed_to(run), from_s, self._length_s)
                    arriving[reaches] |= starts << run.running_s
                self._starts[-1].append(starts)
            ready = {}
            for stand, arrivals in arriving.items():
                if not arrivals:
                    continue
                room = self._room(stand)
                arriving[stand] = arrivals & lasting(room, stand.dwell_s)
                leaving = arriving[stand] << stand.dwell_s
                ready[stand] = onwards(leaving, room) if stand.may_wait and may_wait else leaving
            self._arrivals.append(arriving)

        self.arrivals = 0
        for arrivals in ready.values():
            self.arrivals |= arrivals
        self.arrival_s = from_s + earliest(self.arrivals) if self.arrivals else None

    def path(self, arrival_s: int, late: bool) -> Path:
        """Trace a path back from its arrival, coming to each wait as late or as early as can be."""
        at_s = arrival_s - self._from_s
        stand = next(stand for stand, seconds in self._arrivals[-1].items() if seconds >> at_s & 1)
        path = []
        for link in reversed(range(len(self._itinerary))):
            at_s -= stand.dwell_s
            if stand.may_wait:
                arrivals = self._arrivals[link][stand] & first_seconds(at_s + 1)
                free_from_s = latest(~self._room(stand) & first_seconds(at_s)) + 1
                at_s = latest(arrivals) if late else free_from_s + earliest(arrivals >> free_from_s)
            path.append(next(self._steps_to(link, stand, at_s)))
            stand, at_s = path[-1].move.leaves, path[-1].departure_s - self._from_s
        return path[::-1]

    def _steps_to(self, link: int, stand: Stand, at_s: int) -> Iterator[Step]:
        for move, starts in zip(self._itinerary[link], self._starts[link], strict=True):
            start_s = at_s - move.run.running_s
            if move.reaches == stand and start_s >= 0 and starts >> start_s & 1:
                yield Step(move, self._from_s + start_s)

    def _room(self, stand: Stand) -> int:
        if stand.tracks not in self._rooms:
            full = reduce(or_, map(self._bookings.full, stand.tracks)) if stand.tracks else 0
            self._rooms[stand.tracks] = outside(full, self._from_s, self._length_s)
        return self._rooms[stand.tracks]


def _planned_stops(itinerary: Itinerary) -> list[bool]:
    """Per link: the train stops at its far end even when nothing hinders it."""
    return [all(move.reaches.stops for move in moves) for moves in itinerary]
