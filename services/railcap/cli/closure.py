"""What can run while a track is closed, printed."""

from railcap.cli.printing import Cell, Page, count, fixed, number, plain, wrapping
from railcap_contracts.clock import format_time
from railcap_contracts.closure import Closure, ClosureDirection, CrossoverNeed, Working

_TRAINS_SHOWN = 40


def print_closure(closure: Closure) -> None:
    page, there = Page(), closure.directions[0]
    left = {0: "no track", 1: "one track"}.get(closure.tracks_left, f"{closure.tracks_left} tracks")
    span = f"{format_time(closure.start_s)}-{format_time(closure.start_s + closure.window_s)}"
    page.line(f"One track closed: {there.from_name} – {there.to_name}", "bold")
    page.line(f"That leaves {left} for {closure.length_km:.1f} km between crossovers.")
    page.line(f"{closure.period.capitalize()} {span}, {count(len(closure.trains), 'train')}.")
    page.line()
    page.table(
        [wrapping("Direction"), number("Trains"), number("Running time"), number("All open")],
        map(_direction, closure.directions),
    )
    if closure.tracks_left and closure.trains:
        _print_workings(page, closure)
    if closure.crossovers:
        _print_crossovers(page, closure.crossovers, closure.limit_pct)
    if closure.trains:
        _print_proposal(page, closure)
    page.items("Notes", closure.notes)
    page.assumptions(closure.assumptions)
    page.provenance(closure.provenance)


def _minutes(time_s: float | None) -> str:
    return "" if time_s is None else f"{time_s / 60:.1f}"


def _direction(row: ClosureDirection) -> list[Cell]:
    running = " to ".join(dict.fromkeys(map(_minutes, (row.shortest_running_s, row.longest_running_s))))
    before = "" if row.before_pct is None else f"{row.before_pct:.0f}%"
    return [f"{row.from_name} → {row.to_name}", str(row.trains), running and f"{running} min", before]


def _order(working: Working) -> str:
    return {None: "planned order", 1: "alternating"}.get(working.bundle, f"bundles of {working.bundle}")


def _print_workings(page: Page, closure: Closure) -> None:
    def waits(mean_s: float | None, longest_s: int | None) -> str:
        return "" if mean_s is None else f"{_minutes(mean_s)} / {_minutes(longest_s)}"

    def cells(row: Working) -> list[Cell]:
        over = (row.consumption_pct or 0) > closure.limit_pct
        reduced = [f"{row.reduced_pct:.0f}%", waits(row.reduced_mean_wait_s, row.reduced_longest_wait_s)]
        return [
            plain(_order(row), "bold" if row.proposed else ""),
            _minutes(row.cycle_s),
            plain(f"{row.consumption_pct:.0f}%", "bold red" if over else ""),
            waits(row.mean_wait_s, row.longest_wait_s),
            str(row.cancelled),
            *(reduced if row.cancelled else ["", ""]),
            "proposed" if row.proposed and closure.workings[1:] else "",
        ]

    page.heading(f"To get under {closure.limit_pct:g}%")
    page.table(
        [
            *(fixed("Order"), number("Cycle"), number("All run"), number("Waits")),
            *(number("Cancel"), number("Then"), number("Waits"), fixed("")),
        ],
        map(cells, closure.workings),
    )
    if closure.workings[1:]:
        page.line(
            "In minutes. Cycle: one bundle each way. Waits: mean / longest; none if they never settle.",
            "dim",
        )


def _print_crossovers(page: Page, need: CrossoverNeed, limit_pct: float) -> None:
    page.heading("Crossovers")
    page.line(
        f"There and back takes {_minutes(need.round_trip_s)} min and clearing {_minutes(need.clearing_s)} "
        f"min, so single trains can run every {_minutes(need.round_trip_s + need.clearing_s)} min each way."
    )
    wanted = f"A train every {_minutes(need.headway_s)} min each way"
    if need.spacing_km is None:
        page.line(f"{wanted} is out of reach at any spacing.")
    elif need.spacing_at_limit_km is None:
        page.line(f"{wanted} needs one every {need.spacing_km:.1f} km; none gets it under {limit_pct:g}%.")
    else:
        more = f"{need.more_crossovers} more" if need.more_crossovers else "no more are needed"
        page.line(
            f"{wanted} needs one every {need.spacing_km:.1f} km, or every "
            f"{need.spacing_at_limit_km:.1f} km to stay under {limit_pct:g}%: {more}."
        )


def _print_proposal(page: Page, closure: Closure) -> None:
    proposal = next(working for working in closure.workings if working.proposed)
    cancel = f"cancel {proposal.cancelled} of {count(len(closure.trains), 'train')}"
    if closure.tracks_left:
        page.heading(f"Proposal: {_order(proposal)}, {cancel if proposal.cancelled else 'all trains run'}")
    else:
        page.heading("Trains that cannot pass")
    towards = [direction.to_name for direction in closure.directions]
    if running := [(train, train.wait_s) for train in closure.trains if train.wait_s is not None]:
        page.table(
            [
                wrapping("Train"),
                wrapping("Line"),
                wrapping("Towards"),
                *map(number, ("Planned", "Enters", "Wait")),
            ],
            [
                [
                    *(train.train, train.line, towards[train.from_km > train.to_km]),
                    *(format_time(train.planned_s + late_s, seconds=True) for late_s in (0, wait_s)),
                    _minutes(wait_s or None),
                ]
                for train, wait_s in running[:_TRAINS_SHOWN]
            ],
        )
        if len(running) > _TRAINS_SHOWN:
            page.line(f"These are the first {_TRAINS_SHOWN} of {len(running):,}; --json has all.")
    for back, name in enumerate(towards):
        if gone := [t.train for t in closure.trains if t.cancelled and (t.from_km > t.to_km) == back]:
            more = f" and {len(gone) - _TRAINS_SHOWN:,} more" if gone[_TRAINS_SHOWN:] else ""
            verb = "Cancel towards" if closure.tracks_left else "Towards"
            page.line(f"{verb} {name}: {', '.join(gone[:_TRAINS_SHOWN])}{more}.")
