"""Two capacity statements side by side, matched by the track that their sections share (Landex 5.6)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from railcap_contracts.capacity import Capacity, Conflict, SectionFigure
from railcap_contracts.comparison import Changes, SectionChange
from railcap_contracts.faults import InputError
from railcap_contracts.rules import Period

Arc = tuple[str, str]


@dataclass(frozen=True, eq=False)
class _Course:
    """One section in one direction, or in both on single track."""

    figures: dict[Period, SectionFigure]
    steps: list[Arc]
    """Each of its links, drawn out to the nearest points that both statements know."""

    @property
    def figure(self) -> SectionFigure:
        return next(iter(self.figures.values()))

    @property
    def arcs(self) -> set[Arc]:
        return {*self.steps, *((end, start) for start, end in self.steps if self.figure.both_ways)}


def compare_capacity(before: Capacity, after: Capacity) -> Changes:
    """Only over the periods that both have. Raises InputError if there is none."""
    if _periods(before) != _periods(after):
        if not (shared := {period for period, _, _ in _periods(before) & _periods(after)}):
            raise InputError("the two statements are for different periods; use one window for both")
        before, after = (_only(shared, capacity) for capacity in (before, after))
    common = {point.id for point in before.points} & {point.id for point in after.points}
    names = {point.id: point.name for point in (*before.points, *after.points)}
    groups = [_rows(*pair, names) for pair in _pairs(_courses(before, common), _courses(after, common))]
    groups.sort(key=_biggest_first)
    return Changes(
        sections=tuple(
            SectionChange(**row, rank=rank) for rank, rows in enumerate(groups, 1) for row in rows
        ),
        conflicts_before=len(before.conflicts),
        conflicts_after=len(after.conflicts),
        new_conflicts=_lacking_in(before.conflicts, after.conflicts),
        resolved_conflicts=_lacking_in(after.conflicts, before.conflicts),
        assumptions=(
            *after.assumptions,
            *(
                old.model_copy(update={"text": f"Before only: {old.text}"})
                for old in before.assumptions
                if not any((old.table, old.column) == (new.table, new.column) for new in after.assumptions)
            ),
        ),
        notes=tuple(dict.fromkeys([*after.notes, *before.notes])),
    )


def _periods(capacity: Capacity) -> set[tuple[Period, int, int]]:
    return {(row.period, row.window_s, row.start_s * (row.period == "window")) for row in capacity.sections}


def _only(periods: set[Period], capacity: Capacity) -> Capacity:
    sections = tuple(row for row in capacity.sections if row.period in periods)
    notes = ("The two peaks differ in length, so only the day is compared.", *capacity.notes)
    return capacity.model_copy(update={"sections": sections, "notes": notes})


def _courses(capacity: Capacity, common: set[str]) -> list[_Course]:
    figures: dict[tuple[str, ...], dict[Period, SectionFigure]] = defaultdict(dict)
    neighbours: dict[str, set[str]] = defaultdict(set)
    for figure in capacity.sections:
        figures[figure.points][figure.period] = figure
        for start, end in pairwise(figure.points):
            neighbours[start].add(end)
            neighbours[end].add(start)

    def known_from(behind: str, point: str) -> str:
        """Past points that only this statement has, such as a new loop."""
        first = point
        while point not in common and len(neighbours[point]) == 2:
            behind, (point,) = point, neighbours[point] - {behind}
            if point == first:
                break
        return point

    return [
        _Course(
            periods, [(known_from(end, start), known_from(start, end)) for start, end in pairwise(points)]
        )
        for points, periods in figures.items()
    ]


def _pairs(
    before: list[_Course], after: list[_Course]
) -> Iterator[tuple[_Course | None, _Course | None, set[Arc]]]:
    """Courses with the track that they share, and then each with any track that the other statement lacks."""
    holding = {arc: course for course in before for arc in course.arcs}
    kept = {arc for course in after for arc in course.arcs}
    for course in after:
        shared: dict[_Course | None, set[Arc]] = defaultdict(set)
        for arc in sorted(course.arcs):
            shared[holding.get(arc)].add(arc)
        yield from ((old, course, arcs) for old, arcs in shared.items())
    yield from ((course, None, course.arcs - kept) for course in before if not course.arcs <= kept)


def _rows(
    before: _Course | None, after: _Course | None, shared: set[Arc], names: dict[str, str]
) -> list[dict[str, Any]]:
    courses = [course for course in (after, before) if course]
    start, end = _shared_ends(courses, shared)
    both_ways = all(course.figure.both_ways for course in courses)
    same = len({frozenset((course.figure.from_, course.figure.to)) for course in courses}) == 1
    same &= len(courses) == 2 and _links(courses[0]) == _links(courses[1])

    rows = []
    for period in sorted(courses[0].figures, key=lambda period: period == "day"):
        old, new = (course.figures[period] if course else None for course in (before, after))
        change_pct = round(new.consumption_pct - old.consumption_pct, 2) if old and new else None
        place = {"from": start, "to": end, "from_name": names[start], "to_name": names[end]}
        row = {"both_ways": both_ways, "period": period, "same_section": same, "change_pct": change_pct}
        rows.append(place | row | _side("before", old) | _side("after", new))
    return rows


def _shared_ends(courses: list[_Course], shared: set[Arc]) -> Arc:
    """In running order, if either course has one."""
    leading = min(courses, key=lambda course: course.figure.both_ways)
    steps = [step for step in leading.steps if step in shared or step[::-1] in shared]
    known = {point for step in steps for point in step}
    start, end = steps[0][0], steps[-1][1]
    # A course that ends at a new point holds only a part of the link that the point divides.
    for course in courses:
        ends = (course.figure.from_, course.steps[0]), (course.figure.to, course.steps[-1][::-1])
        for point, (outer, inner) in ends:
            if point not in known and point != outer and {(outer, inner), (inner, outer)} & shared:
                start, end = (point if start == outer else start), (point if end == outer else end)
    return start, end


def _links(course: _Course) -> set[frozenset[str]]:
    return set(map(frozenset, course.steps))


def _side(side: str, figure: SectionFigure | None) -> dict[str, Any]:
    if figure is None:
        return {}
    values = {
        "section": f"{figure.from_name} {'↔' if figure.both_ways else '→'} {figure.to_name}",
        "pct": figure.consumption_pct,
        # A figure that is too low must not be called free.
        "level": figure.level if figure.order_kept else None,
        "trains": figure.trains,
        "conflicts": figure.conflicts,
        "order_kept": figure.order_kept,
    }
    return {f"{side}_{name}": value for name, value in values.items()}


def _biggest_first(rows: list[dict[str, Any]]) -> tuple[Any, ...]:
    """First track that comes or goes, or whose timetable becomes or stops being workable."""
    first, last = rows[0], rows[-1]
    measurable = all(row.get("before_order_kept") == row.get("after_order_kept") for row in rows)
    change_pct = max(abs(row.get("after_pct", 0) - row.get("before_pct", 0)) for row in rows)
    conflicts = abs(last.get("after_conflicts", 0) - last.get("before_conflicts", 0))
    return measurable, -change_pct, -conflicts, first["same_section"], first["from"], first["to"]


def _lacking_in(known: Sequence[Conflict], conflicts: Sequence[Conflict]) -> tuple[Conflict, ...]:
    """By pair of trains, since a change may move their conflict to another place."""
    pairs = {frozenset((conflict.first_train, conflict.second_train)) for conflict in known}
    return tuple(each for each in conflicts if frozenset((each.first_train, each.second_train)) not in pairs)
