"""A disturbed day, printed: the trains, the tree of causes, connections and alternatives."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from railcap.cli.files import write_file
from railcap.cli.printing import Page, count, fixed, number, wrapping
from railcap.cli.report import check_report_path
from railcap.figures.chart import Chart
from railcap.figures.delay_words import cause_of, minutes
from railcap_contracts.clock import format_time
from railcap_contracts.delays import ConnectionOutcome, DelayedTrain, Delays, DelayStep, RecoveryOutcome
from railcap_contracts.faults import Fault, InputError

log = logging.getLogger(__name__)

_TRAIN_HEADERS = ("Due", "Turn-\nround", "Initial", "Consec-\nutive", "Recov-\nered", "Arrives\nlate")
_OUTCOME_HEADERS = (
    "Total\ndelay",
    "At all\nstops",
    "Late\ntrains",
    "Over\nat",
    "Can-\ncelled",
    "Stops\nlost",
    "km\nlost",
)
_DEEPEST_INDENT = 8


def check_outputs(timetable: Path | None, diagram: Path | None) -> None:
    """Before any work is done."""
    if timetable and timetable.suffix.lower() != ".csv":
        raise InputError([Fault(file=str(timetable), cause="the timetable's name must end in .csv")])
    if diagram:
        check_report_path(diagram)


def write_timetable(path: Path, content: bytes, force: bool) -> None:
    write_file(path, content, force)
    log.info("wrote the resulting timetable %s", path)


def write_chart(path: Path, chart: Chart) -> None:
    path.write_text(chart.to_html(), encoding="utf-8")
    log.info("wrote the chart %s", path)


def print_delays(result: Delays, top: int | None = 20) -> None:
    page, day = Page(), result.alternatives[0]
    total = f"{count(day.delayed_trains, 'train')} delayed"
    page.line(
        f"{total if day.delayed_trains else 'No train is delayed'}, with {result.dispatch} dispatching",
        "bold",
    )
    if day.delayed_trains:
        page.line(
            f"{minutes(result.initial_s)} initial + {minutes(result.consecutive_s)} consecutive "
            f"- {minutes(result.recovered_s)} recovered = {minutes(result.total_delay_s)}"
        )
        page.line("That is the total delay at the trains' last points, in minutes:seconds.")
        late = f"{count(day.late_trains, 'train')} of {len(result.trains):,}"
        page.line(
            f"Late by the rules: {late}. Delays last until {format_time((day.ends_s or 0) // 60 * 60)}."
        )
    _print_trains(page, result.trains, top)
    _print_causes(page, result.causes, top)
    _print_connections(page, result.connections, top)
    if result.alternatives[1:]:
        _print_alternatives(page, result.alternatives)
    page.items("Notes", result.notes)
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _print_trains(page: Page, trains: Sequence[DelayedTrain], top: int | None) -> None:
    changed = [row for row in trains if row.greatest_delay_s or row.status != "ran"]
    if changed:
        page.line()
        columns = [wrapping("Train"), wrapping("To"), *map(number, _TRAIN_HEADERS)]
        page.table(columns, map(_train_row, changed[:top]))
        _say_if_cut(page, len(changed), top, "latest")


def _train_row(row: DelayedTrain) -> tuple[str, ...]:
    parts_s = (row.turn_round_s, row.initial_s, row.consecutive_s, row.recovered_s)
    return (
        row.train,
        row.to_name + f" ({row.status})" * (row.status in ("skipped stops", "cut short")),
        format_time(row.planned_arrival_s // 60 * 60),
        *(minutes(part_s) if part_s else "" for part_s in parts_s),
        row.status if row.arrival_delay_s is None else minutes(row.arrival_delay_s),
    )


def _print_causes(page: Page, steps: Sequence[DelayStep], top: int | None) -> None:
    """A branch never weighs more than its parent, so the weightiest steps make whole trees."""
    if not steps:
        return
    shown = {step.id for step in sorted(steps, key=lambda step: (-step.branch_s, step.depth))[:top]}
    children: dict[int | None, list[DelayStep]] = defaultdict(list)
    for step in steps:
        if step.id in shown:
            children[step.parent].append(step)
    page.heading("How the delay spread")
    columns = [fixed(""), wrapping("Cause"), number("At"), number("Lost"), number("With all\nit led to")]
    rows = list(_tree_rows(children))
    width = max(len(row[0]) for row in rows)
    page.table(columns, [(indent.ljust(width, "─"), *rest) for indent, *rest in rows])
    _say_if_cut(page, len(steps), top, "weightiest causes")


def _tree_rows(children: dict[int | None, list[DelayStep]]) -> Iterator[tuple[str, ...]]:
    waiting = [(step, "", "●") for step in reversed(children[None])]
    while waiting:
        step, stem, fork = waiting.pop()
        indent = stem + fork
        if step.depth > _DEEPEST_INDENT:
            indent = "…" + indent[1 - _DEEPEST_INDENT :]
        led_to = minutes(step.branch_s) if step.branch_s > step.lost_s else ""
        cause = f"{step.train}: {cause_of(step)}"
        yield indent, cause, format_time(step.time_s // 60 * 60), minutes(step.lost_s), led_to
        stem += {"●": "", "└": " ", "├": "│"}[fork]
        waiting += [(each, stem, "├" if n else "└") for n, each in enumerate(reversed(children[step.id]))]


def _print_connections(page: Page, connections: Sequence[ConnectionOutcome], top: int | None) -> None:
    if not connections:
        return
    page.heading("Connections")
    rows = [
        (
            each.point_name,
            each.feeder,
            each.train,
            format_time(each.planned_departure_s),
            "no train" if each.needed_s is None else minutes(each.needed_s),
            minutes(each.max_wait_s),
            each.outcome,
        )
        for each in connections[:top]
    ]
    numbers = map(number, ("Due", "Wait\nneeded", "Longest\nwait"))
    page.table([*map(wrapping, ("At", "From", "To")), *numbers, fixed("")], rows)
    _say_if_cut(page, len(connections), top, "first")


def _print_alternatives(page: Page, outcomes: Sequence[RecoveryOutcome]) -> None:
    page.heading("Ways to recover")
    any_broken = any(each.broken_connections for each in outcomes)
    rows = [
        (
            each.name,
            minutes(each.total_delay_s),
            minutes(each.stop_delay_s),
            f"{each.late_trains:,}",
            format_time(each.ends_s // 60 * 60) if each.ends_s else "–",
            f"{each.cancelled_trains:,}",
            f"{each.lost_stops:,}",
            f"{each.lost_km:,.0f}",
            f"{each.broken_connections:,}" * any_broken,
        )
        for each in outcomes
    ]
    page.table([wrapping("Way"), *map(number, (*_OUTCOME_HEADERS, "Broken\nconn."))], rows)
    page.line("What does not run counts for no delay, so weigh the delay against what is lost.")
    page.items("In the other ways", [note for each in outcomes[1:] for note in each.notes])


def _say_if_cut(page: Page, rows: int, top: int | None, which: str) -> None:
    if top is not None and rows > top:
        page.line(f"These are the {top} {which} of {rows:,}; --all prints all.")
