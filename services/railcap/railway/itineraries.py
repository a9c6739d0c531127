"""What a new train would hold, with every choice of stops and tracks that a path search may make for it.

Trial runs are compiled together with the study, long after its last train, and their occupations read. So a
path keeps clear of every kind of resource that the conflict detector knows.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise, product

import numpy as np

from railcap.railway.arrays import NONE, Ints, Lookup, opens_run
from railcap.railway.bookings import Hold, Itinerary, Move, Run, Stand
from railcap.railway.lanes import has_shared_lane, lane_counts
from railcap.railway.model import Railway, compile_railway
from railcap.railway.network import Kind
from railcap.railway.patterns import Pattern, Row, unused_names, with_rows
from railcap.railway.resources import Use
from railcap.railway.route_choice import Need, ways_for
from railcap_contracts.clock import DAY_S
from railcap_contracts.faults import InputError
from railcap_contracts.study import Study

_NEIGHBOURS = 4
"""A link's blocking times depend on the stops at its two ends, and at the point beyond each."""


class _Spans(dict[tuple[int, int], tuple[int, int]]):
    """By resource and side: the earliest begin and the latest end in any trial."""

    def widen(self, resource: int, side: int, begin_s: int, end_s: int) -> None:
        known_s = self.get((resource, side), (begin_s, end_s))
        self[resource, side] = min(known_s[0], begin_s), max(known_s[1], end_s)

    def holds(self, later_s: int = 0, lane: int = 0) -> list[Hold]:
        return [
            Hold(resource + lane, begin_s + later_s, end_s + later_s, side)
            for (resource, side), (begin_s, end_s) in self.items()
        ]


@dataclass
class _Running:
    """One kind of run over a link, timed from its start, on the first of the link's tracks."""

    running_s: int
    held: _Spans = field(default_factory=_Spans)


@dataclass
class _Calling:
    """One way to be at a point, and what it holds there, timed from the arrival and from the departure."""

    stand: Stand
    arriving: _Spans = field(default_factory=_Spans)
    leaving: _Spans = field(default_factory=_Spans)


_Runs = dict[tuple[bool, bool], _Running]
"""By whether the train stops at each end."""
_Calls = dict[tuple[bool, str], _Calling]
"""By whether it stops, and its track."""


