"""A statement's figures, gathered by line section."""

from collections import defaultdict
from collections.abc import Iterable

from railcap_contracts.capacity import Capacity, SectionFigure
from railcap_contracts.faults import InputError
from railcap_contracts.results import Statement
from railcap_contracts.rules import Period


def periods(statement: Capacity) -> list[Period]:
    """Those that it states, the most telling first."""
    stated = {figure.period for figure in statement.sections}
    order: tuple[Period, ...] = ("window", "peak", "day")
    return [period for period in order if period in stated]


def choose_period(statement: Capacity, period: Period | None) -> Period:
    stated = periods(statement)
    if period and stated and period not in stated:
        raise InputError(f"the statement has no {period} figures; choose {' or '.join(stated)}")
    return period or (stated[0] if stated else "peak")


def by_section(statement: Statement, period: Period) -> list[list[SectionFigure]]:
    """Each section's one or two directions, in the statement's order. The fuller direction comes first.

    The level decides before the percentage, since a rule set may judge by more than that.
    """
    sections, levels = defaultdict(list), statement.provenance.rules.levels
    for figure in statement.sections:
        if figure.period == period:
            sections[figure.rank].append(figure)
    return [
        sorted(ways, key=lambda figure: (-levels.index(figure.level), -figure.consumption_pct))
        for ways in sections.values()
    ]


def links(figure: SectionFigure) -> Iterable[frozenset[str]]:
    """Whichever way they are run."""
    return map(frozenset, zip(figure.points, figure.points[1:], strict=False))


def is_sparse(figure: SectionFigure) -> bool:
    """With no trains at all, a figure of nought is not in doubt."""
    return figure.sparse and figure.trains > 0
