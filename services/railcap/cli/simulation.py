"""A simulation, printed."""

from collections.abc import Sequence

from rich.table import Column

from railcap.cli.printing import Page, count, fixed, number, wrapping
from railcap_contracts.clock import format_time
from railcap_contracts.punctuality import (
    CriticalPoint,
    DelayChange,
    DelayFigures,
    HinderingPlace,
    Interval,
    SmallBuffer,
)
from railcap_contracts.simulation import Simulation

_FIGURES = ("On time\n%", "\n95 % CI", "Mean\ns", "\n95 % CI", "SD\ns", "P80\ns", "P95\ns")
_AT_STATIONS = ("connection", "coupling", "turn-round")


def print_simulation(result: Simulation, top: int | None = 5) -> None:
    page = Page()
    page.line(
        f"{count(result.runs, 'simulated day')}, {result.dispatch} dispatching, seed {result.seed}", "bold"
    )
    page.line()
    _figures(page, "Arrivals", [("At all stops", result), ("At last points", result.at_last_points)])
    page.line("Early counts as a delay of 0. P80 is the delay that 80 % keep within.")
    if gained_s := result.initial_delay_s + result.consecutive_delay_s:
        page.line(
            f"In a day trains gain {_minutes(result.initial_delay_s)} min of initial delay, and "
            f"{_minutes(result.consecutive_delay_s)} min by waiting for each other: "
            f"{100 * result.consecutive_delay_s / gained_s:.0f} % is consecutive."
        )
    if result.before:
        page.heading(f"Against {result.before.study}, on the same draws")
        shown = [row for row in result.changes if row.scope != "line" or row.line][: top and top + 2]
        headers = ("On time\nbefore %", "\nChange", "\n95 % CI", "Mean\nbefore s", "\nChange", "\n95 % CI")
        page.table([wrapping("\nArrivals"), *map(number, headers)], map(_change_row, shown))
    if result.mean_delay_s or top is None:
        _least_punctual(page, result, top)
    _causes(page, result, top)
    _margins(page, result, top)
    if top is not None:
        page.line()
        page.line(f"Each list stops at {top}. --all prints them whole, and --json has every figure.")
    page.items("Notes", result.notes)
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _least_punctual(page: Page, result: Simulation, top: int | None) -> None:
    hours = sorted(result.hours, key=lambda row: (row.punctuality_pct, -row.mean_delay_s))[:top]
    lists: dict[str, Sequence[tuple[str, DelayFigures]]] = {
        "Line": [(row.line or "(none)", row) for row in result.lines[:top]],
        "Station": [(row.name, row) for row in result.stations[:top]],
        "Hour": [(f"{row.hour}:00", row) for row in sorted(hours, key=lambda row: row.hour)],
        "Train": [(row.train, row) for row in result.trains[:top]],
    }
    for title, rows in lists.items():
        if len(rows) > 1 or top == 1:
            page.heading(f"Least punctual {title.lower()}s{', at their last points' * (title == 'Train')}")
            _figures(page, title, rows)


def _figures(page: Page, title: str, rows: Sequence[tuple[str, DelayFigures]]) -> None:
    cells = [
        (
            name,
            f"{row.punctuality_pct:.1f}",
            _between(row.punctuality_ci_pct, ".1f"),
            f"{row.mean_delay_s:,.0f}",
            _between(row.mean_delay_ci_s, ",.0f"),
            *(f"{delay_s:,.0f}" for delay_s in (row.sd_delay_s, row.p80_s, row.p95_s)),
        )
        for name, row in rows
    ]
    page.table([wrapping(f"\n{title}"), *map(number, _FIGURES)], cells)


def _causes(page: Page, result: Simulation, top: int | None) -> None:
    trains = sorted((row for row in result.trains if row.caused_delay_s), key=lambda row: -row.caused_delay_s)
    if trains:
        page.heading("Trains that others wait for most, in minutes a day")
        page.table(
            [wrapping("Train"), wrapping("Line"), *map(number, ("Causes", "Own initial", "Own consecutive"))],
            [
                (
                    t.train,
                    t.line,
                    *map(_minutes, (t.caused_delay_s, t.initial_delay_s, t.consecutive_delay_s)),
                )
                for t in trains[:top]
            ],
        )
    if result.places:
        page.heading("Places where trains wait most")
        page.table(
            [wrapping("Place"), number("Min a day"), number("Share %")],
            [(_place(p), _minutes(p.caused_delay_s), f"{p.share_pct:.1f}") for p in result.places[:top]],
        )


def _margins(page: Page, result: Simulation, top: int | None) -> None:
    if result.buffers:
        page.heading("Smallest buffers")
        columns = _margin_columns("Place", "Buffer")
        page.table(columns, map(_buffer_row, result.buffers[:top]))
    if result.critical_points:
        page.heading("Critical points")
        columns = _margin_columns("Point", "Margins")
        page.table(columns, map(_critical_row, result.critical_points[:top]))
        page.line("Margins: the leading train's before, the headway's, and the follower's after.")


def _margin_columns(place: str, margin: str) -> list[Column]:
    """New for each table, since a column keeps its cells."""
    when = fixed("First\nat"), number("Times\na day")
    return [wrapping(f"\n{place}"), number(f"{margin}\ns"), *when, wrapping("\nTrains")]


def _place(row: HinderingPlace | SmallBuffer) -> str:
    """The name of a track says what it is, and that of a station does not."""
    return f"{row.kind} at {row.place}" if row.kind in _AT_STATIONS else row.place


def _buffer_row(row: SmallBuffer) -> tuple[str, ...]:
    trains = f"{row.first_train}, then {row.second_train}"
    return _place(row), f"{row.buffer_s:,}", format_time(row.time_s), f"{row.repeats:,}", trains


def _critical_row(row: CriticalPoint) -> tuple[str, ...]:
    margins = f"{row.leading_margin_s} + {row.headway_margin_s} + {row.following_margin_s}"
    how = "enters behind" if row.kind == "enters" else "is overtaken by"
    trains = f"{row.following_train} {how} {row.leading_train}"
    return row.name, margins, format_time(row.time_s), f"{row.repeats:,}", trains


def _change_row(row: DelayChange) -> tuple[str, ...]:
    return (
        {"all": "At all stops", "last points": "At last points"}.get(row.scope, f"Line {row.line}"),
        f"{row.before_punctuality_pct:.1f}",
        f"{row.punctuality_change_pct:+.2f}",
        _between(row.punctuality_change_ci_pct, "+.2f", " to "),
        f"{row.before_mean_delay_s:,.0f}",
        f"{row.mean_delay_change_s:+,.1f}",
        _between(row.mean_delay_change_ci_s, "+,.1f", " to "),
    )


def _between(interval: Interval, form: str, joint: str = "-") -> str:
    return joint.join(format(end, form) for end in interval or ())


def _minutes(time_s: float) -> str:
    return f"{time_s / 60:,.{int(time_s < 6000)}f}"
