"""Each section's total delay by the formulas, printed."""

from railcap.cli.printing import Page, count, fixed, number, wrapping
from railcap.figures.words import duration
from railcap_contracts.delay_formulas import Propagation, SectionPropagation

_HEADERS = ("Occu-\npied %", "Buffer\ns", "Trains\nhit", "Total\nmin", "Factor", "Total\nno +")


def print_propagation(result: Propagation, top: int | None = 20) -> None:
    page, shown = Page(), result.sections[:top]
    page.line(f"The total delay when one train is {duration(result.initial_s)} late", "bold")
    if shown:
        page.line()
        page.table([wrapping("Section"), fixed("Traffic"), *map(number, _HEADERS)], map(_row, shown))
        page.line("Factor is the total over the initial delay. Occupied is consumption without supplements.")
    else:
        page.line("No section has a train in this period.")
    if any(row.total_delay_s is None for row in shown):
        page.line("∞: at 100 % or more there is no buffer, and a delay lasts as long as this traffic does.")
    if any(row.traffic == "mixed" and row.total_delay_s for row in shown):
        page.line(
            "A buffer after + comes from differences in speed, and takes up a delay that arises on the way."
        )
        page.line("A train that enters the section late finds less of it; the last column does without it.")
    if any(row.crossing_sections for row in shown):
        page.line("× counts the stretches between crossing stations on that single-track line.")
    if len(shown) < len(result.sections):
        page.line(
            f"These are the worst {len(shown)} of {count(len(result.sections), 'row')}; --all prints all."
        )
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _row(row: SectionPropagation) -> tuple[str, ...]:
    bounded = row.total_delay_s is not None
    hidden = f"+{row.hidden_buffer_s:,.0f}" if row.traffic == "mixed" else ""
    return (
        f"{row.from_name} {'↔' if row.both_ways else '→'} {row.to_name}{' (day)' * (row.period == 'day')}",
        f"single ×{row.crossing_sections}" if row.crossing_sections else row.traffic,
        f"{row.occupation_pct:.1f}",
        f"{row.buffer_s:,.0f}{hidden}" if bounded else "none",
        f"{row.trains_hit:,}" if bounded else "∞",
        "∞" if row.total_delay_s is None else f"{row.total_delay_s / 60:,.1f}",
        f"{row.factor:,.2f}" if bounded else "∞",
        f"{row.even_delay_s / 60:,.1f}" if row.even_delay_s and row.traffic == "mixed" else "",
    )
