"""The full capacity statement, printed."""

from collections import Counter
from collections.abc import Sequence

from rich.text import Text

from railcap.cli.printing import Cell, Page, count, fixed, number, plain, stacked, wrapping
from railcap.cli.statement import coloured_level, section_titles, span_of, used_pct
from railcap.cli.statement_parts import Titles, print_framework, print_knock_on, print_supplements
from railcap_contracts.utilization import LineFigure, Measure, SectionBalance, Utilization

_MEASURES: dict[Measure, str] = {
    "heterogeneity": "Heterogeneity",
    "sshr": "SSHR and SAHR",
    "speed": "Distance from optimal speed",
    "stability": "Stability",
}
_CAUSES_SHOWN = 3
_STEPS = "▁▂▃▄▅▆▇█"


def fullest_rows(result: Utilization, top: int | None) -> list[SectionBalance]:
    """Each section's peak, or its day where the peak is sparse, or its window."""
    telling = {row.points: row for row in result.sections if row.period != "peak" or not row.sparse}
    return [row for row in telling.values() if top is None or (row.rank or 0) <= top]


def print_utilization(result: Utilization, top: int | None = 10) -> None:
    page, origin = Page(), result.provenance
    titles, levels = section_titles(result.sections, result.points), origin.rules.levels
    shown = fullest_rows(result, top)
    sections = len({row.rank for row in result.sections})
    page.line(f"How the capacity of {origin.study} is used", "bold")
    page.line(f"{count(sections, 'line section')}; rules {origin.rules.name} ({origin.rules.title})")
    if shown:
        page.line()
        page.table(
            [number(""), wrapping("")], [(str(row.rank), _balance(row, titles, levels)) for row in shown]
        )
        if top and top < sections:
            page.line(f"These are the fullest {top} of {sections:,} sections; --all prints every one.")
        print_supplements(page, shown, titles)
        print_knock_on(page, shown, titles)
        print_framework(page, result.sections, titles, origin.rules.framework_limit_pct)
        _print_lines(page, result.lines, levels, top)
        _print_hours(page, result, shown, titles)
        page.items("Lacking, shown as –", _lacking(shown))
    page.assumptions(result.assumptions)
    page.items("Notes", result.notes)
    page.provenance(origin)


def _balance(row: SectionBalance, titles: Titles, levels: Sequence[str]) -> Text:
    def shown(value: float | None, form: str = "{:.2f}") -> str:
        return "–" if value is None else form.format(value)

    period = "day" if row.period == "day" else f"{row.period} {span_of(row)}"
    level = coloured_level(row.level, levels)
    measures = (
        f"{row.trains_per_hour:.3g} trains/h, heterogeneity {shown(row.heterogeneity)}, "
        f"off optimal speed {shown(row.speed_distance_kmh, '{:.0f} km/h')}, stability {shown(row.stability)}"
    )
    sums = f"SSHR {shown(row.sshr_per_min)}, SAHR {shown(row.sahr_per_min)}, ratio {shown(row.homogeneity)}"
    return stacked(
        Text.assemble(plain(titles[row.points], "bold"), f"  {period}: {used_pct(row)} ", level),
        row.reason,
        plain(measures, "dim"),
        plain(sums + (f"; stability by {row.stability_by}" if row.stability_by else ""), "dim"),
    )


def _print_lines(page: Page, figures: Sequence[LineFigure], levels: Sequence[str], top: int | None) -> None:
    lines: dict[str, list[LineFigure]] = {}
    for figure in sorted(figures, key=lambda figure: figure.period == "day"):
        lines.setdefault(figure.line, []).append(figure)

    def cells(first: LineFigure, *day: LineFigure) -> list[Cell]:
        used: list[Cell] = []
        for figure in (first, *day):
            mark = " s" if figure.sparse and figure.consumption_pct else ""
            used += [used_pct(figure), coloured_level(figure.level, levels) + mark]
        fullest = f"{first.from_name} {'↔' if first.both_ways else '→'} {first.to_name}"
        return [first.line, *used, *([] if day else ["", ""]), fullest]

    rows = list(lines.values())[:top]
    page.heading("Lines, each by its fullest section")
    page.table(
        [
            *(wrapping("Line"), number("Peak" if rows[0][1:] else "Used"), fixed("")),
            *(number("Day"), fixed(""), wrapping("Fullest")),
        ],
        [cells(*row) for row in rows],
    )
    if any(row[0].sparse and row[0].consumption_pct for row in rows):
        page.line("s  sparse: under five trains an hour, so the peak or window says little", "dim")
    if len(rows) < len(lines):
        page.line(f"These are {top} of {len(lines):,} lines.")


def _print_hours(page: Page, result: Utilization, shown: Sequence[SectionBalance], titles: Titles) -> None:
    rows: list[Sequence[Cell]] = []
    for section in shown:
        hours = [row for row in result.hours if row.points == section.points]
        most = max((max(row.trains) for row in hours), default=0)
        for at, row in enumerate(hours):
            bars = "".join(_STEPS[-(-trains * 8 // most) - 1] if trains else "·" for trains in row.trains)
            category = row.category or ("no category" if hours[1:] else "")
            rows.append(("" if at else titles[row.points], category, bars, str(max(row.trains))))
    if rows:
        page.heading("Trains in each hour")
        page.table(
            [wrapping("Section"), wrapping("Category"), fixed("0     6     12    18"), number("Most")], rows
        )


def _lacking(rows: Sequence[SectionBalance]) -> list[str]:
    items = []
    for measure, name in _MEASURES.items():
        causes = Counter(row.lacking[measure] for row in rows if measure in row.lacking)
        items += [
            f"{name}, {times} of {len(rows)}: {why}" for why, times in causes.most_common(_CAUSES_SHOWN)
        ]
        if len(causes) > _CAUSES_SHOWN:
            items.append(f"{name}: {count(len(causes) - _CAUSES_SHOWN, 'more cause')} (--json has all)")
    return items
