"""Free paths and saturation, printed."""

from collections import Counter

from railcap.cli.printing import Page, count, fixed, number, wrapping
from railcap_contracts.clock import HOUR_S, format_time
from railcap_contracts.paths import FreePaths, Paths, Saturation, SectionShare

_PATHS_SHOWN = 20


def print_paths(result: Paths) -> None:
    page = Page()
    page.line(f"Free paths for {result.title}, starting {_span(result.start_s, result.window_s)}", "bold")
    _print_found(page, result, None)
    if len(result.paths) == 1:
        names = {point.id: point.name for point in result.points}
        page.heading(f"The stops of {result.paths[0].train}")
        page.table(
            [wrapping("Point"), number("Arrival"), number("Departure"), fixed("Track")],
            [
                (names.get(call.point, call.point), _time(call.arrival), _time(call.departure), call.track)
                for call in result.calls
                if call.stop
            ],
        )
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def print_saturation(result: Saturation) -> None:
    page = Page()
    page.line(f"The day filled with paths for {result.title}", "bold")
    _print_found(page, result, _PATHS_SHOWN)

    page.heading("Elementary paths: unhindered, at their own minimum headway")
    headers = ("Headway", "Paths", "In\nconflict", "Saturation\n%", "If shifted\n%", "Found by\nsearch")
    page.table(
        [wrapping("Direction"), *map(number, headers)],
        [
            (
                f"{row.from_name} → {row.to_name}",
                f"{row.headway_s} s",
                f"{row.paths:,}",
                f"{row.in_conflict:,}",
                f"{row.saturation_pct:.0f}",
                f"{row.least_pct:.0f}-{row.greatest_pct:.0f}",
                f"{row.found:,}",
            )
            for row in result.elementary
        ],
    )
    for period in dict.fromkeys(row.period for row in result.sections):
        page.heading(f"Used, usable and lost capacity in the {period}")
        page.table(
            [
                wrapping("Section"),
                fixed("Period"),
                *map(number, ("Trains", "Added", "Used\n%", "Usable\n%", "Lost\n%")),
            ],
            [_share_row(row) for row in result.sections if row.period == period],
        )
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _print_found(page: Page, result: FreePaths, most: int | None) -> None:
    for each in result.types:
        like = f", as train {each.like}" if each.like else ""
        page.line(
            f"{each.from_name} → {each.to_name}: {count(each.paths, 'path')}. {each.length_km:,.0f} km with "
            f"{count(each.stops, 'stop')}{like}; {_minutes(each.unhindered_s)} unhindered, and at most "
            f"{_minutes(each.max_wait_s)} more."
        )
    if not result.paths:
        page.line("Nothing fits. Allow a longer wait, or try a speed nearer that of the other trains.")
    elif most is not None and len(result.paths) > most:
        starts = Counter(path.departure_s // HOUR_S for path in result.paths)
        page.heading("Paths by the hour that they start in (--json has each)")
        for hours in (range(12), range(12, 24)):
            page.table([number(f"{hour:2}") for hour in hours], [[f"{starts[hour]:3}" for hour in hours]])
    else:
        names = {each.from_: each.from_name for each in result.types}
        page.line()
        page.table(
            [
                fixed("Path"),
                wrapping("From"),
                *map(number, ("Leaves", "Arrives", "Loses")),
                wrapping("Waits at"),
            ],
            [
                (
                    path.train,
                    names[path.from_] * (len(result.types) > 1),
                    _time(path.departure_s),
                    _time(path.arrival_s),
                    _minutes(path.wait_s),
                    ", ".join(path.waits_at),
                )
                for path in result.paths
            ],
        )


def _share_row(row: SectionShare) -> tuple[str, ...]:
    return (
        f"{row.from_name} {'↔' if row.both_ways else '→'} {row.to_name}",
        "" if row.period == "day" else _span(row.start_s // 60 * 60, row.window_s),
        f"{row.trains:,}",
        f"{row.added:,}",
        *(f"{pct:.0f}" for pct in (row.used_pct, row.usable_pct, row.lost_pct)),
    )


def _span(start_s: int, window_s: int) -> str:
    return f"{format_time(start_s)}-{format_time(start_s + window_s)}"


def _time(time_s: int) -> str:
    return format_time(time_s, seconds=True)


def _minutes(time_s: int) -> str:
    hours, minutes = divmod(round(time_s / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{round(time_s / 60, 1):g} min"
