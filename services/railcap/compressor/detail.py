"""Why one figure is what it is: its critical chain, and the compressed timetable."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from railcap.compressor import problem as columns
from railcap.compressor.analysis import Analysis, Measured
from railcap.compressor.compression import START, TRAINS, compress
from railcap.compressor.courses import Course, lay_out_courses
from railcap.compressor.graph import OUTSIDE
from railcap.railway.arrays import NONE
from railcap.railway.conflicts import describe
from railcap.railway.model import compile_railway
from railcap.railway.network import Network
from railcap.railway.separation import BEGIN, END
from railcap_contracts.capacity import (
    ChainStep,
    CompressedCall,
    CompressedOccupation,
    ProfileStep,
    ResourceKind,
    Section,
    SectionDetail,
    SectionPoint,
    Window,
)
from railcap_contracts.faults import InputError
from railcap_contracts.rules import Rules
from railcap_contracts.study import Study


def explain_section(
    study: Study,
    sections: Sequence[Section],
    rules: Rules,
    from_: str,
    to: str,
    via: str | None = None,
    period: Literal["day", "peak"] | Window = "peak",
) -> SectionDetail:
    """Points go by id or name. `via` is needed only where two sections share their ends."""
    network = compile_railway(study).network
    course = _find_course(network, lay_out_courses(network, sections), from_, to, via)
    analysis = Analysis(study, [course], rules, period if isinstance(period, Window) else None)
    measured = analysis.measure(0)[0 if period == "day" else -1]
    compressed = _Compressed(analysis, measured)
    windows = analysis.slide(0)
    return SectionDetail(
        figure=analysis.figure(measured),
        points=tuple(
            SectionPoint(**dict(network.describe(point)), km=round(km, 3))
            for point, km in zip(course.points, course.km, strict=True)
        ),
        chain=tuple(compressed.chain()),
        calls=tuple(compressed.calls()),
        occupations=tuple(compressed.occupations()),
        conflicts=tuple(describe(analysis.railway, analysis.clashes_in(measured))),
        profile=tuple(
            ProfileStep(start_s=row[START], trains=row[TRAINS], consumption_pct=round(pct, 2))
            for row, pct in zip(windows.rows.tolist(), windows.consumption_pct.tolist(), strict=True)
        ),
        assumptions=analysis.assumed(),
    )


def _find_course(network: Network, courses: list[Course], from_: str, to: str, via: str | None) -> Course:
    def points(text: str) -> set[int]:
        if text in network.point_index:
            return {network.point_index[text]}
        if named := {point for point, name in enumerate(network.names) if name.casefold() == text.casefold()}:
            return named
        raise InputError(f"there is no point {text!r}")

    def ways(course: Course) -> list[list[int]]:
        return [course.points, course.points[::-1]] if course.both_ways else [course.points]

    starts, ends, between = points(from_), points(to), points(via) if via else None
    leaving = [(course, way) for course in courses for way in ways(course) if way[0] in starts]
    found = [(course, way) for course, way in leaving if way[-1] in ends]
    if between:
        # The next point settles it even for a section with no point inside, or a ring.
        found = [pair for pair in found if pair[1][1] in between] or [
            pair for pair in found if between & set(pair[1])
        ]
    if len({course for course, _ in found}) == 1:
        return found[0][0]
    if found:
        options = " or ".join(sorted(network.point_ids[way[1]] for _, way in found))
        raise InputError(f"more than one line section runs from {from_} to {to}: say via {options}")
    options = ", ".join(sorted({network.point_ids[way[-1]] for _, way in leaving}))
    hint = f"those from {from_} end at {options}" if options else f"none starts at {from_}"
    raise InputError(f"no line section runs from {from_} to {to}{f' via {via}' if via else ''}; {hint}")


class _Compressed:
    """One window's compressed timetable, in which the first train keeps its planned time."""

    def __init__(self, analysis: Analysis, measured: Measured) -> None:
        self._analysis, self._course = analysis, analysis.courses[0]
        self._problem = problem = analysis.formulation.problems[0]
        self._done = done = compress(problem, int(measured.row[START]), measured.window_s)
        self._names = analysis.formulation.node_names(analysis.railway, 0)
        self._inside = (done.offset_s != OUTSIDE) & bool(measured.row[TRAINS])
        self._node = {(mover, piece): node for node, (mover, piece, _) in enumerate(problem.nodes.tolist())}
        own = np.flatnonzero(self._inside & (problem.movers[:, columns.PASSAGE] != NONE))
        self._own = sorted(
            own.tolist(), key=lambda mover: problem.movers[mover, columns.ENTERS] + done.offset_s[mover]
        )
        self._shift_s = done.shift / done.cycles
        if self._own:
            first_call = analysis.formulation.passages.first_call[
                problem.movers[self._own[0], columns.PASSAGE]
            ]
            self._shift_s -= self._shift_s[self._node_at(self._own[0], 2 * first_call + 1)]

    def calls(self) -> Iterator[CompressedCall]:
        timetable, passages = self._analysis.railway.timetable, self._analysis.formulation.passages
        for mover in self._own:
            passage = self._problem.movers[mover, columns.PASSAGE]
            first, last = passages.first_call[passage], passages.last_call[passage]
            places = np.linspace(
                passages.first_place[passage], passages.last_place[passage], last - first + 1
            )
            for call, place in zip(range(first, last + 1), np.rint(places).astype(int), strict=True):
                planned_s = timetable.event_s[2 * call : 2 * call + 2] + self._done.offset_s[mover]
                # A dwell at either end that is another passage's moves with the run next to it.
                runs = (max(2 * call, 2 * first + 1), min(2 * call + 1, 2 * last))
                nodes = [self._node_at(mover, 2 * call + side, runs[side]) for side in (0, 1)]
                compressed_s = (planned_s + self._shift_s[nodes]).round(2)
                yield CompressedCall(
                    train=timetable.train_ids[timetable.train[call]],
                    point=self._analysis.railway.network.point_ids[timetable.point[call]],
                    km=round(self._course.km[place], 3),
                    arrival_s=planned_s[0],
                    departure_s=planned_s[1],
                    compressed_arrival_s=compressed_s[0],
                    compressed_departure_s=compressed_s[1],
                )

    def occupations(self) -> Iterator[CompressedOccupation]:
        claims = self._problem.claims
        for claim in np.flatnonzero(
            self._inside[claims[:, columns.MOVER]] & (claims[:, columns.OCCUPATION] != NONE)
        ).tolist():
            row = claims[claim]
            from_km, to_km = self._km(claim)
            yield CompressedOccupation(
                train=self._names[row[columns.BEGIN_NODE]],
                own=bool(self._problem.movers[row[columns.MOVER], columns.PASSAGE] != NONE),
                kind=self._analysis.kind(0, claim),
                place=self._analysis.place(0, claim),
                from_km=from_km,
                to_km=to_km,
                begin_s=row[BEGIN] + self._done.offset_s[row[columns.MOVER]],
                end_s=row[END] + self._done.offset_s[row[columns.MOVER]],
                compressed_begin_s=self._compressed_s(row[BEGIN], row[columns.BEGIN_NODE]),
                compressed_end_s=self._compressed_s(row[END], row[columns.END_NODE]),
            )

    def chain(self) -> list[ChainStep]:
        """Turned so that it ends with the step into the next repetition."""
        steps = [self._step(edge, adds) for edge, adds in zip(self._done.chain, self._done.adds, strict=True)]
        wrap = max((index for index, step in enumerate(steps) if step.repeats > 0), default=0)
        return steps[wrap + 1 :] + steps[: wrap + 1] if self._own else []

    def _step(self, edge: int, adds: int) -> ChainStep:
        railway, row = self._analysis.railway, self._done.edges[edge]
        first, second = row[columns.FIRST_CLAIM], row[columns.SECOND_CLAIM]
        kind: ResourceKind = "dwell"
        if row[columns.STAY] == NONE:
            kind, place = self._analysis.kind(0, second), self._analysis.place(0, second)
            points = self._points(second)
            km = self._km(second)[0]
            time_s = self._problem.claims[first, END if row[columns.AT_END] else BEGIN]
        else:
            call = row[columns.STAY]
            points = (int(railway.timetable.point[call]),)
            stay = "turn-round" if railway.stays.turns[call] else "dwell"
            place = f"{stay} at {railway.network.names[points[0]]}"
            km, time_s = self._point_km(points[0]), railway.timetable.arrival_s[call]
        return ChainStep(
            first_train=self._names[row[columns.SOURCE]],
            second_train=self._names[row[columns.TARGET]],
            kind=kind,
            place=place,
            points=tuple(railway.network.point_ids[point] for point in points),
            km=km,
            time_s=self._compressed_s(time_s, row[columns.SOURCE]),
            adds_s=round(adds / self._done.cycles**2, 2),
            repeats=row[columns.PERIODS],
        )

    def _node_at(self, mover: int, *events: int) -> int:
        """A mover's node at the first of the events that it has one for."""
        keys = ((mover, int(self._analysis.formulation.piece[event])) for event in events)
        return next(self._node[key] for key in keys if key in self._node)

    def _compressed_s(self, time_s: int, node: int) -> float:
        days_s = self._done.offset_s[self._problem.nodes[node, columns.OWNER]]
        return round(float(time_s + days_s + self._shift_s[node]), 2)

    def _points(self, claim: int) -> tuple[int, ...]:
        railway, row = self._analysis.railway, self._problem.claims[claim]
        if (resource := self._analysis.resource(0, claim)) != NONE:
            return railway.resources.points(resource, railway.network)
        passages, mover = self._analysis.formulation.passages, self._problem.movers[row[columns.MOVER]]
        at_entry = row[BEGIN] == mover[columns.ENTERS]
        return (
            self._course.points[
                (passages.first_place if at_entry else passages.last_place)[mover[columns.PASSAGE]]
            ],
        )

    def _km(self, claim: int) -> tuple[float, float]:
        """Where a claim starts and ends along the course, in its train's direction."""
        railway, course, row = self._analysis.railway, self._course, self._problem.claims[claim]
        resource = self._analysis.resource(0, claim)
        if resource != NONE and railway.resources.arc[resource] != NONE:
            arc = railway.timetable.arc[railway.occupations.call[row[columns.OCCUPATION]]]
            start_km, end_km = (
                ends[resource] / 1000 for ends in (railway.resources.from_m, railway.resources.to_m)
            )
            for along, sign in ((arc, 1), (arc ^ 1, -1)):
                if along in course.arcs:
                    origin_km = course.km[course.arcs.index(along) + (sign < 0)]
                    return round(origin_km + sign * start_km, 3), round(origin_km + sign * end_km, 3)
        km = self._point_km(*self._points(claim))
        return km, km

    def _point_km(self, *points: int) -> float:
        """Of the first of the points that is on the course, else of its end, which a train's tail holds."""
        places = (self._course.points.index(point) for point in points if point in self._course.points)
        return round(self._course.km[next(places, -1)], 3)