def lay_out_itineraries(study: Study, patterns: Sequence[Pattern]) -> tuple[Railway, list[Itinerary]]:
    """An itinerary for each pattern, and the railway whose resources they name."""
    planned = compile_railway(study)
    trials = [_trials(planned, pattern, max(study.settings.min_dwell_s, 1)) for pattern in patterns]
    unused = iter(unused_names(study, "trial", sum(map(len, trials))))
    names = [[next(unused) for _ in own] for own in trials]
    # All at the time of day when the last train ends, where they least disturb the tracks guessed for others.
    start_s, rows = int(planned.timetable.event_s.max()) + DAY_S, list[Row]()
    for name, trial in zip(chain(*names), chain(*trials), strict=True):
        rows += trial.rows(planned.network, name, trial.departures_s(start_s))
        start_s += (trial.duration_s // DAY_S + 2) * DAY_S
    railway = compile_railway(with_rows(study, rows))
    reader = _Reader(railway)
    return railway, [reader.itinerary(*pair) for pair in zip(names, trials, strict=True)]


def _trials(railway: Railway, pattern: Pattern, dwell_s: int) -> list[Pattern]:
    """Every row of stops that can bear on one link, and every track with and without a stop."""
    optional = tuple(pattern.may_also_stop(railway.network))
    choices = {
        tuple(at for at in optional if bits >> at % _NEIGHBOURS & 1) for bits in range(1 << _NEIGHBOURS)
    }
    trials = []
    for stops in sorted(choices):
        trial = pattern.stopping_at(stops, dwell_s)
        tracks = [_tracks(railway, trial, at) for at in range(len(trial.calls))]
        for turn in range(max(map(len, tracks)) if stops in ((), optional) else 1):
            trials.append(trial.on_tracks([names[turn % len(names)] for names in tracks]))
    return trials


def _tracks(railway: Railway, pattern: Pattern, at: int) -> list[str]:
    """The tracks that a point's routes lead the train to. Just "" where it has none."""
    call, names = pattern.calls[at], railway.network.names
    if call.point not in railway.interlocking.tables:
        return [""]
    origin, destination = [NONE, *pattern.points, NONE][at : at + 3 : 2]
    ways = ways_for(
        railway.interlocking.tables[call.point], Need(origin, destination, "", "", call.dwell_s > 0)
    )
    if not ways:
        comes = "starts there" if origin == NONE else f"comes from {names[origin]}"
        goes = "ends there" if destination == NONE else f"goes on to {names[destination]}"
        raise InputError(f"the routes at {names[call.point]} do not serve a train that {comes} and {goes}")
    return list(dict.fromkeys(way.track_in for way in ways))


class _Reader:
    def __init__(self, railway: Railway) -> None:
        self._railway, network, resources = railway, railway.network, railway.resources
        self._held_at = Lookup(np.where(railway.occupations.shunt == NONE, railway.occupations.call, NONE))
        self._lanes, self._shared = lane_counts(network), has_shared_lane(network)
        # The tracks of one step of a link are numbered in a row.
        every = np.arange(len(resources.use))
        opens = opens_run(resources.use, resources.arc, resources.from_m) | (resources.use > Use.BLOCK)
        self._lane_of = every - np.maximum.accumulate(np.where(opens, every, 0))
        self._unused: dict[object, int] = {}

    def itinerary(self, names: Sequence[str], trials: Sequence[Pattern]) -> Itinerary:
        timetable = self._railway.timetable
        calls: list[_Calls] = [{} for _ in trials[0].calls]
        runs: list[_Runs] = [{} for _ in calls[1:]]
        for name, trial in zip(names, trials, strict=True):
            first = int(timetable.first_call[timetable.train_ids.index(name)])
            self._read(first, trial, runs, calls)

        itinerary: list[list[Move]] = []
        for link, kinds in enumerate(runs):
            arc, moves = int(timetable.arc[first + link]), []
            came = dict.fromkeys(move.reaches for move in itinerary[-1]) if link else {}
            for start, end, lane in product(calls[link], calls[link + 1], range(self._lanes[arc])):
                running, before, after = kinds[start[0], end[0]], calls[link][start], calls[link + 1][end]
                run = Run(
                    running.running_s,
                    (*running.held.holds(lane=lane), *self._shared_track(running, arc, lane)),
                    (*before.leaving.holds(), *after.arriving.holds(running.running_s)),
                )
                reaches = self._on_lane(after.stand, first + link + 1, lane)
                moves += [
                    Move(leaves, run, reaches)
                    for leaves in came or [self._on_lane(before.stand, first, lane)]
                    if (leaves.stops, leaves.track) == start and leaves.lane in (NONE, lane)
                ]
            itinerary.append(sorted(moves, key=lambda move: (move.run.running_s, move.leaves.stops)))
        return itinerary

    def _read(self, first: int, trial: Pattern, runs: list[_Runs], calls: list[_Calls]) -> None:
        """Add what one trial holds."""
        railway, held = self._railway, self._railway.occupations
        event_s = railway.timetable.event_s[2 * first : 2 * (first + len(calls))].tolist()
        running = [
            kinds.setdefault((call.stops, then.stops), _Running(call.running_s))
            for kinds, (call, then) in zip(runs, pairwise(trial.calls), strict=True)
        ]
        calling = []
        for at, call in enumerate(trial.calls):
            waits = bool(
                railway.network.kind[call.point] == Kind.STATION and call.stops and 0 < at < len(runs)
            )
            stand = Stand((), call.dwell_s, waits, call.stops, call.track)
            calling.append(calls[at].setdefault((call.stops, call.track), _Calling(stand)))

        rows = self._held_at.rows(np.arange(first, first + len(calls)))
        rows = rows[railway.resources.use[held.resource[rows]] != Use.TRACK]
        resource, begins = held.resource[rows], held.begin_event[rows]
        # A route through a point stays set while the train stands on it.
        stands_on = np.append(railway.interlocking.moves.standing_s, 0)[held.move[rows]] > 0
        columns = (
            resource - self._lane_of[resource],
            *(column[rows] for column in (held.side, held.begin_s, held.end_s)),
            begins - 2 * first,
            railway.resources.arc[resource] != NONE,
            stands_on | ((begins % 2 == 0) & (held.end_event[rows] > begins)),
        )
        for number, side, begin_s, end_s, event, on_line, stays in np.column_stack(columns).tolist():
            at = event // 2
            if on_line:
                at = (event - 1) // 2
                running[at].held.widen(
                    number, side, begin_s - event_s[2 * at + 1], end_s - event_s[2 * at + 1]
                )
                continue
            here = calling[at]
            if stays and number not in here.stand.tracks:
                here.stand = here.stand._replace(tracks=(*here.stand.tracks, number))
            if not stays or begin_s < event_s[2 * at] or end_s > event_s[2 * at + 1]:
                spans = here.leaving if at == 0 or (event % 2 and at < len(runs)) else here.arriving
                spans.widen(number, side, begin_s - event_s[event], end_s - event_s[event])

    def _shared_track(self, running: _Running, arc: int, lane: int) -> Iterator[Hold]:
        """Not read from the trials, which may all have taken another track."""
        if self._shared[arc] and lane == self._lanes[arc] - 1:
            resources, network = self._railway.resources, self._railway.network
            known = np.flatnonzero((resources.use == Use.TRACK) & (resources.arc == arc & ~1))
            spans_s = [(0, running.running_s + int(network.track_margin_s[arc // 2]))]
            begins_s, ends_s = zip(
                *spans_s, *(running.held.values() if network.signalled[arc // 2] else ()), strict=True
            )
            yield Hold(self._first_or_new(known, arc // 2), min(begins_s), max(ends_s), arc % 2)

    def _on_lane(self, stand: Stand, call: int, lane: int) -> Stand:
        """Away from stations a train stands on its own track of the line, and keeps that past a halt."""
        network, timetable, resources, held = (
            self._railway.network,
            self._railway.timetable,
            self._railway.resources,
            self._railway.occupations,
        )
        point, arc_in, arc_out = timetable.point[call], timetable.arc_in[call], timetable.arc[call]
        starts = arc_in == NONE
        arc = arc_out if starts else arc_in
        if starts:
            stand = stand._replace(lane=lane)
        if self._lanes[arc] == 1 or network.kind[point] == Kind.STATION or network.link_count[point] == 1:
            return stand

        runs = timetable.runs[timetable.arc[timetable.runs] == arc]
        runs = runs[self._lane_of[held.resource[held.entry[runs]]] == lane]
        used = held.resource[self._held_at.rows(runs + (not starts))]
        platform = self._first_or_new(used[resources.use[used] == Use.PLATFORM], (point, arc, lane))
        others = (track for track in stand.tracks if resources.use[track] != Use.PLATFORM)
        keeps = (
            network.kind[point] == Kind.HALT
            and network.next_arc[arc] == arc_out != NONE
            and network.line_tracks[arc // 2] == network.line_tracks[arc_out // 2]
            and network.one_way[arc // 2] == network.one_way[arc_out // 2]
        )
        return stand._replace(tracks=(platform, *others), lane=lane if keeps else stand.lane)

    def _first_or_new(self, resources: Ints, key: object) -> int:
        return int(resources[0]) if len(resources) else self._unused.setdefault(key, -1 - len(self._unused))
