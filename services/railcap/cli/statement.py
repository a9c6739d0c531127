"""The capacity statement, printed."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from rich.text import Text

from railcap.cli.printing import Cell, Page, count, fixed, number, plain, stacked, wrapping
from railcap.cli.statement_parts import print_framework, print_knock_on, print_supplements
from railcap_contracts.capacity import Conflict, Point, SectionFigure
from railcap_contracts.clock import format_time
from railcap_contracts.history import LineYear, SectionYear
from railcap_contracts.results import Statement, StudyVersion
from railcap_contracts.utilization import LineFigure

_ONE_LINE_WIDTH = 118
_CONFLICTS_SHOWN = 5
_MARKS = {
    "a": "rests on assumed values",
    "s": "sparse: under five trains an hour, so the peak or window says little",
    "o": "conflicts make the planned order impossible, so the figure is too low",
}

Row = list[SectionFigure]
"""One section in one direction: its peak and its day, or its window."""
Titles = dict[tuple[str, ...], str]


def print_statement(statement: Statement, study: StudyVersion, top: int | None) -> None:
    page, origin, rows = Page(), statement.provenance, _rows(statement.sections)
    sections = len({figure.rank for figure in statement.sections})
    day = f", {origin.date:%A} {origin.date}" if origin.date else ""
    page.line(f"Capacity of {study.title or study.study}{day}", "bold")
    page.line(
        f"{count(study.trains, 'train')}, {count(study.points, 'point')}, "
        f"{count(sections, 'line section')}; rules {origin.rules.name} ({origin.rules.title})"
    )
    if rows:
        page.line(_summary(rows, origin.rules.levels))
        page.line()
        shown = [row for row in rows if top is None or (row[0].rank or 0) <= top]
        print_rows = _print_wide if page.width >= _ONE_LINE_WIDTH else _print_narrow
        titles = section_titles(statement.sections, statement.points)
        print_rows(page, shown, titles, origin.rules.levels)
        _print_key(page, shown)
        if len(shown) < len(rows):
            page.line(f"These are the fullest {top} of {sections:,} sections; --all prints every one.")
        figures = [figure for row in shown for figure in row]
        print_supplements(page, figures, titles)
        print_knock_on(page, figures, titles)
        print_framework(page, statement.sections, titles, origin.rules.framework_limit_pct)
    print_conflicts(page, statement.conflicts, _CONFLICTS_SHOWN)
    page.assumptions(statement.assumptions)
    page.items("Notes", statement.notes)
    page.provenance(origin)


def section_title(figure: SectionFigure) -> str:
    return f"{figure.from_name} {'↔' if figure.both_ways else '→'} {figure.to_name}"


def span_of(figure: SectionFigure) -> str:
    return f"{format_time(figure.start_s)}-{format_time(figure.start_s + figure.window_s)}"


def coloured_level(level: str, levels: Sequence[str]) -> Text:
    """Rule sets name their levels from best to worst."""
    return plain(level, "" if level == levels[0] else "bold red" if level == levels[-1] else "yellow")


def print_conflicts(page: Page, conflicts: Sequence[Conflict], most: int) -> None:
    if not conflicts:
        return
    worst = sorted(conflicts, key=lambda conflict: -conflict.shortfall_s)[:most]
    part = f"; the worst {most} (--json has all)" if len(conflicts) > most else ""
    page.heading(f"{count(len(conflicts), 'conflict')} in the timetable{part}")
    page.table(
        [number("Time"), wrapping("Place"), wrapping("Train"), wrapping("Then train"), number("Short by")],
        [
            (format_time(c.time_s), c.place, c.first_train, c.second_train, f"{c.shortfall_s} s")
            for c in worst
        ],
    )


def _rows(figures: Sequence[SectionFigure]) -> list[Row]:
    rows: dict[tuple[str, ...], Row] = {}
    for figure in figures:
        rows.setdefault(figure.points, []).append(figure)
    return [sorted(row, key=lambda figure: figure.period == "day") for row in rows.values()]


def section_titles(figures: Sequence[SectionFigure], points: Sequence[Point]) -> Titles:
    """By the section's points. Sections between the same ends are told apart as `explain --via` does."""
    names, rows = {point.id: point.name for point in points}, _rows(figures)
    repeats = Counter((row[0].from_, row[0].to) for row in rows)
    return {
        figure.points: section_title(figure)
        + (
            f" via {names[figure.points[1]]}"
            if repeats[figure.from_, figure.to] > 1 and figure.points[2:]
            else ""
        )
        for figure, *_ in rows
    }


