"""What a capacity figure rests on that the user did not give."""

from collections.abc import Iterator, Sequence

import numpy as np

from railcap.compressor.courses import Course
from railcap.railway.arrays import NONE, Flags
from railcap.railway.guesses import marked, network_guesses
from railcap.railway.model import Railway
from railcap.railway.network import Signalling
from railcap.railway.route_assumptions import route_assumptions
from railcap_contracts.capacity import Assumption
from railcap_contracts.clock import DAY_S
from railcap_contracts.study import Study


class Assumptions:
    def __init__(self, study: Study, railway: Railway) -> None:
        self._study, self._railway = study, railway
        self._guesses = network_guesses(study, railway)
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
        found = [stated for guess in self._guesses for stated in guess.among(rows[guess.table])]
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

        estimated = (marked(table, "arrival") | marked(table, "departure"))[timetable.row]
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
