"""One journey, printed as planned beside travelled."""

from itertools import zip_longest

from railcap.cli.printing import Cell, Page, stacked, wrapping
from railcap_contracts.clock import format_time
from railcap_contracts.passengers import JourneyLeg, PassengerJourney


def print_journey(result: PassengerJourney) -> None:
    page = Page()
    title = f"{result.origin_name} → {result.destination_name}, ready at {format_time(result.ready_s)}"
    page.line(f"{title}: {_outcome(result)}", "bold")
    page.line()
    sides = ([_leg(leg) for leg in result.legs if leg.timetable == side] for side in ("planned", "travelled"))
    columns = [wrapping("Planned"), wrapping(f"Travelled, model {result.model}")]
    page.table(columns, zip_longest(*sides, fillvalue=""))
    if result.notes:
        page.line()
    for note in result.notes:
        page.line(f"{note}.")
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _outcome(result: PassengerJourney) -> str:
    if result.arrival_s is None or result.delay_s is None:
        return f"stranded, and planned to arrive at {format_time(result.planned_arrival_s)}"
    minutes, seconds = divmod(abs(result.delay_s), 60)
    size = " ".join(f"{part} {unit}" for part, unit in ((minutes, "min"), (seconds, "s")) if part)
    how = f"{size} {'late' if result.delay_s > 0 else 'early'}" if size else "as planned"
    return f"arrives at {format_time(result.arrival_s)}, {how}"


def _leg(leg: JourneyLeg) -> Cell:
    line = f", line {leg.line}" if leg.line not in ("", leg.train) else ""
    return stacked(
        f"{format_time(leg.departure_s, seconds=True):>8} {leg.from_name}",
        f"{'':>10} {'on foot' if leg.train is None else f'train {leg.train}{line}'}",
        f"{format_time(leg.arrival_s, seconds=True):>8} {leg.to_name}",
    )
