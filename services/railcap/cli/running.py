"""A train's running times, printed."""

from rich.text import Text

from railcap.cli.printing import Page, count, fixed, number, plain, wrapping
from railcap_contracts.running import CrossingSpeed, LinkTime, RunningTimes


def print_running_times(run: RunningTimes) -> None:
    page = Page()
    who = f"Train {run.train} as {run.vehicle}" if run.train else f"Vehicle {run.vehicle}"
    page.line(f"{who}, {run.links[0].from_name} → {run.links[-1].to_name}, {run.length_km:.1f} km", "bold")
    summary = f"At least {_duration(run.minimum_s)} min without dwells"
    if run.planned_s is not None:
        summary += f"; planned {_duration(run.planned_s)} min, a supplement of {run.supplement_pct:.1f}%"
    page.line(f"{summary}.")
    if run.too_fast:
        links = count(sum(link.too_fast for link in run.links), "link")
        page.line(f"It is planned faster than it can run on {links}.", "bold red")

    page.heading("Running times in min:s; brackets mark a point that is passed")
    headers = ("km", "Top km/h", "Minimum", "Planned", "Supplement", "")
    page.table([wrapping("To"), *map(number, headers), fixed("")], map(_link_row, run.links))
    if run.curves:
        page.heading("Curves")
        page.table(
            [*map(number, ("km", "Radius m", "Cant mm", "Allows km/h", "Limit km/h")), fixed("")],
            [
                (
                    f"{curve.from_km:.1f}–{curve.to_km:.1f}",
                    f"{curve.radius_m:,.0f}",
                    f"{curve.cant_mm:.0f}",
                    f"{curve.speed_kmh:.1f}",
                    f"{curve.limit_kmh:.0f}",
                    "sets the limit" if curve.binding else "",
                )
                for curve in run.curves
            ],
        )
    if run.crossings:
        page.heading(f"Crossing in motion, for two trains of {run.train_length_m:g} m that arrive together")
        page.table(
            [wrapping("Station"), number("Loop m"), number("At most km/h"), wrapping("")],
            map(_crossing_row, run.crossings),
        )
    page.assumptions(run.assumptions)
    page.provenance(run.provenance)


def _link_row(link: LinkTime) -> list[str | Text]:
    row: list[str | Text] = [
        link.to_name if link.stop else f"({link.to_name})",
        f"{link.to_km:.1f}",
        f"{link.top_kmh:.0f}",
        _duration(link.minimum_s),
    ]
    if link.planned_s is None or link.supplement_s is None:
        return [*row, "", "", "", ""]
    return [
        *row,
        f"{'~' * link.estimated}{_duration(link.planned_s)}",
        f"{link.planned_s - round(link.minimum_s)} s",
        f"{link.supplement_pct:.1f}%",
        plain("too fast", "bold red") if link.too_fast else "",
    ]


def _crossing_row(crossing: CrossingSpeed) -> tuple[str, ...]:
    station = (crossing.name, f"{crossing.loop_m:,.0f}")
    if crossing.speed_kmh is None:
        return (*station, "-", "the train is longer than the loop")
    note = f"but the limit is {crossing.limit_kmh:.0f}" if crossing.limit_kmh < crossing.speed_kmh else ""
    return (*station, f"{crossing.speed_kmh:.1f}", note)


def _duration(time_s: float) -> str:
    minutes, seconds = divmod(round(time_s), 60)
    return f"{minutes}:{seconds:02}"
