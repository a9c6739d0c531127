"""The capacity statement as one HTML file, to be mailed and printed."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from railcap.figures import pages, style, words
from railcap.figures.capacity_map import capacity_map
from railcap.figures.chart import Chart
from railcap.figures.profile import day_profile
from railcap.figures.sections import is_sparse, periods
from railcap.figures.time_distance import time_distance
from railcap_contracts.capacity import SectionFigure
from railcap_contracts.results import Explanation, Statement, StudyVersion

DIAGRAMS = 5
_CONFLICTS_SHOWN = 20
# A section's heading, facts and both charts then fill one page of A4 or Letter.
_MAP_PX, _PROFILE_PX, _DIAGRAM_PX = 650, 150, 590

Row = list[SectionFigure]
"""One section in one direction: its peak and its day, or its window."""


def fullest(statement: Statement, most: int = DIAGRAMS) -> list[SectionFigure]:
    """The figures that rank the fullest sections: explain these for the report."""
    by_rank: dict[int | None, SectionFigure] = {}
    for row in _rows(statement):
        by_rank.setdefault(row[0].rank, _telling(row))
    return [figure for figure in by_rank.values() if figure.trains][:most]


def report(study: StudyVersion, statement: Statement, details: Sequence[Explanation] = ()) -> str:
    rows = _rows(statement)
    ranks = {row[0].points: row[0].rank for row in rows}
    return pages.render(
        "report.html",
        study=study,
        statement=statement,
        levels=style.level_styles(statement.provenance.rules.levels),
        section_count=len(set(ranks.values())),
        assumed_count=len({row[0].rank for row in rows if row[0].assumed}),
        maps=[
            (_map_title(figure), _sized(capacity_map(statement, figure.period), _MAP_PX))
            for figure in (rows[0] if rows else ())
        ],
        sheets=[
            (
                ranks[detail.figure.points],
                detail,
                _sized(day_profile(detail), _PROFILE_PX),
                _sized(time_distance(detail), _DIAGRAM_PX),
            )
            for detail in details
        ],
        rows=rows,
        titles=_titles(rows),
        telling=_telling,
        marks=_marks,
        outranked=_outranked(rows),
        conflicts=sorted(statement.conflicts, key=lambda conflict: -conflict.shortfall_s)[:_CONFLICTS_SHOWN],
    )


def _rows(statement: Statement) -> list[Row]:
    rows, order = defaultdict(list), periods(statement)
    for figure in statement.sections:
        rows[figure.points].append(figure)
    return [sorted(row, key=lambda figure: order.index(figure.period)) for row in rows.values()]


def _telling(row: Row) -> SectionFigure:
    return row[-1] if row[0].sparse else row[0]


def _outranked(rows: Sequence[Row]) -> list[SectionFigure]:
    """The sparse figures above the one that is called the fullest, highest first."""
    higher = (
        row[0]
        for row in rows
        if is_sparse(row[0]) and row[0].consumption_pct > _telling(rows[0]).consumption_pct
    )
    return sorted(higher, key=lambda figure: -figure.consumption_pct)


def _titles(rows: Sequence[Row]) -> dict[tuple[str, ...], str]:
    """Sections between the same ends are told apart by their second point."""
    twins = Counter((row[0].from_, row[0].to) for row in rows)
    return {
        figure.points: words.section_title(figure)
        + f" via {figure.points[1]}" * (twins[figure.from_, figure.to] > 1 and len(figure.points) > 2)
        for figure, *_ in rows
    }


def _marks(row: Row) -> str:
    order_lost = not all(figure.order_kept for figure in row)
    return "a" * bool(row[0].assumed) + "s" * is_sparse(row[0]) + "o" * order_lost


def _map_title(figure: SectionFigure) -> str:
    if figure.period == "peak":
        return f"The peak: each section's fullest {words.duration(figure.window_s)}"
    return f"The {words.period_title(figure)}"


def _sized(chart: Chart, height_px: int) -> Chart:
    return replace(chart, layout=chart.layout | {"height": height_px})
