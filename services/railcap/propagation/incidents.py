"""What goes wrong: late trains, blockages and speed restrictions, and what they demand of each event."""

import math
import re
from dataclasses import dataclass
from functools import partial

import numpy as np

from railcap.propagation.notation import Names, duration_s, read_each, with_value
from railcap.railway.arrays import NONE, Ints
from railcap.railway.model import Railway
from railcap.railway.routing import Router
from railcap.railway.timetable import Timetable
from railcap_contracts.clock import DAY_S, format_time
from railcap_contracts.delays import DelayQuestion
from railcap_contracts.faults import InputError
from railcap_contracts.windows import parse_window

_DELAY, _SLOW = "TRAIN@POINT=SECONDS", "FROM..TO=KMH"
_BLOCK = "POINT=7:00-9:00 or FROM..TO=7:00-9:00"
_ONE_WAY = "one-way"
_FOR_EVER_S = 365 * DAY_S
_SPEEDS_KMH = (1, 600)


@dataclass(frozen=True)
class Obstruction:
    """A blockage, or with a speed a restriction."""

    place: str
    point: int
    """NONE for a stretch."""
    arcs: tuple[int, ...]
    start_s: int
    end_s: int
    speed_kmh: float | None = None

    def __str__(self) -> str:
        what = f"{self.speed_kmh:g} km/h on {self.place}" if self.speed_kmh else f"{self.place} blocked"
        when = f" {format_time(self.start_s)}-{format_time(self.end_s)}"
        return what + when * (self.end_s < _FOR_EVER_S)

    def rows(self, railway: Railway) -> Ints:
        """As the dispatcher takes restrictions: event, from, until, and the least running time or NONE."""
        timetable = railway.timetable
        if self.point == NONE:
            events = 2 * np.flatnonzero(np.isin(timetable.arc, self.arcs)) + 1
        else:
            here = timetable.point == self.point
            moves = np.column_stack([timetable.arc_in != NONE, timetable.arc != NONE])
            events = np.flatnonzero(moves & here[:, None])
        events = events[timetable.event_s[events] < self.end_s]
        rows = np.tile(np.array([0, self.start_s, self.end_s, NONE]), (len(events), 1))
        rows[:, 0] = events
        if self.speed_kmh:
            length_km = railway.network.length_km[timetable.arc[events // 2] // 2]
            rows[:, 3] = np.ceil((3600 * length_km / self.speed_kmh).round(6))
        return rows

    def holds(self, timetable: Timetable, time_s: Ints, event: int) -> bool:
        """Whether it can have delayed an event of a day that has these times."""
        call, leaves = divmod(event, 2)
        if self.speed_kmh:
            on_link = not leaves and timetable.arc_in[call] in self.arcs
            return bool(on_link and self.start_s <= time_s[event - 1] < self.end_s)
        here = timetable.point[call] == self.point or (leaves and timetable.arc[call] in self.arcs)
        return bool(here and timetable.event_s[event] < self.end_s <= time_s[event])


@dataclass(frozen=True)
class Incidents:
    late_s: dict[int, int]
    """By event of the planned timetable."""
    obstructions: list[Obstruction]


def read_incidents(names: Names, question: DelayQuestion) -> Incidents:
    late_s: dict[int, int] = {}
    for event, delay_s in read_each(question.delay, "the delay", partial(_delay, names)):
        late_s[event] = max(delay_s, late_s.get(event, 0))
    blockages = read_each(question.block, "the blockage", partial(_blockage, names))
    restrictions = read_each(question.slow, "the speed restriction", partial(_restriction, names))
    return Incidents(late_s, blockages + restrictions)


def _delay(names: Names, text: str) -> tuple[int, int]:
    """A train does not leave its last point, so there it arrives so late."""
    subject, value = with_value(text, _DELAY)
    call = names.call(subject, _DELAY)
    return 2 * call + int(names.timetable.arc[call] != NONE), duration_s(value)


def _blockage(names: Names, text: str) -> Obstruction:
    subject, value = with_value(text, _BLOCK)
    when, one_way = _without_one_way(value)
    window = parse_window(when)
    if ".." in subject and subject not in (*names.network.point_ids, *names.network.names):
        return Obstruction(*_stretch(names, subject, one_way), window.start_s, window.end_s)
    if one_way:
        raise InputError("a point is blocked both ways; for one way, name a stretch as FROM..TO")
    point = names.point(subject)
    return Obstruction(names.network.names[point], point, (), window.start_s, window.end_s)


def _restriction(names: Names, text: str) -> Obstruction:
    subject, value = with_value(text, _SLOW)
    rest, one_way = _without_one_way(value)
    speed, comma, when = rest.partition(",")
    match = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*(km/h)?\s*", speed)
    speed_kmh = float(match[1]) if match else math.nan
    if not _SPEEDS_KMH[0] <= speed_kmh <= _SPEEDS_KMH[1]:
        raise InputError(f"{speed!r} is no speed from {_SPEEDS_KMH[0]} to {_SPEEDS_KMH[1]} km/h")
    window = parse_window(when) if comma else None
    start_s, end_s = (window.start_s, window.end_s) if window else (0, _FOR_EVER_S)
    return Obstruction(*_stretch(names, subject, one_way), start_s, end_s, speed_kmh)


def _without_one_way(value: str) -> tuple[str, bool]:
    parts = [part.strip() for part in value.split(",")]
    return ",".join(part for part in parts if part != _ONE_WAY), _ONE_WAY in parts


def _stretch(names: Names, text: str, one_way: bool) -> tuple[str, int, tuple[int, ...]]:
    way, network = names.way(text), names.network
    start, end = way.points[0], way.points[-1]
    if one_way:
        return f"{network.names[start]} → {network.names[end]}", NONE, tuple(way.arcs)
    # Where the two directions have links of their own, the way back is another.
    back = Router(network).way(end, start) if network.one_way[way.links].any() else None
    return str(way), NONE, (*way.arcs, *(arc ^ 1 for arc in way.arcs), *(back or ()))
