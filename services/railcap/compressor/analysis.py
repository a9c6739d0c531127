"""From a course's compressed windows to its figures."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np

from railcap.compressor.assumptions import Assumptions
from railcap.compressor.compression import (
    CYCLES,
    LIMIT,
    OCCUPIED,
    ORDER_KEPT,
    REPEAT,
    START,
    TRAINS,
    day_start,
    scan,
    sliding_starts,
)
from railcap.compressor.courses import Course
from railcap.compressor.formulation import formulate
from railcap.compressor.framework import framework_only
from railcap.compressor.problem import COUNTS, MOVER, OCCUPATION, PASSAGE
from railcap.compressor.supplements import MAINTENANCE, QUALITY, SINGLE_TRACK, Surcharge
from railcap.compressor.train_mix import TrainMix
from railcap.railway.arrays import NONE, Floats, Ints, offsets
from railcap.railway.conflicts import Clashes, find_clashes
from railcap.railway.heterogeneity import heterogeneity
from railcap.railway.limits import highest_permitted_pct
from railcap.railway.model import compile_railway
from railcap.railway.resources import Use
from railcap_contracts.capacity import Assumption, ResourceKind, SectionFigure, Window
from railcap_contracts.clock import DAY_S, HOUR_S
from railcap_contracts.rules import KnockOn, Load, Period, Rules
from railcap_contracts.study import Study

SPARSE_BELOW_PER_HOUR = 5
_HOURS_S = np.arange(0, DAY_S, HOUR_S)


@dataclass(frozen=True, eq=False)
class Measured:
    """One compressed window of one course."""

    course: int
    period: Period
    window_s: int
    row: Ints
    """As `scan` gives it."""
    added_s: list[float]
    """As `Surcharge.added_s` gives it."""
    consumption_pct: float
    hourly_pct: tuple[float, ...] = ()

    @property
    def sparse(self) -> bool:
        return self.period != "day" and int(self.row[TRAINS]) * HOUR_S < SPARSE_BELOW_PER_HOUR * self.window_s


@dataclass(frozen=True, eq=False)
class Windows:
    """Compressed windows of one length, of one course."""

    course: int
    window_s: int
    rows: Ints
    added_s: Floats

    @cached_property
    def consumption_pct(self) -> Floats:
        consumed_s = self.rows[:, OCCUPIED] / self.rows[:, CYCLES] + self.added_s.sum(axis=1)
        # Rounded, so that floating point does not choose between equal peaks.
        return np.asarray((100 * consumed_s / self.rows[:, REPEAT]).round(9))

    def pick(self, index: int, period: Period, hourly_pct: tuple[float, ...] = ()) -> Measured:
        added_s, pct = self.added_s[index].tolist(), round(float(self.consumption_pct[index]), 2)
        return Measured(self.course, period, self.window_s, self.rows[index], added_s, pct, hourly_pct)


class Analysis:
    """The compression of some courses under one rule set, for the day and the peak or for a window."""

    def __init__(self, study: Study, courses: Sequence[Course], rules: Rules, window: Window | None) -> None:
        self.railway, self.courses = compile_railway(study), courses
        self._rules, self._window, self._line_type = rules, window, study.settings.line_type
        self.window_s = window.end_s - window.start_s if window else rules.rule_set.peak_s
        self.formulation = formulate(self.railway, courses, self.window_s)
        self.assumptions = Assumptions(study, self.railway)
        self.clashes = find_clashes(self.railway)
        passages, rule_set = self.formulation.passages, rules.rule_set
        self._first_passage = offsets(passages.course, len(courses)).tolist()
        self._surcharge = Surcharge(study, rule_set, courses, passages)
        self._mix = TrainMix(study, passages) if rule_set.knock_on else None
        self._assumed_by_rules: dict[str, None] = {}
        self._study = study
        self._limit_pct = cache(partial(highest_permitted_pct, rules, line_type=self._line_type))

    def measure(self, course: int) -> list[Measured]:
        problem = self.formulation.problems[course]
        if self._window:
            return [self._scan(course, np.array([self._window.start_s]), self.window_s).pick(0, "window")]
        day, windows = self._scan(course, np.array([day_start(problem)]), DAY_S), self.slide(course)
        # Of equal peaks: the one with most trains, that starts as one of them enters, and then the first.
        on_entry = np.isin(windows.rows[:, START], problem.movers[problem.movers[:, PASSAGE] != NONE, COUNTS])
        peak = np.lexsort((~on_entry, -windows.rows[:, TRAINS], -windows.consumption_pct))[0]
        return [day.pick(0, "day", self._hourly_pct(windows)), windows.pick(peak, "peak")]

    def slide(self, course: int) -> Windows:
        starts_s = sliding_starts(self.formulation.problems[course], self.window_s)
        return self._scan(course, starts_s, self.window_s)

    def assumed(self) -> tuple[Assumption, ...]:
        """Everything assumed for the figures that have been made."""
        found = [*self.assumptions.listed(self.courses), *self._surcharge.assumptions()]
        if self._mix:
            found += self._mix.assumptions()
        found += [
            Assumption(table="method", column="knock_on_s", count=1, text=text)
            for text in self._assumed_by_rules
        ]
        if self._rules.rule_set.framework_limit_pct is not None and self._framework is None:
            text = (
                "The limit on framework contracts is not checked: the timetable's framework column is empty"
            )
            found.append(Assumption(table="timetable", column="framework", count=1, text=text))
        return tuple(found)

    def _scan(self, course: int, starts_s: Ints, window_s: int) -> Windows:
        rows = scan(self.formulation.problems[course], starts_s, window_s)
        return Windows(course, window_s, rows, self._surcharge.added_s(course, rows, window_s))

    def _hourly_pct(self, windows: Windows) -> tuple[float, ...]:
        if windows.window_s != HOUR_S:
            return tuple(self._scan(windows.course, _HOURS_S, HOUR_S).consumption_pct.round(2).tolist())
        # A sliding window stands for all that start after the one before it.
        starts_s = windows.rows[:, START] % DAY_S
        order = np.argsort(starts_s)
        same = order[np.searchsorted(starts_s[order], _HOURS_S) % len(order)]
        return tuple(windows.consumption_pct[same].round(2).tolist())

    def figure(self, measured: Measured, rank: int | None = None) -> SectionFigure:
        network, course, row = self.railway.network, self.courses[measured.course], measured.row.tolist()
        knock_on, framework_pct = self._knock_on(measured), self._framework_pct(measured)
        limit_pct = self._rules.rule_set.framework_limit_pct
        limiting_place, limiting_kind = self._limit(measured)
        load = Load(
            consumption_pct=measured.consumption_pct,
            period=measured.period,
            window_s=measured.window_s,
            line_type=self._line_type,
            knock_on=knock_on,
        )
        points = tuple(network.point_ids[point] for point in course.points)
        return SectionFigure(
            from_=points[0],
            to=points[-1],
            from_name=network.names[course.points[0]],
            to_name=network.names[course.points[-1]],
            points=points,
            both_ways=course.both_ways,
            tracks=min(int(network.line_tracks[arc // 2]) for arc in course.arcs),
            length_km=round(course.km[-1], 3),
            period=measured.period,
            start_s=row[START],
            window_s=measured.window_s,
            repeat_s=row[REPEAT],
            trains=row[TRAINS],
            occupation_s=round(row[OCCUPIED] / row[CYCLES], 2),
            quality_s=round(measured.added_s[QUALITY], 2),
            single_track_s=round(measured.added_s[SINGLE_TRACK], 2),
            maintenance_s=round(measured.added_s[MAINTENANCE], 2),
            consumption_pct=measured.consumption_pct,
            hourly_pct=measured.hourly_pct,
            level=self._rules.level(load),
            limit_pct=self._limit_pct(measured.period, measured.window_s),
            knock_on_s=round(knock_on.delay_s, 1) if knock_on and knock_on.delay_s is not None else None,
            permitted_knock_on_s=round(knock_on.permitted_s, 1) if knock_on else None,
            framework_pct=framework_pct,
            over_framework_limit=None
            if framework_pct is None or limit_pct is None
            else framework_pct > limit_pct,
            heterogeneity=self._heterogeneity(measured),
            limiting_place=limiting_place,
            limiting_kind=limiting_kind,
            sparse=measured.sparse,
            conflicts=len(self.clashes_in(measured).first),
            order_kept=bool(row[ORDER_KEPT]),
            assumed=self.assumptions.columns(course),
            rank=rank,
        )

    def resource(self, course: int, claim: int) -> int:
        """The resource that a claim is on, or NONE for the order at a section's end."""
        occupation = self.formulation.problems[course].claims[claim, OCCUPATION]
        return NONE if occupation == NONE else int(self.railway.occupations.resource[occupation])

    def place(self, course: int, claim: int) -> str:
        if (resource := self.resource(course, claim)) == NONE:
            return "the order of trains at the ends"
        return self.railway.resources.place(resource, self.railway.network)

    def kind(self, course: int, claim: int) -> ResourceKind:
        resource = self.resource(course, claim)
        return "order" if resource == NONE else Use(self.railway.resources.use[resource]).kind

    def _limit(self, measured: Measured) -> tuple[str | None, ResourceKind | None]:
        if (claim := int(measured.row[LIMIT])) != NONE:
            return self.place(measured.course, claim), self.kind(measured.course, claim)
        return ("the same vehicles turning at both ends", "dwell") if measured.row[OCCUPIED] else (None, None)

    def _knock_on(self, measured: Measured) -> KnockOn | None:
        if self._mix is None or not measured.row[TRAINS]:
            return None
        own = np.arange(*self._first_passage[measured.course : measured.course + 2])
        within_s = (self.formulation.passages.counts_s[own] - measured.row[START]) % DAY_S
        traffic = self._mix.traffic(own[within_s < measured.window_s], int(measured.row[REPEAT]))
        knock_on = self._rules.knock_on(traffic)
        self._assumed_by_rules |= dict.fromkeys(knock_on.assumed)
        return knock_on

    def _framework_pct(self, measured: Measured) -> float | None:
        return None if self._framework is None else self._framework[measured.course][measured.period]

    @cached_property
    def _framework(self) -> list[dict[Period, float]] | None:
        """By course and period: the consumption of the paths under framework contracts, compressed alone."""
        if self._rules.rule_set.framework_limit_pct is None or not (study := framework_only(self._study)):
            return None
        alone = Analysis(study, self.courses, self._rules, self._window)
        return [
            {measured.period: measured.consumption_pct for measured in alone.measure(course)}
            for course in range(len(self.courses))
        ]

    def clashes_in(self, measured: Measured) -> Clashes:
        """The conflicts of the period's own trains on the course's resources."""
        index, counts_s = self._clashes_by_course[measured.course]
        if len(index):
            index = np.unique(index[(counts_s - measured.row[START]) % DAY_S < measured.window_s])
        return Clashes(self.clashes.first[index], self.clashes.second[index], self.clashes.shortfall_s[index])

    @cached_property
    def _clashes_by_course(self) -> dict[int, tuple[Ints, Ints]]:
        """Each course's clashes, once for each own train in them, and when that train counts."""
        clashing = np.zeros(len(self.railway.occupations.call) + 1, dtype=bool)
        clashing[self.clashes.first] = clashing[self.clashes.second] = True
        involving = defaultdict(list)
        for index, pair in enumerate(np.column_stack([self.clashes.first, self.clashes.second]).tolist()):
            for occupation in pair:
                involving[occupation].append(index)

        found = {}
        for course, problem in enumerate(self.formulation.problems):
            claims = problem.claims[clashing[problem.claims[:, OCCUPATION]]]
            movers = problem.movers[claims[:, MOVER]].tolist()
            pairs = [
                (index, mover[COUNTS])
                for occupation, mover in zip(claims[:, OCCUPATION].tolist(), movers, strict=True)
                if mover[PASSAGE] != NONE
                for index in involving[occupation]
            ]
            indexes, times_s = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
            found[course] = indexes, times_s
        return found

    def _heterogeneity(self, measured: Measured) -> float | None:
        """Of the trains that run the whole course; on single track, of the more uneven direction."""
        if measured.row[TRAINS] < 3:
            return None
        passages, links = self.formulation.passages, len(self.courses[measured.course].arcs)
        own = slice(*self._first_passage[measured.course : measured.course + 2])
        days, within_s = np.divmod(passages.counts_s[own] - measured.row[START], DAY_S)
        travelled = np.where(
            within_s < measured.window_s, passages.last_place[own] - passages.first_place[own], 0
        )
        times_s = np.array([passages.enter_s[own], passages.exit_s[own]]) - days * DAY_S
        values = [heterogeneity(*times_s[:, travelled == whole].tolist()) for whole in (links, -links)]
        return max((round(value, 4) for value in values if value is not None), default=None)
