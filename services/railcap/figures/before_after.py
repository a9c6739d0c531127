"""The sections that a scenario changes most, before and after."""

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, legend_entry, scatter
from railcap.figures.rows import row_title, rows_layout
from railcap_contracts.comparison import Comparison, SectionChange
from railcap_contracts.rules import Period

_DOTTED = "3px,3px"


def before_and_after(comparison: Comparison, top: int = 15, period: Period | None = None) -> Chart:
    """A row for each stretch: a ring before, a dot in its level's colour after. Default: peak or window."""
    period = period or next((row.period for row in comparison.sections), "peak")
    changed = {row.rank for row in comparison.sections if row.changed}
    rows = [row for row in comparison.sections if row.period == period and row.rank in changed][:top]
    styles = style.level_styles(comparison.provenance.rules.levels)
    ring = {"symbol": "circle", "color": style.PAPER, "size": 9, "line": {"color": style.MUTED, "width": 1.5}}
    unworkable = {"color": style.CONFLICT, "size": 12, "symbol": "triangle-right"}

    data: list[Json] = []
    for place, row in enumerate(rows):
        ends_pct = [pct for pct in (row.before_pct, row.after_pct) if pct is not None]
        line = {"color": style.VISITOR, "width": 2, "dash": "solid" if row.same_section else _DOTTED}
        data.append(scatter("lines", x=ends_pct, y=[place] * len(ends_pct), line=line))
        after = {"color": styles[row.after_level].colour, "size": 11} if row.after_level else unworkable
        for pct, marker in ((row.before_pct, ring), (row.after_pct, after)):
            if pct is not None:
                data.append(scatter("markers", x=[pct], y=[place], marker=marker, hovertext=[_tip(row)]))
        text = {"text": [words.literal(f"   {_label(row)}")], "textposition": "middle right"}
        data.append(
            scatter("text", x=[max(ends_pct)], y=[place], textfont={"size": 11}, cliponaxis=False, **text)
        )
    data.append(legend_entry("before", "markers", marker=ring))
    data += [
        legend_entry(
            f"after: {name}", "markers", marker={"symbol": "circle", "color": look.colour, "size": 11}
        )
        for name, look in styles.items()
    ]
    if any(row.after_order_kept is False for row in rows):
        data.append(legend_entry("after: unworkable", "markers", marker=unworkable))
    if not all(row.same_section for row in rows):
        data.append(
            legend_entry("sections differ", line={"color": style.VISITOR, "width": 2, "dash": _DOTTED})
        )

    titles = [row_title(row) for row in rows]
    highest_pct = max((pct or 0 for row in rows for pct in (row.before_pct, row.after_pct)), default=0)
    summary = f"{titles[0]} changes most, {_label(rows[0])}" if rows else "no section changes"
    description = f"Consumption before and after: {summary}"
    return Chart(data, rows_layout("before-after", description, titles, highest_pct, right_px=90))


def _pct(pct: float | None, order_kept: bool | None, lacking: str) -> str:
    return lacking if pct is None else f"{'' if order_kept else '≥'}{pct:.0f}%"


def _label(row: SectionChange) -> str:
    before = _pct(row.before_pct, row.before_order_kept, "new")
    return f"{before} → {_pct(row.after_pct, row.after_order_kept, 'closed')}"


def _tip(row: SectionChange) -> str:
    sides = (
        ("Before", row.before_section, row.before_trains, row.before_conflicts),
        ("After", row.after_section, row.after_trains, row.after_conflicts),
    )
    return words.literal(
        f"{row.period.capitalize()}: {_label(row)}",
        *(
            f"{when}: {section}, {words.count(trains or 0, 'train')}, "
            f"{words.count(conflicts or 0, 'conflict')}"
            for when, section, trains, conflicts in sides
            if section
        ),
    )
