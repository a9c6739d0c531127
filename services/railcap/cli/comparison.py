"""Before and after, printed."""

from collections.abc import Sequence
from itertools import groupby

from rich.text import Text

from railcap.cli.printing import Cell, Page, count, fixed, number, plain, stacked, wrapping
from railcap.cli.statement import coloured_level
from railcap_contracts.clock import format_time
from railcap_contracts.comparison import Comparison, SectionChange

_CONFLICTS_SHOWN = 5


def print_comparison(comparison: Comparison, top: int | None = 20) -> None:
    page, levels = Page(), comparison.provenance.rules.levels
    groups = [list(rows) for _, rows in groupby(comparison.sections, key=lambda row: row.rank)]
    changed = [rows for rows in groups if any(row.changed for row in rows)]
    page.line(f"Capacity of {comparison.before.study}, before and after", "bold")
    page.line(
        f"{len(changed):,} of {count(len(groups), 'row')} differ. "
        f"Conflicts: {comparison.conflicts_before:,} before, {comparison.conflicts_after:,} after."
    )
    if shown := changed[:top]:
        page.line()
        page.table(
            [
                *(wrapping("Stretch"), fixed(""), number("Before"), fixed(""), number("After"), fixed("")),
                *(number("Change"), number("Trains"), number("Conflicts")),
            ],
            [[_title(rows[0]), *_figures(rows, levels)] for rows in shown],
        )
        _print_key(page, [row for rows in shown for row in rows])
        if len(shown) < len(changed):
            page.line(f"These are the {len(shown)} biggest changes; --all prints every one.")
    if new := sorted(comparison.new_conflicts, key=lambda conflict: -conflict.shortfall_s):
        page.heading(f"{count(len(new), 'new conflict')}" + "; the worst" * (len(new) > _CONFLICTS_SHOWN))
        page.table(
            [
                number("Time"),
                wrapping("Place"),
                wrapping("Train"),
                wrapping("Then train"),
                number("Short by"),
            ],
            [
                (format_time(c.time_s), c.place, c.first_train, c.second_train, f"{c.shortfall_s} s")
                for c in new[:_CONFLICTS_SHOWN]
            ],
        )
    page.items("Notes", comparison.notes)
    page.assumptions(comparison.assumptions)
    page.provenance(comparison.provenance)
    page.line(f"Before: study {comparison.before.study} version {comparison.before.version}.", "dim")


def _title(row: SectionChange) -> Text:
    title = f"{row.from_name} {'↔' if row.both_ways else '→'} {row.to_name}"
    sections = {"was": row.before_section, "now": row.after_section}
    cuts = [
        plain(f"  {when} in {name}", "dim") for when, name in sections.items() if name not in (None, title)
    ]
    return stacked(title, *cuts)


def _figures(rows: Sequence[SectionChange], levels: Sequence[str]) -> list[Cell]:
    def side(pct: float | None, level: str | None) -> list[Cell]:
        if pct is None:
            return ["–", ""]
        if level is None:
            return [f"≥{pct:.0f}%", plain("unworkable", "bold red")]
        return [f"{pct:.0f}%", coloured_level(level, levels)]

    def cells(row: SectionChange) -> list[Cell]:
        only = "closed" if row.after_pct is None else "new"
        change = only if row.change_pct is None else f"{row.change_pct:+.1f}{'' if row.same_section else '*'}"
        if False in (row.before_order_kept, row.after_order_kept) and row.change_pct is not None:
            change = "?"
        return [
            row.period,
            *side(row.before_pct, row.before_level),
            *side(row.after_pct, row.after_level),
            change,
            _from_to(row.before_trains, row.after_trains),
            _from_to(row.before_conflicts, row.after_conflicts),
        ]

    return [stacked(*column) for column in zip(*map(cells, rows), strict=True)]


def _from_to(before: int | None, after: int | None) -> str:
    return f"{before or ''}" if (before or 0) == (after or 0) else f"{before or 0}→{after or 0}"


def _print_key(page: Page, rows: Sequence[SectionChange]) -> None:
    page.line()
    page.line(
        "The change is in percentage points. Each side has its own peak."
        if rows[0].period == "peak"
        else "The change is in percentage points.",
        "dim",
    )
    if any(not row.same_section and row.change_pct is not None for row in rows):
        page.line("*  the sections differ, and a shorter section tends to a lower figure", "dim")
    if any(False in (row.before_order_kept, row.after_order_kept) for row in rows):
        page.line("≥  the planned order is impossible, and a workable one may need far more", "dim")
        page.line("`railcap closure STUDY --from A --to B` orders the trains past a closed track.", "dim")
