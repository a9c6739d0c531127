"""The tables that break passenger delay down."""

from collections.abc import Iterator, Sequence

from railcap.cli.printing import Page, fixed, number, wrapping
from railcap_contracts.clock import format_time
from railcap_contracts.passenger_figures import PassengerFigures, TrainRow
from railcap_contracts.passengers import PassengerDelays

_FIGURES = ("Passengers", "Punctual\n%", "Early\n%", "Delay\nmin", "Stranded")
_BANDS = {"Early": -1, "To the second": 0, "Up to 2 min": 2, "2-5 min": 5, "5-10 min": 10, "10-30 min": 30}

Row = tuple[str, PassengerFigures, str]


def amount(value: float) -> str:
    """Even demand makes fractions of passengers."""
    if abs(value) >= 100 or value == round(value):
        return f"{round(value):,}"
    return f"{value:.1f}" if abs(value) >= 0.1 else f"{value:.1g}"


def known(value: float | None) -> str:
    return "–" if value is None else f"{value:,.1f}"


def print_breakdown(page: Page, result: PassengerDelays, top: int) -> None:
    if result.passengers:
        page.heading("Arrival against the plan")
        page.table([fixed(""), number("Passengers"), number("%")], _bands(result))
    trains = "Trains\npunctual %"
    if result.days > 1:
        _table(page, "By date", [(r.date, r, known(r.train_punctuality_pct)) for r in result.dates], trains)
    hours = [(format_time(r.start_s), r, known(r.train_punctuality_pct)) for r in result.periods]
    _table(page, "By hour", hours, "Stops\npunctual %")
    lines = [(r.line or "no line", r, known(r.train_punctuality_pct)) for r in result.lines]
    _table(page, _worst("Lines", len(lines), top), lines[:top], trains)
    stations = [(row.name, row, "") for row in result.stations]
    _table(page, _worst("Destinations", len(stations), top), stations[:top])
    pairs = [(f"{row.origin_name} → {row.destination_name}", row, "") for row in result.pairs]
    _table(page, "Pairs that lose most", pairs[:top])
    _table(page, "Groups", [(row.group, row, amount(row.cost)) for row in result.groups], "Cost")
    _print_causes(page, result, top)


def print_comparisons(page: Page, result: PassengerDelays) -> None:
    _table(page, "The models side by side", [(row.model, row, "") for row in result.models])
    pairs = [(f"{r.expected} → {r.met} ({r.model})", r, amount(r.cost)) for r in result.timetables]
    _table(page, "Planning on one timetable and meeting another (by which model)", pairs, "Cost")


def print_planned_pairs(page: Page, result: PassengerDelays, top: int) -> None:
    if result.pairs:
        page.heading("The busiest pairs, in minutes for each passenger")
        rows = (
            (
                f"{row.origin_name} → {row.destination_name}",
                amount(row.passengers),
                *(
                    known(part / row.passengers)
                    for part in (row.waiting_min, row.riding_min, row.changing_min)
                ),
            )
            for row in result.pairs[:top]
            if row.passengers
        )
        page.table([wrapping(""), *map(number, ("Passengers", "Waiting", "Riding", "Changing"))], rows)


def _worst(things: str, rows: int, top: int) -> str:
    return f"{things} that lose most, {top} of {rows:,}" if rows > top else things


def _table(page: Page, heading: str, rows: Sequence[Row], last: str = "") -> None:
    if rows:
        page.heading(heading)
        cells = ((name, *_figures(row), more) for name, row, more in rows)
        page.table([wrapping(""), *map(number, (*_FIGURES, last))], cells)


def _figures(row: PassengerFigures) -> tuple[str, ...]:
    stranded = amount(row.stranded) if row.stranded else ""
    return (
        amount(row.passengers),
        known(row.punctuality_pct),
        known(row.early_pct),
        amount(row.delay_min),
        stranded,
    )


def _bands(result: PassengerDelays) -> Iterator[tuple[str, str, str]]:
    sums = dict.fromkeys([*_BANDS, "Over 30 min"], 0.0) | {"Stranded": result.stranded}
    for row in result.distribution:
        early = row.above_min is None or row.above_min < 0
        until_min = -1 if early else row.until_min
        fitting = (name for name, most in _BANDS.items() if until_min is not None and until_min <= most)
        sums[next(fitting, "Over 30 min")] += row.passengers
    for name, passengers in sums.items():
        if passengers:
            yield name, amount(passengers), known(100 * passengers / result.passengers)


def _print_causes(page: Page, result: PassengerDelays, top: int) -> None:
    if result.costliest_trains:
        page.heading("Trains that cost most")
        columns = [wrapping("Train"), wrapping("Line"), number("Its own\ndelay"), number("Passengers\nhit")]
        columns += [number("Late\nmin"), number("Stranded")]
        page.table(columns, map(_train_row, result.costliest_trains[:top]))
    if result.missed_connections:
        page.heading("Missed connections")
        columns = [wrapping("At"), wrapping("From train"), wrapping("To train"), number("Planned")]
        rows = (
            (
                *(row.name, row.feeder, row.train, format_time(row.departure_s)),
                *(
                    amount(row.passengers),
                    amount(row.delay_min),
                    amount(row.stranded) if row.stranded else "",
                ),
            )
            for row in result.missed_connections[:top]
        )
        page.table([*columns, *map(number, ("Passengers", "Delay\nmin", "Stranded"))], rows)


def _train_row(row: TrainRow) -> tuple[str, ...]:
    own = row.status if row.status != "ran" else f"{(row.greatest_delay_s or 0) / 60:.1f} min"
    stranded = amount(row.stranded) if row.stranded else ""
    return row.train, row.line, own, amount(row.passengers), amount(row.late_min), stranded
