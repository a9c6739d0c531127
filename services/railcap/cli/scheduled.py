"""The scheduled waiting time of a timetable, and its queueing estimate, printed."""

from railcap.cli.printing import Page, count, number, wrapping
from railcap_contracts.clock import format_time
from railcap_contracts.queues import Queue, QueueEstimate
from railcap_contracts.scheduled import PassengerWaiting, ScheduledWaiting, TimetableJourneys, WaitingSums

_SUMS = ("Unhindered\nmin", "Waiting\nmin", "Waiting\n%")


def print_scheduled(result: ScheduledWaiting, top: int | None) -> None:
    page = Page()
    page.line("Scheduled waiting time in the timetable", "bold")
    if not result.trains:
        page.line("No train starts in this window.")
    else:
        page.line(
            f"{count(result.trains, 'train')} wait {result.waiting_s / 60:,.0f} min in all: "
            f"{result.waiting_pct:.1f} % of their unhindered time."
        )
    if result.rounding_s:
        sure_pct = 100 * (result.waiting_s - result.rounding_s) / (result.unhindered_s + result.rounding_s)
        page.line(f"Times are in whole minutes. Without what may only be rounding, it is {sure_pct:.1f} %.")
    if result.waiting_s:
        page.line()
        lines = ((row.line or "(none)", f"{row.trains:,}", *_sums(row)) for row in result.lines[:top])
        page.table([wrapping("Line"), number("Trains"), *map(number, _SUMS)], lines)
        page.line()
        page.table(
            [wrapping("Place"), *map(number, ("Trains", "Waiting\nmin", "Share\n%"))],
            (
                (row.name, f"{row.trains:,}", f"{row.waiting_s / 60:,.1f}", f"{row.share_pct:.1f}")
                for row in result.places[:top]
            ),
        )
        page.line()
        page.table(
            [wrapping("Train"), number("Leaves"), wrapping("Run"), *map(number, _SUMS)],
            (
                (row.train, format_time(row.departure_s), f"{row.from_name} → {row.to_name}", *_sums(row))
                for row in result.by_train[:top]
                if row.waiting_s
            ),
        )
        if top and max(len(result.lines), len(result.places), result.trains) > top:
            page.line(f"Each list has the {top} with most waiting; --all prints all.")
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _sums(row: WaitingSums) -> tuple[str, ...]:
    return f"{row.unhindered_s / 60:,.1f}", f"{row.waiting_s / 60:,.1f}", f"{row.waiting_pct:.1f}"


def print_passenger_waiting(result: PassengerWaiting, top: int | None) -> None:
    page, window = Page(), result.window
    ready = f" who are ready {format_time(window.start_s)}-{format_time(window.end_s)}" if window else ""
    page.line(f"Scheduled waiting time of the passengers{ready}", "bold")
    page.line()
    shown = [
        row for at, row in enumerate(result.timetables) if not top or at < top or row.source != "generated"
    ]
    headers = (
        "Trains\nwait %",
        "First\nwait",
        "Journey",
        "Of it\nchanging",
        "Waiting",
        "In all",
        "No\njourney",
    )
    page.table([wrapping("Timetable"), *map(number, headers)], map(_journeys, shown))
    page.line("Minutes for one passenger. Waiting is first wait and journey, less those of the best.")
    if any(row.waiting_min is None for row in shown):
        page.line("–: it leaves more passengers without a journey, so its times do not compare.")
    if result.over_capacity:
        page.line(f"Left out as over capacity: {count(result.over_capacity, 'generated timetable')}.")
    if len(shown) < len(result.timetables):
        page.line(f"These are {len(shown)} of {len(result.timetables)} timetables; --all prints all.")
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _journeys(row: TimetableJourneys) -> tuple[str, ...]:
    return (
        row.timetable,
        "" if row.train_waiting_pct is None else f"{row.train_waiting_pct:.1f}",
        *(f"{minutes:.1f}" for minutes in (row.first_wait_min, row.journey_min, row.changing_min)),
        "–" if row.waiting_min is None else f"{row.waiting_min:.1f}",
        "–" if row.total_waiting_min is None else f"{row.total_waiting_min:,.0f}",
        f"{row.unreachable:,.0f}" if row.unreachable else "",
    )


def print_queues(result: QueueEstimate, top: int | None) -> None:
    page, shown = Page(), result.queues[:top]
    page.line(f"Queueing estimate of scheduled waiting, for the trains of the {result.source}", "bold")
    if shown:
        page.line()
        headers = ("Tracks", "Trains\nan hour", "Held\ns", "Load\n%", "Wait, s\na train", "Min\nan hour")
        page.table([wrapping("Place"), *map(number, headers)], map(_queue, shown))
        page.line("Held is the mean minimum headway, or the mean time on a station track.")
    else:
        page.line("No train runs in this period.")
    if result.overloaded:
        page.line(
            f"over: at 100 % or more the queue grows without end ({count(result.overloaded, 'place')})."
        )
    if len(shown) < len(result.queues):
        page.line(
            f"These are the worst {len(shown)} of {count(len(result.queues), 'place')}; --all prints all."
        )
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _queue(row: Queue) -> tuple[str, ...]:
    return (
        row.name,
        str(row.channels) if row.kind == "tracks" else "",
        f"{row.trains_per_hour:.1f}",
        f"{row.service_s:,.0f}",
        f"{row.load_pct:.0f}",
        "over" if row.waiting_s is None else f"{row.waiting_s:,.0f}",
        "over" if row.waiting_s_per_hour is None else f"{row.waiting_s_per_hour / 60:,.1f}",
    )