def _summary(rows: Sequence[Row], levels: Sequence[str]) -> str:
    """Each section counts once for each period, at the level of its fuller direction."""
    parts = []
    for at, first in enumerate(rows[0]):
        fullest = {row[at].rank: row[at].level for row in sorted(rows, key=lambda r: r[at].consumption_pct)}
        counts = Counter(fullest.values())
        period = span_of(first) if first.period == "window" else first.period.capitalize()
        parts.append(f"{period}: " + ", ".join(f"{counts[lv]:,} {lv}" for lv in levels[::-1] if counts[lv]))
    return ". ".join(parts) + "."


def _print_wide(page: Page, rows: Sequence[Row], titles: Titles, levels: Sequence[str]) -> None:
    def figures(figure: SectionFigure) -> list[Cell]:
        level = coloured_level(figure.level, levels)
        return [plain(used_pct(figure), str(level.style)), level, str(figure.trains)]

    def cells(row: Row) -> list[Cell]:
        first, day = row[0], figures(row[1]) if row[1:] else ["", "", ""]
        ending = [first.limiting_place or "", str(row[-1].conflicts or ""), _marks(row)]
        return [titles[first.points], *figures(first), _peak_start(first), *day, *ending]

    page.table(
        [
            *(number("#"), wrapping("Section")),
            *(number("Peak" if rows[0][1:] else "Used"), fixed(""), number("Trains"), number("From")),
            *(number("Day"), fixed(""), number("Trains")),
            *(wrapping("Limiting place"), number("Confl."), fixed("")),
        ],
        [[rank, *cells(row)] for rank, row in zip(_ranks(rows), rows, strict=True)],
    )


def _print_narrow(page: Page, rows: Sequence[Row], titles: Titles, levels: Sequence[str]) -> None:
    """Names and places are long, so each gets a whole line."""

    def figures(figure: SectionFigure) -> Text:
        level = coloured_level(figure.level, levels)
        used = plain(f"{used_pct(figure):>4} ", str(level.style))
        start = f" from {_peak_start(figure)}" if _peak_start(figure) else ""
        return Text.assemble(f"{figure.period} ", used, level, f", {count(figure.trains, 'train')}{start}")

    peak_width = max(figures(row[0]).cell_len for row in rows)

    def block(row: Row) -> Text:
        conflicts = [count(row[-1].conflicts, "conflict")] if row[-1].conflicts else []
        remarks = ", ".join([*_marks(row), *conflicts])
        title = Text.assemble(plain(titles[row[0].points], "bold"), f"  [{remarks}]" if remarks else "")
        first, *day = map(figures, row)
        first.align("left", peak_width)
        limit = [plain(f"  limit: {row[0].limiting_place}", "dim")] if row[0].limiting_place else []
        return stacked(title, Text("  ").join([Text(), first, *day]), *limit)

    page.table([number(""), wrapping("")], zip(_ranks(rows), map(block, rows), strict=True))


def used_pct(figure: SectionFigure | LineFigure | SectionYear | LineYear) -> str:
    return f"{'' if figure.order_kept else '≥'}{figure.consumption_pct:.0f}%"


def _ranks(rows: Sequence[Row]) -> list[str]:
    """A section's second direction goes unnumbered."""
    ranks = [row[0].rank for row in rows]
    return ["" if rank == before else str(rank) for before, rank in pairwise([None, *ranks])]


def _peak_start(figure: SectionFigure) -> str:
    return format_time(figure.start_s // 60 * 60) if figure.period == "peak" and figure.trains else ""


def _marks(row: Row) -> str:
    applies = {
        "a": any(figure.assumed for figure in row),
        "s": any(figure.sparse and figure.trains for figure in row),
        "o": not all(figure.order_kept for figure in row),
    }
    return "".join(mark for mark in _MARKS if applies[mark])


def _print_key(page: Page, rows: Sequence[Row]) -> None:
    page.line()
    first = rows[0][0]
    if first.period == "peak":
        page.line(f"The peak is each section's fullest {first.window_s // 60} minutes.", "dim")
    if any(row[0].both_ways for row in rows):
        page.line("↔  single track: one figure for both directions", "dim")
    used = set("".join(map(_marks, rows)))
    for mark, meaning in _MARKS.items():
        if mark in used:
            page.line(f"{mark}  {meaning}", "dim")
    page.line("`railcap explain STUDY --from A --to B` shows what sets a figure.", "dim")
