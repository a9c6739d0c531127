"""Capacity across timetable years, printed."""

from collections.abc import Sequence

from railcap.cli.printing import Cell, Page, count, number, plain, wrapping
from railcap.cli.statement import coloured_level, used_pct
from railcap_contracts.history import History, LineYear, SectionYear

Cells = dict[str, dict[str, Cell]]
"""By the row's title, and by year."""


def print_history(result: History, top: int | None = 15) -> None:
    page, origin = Page(), result.provenance
    page.line(f"Capacity from {result.years[0]} to {result.years[-1]}", "bold")
    page.line(f"Rules {origin.rules.name} ({origin.rules.title})")
    for period in sorted({row.period for row in result.sections}, key=lambda period: period == "day"):
        lines: Cells = {}
        for line in result.lines:
            if line.period == period:
                overlap = "" if line.overlap_pct is None else f"[{line.overlap_pct:.0f}%] "
                lines.setdefault(line.line, {})[line.year] = plain(overlap) + _cell(result, line)
        sections: Cells = {}
        for section in result.sections:
            if section.period == period:
                sections.setdefault(section.section, {})[section.year] = _cell(result, section)
        _print_table(page, f"Lines, {period}", "line", lines, result.years, top)
        _print_table(page, f"Sections, {period}", "section", sections, result.years, top)
    page.line()
    page.line("[ ]  the overlap statement: that year under the sections of the year before", "dim")
    page.line("+ -  points of change from the year before, on the same sections", "dim")
    if any(row.sparse and row.trains for row in result.sections):
        page.line("s    sparse: under five trains an hour, so the peak or window says little", "dim")
    _print_recuts(page, result, top)
    page.assumptions(result.assumptions)
    page.items("Notes", result.notes)
    page.provenance(origin)


def _cell(result: History, row: LineYear | SectionYear) -> Cell:
    used = used_pct(row)
    if isinstance(row, SectionYear):
        used = (f"[{used}]" if row.overlap else used) + (" s" if row.sparse and row.trains else "")
    change = "" if row.change_pct is None else f" {round(row.change_pct):+}"
    style = str(coloured_level(row.level, result.provenance.rules.levels).style)
    return plain(used, style) + plain(change, "dim")


def _print_table(
    page: Page, heading: str, noun: str, rows: Cells, years: Sequence[str], top: int | None
) -> None:
    page.heading(heading)
    page.table(
        [wrapping(""), *(number(plain(year).plain) for year in years)],
        [[title, *(cells.get(year, "") for year in years)] for title, cells in list(rows.items())[:top]],
    )
    if top is not None and len(rows) > top:
        page.line(f"These are the fullest {top} of {count(len(rows), noun)}; --all prints every one.")


def _print_recuts(page: Page, result: History, top: int | None) -> None:
    period = "window" if any(row.period == "window" for row in result.sections) else "peak"
    used_pct = {
        (row.year, row.section): row.consumption_pct for row in result.sections if row.period == period
    }

    def side(year: str, names: Sequence[str]) -> str:
        return "; ".join(f"{name} {used_pct[year, name]:.0f}%" for name in names)

    if result.recuts:
        page.heading(f"Sections that changed: one year's {period} under the old cut and the new")
        page.table(
            [wrapping("Year"), wrapping("Old"), wrapping("New")],
            [(cut.year, side(cut.year, cut.old), side(cut.year, cut.new)) for cut in result.recuts[:top]],
        )
        if top is not None and len(result.recuts) > top:
            page.line(f"These are {top} of {len(result.recuts):,} changes.")
