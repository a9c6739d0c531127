"""Printing how full stations and junctions are."""

from collections import Counter

from rich.text import Text

from railcap.cli.printing import Cell, Page, count, fixed, number, plain, wrapping
from railcap_contracts.clock import format_time
from railcap_contracts.stations import RoutePair, StationFigure, StationReport

MOST_WITHOUT_ROUTES = 20
_MOST_PAIR_COLUMNS = 24


def print_stations(report: StationReport) -> None:
    """One point in full, or a row for each."""
    page = Page()
    if len(report.stations) == 1:
        _print_one(page, report, report.stations[0])
    else:
        _print_all(page, report)
    page.assumptions(report.assumptions)
    page.items("Notes", report.notes)
    page.provenance(report.provenance)


def _print_all(page: Page, report: StationReport) -> None:
    routed = [row for row in report.stations if row.routes]
    others = [row for row in report.stations if not row.routes]
    period = f", {_period(report.stations[0], own=False)}" if report.stations else ""
    page.line(f"Stations and junctions{period}", "bold")
    page.line(f"{count(len(report.stations), 'point')}, {len(routed):,} with routes")
    if routed:
        page.heading(f"By the fullest route node or track; full at {report.limit_pct:g}%")
        columns = [wrapping("Point"), number("From"), number("In+out"), number("Used"), wrapping("Fullest")]
        page.table(
            [*columns, number("φn"), number("φp"), number("W"), number("Conflicts")],
            [
                [
                    *_traffic(row),
                    _used(row.consumption_pct, report.limit_pct),
                    row.limiting_place or "",
                    *_complexities(row),
                    str(row.conflicts or ""),
                ]
                for row in routed
            ],
        )
        page.line("Complexity: φn by layout, φp by probability, W by Potthoff's method.", "dim")
    if others:
        shown = others[:MOST_WITHOUT_ROUTES]
        page.heading("Without routes" + f": the {len(shown)} busiest of {len(others):,}" * (shown != others))
        columns = [wrapping("Point"), number("From"), number("In+out"), number("Tracks"), number("At once")]
        page.table(
            [*columns, number("Standing"), number("Conflicts")],
            [
                [
                    *_traffic(row),
                    _tracks(row),
                    str(row.most_at_once),
                    _standing(row),
                    str(row.conflicts or ""),
                ]
                for row in shown
            ],
        )
        if any(row.tracks_assumed for row in shown):
            page.line("* assumed", "dim")
    lacking = Counter(text for row in report.stations for text in row.lacks)
    page.items("Lacking", [f"{text} ({count(points, 'point')})" for text, points in lacking.items()])


def _print_one(page: Page, report: StationReport, row: StationFigure) -> None:
    page.line(f"{row.name}, {_period(row, own=True)}", "bold")
    shunting = f", and {count(row.shunting_moves, 'shunting move')}" if row.shunting_moves else ""
    page.line(f"Arrivals and departures: {row.movements:,}{shunting}; {count(row.conflicts, 'conflict')}")
    tracks = f" on {count(row.tracks, 'track')}{' (assumed)' * row.tracks_assumed}" if row.tracks else ""
    standing = "" if row.standing_pct is None else f", in use for {_standing(row)} of the time"
    page.line(f"At most {count(row.most_at_once, 'train')} at once{tracks}{standing}")
    if row.routes:
        page.line("Complexity: {} by layout, {} by probability, {} by Potthoff".format(*_complexities(row)))
    if row.limiting_place:
        quality = f", with a quality factor of {row.quality_factor_pct:g}%" if row.quality_factor_pct else ""
        used = _used(row.consumption_pct, report.limit_pct)
        page.line(Text.assemble(plain(f"Fullest: {row.limiting_place}, "), used, quality))

    if report.nodes:
        page.heading("Sectional route nodes")
        page.table(
            [wrapping("Elements"), number("Moves"), number("Occupied"), number("Used"), wrapping("Routes")],
            [
                [
                    " ".join(node.elements),
                    str(node.moves),
                    _minutes(node.occupation_s),
                    _used(node.consumption_pct, report.limit_pct),
                    ", ".join(node.routes),
                ]
                for node in report.nodes
            ],
        )
    if report.tracks:
        page.heading("Tracks")
        page.table(
            [fixed("Track"), *map(number, ("Trains", "Assumed", "Standing", "Occupied", "Used"))],
            [
                [
                    track.track,
                    str(track.trains),
                    str(track.assumed_trains or ""),
                    _minutes(track.standing_s),
                    _minutes(track.occupation_s) if row.routes else "",
                    _used(track.consumption_pct, report.limit_pct),
                ]
                for track in report.tracks
            ],
        )
    if report.routes:
        _print_routes(page, report)
    page.items("Lacking", row.lacks)


def _print_routes(page: Page, report: StationReport) -> None:
    page.heading(f"Routes, and their growth up to {report.limit_pct:g}%")
    columns = [number(""), wrapping("Route"), number("Moves"), number("Assumed"), number("With all")]
    page.table(
        [*columns, number("Alone"), wrapping("Stopped by")],
        [
            [
                str(at),
                route.route,
                str(route.moves),
                str(route.assumed_moves or ""),
                "–" if route.growth_pct is None else f"+{route.growth_pct:.0f}%",
                "–" if route.spare_moves is None else f"+{route.spare_moves}",
                route.limited_by or "cannot follow itself",
            ]
            for at, route in enumerate(report.routes, 1)
        ],
    )
    page.heading("Conflict table: the row's route first, then the column's")
    names, pairs = [row.route for row in report.routes], {(p.first, p.second): p for p in report.route_pairs}
    # Numbered like the list above, and in strips, so that a large station fits a terminal.
    for low in range(0, len(names), _MOST_PAIR_COLUMNS):
        strip = names[low : low + _MOST_PAIR_COLUMNS]
        page.line("   " + "".join(f"{at:>3}" for at in range(low + 1, low + len(strip) + 1)), "bold")
        for at, first in enumerate(names, 1):
            page.line(f"{at:>3}" + "".join(f"{_letter(pairs.get((first, second))):>3}" for second in strip))
    page.line("O overlapping, D diverging, C converging, X crossing, # cannot follow, · free", "dim")


def _letter(pair: RoutePair | None) -> str:
    return pair.letter if pair else "·"


def _period(row: StationFigure, own: bool) -> str:
    if row.period == "day":
        return "whole day"
    if row.period == "peak" and not own:
        return f"each in its own peak of {row.window_s // 60} min"
    return f"{row.period} {format_time(row.start_s)}–{format_time(row.start_s + row.window_s)}"


def _traffic(row: StationFigure) -> list[Cell]:
    start = format_time(row.start_s // 60 * 60) if row.period == "peak" else ""
    return [row.name, start, f"{row.movements:,}"]


def _complexities(row: StationFigure) -> list[str]:
    shares = (row.layout_complexity, row.probability_complexity, row.potthoff_complexity)
    return ["–" if share is None else f"{share:.2f}" for share in shares]


def _tracks(row: StationFigure) -> str:
    return f"{row.tracks}{'*' if row.tracks_assumed else ' '}" if row.tracks else "– "


def _standing(row: StationFigure) -> str:
    return "–" if row.standing_pct is None else f"{'≥' * (row.untimed_stays > 0)}{row.standing_pct:.0f}%"


def _used(pct: float | None, limit_pct: float) -> Text:
    if pct is None:
        return Text()
    return plain(f"{pct:.0f}% over", "bold red") if pct > limit_pct else plain(f"{pct:.0f}%")


def _minutes(seconds: float) -> str:
    return f"{seconds / 60:,.1f} min"
