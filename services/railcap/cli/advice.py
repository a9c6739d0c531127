"""Expected passenger delay, ranked choices and held connections, printed."""

from railcap.cli.demand import demand_lines
from railcap.cli.passenger_tables import amount
from railcap.cli.printing import Page, count, fixed, number, stacked, wrapping
from railcap_contracts.advice import (
    AdviceBasis,
    DispatchAdvice,
    HoldingAdvice,
    PassengerExpectation,
    SupplementOutcome,
)
from railcap_contracts.clock import format_time
from railcap_contracts.punctuality import Interval


def print_expectation(result: PassengerExpectation) -> None:
    days = f"{count(result.runs, 'simulated day')}, {result.dispatch} dispatching, model {result.model}"
    page = _opened(result, f"Expected passenger delay: {days}")
    page.table(
        [wrapping(""), number("On time, %"), number("Mean delay, s")],
        [
            (
                "Passengers",
                _sure(result.punctuality_pct, result.punctuality_ci_pct),
                _sure(result.mean_delay_s, result.mean_delay_ci_s),
            ),
            (
                "Trains, at their ends",
                _sure(result.train_punctuality_pct, result.train_punctuality_ci_pct),
                _sure(result.train_mean_delay_s, result.train_mean_delay_ci_s),
            ),
            ("Trains, at all stops", _sure(result.stop_punctuality_pct, result.stop_punctuality_ci_pct), ""),
        ],
    )
    page.line()
    page.line(
        f"On a mean day {result.passengers:,.0f} passengers lose "
        f"{_sure(result.delay_min, result.delay_ci_min, ',.0f')} min, which costs {result.cost:,.0f}. "
        f"{amount(result.missed)} miss a connection and {amount(result.stranded)} are stranded. "
        f"{_sure(result.early_pct)} % arrive early, which counts as negative delay."
    )
    page.line(
        "Brackets hold 95 % confidence intervals." if result.delay_ci_min else "Intervals need 10 runs."
    )
    if result.supplements:
        page.heading(f"A supplement of {result.best_supplement_pct:g} % serves passengers best")
        headers = ("Planned\nmin", "Lost\nmin", "Burden\nmin", "Change\nmin", "On time\n%", "Trains\nmoved")
        page.table([fixed("%"), *map(number, headers)], map(_supplement_row, result.supplements))
        page.line(
            f"For the mean passenger. Burden is planned + {result.delay_weight:g} × lost. {_lost(result)}"
        )
        page.line("Trains are moved later, by at most so much, to keep their order and turn-rounds.")
    page.items("Notes", result.notes)
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _supplement_row(row: SupplementOutcome) -> tuple[str, ...]:
    margin = f" ± {row.change_ci_min[1] - row.change_min:.2f}" if row.change_ci_min else ""
    return (
        f"{row.supplement_pct:g}",
        f"{row.planned_min:.2f}",
        f"{row.lost_min:.2f}",
        f"{row.burden_min:.2f}",
        "present" if row.present else f"{row.change_min:+.2f}{margin}",
        _sure(row.punctuality_pct),
        f"{row.moved_trains:,} by {_minutes(row.greatest_move_s)}" if row.moved_trains else "",
    )


def print_choices(result: DispatchAdvice) -> None:
    best = result.choices[0]
    gain = "nothing does better" if best.usual else f"it saves {best.saved_min:,.0f} passenger minutes"
    page = _opened(result, f"Best for passengers is {best.choice}: {gain}")
    headers = ("Lost\nmin", "Saved\nmin", "Late\nmin", "Early\nmin", "Stran-\nded", "Trains\nmin late")
    page.table(
        [wrapping("Choice"), *map(number, headers)],
        [
            (
                stacked(row.choice, *["(as usual)"] * row.usual),
                *(
                    f"{round(value):,}"
                    for value in (row.lost_min, row.saved_min, row.late_min, row.early_min)
                ),
                amount(row.stranded),
                f"{row.train_delay_min:,.0f}",
            )
            for row in result.choices
        ],
    )
    page.line(_lost(result))
    page.items("The actions", list(dict.fromkeys(note for row in result.choices for note in row.notes)))
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def print_holding(result: HoldingAdvice) -> None:
    wait = f"{'at most' if result.break_even_found else 'even'} {_minutes(result.max_wait_s)} min"
    should = f"should wait {wait}" if result.max_wait_s else "should not wait"
    page = _opened(result, f"{result.train} {should} for {result.feeder} at {result.point_name}")
    page.line(
        f"It is due to leave at {format_time(result.departure_s)}, and {amount(result.changing)} "
        f"passengers plan to change. They make it unaided if {result.feeder} is up to "
        f"{_minutes(result.buffer_s)} min late."
    )
    if asked := result.asked:
        effect = (
            f"{'saves' if asked.saved_min >= 0 else 'costs'} {abs(asked.saved_min):,.1f} passenger minutes"
        )
        page.line(
            f"{'Hold it' if result.hold else 'Let it go'}: with {result.feeder} "
            f"{_minutes(asked.feeder_late_s)} min late, a wait of {_minutes(asked.wait_s)} min {effect}.",
            "bold",
        )
    elif result.hold is not None:
        page.line(f"Let it go on time: {result.feeder} is not too late for it.", "bold")
    page.line()
    page.table(
        [number(header) for header in ("Feeder late", "Wait", "Lost if held", "If broken", "Holding saves")],
        [
            (
                _minutes(row.feeder_late_s),
                _minutes(row.wait_s),
                *(f"{round(value, 1) + 0.0:,.1f}" for value in (row.held_min, row.broken_min, row.saved_min)),
            )
            for row in result.waits
        ],
    )
    page.line(f"Passenger minutes in the whole network. {_lost(result)}")
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _opened(result: AdviceBasis, title: str) -> Page:
    page = Page()
    page.line(title, "bold")
    for line in demand_lines(result.demand):
        page.line(line, "bold yellow" * (result.demand.source == "gravity"))
    if result.unreachable:
        page.line(f"{amount(result.unreachable)} passengers have no planned journey, and are left out.")
    page.line()
    return page


def _sure(value: float | None, interval: Interval = None, form: str = ".1f") -> str:
    ends = " to ".join(format(end, form) for end in interval or ())
    return "-" if value is None else format(value, form) + f" ({ends})" * bool(ends)


def _lost(result: AdviceBasis) -> str:
    return (
        f"Lost is minutes late in model {result.model}, and {result.stranded_min:g} for each of the "
        f"stranded, less {1 / max(result.delay_weight, 1):.2g} × minutes early."
    )


def _minutes(time_s: int) -> str:
    return f"{time_s // 60}:{time_s % 60:02}"
