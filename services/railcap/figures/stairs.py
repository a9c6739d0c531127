"""What a time-distance diagram shows, as geometry: runs, what they hold, and where conflicts are."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from railcap_contracts.capacity import CompressedCall, CompressedOccupation, Conflict, SectionDetail
from railcap_contracts.clock import DAY_S

Vertex = tuple[float, float]
"""Kilometre and second."""
Look = Literal["block", "headway", "track", "point", "visitor"]


@dataclass(frozen=True)
class Run:
    """One passage of a train through the section."""

    calls: list[CompressedCall]

    @property
    def train(self) -> str:
        return self.calls[0].train

    @property
    def backward(self) -> bool:
        return self.calls[-1].km < self.calls[0].km

    def path(self, compressed: bool) -> list[Vertex]:
        """Arrival and departure at each point."""
        return [(call.km, time_s) for call in self.calls for time_s in call_times(call, compressed)]


@dataclass(frozen=True)
class Held:
    """One occupation, or a link's entry and exit, between which the headway is held."""

    look: Look
    first: CompressedOccupation
    last: CompressedOccupation

    @property
    def backward(self) -> bool:
        return self.last.to_km < self.first.from_km

    def outline(self, compressed: bool) -> list[Vertex]:
        """Always wound the same way, so that overlaps in one filled trace leave no holes."""
        ends = [
            (self.first.from_km, held_times(self.first, compressed)),
            (self.last.to_km, held_times(self.last, compressed)),
        ]
        (left_km, left_s), (right_km, right_s) = sorted(ends)
        if self.look in ("point", "visitor") and left_km == right_km:
            return [(left_km, left_s[0]), (left_km, left_s[1])]
        corners = [(left_km, left_s[0]), (right_km, right_s[0]), (right_km, right_s[1]), (left_km, left_s[1])]
        return [*corners, corners[0]]


def call_times(call: CompressedCall, compressed: bool) -> tuple[float, float]:
    if compressed:
        return call.compressed_arrival_s, call.compressed_departure_s
    return call.arrival_s, call.departure_s


def held_times(held: CompressedOccupation, compressed: bool) -> tuple[float, float]:
    return (held.compressed_begin_s, held.compressed_end_s) if compressed else (held.begin_s, held.end_s)


def find_runs(detail: SectionDetail) -> list[Run]:
    """Calls come run by run, but one train may make two runs in a row."""
    place = {(point.id, point.km): index for index, point in enumerate(detail.points)}
    runs: list[list[CompressedCall]] = []
    heading = 0
    for call in detail.calls:
        last = runs[-1][-1] if runs else None
        step = place[call.point, call.km] - place[last.point, last.km] if last else 0
        if last and last.train == call.train and abs(step) == 1 and heading in (0, step):
            runs[-1].append(call)
            heading = step
        else:
            runs.append([call])
            heading = 0
    return [Run(calls) for calls in runs]


def find_held(detail: SectionDetail, runs: list[Run]) -> list[Held]:
    link_ends = defaultdict(list)
    held = []
    for each in detail.occupations:
        if not each.own:
            held.append(Held("visitor", each, each))
        elif each.kind in ("entry", "exit"):
            link_ends[each.train, each.kind, each.from_km].append(each)
        elif each.from_km == each.to_km:
            held.append(Held("point", each, each))
        else:
            held.append(Held("track" if each.kind == "track" else "block", each, each))

    for run in runs:
        for start, end in pairwise(run.calls):
            entries, exits = link_ends[run.train, "entry", start.km], link_ends[run.train, "exit", end.km]
            entry, exit_ = _around(entries, start.departure_s), _around(exits, end.arrival_s)
            if entry and exit_:
                entries.remove(entry)
                exits.remove(exit_)
                held.append(Held("headway", entry, exit_))
    return held + [Held("point", each, each) for left in link_ends.values() for each in left]


def _around(occupations: list[CompressedOccupation], time_s: int) -> CompressedOccupation | None:
    return next((each for each in occupations if each.begin_s <= time_s <= each.end_s), None)


def locate_conflicts(detail: SectionDetail) -> Iterator[tuple[Conflict, Vertex]]:
    """Where the second train claims what the first still holds. The period may be that of another day."""
    claims = {(each.train, each.place, each.begin_s % DAY_S): each for each in detail.occupations}
    places = {each.place: each for each in detail.occupations}
    km = {point.id: point.km for point in detail.points}
    middle_s = detail.figure.start_s + detail.figure.window_s / 2
    for conflict in detail.conflicts:
        claim = claims.get((conflict.second_train, conflict.place, conflict.time_s % DAY_S))
        time_s = conflict.time_s + round((middle_s - conflict.time_s) / DAY_S) * DAY_S
        if claim:
            yield conflict, (claim.from_km, claim.begin_s)
        elif other := places.get(conflict.place):
            # The second train is not of this period. On a shared track it enters where the first leaves.
            first = (each for each in detail.occupations if each.train == conflict.first_train)
            other = next((each for each in first if each.place == conflict.place), other)
            yield conflict, (other.to_km if conflict.kind == "track" else other.from_km, time_s)
        else:
            on_section = (km[point] for point in conflict.points if point in km)
            yield conflict, (next(on_section, detail.points[-1].km), time_s)
