"""Repeated search for free paths (Büker 3.4), each checked by the conflict detector."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from railcap.railway.bookings import Bookings, Path
from railcap.railway.conflicts import find_clashes
from railcap.railway.itineraries import lay_out_itineraries
from railcap.railway.model import Railway, compile_railway
from railcap.railway.path_search import quickest_path
from railcap.railway.patterns import Pattern, Row, unused_names, with_rows
from railcap_contracts.clock import DAY_S
from railcap_contracts.study import Study

_SEARCHES = 8
"""How often the gaps that refused paths leave are searched again."""
_SHUNNED_S = 120
"""No path of the same pattern starts this near to one that was refused."""


class Found(NamedTuple):
    pattern: int
    path: Path

    @property
    def start_s(self) -> int:
        return self.path[0].departure_s


@dataclass(frozen=True, eq=False)
class Filled:
    paths: list[Found]
    """In the order that they start."""
    rows: list[list[Row]]
    """Of each path."""
    study: Study
    """With the paths in its timetable."""
    refused: int
    """Paths that were free, but with which the study compiles to new conflicts."""


class PathFinder:
    """Paths for one pattern, or in turn for each of several, such as the two directions of a line."""

    def __init__(self, study: Study, patterns: Sequence[Pattern], buffer_s: int = 0) -> None:
        self._study, self._patterns, self._buffer_s = study, patterns, buffer_s
        self._planned = compile_railway(study)
        self._with_trials, self.itineraries = lay_out_itineraries(study, patterns)

    def bookings(self) -> Bookings:
        """Of the timetable alone. The trial runs are numbered after its trains."""
        return Bookings(self._with_trials, self._buffer_s, calls=len(self._planned.timetable.arc))

    def fill(self, from_s: int, last_start_s: int, most_wait_s: int, most: int | None = None) -> Filled:
        """The first paths that start within these times: `most` of each pattern, or all that fit.

        Which track of several a train takes, and which train another forms at a halt, are worked out from the
        whole timetable. A new train can change that, so only the conflict detector has the last word.
        """
        known = _conflicts(self._planned)
        filled, refused = self._with([], 0), list[Found]()
        for _ in range(_SEARCHES):
            found = self._search(filled.paths, refused, from_s, last_start_s, most_wait_s, most)
            before, sound = len(refused), filled
            filled = self._with([*sound.paths, *found], before) if found else sound
            while blamed := self._blame(filled, sound, known):
                refused += blamed
                filled = self._with([path for path in filled.paths if path not in blamed], len(refused))
            if len(refused) == before:
                break
        return filled

    def _search(
        self,
        kept: list[Found],
        refused: list[Found],
        from_s: int,
        last_start_s: int,
        most_wait_s: int,
        most: int | None,
    ) -> list[Found]:
        bookings, found = self.bookings(), list[Found]()
        for each in kept:
            bookings.book(each.path)
        for each in refused:
            for run in {move.run for move in self.itineraries[each.pattern][0]}:
                bookings.shun(run, each.start_s - _SHUNNED_S, each.start_s + _SHUNNED_S)

        counts = [sum(path.pattern == pattern for path in kept) for pattern in range(len(self._patterns))]
        # A booking frees nothing, so no later path arrives before the last one did.
        next_s = {pattern: from_s for pattern, count in enumerate(counts) if count != most}
        while next_s:
            pattern = min(next_s, key=counts.__getitem__)
            path = quickest_path(
                bookings, self.itineraries[pattern], next_s.pop(pattern), last_start_s, most_wait_s
            )
            if path:
                bookings.book(path)
                found.append(Found(pattern, path))
                counts[pattern] += 1
                if counts[pattern] != most:
                    longest_s = self._patterns[pattern].duration_s + most_wait_s
                    next_s[pattern] = max(from_s, path[-1].arrival_s - longest_s)
        return found

    def _with(self, paths: list[Found], refused: int) -> Filled:
        paths = sorted(paths, key=lambda found: (found.start_s, found.pattern))
        rows = []
        for name, (number, path) in zip(unused_names(self._study, "path", len(paths)), paths, strict=True):
            pattern = self._patterns[number]
            stops = [at for at, step in enumerate(path) if step.move.leaves.stops != pattern.calls[at].stops]
            departures_s = [step.departure_s for step in path]
            tracks = [path[0].move.leaves.track, *(step.move.reaches.track for step in path)]
            train = pattern.stopping_at(stops, 0).on_tracks(tracks)
            rows.append(train.rows(self._planned.network, name, departures_s))
        return Filled(paths, rows, with_rows(self._study, [row for train in rows for row in train]), refused)

    def _blame(self, filled: Filled, sound: Filled, known: dict["_Pair", "_Clash"]) -> list[Found]:
        """For each new conflict or station track, a path that is not yet known to be sound."""
        suspects: dict[str, tuple[Found, list[Row]]] = {
            rows[0]["train"]: (found, rows)
            for found, rows in zip(filled.paths, filled.rows, strict=True)
            if found not in sound.paths
        }
        if not suspects:
            return []
        railway, ids = compile_railway(filled.study), self._planned.network.point_ids

        def nearest(point: int, time_s: int) -> str:
            def distance(train: str) -> tuple[bool, int]:
                return min(
                    (
                        row["point"] != ids[point],
                        abs((row["arrival"] - time_s + DAY_S // 2) % DAY_S - DAY_S // 2),
                    )
                    for row in suspects[train][1]
                )

            return min(suspects, key=distance)

        blamed: set[str] = set()
        for pair, clash in _conflicts(railway).items():
            if pair not in known or clash.shortfall_s > known[pair].shortfall_s:
                own = [train for train in pair.trains if train in suspects]
                if not blamed.intersection(own):
                    blamed.add(own[-1] if own else nearest(pair.points[0], clash.time_s))
        raised = np.flatnonzero(railway.stays.tracks > self._planned.stays.tracks).tolist()
        blamed |= {nearest(point, 0) for point in raised}
        return [suspects[train][0] for train in sorted(blamed)]


class _Pair(NamedTuple):
    trains: tuple[str, ...]
    points: tuple[int, ...]


class _Clash(NamedTuple):
    time_s: int
    shortfall_s: int


def _conflicts(railway: Railway) -> dict[_Pair, _Clash]:
    """The worst of each two trains on each link or point."""
    clashes, held = find_clashes(railway), railway.occupations
    columns = (clashes.first, clashes.second, held.resource[clashes.second], held.begin_s[clashes.second])
    rows = np.column_stack([*columns, clashes.shortfall_s])[np.argsort(clashes.shortfall_s)]
    found = {}
    for first, second, resource, time_s, shortfall_s in rows.tolist():
        trains = tuple(sorted(map(railway.holder, (first, second))))
        found[_Pair(trains, railway.resources.points(resource, railway.network))] = _Clash(
            time_s, shortfall_s
        )
    return found
