"""Occupation over train orders, and from the train mix, printed."""

from railcap.cli.printing import Page, count, fixed, number, wrapping
from railcap_contracts.clock import format_time
from railcap_contracts.orders import OrderComparison, SectionOrders

_HEADERS = ("Trains", "Least\n%", "Planned\n%", "Greatest\n%", "Weighted\n%")
_MIX_HEADERS = ("Timetable\n%", "Mix\n%", "Mean\nheadway", "Practical\ncapacity")


def print_orders(result: OrderComparison, top: int | None = 20) -> None:
    page, shown = Page(), result.sections[:top]
    mix = ", ".join(f"{trains} × {name}" for name, trains in result.mix.items())
    page.line(f"Occupation over train orders{f', with {mix} in each direction' if mix else ''}", "bold")
    if shown:
        page.line()
        page.table([wrapping("Section"), *map(number, _HEADERS)], map(_orders_row, shown))
        if not all(row.least_exact and row.greatest_exact for row in shown):
            page.line("≤ and ≥: too many orders to try all; the true figure lies that way of the one found.")
        if any(row.overstated for row in shown):
            page.line("* Too high: today's trains overtake, cross or conflict within the section.")
        page.line("Weighted is (least + 3 × planned + greatest) / 5.")
        page.heading("From the train mix alone")
        page.table([wrapping("Section"), fixed("Period"), *map(number, _MIX_HEADERS)], map(_mix_row, shown))
        page.line(f"Practical capacity is the trains of this mix that consume {result.permitted_pct:g} %.")
        page.line("Timetable is the occupation as it runs today, with stations and junctions at the ends.")
    else:
        page.line("No section has a train in this period.")
    if len(shown) < len(result.sections):
        page.line(
            f"These are the fullest {len(shown)} of {count(len(result.sections), 'row')}; --all prints all."
        )
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _title(row: SectionOrders) -> str:
    return f"{row.from_name} {'↔' if row.both_ways else '→'} {row.to_name}{' *' * row.overstated}"


def _orders_row(row: SectionOrders) -> tuple[str, ...]:
    return (
        _title(row),
        f"{row.trains:,}",
        f"{'' if row.least_exact else '≤ '}{row.least_pct:.1f}",
        f"{row.planned_pct:.1f}",
        f"{'' if row.greatest_exact else '≥ '}{row.greatest_pct:.1f}",
        f"{row.weighted_pct:.1f}",
    )


def _mix_row(row: SectionOrders) -> tuple[str, ...]:
    start_s = row.start_s // 60 * 60
    return (
        _title(row),
        "day" if row.period == "day" else f"{format_time(start_s)}-{format_time(start_s + row.window_s)}",
        f"{row.timetable_pct:.1f}",
        f"{row.mix_pct:.1f}",
        f"{row.mean_headway_s:,.0f} s",
        f"{row.practical_trains:,.1f}",
    )
