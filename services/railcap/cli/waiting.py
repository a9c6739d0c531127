"""The scheduled waiting time of a plan of operation, printed."""

import logging
from pathlib import Path

from railcap.cli.printing import Page, count, number, wrapping
from railcap_contracts.waiting import BuiltTimetable, RankedTimetable, WaitingTimes, in_words

log = logging.getLogger(__name__)

_PLACES, _RANKS, _SERVICES = 8, 5, 30


def print_waiting(result: WaitingTimes) -> None:
    page = Page()
    every = result.combinations_exact and result.combinations == str(result.timetables)
    of = (
        "all that there are"
        if every
        else f"drawn from {in_words(result.combinations, result.combinations_exact)}"
    )
    page.line(f"Scheduled waiting time in {count(result.timetables, 'timetable')}, {of}", "bold")
    page.line(
        f"{count(len(result.services), 'service')}, {result.trains_per_hour:.4g} trains an hour, a cycle of "
        f"{result.cycle_s / 60:g} min, starts in steps of {result.step_s / 60:g} min"
        f"{', ' + count(result.connections, 'connection') if result.connections else ''}."
    )
    _print_figures(page, result)
    if len(result.stages) > 1:
        page.heading("Stages")
        page.table(
            [wrapping("Added"), *map(number, ("Timetables", "Over capacity", "Least %"))],
            (
                (
                    ", ".join(each.added),
                    f"{each.timetables:,}",
                    f"{each.over_capacity:,}",
                    _pct(each.least_waiting_pct),
                )
                for each in result.stages
            ),
        )
    _print_services(page, result)
    if result.places:
        page.heading("Where trains wait")
        page.table(
            [wrapping("Place"), number("Minutes an hour"), number("Share %")],
            (
                (each.name, f"{each.waiting_s_per_hour / 60:.1f}", _pct(each.share_pct))
                for each in result.places[:_PLACES]
            ),
        )
    if result.best:
        page.heading("Best timetables")
        headers = ("Rank", "Waiting %", "Minutes an hour", "Repeats after", "Irregularity", "")
        page.table(
            list(map(number, headers)), (_rank_row(each, result.cycle_s) for each in result.best[:_RANKS])
        )
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _print_figures(page: Page, result: WaitingTimes) -> None:
    page.line()
    if result.least_waiting_pct is None:
        page.line("The plan is over capacity: in every timetable the waiting keeps growing.", "bold red")
        return
    figures = (result.fractile_25_pct, result.least_waiting_pct, result.median_waiting_pct)
    cells = [
        "over capacity" if each is None else f"{each:.2f} %" for each in (*figures, result.mean_waiting_pct)
    ]
    if result.over_capacity and result.mean_waiting_pct is not None:
        cells[-1] = f"≥ {cells[-1]}"
    page.table(list(map(number, ("25 % fractile", "Least", "Median", "Mean"))), [cells])
    page.line("Waiting is a share of the unhindered running time.")
    if result.over_capacity:
        page.line(
            f"Over capacity, with waiting that keeps growing: {result.over_capacity:,}. They rank last."
        )
    if result.unsettled:
        page.line(f"Not seen to repeat, though the waiting does not grow: {result.unsettled:,}.")
    if result.accepted < result.timetables - result.over_capacity:
        page.line(f"Within the limits: {result.accepted:,}. Only these have a rank.")
    if result.searched:
        best = result.best[0] if result.best and result.best[0].improved else None
        outcome = f"reached {best.waiting_pct:.2f} %" if best else "found none better"
        page.line(f"A local search tried {result.searched:,} more, and {outcome}.")


def _print_services(page: Page, result: WaitingTimes) -> None:
    starts_s = result.best[0].starts_s if result.best else [()] * len(result.services)
    rows = [
        (
            each.service,
            f"{each.every_min:g}",
            f"{each.running_s / 60:.1f}",
            *map(_pct, (each.fractile_25_pct, each.mean_waiting_pct, each.best_waiting_pct)),
            " ".join(f"{start_s / 60:g}" for start_s in own_s),
        )
        for each, own_s in zip(result.services, starts_s, strict=True)
    ]
    headers = ("Every\nmin", "Run\nmin", "25 %\nfractile", "Mean\n%", "Rank 1\n%")
    page.heading("By service")
    page.table(
        [wrapping("Service"), *map(number, headers), wrapping("Rank 1\nstarts, min")], rows[:_SERVICES]
    )
    if len(rows) > _SERVICES:
        page.line(f"And {len(rows) - _SERVICES:,} more; --json has all.")
    if 0 < result.over_capacity < result.timetables:
        page.line("The means by service and place are of the timetables within capacity.")


def _rank_row(each: RankedTimetable, cycle_s: int) -> tuple[str, ...]:
    return (
        str(each.rank),
        f"{each.waiting_pct:.2f}",
        f"{each.waiting_s_per_hour / 60:.1f}",
        f"{each.repeats_after * cycle_s / 60:g} min" if each.repeats_after else "not seen to",
        f"{each.irregularity_s:.0f} s",
        "by search" * each.improved,
    )


def _pct(value: float | None) -> str:
    return "" if value is None else f"{value:.1f}"


def report_saved(built: BuiltTimetable, folder: Path) -> None:
    one = built.timetable
    log.info(
        "wrote rank %d, with %.2f %% waiting and %s, to %s",
        one.rank,
        one.waiting_pct,
        count(built.trains, "train"),
        folder,
    )
    if not one.repeats_after:
        log.warning(
            "it was not seen to repeat, so it has only the %.3g hours that were resolved", built.hours
        )
    if built.added_s:
        log.info("the blocking times of their stops add %.1f min of waiting in all", built.added_s / 60)
    if built.conflicts:
        log.warning("it has %s; `railcap capacity` lists them", count(built.conflicts, "conflict"))
