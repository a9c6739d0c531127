"""From a course's compressed windows to its figures."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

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
from railcap.compressor.problem import COUNTS, MOVER, OCCUPATION, PASSAGE
from railcap.railway.arrays import NONE, Floats, Ints, offsets
from railcap.railway.conflicts import Clashes, find_clashes
from railcap.railway.heterogeneity import heterogeneity
from railcap.railway.model import compile_railway
from railcap.railway.separation import RESOURCE
from railcap_contracts.capacity import SectionFigure, Window
from railcap_contracts.clock import DAY_S, HOUR_S
from railcap_contracts.rules import Load, Period, Rules
from railcap_contracts.study import Study

SPARSE_BELOW_PER_HOUR = 5


@dataclass(frozen=True, eq=False)
class Measured:
    """One compressed window of one course."""

    course: int
    period: Period
    window_s: int
    row: Ints
    """As `scan` gives it."""

    @cached_property
    def consumption_pct(self) -> float:
        return round(float(consumption_pct(self.row)), 2)

    @property
    def sparse(self) -> bool:
        return self.period != "day" and int(self.row[TRAINS]) * HOUR_S < SPARSE_BELOW_PER_HOUR * self.window_s


def consumption_pct(rows: Ints) -> Floats:
    return 100 * rows[..., OCCUPIED] / (rows[..., CYCLES] * rows[..., REPEAT])


class Analysis:
    """The compression of some courses under one rule set, for the day and the peak or for a window."""

    def __init__(self, study: Study, courses: Sequence[Course], rules: Rules, window: Window | None) -> None:
        self.railway, self.courses = compile_railway(study), courses
        self._rules, self._window, self._line_type = rules, window, study.settings.line_type
        self.window_s = window.end_s - window.start_s if window else rules.rule_set.peak_s
        self.formulation = formulate(self.railway, courses, self.window_s)
        self.assumptions = Assumptions(study, self.railway)
        self.clashes = find_clashes(self.railway)
        self._first_passage = offsets(self.formulation.passages.course, len(courses)).tolist()

    def measure(self, course: int) -> list[Measured]:
        problem = self.formulation.problems[course]
        if self._window:
            return [
                Measured(
                    course,
                    "window",
                    self.window_s,
                    scan(problem, np.array([self._window.start_s]), self.window_s)[0],
                )
            ]
        day = scan(problem, np.array([day_start(problem)]), DAY_S)[0]
        windows = self.slide(course)
        # Of equal peaks: the one with most trains, that starts as one of them enters, and then the first.
        on_entry = np.isin(windows[:, START], problem.movers[problem.movers[:, PASSAGE] != NONE, COUNTS])
        peak = windows[np.lexsort((~on_entry, -windows[:, TRAINS], -consumption_pct(windows)))[0]]
        return [Measured(course, "day", DAY_S, day), Measured(course, "peak", self.window_s, peak)]

    def slide(self, course: int) -> Ints:
        problem = self.formulation.problems[course]
        return scan(problem, sliding_starts(problem, self.window_s), self.window_s)

    def figure(self, measured: Measured, rank: int | None = None) -> SectionFigure:
        network, course, row = self.railway.network, self.courses[measured.course], measured.row.tolist()
        load = Load(
            consumption_pct=measured.consumption_pct,
            period=measured.period,
            window_s=measured.window_s,
            line_type=self._line_type,
        )
        points = tuple(network.point_ids[point] for point in course.points)
        return SectionFigure(
            from_=points[0],
            to=points[-1],
            from_name=network.names[course.points[0]],
            to_name=network.names[course.points[-1]],
            points=points,
            both_ways=course.both_ways,
            tracks=min(int(network.tracks[arc // 2]) for arc in course.arcs),
            length_km=round(course.km[-1], 3),
            period=measured.period,
            start_s=row[START],
            window_s=measured.window_s,
            repeat_s=row[REPEAT],
            trains=row[TRAINS],
            occupation_s=round(row[OCCUPIED] / row[CYCLES], 2),
            consumption_pct=measured.consumption_pct,
            level=self._rules.level(load),
            heterogeneity=self._heterogeneity(measured),
            limiting_place=None if row[LIMIT] == NONE else self.place(measured.course, row[LIMIT]),
            sparse=measured.sparse,
            conflicts=len(self.clashes_in(measured).first),
            order_kept=bool(row[ORDER_KEPT]),
            assumed=self.assumptions.columns(course),
            rank=rank,
        )

    def place(self, course: int, claim: int) -> str:
        """The name of the resource that a claim is on."""
        row = self.formulation.problems[course].claims[claim]
        if row[OCCUPATION] == NONE:
            return "the order of trains at the ends"
        return self.railway.resources.place(row[RESOURCE], self.railway.network)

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
