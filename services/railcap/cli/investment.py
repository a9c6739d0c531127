"""Variants of the infrastructure and network effects, printed."""

import logging
from itertools import groupby
from pathlib import Path

from railcap.cli.printing import Page, count, fixed, number, wrapping
from railcap_contracts.investment import Appraisal, NetworkEffects, VariantFigures, WaitingCase

log = logging.getLogger(__name__)

_CASE = ("Least\n%", "25 %\nfractile", "Median\n%", "Over\ncapacity")


def print_appraisal(result: Appraisal) -> None:
    page, first = Page(), result.variants[0]
    page.line(f"Scheduled waiting time over {count(first.timetables, 'timetable')} for each variant", "bold")
    page.line()
    page.table(
        [wrapping("Variant"), number("Stations"), number("Double\ntrack %"), *map(number, _CASE)],
        (
            (row.variant, str(row.stations), f"{row.double_track_pct:.0f}", *_case(row))
            for row in result.variants
        ),
    )
    page.line("Waiting is a share of the unhindered running time.")
    if result.simulated:
        page.heading("The best timetables, simulated")
        headers = ("Unhindered", "Scheduled\ndelay", "Operational\ndelay", "Both", "On time\n%")
        page.table([wrapping("Variant"), *map(number, headers)], map(_delays, result.variants))
        page.line("Minutes for one train at its last point, ± the standard deviation between timetables.")
    if len(result.loads) > len(result.variants):
        page.heading("The 25 % fractile by trains an hour")
        rows = [(name, list(loads)) for name, loads in groupby(result.loads, lambda row: row.variant)]
        page.table(
            [wrapping("Variant"), *(number(f"{load.trains_per_hour:.3g}") for load in rows[0][1])],
            ((name, *(_pct(load.fractile_25_pct) for load in loads)) for name, loads in rows),
        )
    shares = [row.median_waiting_pct for row in result.variants] + [
        row.fractile_25_pct for row in result.loads
    ]
    if None in shares:
        page.line("over: that timetable is over capacity.")
    page.items("Changed", [f"{row.variant}: {row.changes}" for row in result.variants[1:]])
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def write_variant_charts(path: Path, result: Appraisal) -> None:
    from railcap.figures import pages
    from railcap.figures.variants import delay_spread, variant_curves, waiting_by_load

    charts = {"Generated timetables, sorted": variant_curves(result)}
    if result.simulated:
        charts["Scheduled against operational delay"] = delay_spread(result)
    if len(result.loads) > len(result.variants):
        charts["Waiting against traffic load"] = waiting_by_load(result)
    title = f"Variants of {result.provenance.study}"
    path.write_text(pages.render("charts.html", title=title, charts=charts.items()), encoding="utf-8")
    log.info("wrote the charts %s", path)


def print_network_effects(result: NetworkEffects) -> None:
    page = Page()
    page.line(f"Network effects on {result.part}", "bold")
    page.line()
    headers = (
        "Connections",
        "Trains\nan hour",
        "25 %\nfractile",
        "Over\ncapacity",
        "Waiting\nmin",
        "Effect\nmin",
    )
    page.table(
        [fixed("Area"), *map(number, headers)],
        (
            (
                row.area,
                str(row.connections),
                f"{row.trains_per_hour:.1f}",
                _pct(row.fractile_25_pct),
                _case(row)[-1],
                "≥ " * (0 < row.over_capacity < row.timetables) + _minutes(row.waiting_s),
                "–" if row.effect_s is None else f"{row.effect_s / 60:+.1f}" if at else "",
            )
            for at, row in enumerate(result.cases)
        ),
    )
    page.line("The fractile is of all the area's trains, in per cent of their unhindered time.")
    page.line("Waiting is the mean for a train that uses the part; the effect is what the first row misses.")
    if not any(row.connections for row in result.cases):
        page.line("The study fixes no connections between these services.")
    page.assumptions(result.assumptions)
    page.provenance(result.provenance)


def _pct(value: float | None) -> str:
    return "over" if value is None else f"{value:.1f}"


def _case(row: WaitingCase) -> tuple[str, ...]:
    shares = (row.least_waiting_pct, row.fractile_25_pct, row.median_waiting_pct)
    return *map(_pct, shares), f"{row.over_capacity:,}"


def _minutes(time_s: float | None, sd_s: float | None = None) -> str:
    spread = "" if sd_s is None else f" ± {sd_s / 60:.1f}"
    return "–" if time_s is None else f"{time_s / 60:.1f}{spread}"


def _delays(row: VariantFigures) -> tuple[str, ...]:
    return (
        row.variant,
        _minutes(row.unhindered_s),
        _minutes(row.scheduled_delay_s, row.scheduled_sd_s),
        _minutes(row.operational_delay_s, row.operational_sd_s),
        _minutes(row.total_delay_s),
        "–" if row.punctuality_pct is None else f"{row.punctuality_pct:.1f}",
    )
