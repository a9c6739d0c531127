"""Passenger delays, printed."""

from collections.abc import Iterator
from itertools import groupby

from railcap.cli import passenger_tables as tables
from railcap.cli.demand import demand_lines
from railcap.cli.passenger_tables import amount, known
from railcap.cli.printing import Page, count, fixed, number, wrapping
from railcap_contracts.clock import format_time
from railcap_contracts.passengers import PassengerDelays


def print_passengers(result: PassengerDelays, top: int = 5, *, loads: bool = False) -> None:
    page = Page()
    for line in (cautions := [*demand_lines(result.demand), *_unreachable(result)]):
        page.line(line, "bold yellow" if result.demand.source == "gravity" else "")
    if cautions:
        page.line()
    if result.realized:
        _print_headline(page, result)
        page.items("In the realized timetable", result.notes)
        tables.print_breakdown(page, result, top)
    else:
        _print_plan(page, result)
        tables.print_planned_pairs(page, result, top)
    tables.print_comparisons(page, result)
    if loads:
        _print_loads(page, result)
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _unreachable(result: PassengerDelays) -> Iterator[str]:
    if result.unreachable:
        most = ", ".join(
            f"{pair.origin_name} → {pair.destination_name} ({amount(pair.passengers)})"
            for pair in result.unreachable_pairs[:3]
        )
        yield (
            f"{amount(result.unreachable)} passengers are left out, as the plan has no journey for them, "
            f"or none so late in the day. Most: {most}."
        )


def _print_plan(page: Page, result: PassengerDelays) -> None:
    journeys = result.demand.used - result.unreachable
    page.line(f"{amount(journeys)} passengers on the planned timetable", "bold")
    page.line()
    parts = {
        "Waiting for the first train": result.waiting_min,
        "Riding": result.riding_min,
        "Changing and walking": result.changing_min,
        "Planned time": result.planned_time_min,
    }
    rows = [
        (name, amount(part), f"{part / journeys:.1f}" * bool(journeys))
        for name, part in parts.items()
        if journeys
    ]
    if rows:
        page.table([fixed(""), number("Minutes"), number("Each")], rows)
        page.line(f"They make {amount(result.changes)} changes.")
    page.line("For their delays, give a realized timetable with --realized.")


def _print_headline(page: Page, result: PassengerDelays) -> None:
    days = f" over {count(result.days, 'day')}" if result.days > 1 else ""
    page.line(f"Passenger delay{days}, model {result.model}", "bold")
    page.line()
    alightings = result.model in ("0", "0-counted")
    rows = [
        ("Number", amount(result.passengers), f"{result.trains:,}"),
        ("Punctuality, %", known(result.punctuality_pct), known(result.train_punctuality_pct)),
        ("  at every stop", "", known(result.stop_punctuality_pct)),
        (
            "Reliability, %",
            known(min(result.reliability_pct or 0, 99.9) if result.stranded else result.reliability_pct),
            known(result.train_reliability_pct),
        ),
        ("Early, %", known(result.early_pct), ""),
        ("Mean delay, s", known(result.mean_delay_s), known(result.train_mean_delay_s)),
    ]
    page.table([fixed(""), number("Alightings" if alightings else "Passengers"), number("Trains")], rows)
    page.line()
    value = "the groups' values" if result.value_per_hour is None else f"{result.value_per_hour:g} an hour"
    early_min = result.late_min - result.delay_min
    parts = f" ({amount(result.late_min)} late, less {amount(early_min)} early)" if early_min > 0.05 else ""
    page.line(
        f"Delay: {amount(result.delay_min)} min{parts}, on {amount(result.planned_time_min)} min planned. "
        f"It costs {amount(result.cost)} at {value}."
    )
    if result.missed:
        page.line(f"{amount(result.missed)} missed a connection.")
    if result.stranded:
        page.line(
            f"{amount(result.stranded)} are stranded: not punctual, and not in the delay or its cost.", "bold"
        )


def _print_loads(page: Page, result: PassengerDelays) -> None:
    headers = ("Planned", "Realized", "Planned\nload", "Realized\nload")
    for train, stops in groupby(result.loads, lambda row: row.train):
        page.heading(f"On board train {train}, as it leaves")
        rows = (
            (
                row.name,
                "–" if row.planned_s is None else format_time(row.planned_s, seconds=True),
                result.realized
                * ("–" if row.realized_s is None else format_time(row.realized_s, seconds=True)),
                known(row.planned_load),
                result.realized * known(row.realized_load),
            )
            for row in stops
        )
        page.table([wrapping("Stop"), *map(number, headers)], rows)
