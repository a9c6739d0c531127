"""Telling which line sections of two timetable years are the same."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from railcap.railway.arrays import components
from railcap_contracts.capacity import Section
from railcap_contracts.rules import Period
from railcap_contracts.utilization import Balance, SectionBalance

Way = tuple[str, ...]
"""A section's points, from whichever end sorts first."""


class Cut:
    """A statement's line sections, each by its fuller direction."""

    def __init__(self, statement: Balance) -> None:
        self._names = {point.id: point.name for point in statement.points}
        self.ways: dict[Way, dict[Period, SectionBalance]] = {}
        self._directions: dict[Way, set[Way]] = defaultdict(set)
        for row in statement.sections:
            way = min(row.points, row.points[::-1])
            periods = self.ways.setdefault(way, {})
            periods[row.period] = max(periods.get(row.period, row), row, key=lambda r: r.consumption_pct)
            self._directions[way] |= {row.points, row.points[::-1]} if row.both_ways else {row.points}
        self._between: dict[frozenset[str], list[Way]] = defaultdict(list)
        for way in self.ways:
            self._between[_ends(way)].append(way)

    def find(self, way: Way, other: "Cut") -> Way | None:
        """Our section that is the same as one of another year, but for points that only one of them has."""
        if way in self.ways:
            return way
        ours, theirs = (
            [
                each
                for each in cut._between.get(_ends(way), ())
                if each not in beside.ways and cut._shared(each, beside) == other._shared(way, self)
            ]
            for cut, beside in ((self, other), (other, self))
        )
        return ours[0] if len(ours) == len(theirs) == 1 else None

    def dropped_in(self, later: "Cut") -> list[Way]:
        return [way for way in self.ways if later.find(way, self) is None]

    def section(self, way: Way) -> Section:
        return Section(points=min(self._directions[way]), one_way=len(self._directions[way]) == 1)

    def title(self, way: Way) -> str:
        section = self.section(way)
        start, second, end = (self._names[section.points[at]] for at in (0, 1, -1))
        via = f" via {second}" if way[2:] and self._between[_ends(way)][1:] else ""
        return f"{start} {'→' if section.one_way else '–'} {end}{via}"

    def _shared(self, way: Way, other: "Cut") -> Way:
        shared = tuple(point for point in way if point in other._names)
        return min(shared, shared[::-1])


def dropped_sections(earlier: Balance, later: Balance) -> list[Section]:
    """The earlier year's sections that the later lacks, under which it must be stated once more."""
    cut = Cut(earlier)
    return [cut.section(way) for way in cut.dropped_in(Cut(later))]


def recuts(old: Sequence[Way], new: Sequence[Way]) -> Iterator[tuple[list[Way], list[Way]]]:
    """Two cuts of one network: each lot of old sections, and the new ones that share links with them."""
    on_link = {link: len(old) + at for at, way in enumerate(new) for link in links_of(way)}
    pairs = [(at, on_link[link]) for at, way in enumerate(old) for link in links_of(way) if link in on_link]
    lot = components(len(old) + len(new), *np.array(pairs, dtype=np.int64).reshape(-1, 2).T).tolist()
    lots: dict[int, tuple[list[Way], list[Way]]] = defaultdict(lambda: ([], []))
    for at, way in enumerate([*old, *new]):
        lots[lot[at]][at >= len(old)].append(way)
    return (found for found in lots.values() if all(found))


def links_of(way: Way) -> set[frozenset[str]]:
    return set(map(frozenset, pairwise(way)))


def _ends(way: Way) -> frozenset[str]:
    return frozenset((way[0], way[-1]))
