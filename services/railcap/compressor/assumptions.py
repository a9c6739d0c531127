"""What a capacity figure rests on that the user did not give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railcap.compressor.courses import Course
from railcap.railway.arrays import NONE, Flags
from railcap.railway.model import Railway
from railcap.railway.network import Kind, Signalling
from railcap.railway.route_assumptions import route_assumptions
from railcap_contracts.capacity import Assumption
from railcap_contracts.clock import DAY_S
from railcap_contracts.study import Study


@dataclass(frozen=True, eq=False)
class _Guess:
    table: str
    column: str
    rows: Flags
    """The points or links concerned."""
    text: str


class Assumptions:
    def __init__(self, study: Study, railway: Railway) -> None:
        self._study, self._railway = study, railway
        guesses = (*_link_guesses(study, railway), *_point_guesses(study, railway))
        self._guesses = [guess for guess in guesses if guess.rows.any()]
        self._on_link, self._at_point = (
            self._names(table, len(frame))
            for table, frame in (("links", study.links), ("points", study.points))
        )

    def columns(self, course: Course) -> tuple[str, ...]:
        """A course's assumed values, each as `table.column`."""
        names = [self._on_link[arc // 2] for arc in course.arcs] + [
            self._at_point[point] for point in course.points
        ]
        return tuple(sorted(set().union(*names)))

    def listed(self, courses: Sequence[Course]) -> tuple[Assumption, ...]:
        """Everything assumed for these courses."""
        rows = {
            "links": sorted({arc // 2 for course in courses for arc in course.arcs}),
            "points": sorted({point for course in courses for point in course.points}),
        }
        found = []
        for guess in self._guesses:
            if count := int(guess.rows[rows[guess.table]].sum()):
                text = f"{guess.text} ({count:,} of {len(rows[guess.table]):,} {guess.table})"
                found.append(Assumption(table=guess.table, column=guess.column, count=count, text=text))
        found += route_assumptions(self._study, self._railway, rows["points"])
        return (*found, *self._of_trains(rows["points"]), *self._of_settings(rows["links"]))

    def _names(self, table: str, count: int) -> list[set[str]]:
        names: list[set[str]] = [set() for _ in range(count)]
        for guess in self._guesses:
            for row in np.flatnonzero(guess.rows).tolist() if guess.table == table else ():
                names[row].add(f"{table}.{guess.column}")
        return names

    def _of_trains(self, points: list[int]) -> Iterator[Assumption]:
        timetable, stays, table = self._railway.timetable, self._railway.stays, self._study.timetable
        settings, listed = self._study.settings, timetable.row != NONE

        def empty(column: str) -> Flags:
            return np.asarray(table[column].isna().to_numpy()[timetable.row] | ~listed)

        estimated = (_marked(table, "arrival") | _marked(table, "departure"))[timetable.row]
        estimated |= empty("arrival") & empty("departure")
        forms_next = stays.leaves_as != np.arange(len(listed))
        no_minimum = empty("min_dwell_s") & (stays.least_s < stays.planned_s)
        waits = (stays.overtaken | stays.crossed | stays.turns) & ~forms_next
        waits &= no_minimum & ("min_dwell_s" not in settings.model_fields_set)
        turns = forms_next & no_minimum & ("min_turn_s" not in settings.model_fields_set)
        at_line_end = self._railway.network.link_count[timetable.point] == 1
        vanishes = (timetable.arc == NONE) & ~forms_next & at_line_end

        here = np.isin(timetable.point, points)
        for column, calls, text, unit in (
            ("arrival", estimated, "A passing time is estimated from the times around it", "calls"),
            (
                "min_dwell_s",
                waits,
                f"A wait for another train may be cut to {settings.min_dwell_s} s",
                "calls",
            ),
            ("min_dwell_s", turns, f"A turn-round may be cut to {settings.min_turn_s} s", "trains"),
            (
                "next_train",
                stays.turn_assumed,
                "A train that ends at a halt forms the next one back",
                "trains",
            ),
            (
                "next_train",
                vanishes,
                "With no known turn-round, a train leaves the line on arrival",
                "trains",
            ),
        ):
            if count := int((calls & here).sum()):
                text = f"{text} ({count:,} {unit.removesuffix('s' if count == 1 else '')})"
                yield Assumption(table="timetable", column=column, count=count, text=text)
        if len(here) and np.ptp(timetable.event_s) > DAY_S:
            text = "Trains that run on into the next day meet the same trains as today's"
            yield Assumption(table="method", column="day", count=1, text=text)

    def _of_settings(self, links: list[int]) -> Iterator[Assumption]:
        settings, network = self._study.settings, self._railway.network
        if "line_type" not in settings.model_fields_set:
            text = f"The levels are those of a {settings.line_type} line"
            yield Assumption(table="study", column="line_type", count=1, text=text)

        signalling = network.signalling.reshape(-1, 2)[links]
        if not (count := int((signalling != Signalling.HEADWAY).any(axis=1).sum())):
            return
        needless = set(settings.blocking.model_fields_set)
        with_vehicle, trains = len(self._railway.timetable.fastest), len(self._railway.timetable.train_ids)
        if with_vehicle:
            text = (
                "A train with a vehicle follows its fastest run, slowed evenly to the time that it is given"
            )
            yield Assumption(table="method", column="vehicle", count=with_vehicle, text=text)
        if with_vehicle < trains:
            text = "Between its times a train with no vehicle accelerates, holds one speed and brakes"
            yield Assumption(table="method", column="blocking", count=count, text=text)
        if not ((signalling == Signalling.FIXED).any(axis=1) & np.isnan(network.speed_kmh[links])).any():
            needless.add("distant_m")
        if self._study.timetable.groupby("train")["length_m"].count().all():
            needless.add("train_length_m")
        if used := [f"{key} = {value:g}" for key, value in settings.blocking if key not in needless]:
            text = f"Blocking times use {', '.join(used)}"
            yield Assumption(table="study", column="blocking", count=count, text=text)


def _marked(frame: pd.DataFrame, column: str) -> Flags:
    """Where a reader says that it guessed."""
    marks, distinct = pd.factorize(frame["assumed"])
    return np.array([column in mark.split() for mark in distinct], dtype=bool)[marks]


def _link_guesses(study: Study, railway: Railway) -> Iterator[_Guess]:
    links, network, settings = study.links, railway.network, study.settings
    flat = (network.signalling.reshape(-1, 2) == Signalling.HEADWAY) & network.arc_open.reshape(-1, 2)
    shared = (network.tracks % 2 == 1) & ~network.one_way

    def by_default(column: str) -> Flags:
        return links[column].isna().to_numpy() & (column not in settings.model_fields_set)

    yield _Guess(
        "links", "tracks", _marked(links, "tracks"), "The number of tracks is inferred from the timetable"
    )
    yield _Guess("links", "tracks", by_default("tracks"), "There is one track for each direction")
    yield _Guess("links", "length_km", _marked(links, "length_km"), "The length is estimated")
    inferred = _marked(links, "headway_s") & flat.any(axis=1)
    if inferred.any():
        headways_s = network.headway_s.reshape(-1, 2)[inferred]
        span = " to ".join(f"{value} s" for value in sorted({headways_s.min(), headways_s.max()}))
        yield _Guess("links", "headway_s", inferred, f"The headway of {span} is inferred from the timetable")
    yield _Guess(
        "links",
        "headway_s",
        by_default("headway_s") & flat.any(axis=1),
        f"The headway is {settings.headway_s} s",
    )
    text = f"Opposing trains need {settings.clearing_s} s between them on one track"
    yield _Guess("links", "clearing_s", by_default("clearing_s") & shared, text)
    yield _Guess(
        "links", "lanes", network.line_tracks > 2, "Trains are spread over the tracks to even the load"
    )


def _point_guesses(study: Study, railway: Railway) -> Iterator[_Guess]:
    points, network, settings = study.points, railway.network, study.settings
    station = network.kind == Kind.STATION
    branches = (
        ~network.runs_through
        & (network.link_count > 2)
        & ~points["id"].isin(study.routes["point"]).to_numpy()
    )
    on_single_track = np.isin(np.arange(len(points)), network.arc_from[np.repeat(network.single_track, 2)])

    def unknown(column: str) -> Flags:
        return np.asarray(points[column].isna().to_numpy() | _marked(points, column))

    yield _Guess(
        "points",
        "kind",
        _marked(points, "kind"),
        "Whether trains can change order is inferred from the timetable",
    )
    yield _Guess(
        "points",
        "kind",
        (points["kind"] == "").to_numpy() & network.runs_through,
        "A point of no stated kind is a station",
    )
    text = "A station has one track more than its widest link, or what its timetable needs"
    yield _Guess("points", "tracks", station & unknown("tracks"), text)
    text = "Opposing trains may enter a station together"
    yield _Guess(
        "points",
        "parallel_entry",
        station & on_single_track & network.runs_through & unknown("parallel_entry"),
        text,
    )
    text = "Where lines branch, routes that cross are not counted as conflicts"
    yield _Guess("points", "flyover", branches & network.flyover & unknown("flyover"), text)
    flat = branches & ~network.flyover
    yield _Guess(
        "points", "flyover", flat & unknown("flyover"), "Where lines branch, routes cross on the level"
    )

    placed = ~np.isnan(network.lat + network.lon)
    placed[network.arc_from[~placed[network.arc_to]]] = False
    text = "With no coordinates, all routes that might cross at a junction are taken to"
    yield _Guess("points", "lat", flat & ~placed, text)
    if "running_side" not in settings.model_fields_set:
        yield _Guess(
            "points",
            "running_side",
            flat & placed,
            f"At a flat junction, trains keep {settings.running_side}",
        )
    if "clearing_s" not in settings.model_fields_set:
        text = f"Moves that exclude each other at a point need {settings.clearing_s} s between them"
        yield _Guess("points", "clearing_s", (flat | ~network.parallel_entry) & unknown("clearing_s"), text)
