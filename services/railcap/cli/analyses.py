"""The commands that go beyond the statement. Each imports what it needs when it runs."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import BadParameter, Option

from railcap.cli import options
from railcap.cli.session import Order, about_a_study

Like = Annotated[
    str | None, Option(metavar="NAME", help="Run like this train, line or category of the timetable.")
]
Speed = Annotated[float | None, Option("--speed", metavar="KMH", help="The average speed between stops.")]
Vehicle = Annotated[str | None, Option(metavar="ID", help="One of the study's vehicles.")]
Category = Annotated[str | None, Option(metavar="NAME", help="The category of the new trains.")]
BothWays = Annotated[bool, Option("--both-ways", help="Search there and back in turn.")]
MaxWait = Annotated[
    int | None,
    Option(
        "--max-wait", metavar="SECONDS", help="The most that a path may wait. Default: a fifth of its time."
    ),
]
Buffer = Annotated[int, Option("--buffer", metavar="SECONDS", help="Time to keep clear of other trains.")]


@about_a_study
def utilization(
    order: Order,
    rules: options.Rules = None,
    window: options.Window = None,
    top: options.Top = 10,
    every: options.Every = False,
    pyramid: Annotated[
        Path | None, Option(metavar="FILE.html", help="Also write the capacity pyramids of those sections.")
    ] = None,
) -> None:
    """Say what fills each section, with figures by line and by hour."""
    from railcap.cli.utilization import print_utilization
    from railcap_contracts.utilization import UTILIZATION

    if pyramid:
        from railcap.cli.report import check_report_path, write_pyramids

        check_report_path(pyramid)
    with order.session("utilization", "compressor", "utilization") as (client, study):
        result = client.ask(UTILIZATION, study, rules=rules, window=window)
    if pyramid:
        write_pyramids(pyramid, result, None if every else top)
    order.answer(result, lambda found: print_utilization(found, None if every else top))


@about_a_study
def stations(
    order: Order,
    point: Annotated[str | None, Option("--point", metavar="POINT", help="One point, in full.")] = None,
    period: options.DayOrPeak = None,
    window: options.Window = None,
    limit_pct: options.Limit = None,
    rules: options.Rules = None,
) -> None:
    """State how full and how complex stations and junctions are."""
    from railcap.cli.stations import print_stations
    from railcap_contracts.stations import STATIONS

    asked = options.period_or_window(period, window)
    with order.session("stations", "utilization") as (client, study):
        result = client.ask(STATIONS, study, rules=rules, point=point, period=asked, limit_pct=limit_pct)
    order.answer(result, print_stations)


@about_a_study
def history(
    order: Order,
    years: Annotated[
        list[str] | None,
        Option("--year", metavar="NAME", help="What to call each study, in order. Repeatable."),
    ] = None,
    rules: options.Rules = None,
    window: options.Window = None,
    top: options.Top = 15,
    every: options.Every = False,
) -> None:
    """Follow the sections across timetable years: one study each, oldest first."""
    from railcap.cli.history import print_history
    from railcap_contracts.history import HISTORY

    if len(order.studies) < 2:
        raise BadParameter("name at least two studies, one for each year")
    if years and len(years) != len(order.studies):
        raise BadParameter(f"give --year once for each of the {len(order.studies)} studies")
    with order.client("history", "compressor", "utilization") as client:
        *earlier, latest = (replace(order, studies=[source]).stored(client) for source in order.studies)
        result = client.ask(
            HISTORY,
            order.varied(client, latest),
            rules=rules,
            window=window,
            earlier_studies=[study.study for study in earlier],
            earlier_versions=[study.version for study in earlier],
            years=years or order.studies,
        )
    order.answer(result, lambda found: print_history(found, None if every else top))


@about_a_study
def orders(
    order: Order,
    mix: Annotated[
        str | None, Option(metavar="IC=4,freight=2", help="Other numbers of trains, in each direction.")
    ] = None,
    period: options.DayOrPeak = None,
    window: options.Window = None,
    permitted_pct: options.Limit = None,
    rules: options.Rules = None,
    top: options.Top = 20,
    every: options.Every = False,
) -> None:
    """State occupation in the best and worst order of trains, and from the mix alone."""
    from railcap.cli.orders import print_orders
    from railcap_contracts.orders import ORDERS

    asked = options.period_or_window(period, window)
    with order.session("orders", "compressor") as (client, study):
        result = client.ask(ORDERS, study, rules=rules, period=asked, mix=mix, permitted_pct=permitted_pct)
    order.answer(result, lambda found: print_orders(found, None if every else top))


@about_a_study
def paths(
    order: Order,
    like: Like = None,
    from_: options.From = None,
    to: options.To = None,
    via: options.Via = None,
    speed_kmh: Speed = None,
    vehicle: Vehicle = None,
    category: Category = None,
    both_ways: BothWays = False,
    max_wait_s: MaxWait = None,
    buffer_s: Buffer = 0,
    window: Annotated[str | None, Option(metavar="7:00-8:00", help="When the paths may start.")] = None,
    count: Annotated[int, Option(metavar="N", help="How many to find in each direction.")] = 1,
    out: Annotated[Path | None, Option(metavar="DIR", help="Write the study with the paths added.")] = None,
    force: options.Force = False,
) -> None:
    """Find conflict-free paths for more trains."""
    from railcap.cli.files import write_study
    from railcap.cli.paths import print_paths
    from railcap_contracts.paths import PATHS

    route = {"like": like, "from_": from_, "to": to, "via": via, "both_ways": both_ways}
    train = {"speed_kmh": speed_kmh, "vehicle": vehicle, "category": category}
    search = {"max_wait_s": max_wait_s, "buffer_s": buffer_s, "window": window, "count": count}
    with order.session("paths", "compressor") as (client, study):
        result = client.ask(PATHS, study, **route, **train, **search)
        if out and result.calls:
            write_study(out, client.export(client.add_paths(study, result)), force)
    order.answer(result, print_paths)


@about_a_study
def saturation(
    order: Order,
    like: Like = None,
    from_: options.From = None,
    to: options.To = None,
    via: options.Via = None,
    speed_kmh: Speed = None,
    vehicle: Vehicle = None,
    both_ways: BothWays = False,
    max_wait_s: MaxWait = None,
    buffer_s: Buffer = 0,
    window: options.Window = None,
    rules: options.Rules = None,
) -> None:
    """Split idle capacity into what one type of train can use and what is lost."""
    from railcap.cli.paths import print_saturation
    from railcap_contracts.paths import SATURATION

    route = {"like": like, "from_": from_, "to": to, "via": via, "both_ways": both_ways}
    search = {"speed_kmh": speed_kmh, "vehicle": vehicle, "max_wait_s": max_wait_s, "buffer_s": buffer_s}
    with order.session("saturation", "compressor") as (client, study):
        result = client.ask(SATURATION, study, rules=rules, window=window, **route, **search)
    order.answer(result, print_saturation)


@about_a_study
def compare(
    order: Order,
    after: Annotated[
        str | None, Option(metavar="STUDY", help="Another study to set beside it, in place of a scenario.")
    ] = None,
    rules: options.Rules = None,
    window: options.Window = None,
    top: options.Top = 20,
    every: options.Every = False,
) -> None:
    """Set a study's figures before and after a scenario side by side."""
    from railcap.cli.comparison import print_comparison
    from railcap_contracts.comparison import COMPARE

    if not after and not order.scenario:
        raise BadParameter("give --scenario, or another study with --after")
    with order.client("compare", "compressor", "utilization") as client:
        before = order.stored(client)
        later = replace(order, studies=[after], name=None).stored(client) if after else before
        result = client.ask(
            COMPARE,
            order.varied(client, later),
            before_study=before.study,
            before_version=before.version,
            rules=rules or before.rules,
            window=window,
        )
    order.answer(result, lambda found: print_comparison(found, None if every else top))


@about_a_study
def closure(
    order: Order,
    from_: Annotated[str, Option("--from", metavar="POINT", help="Where the closed track starts.")],
    to: Annotated[str, Option(metavar="POINT", help="Where it ends.")],
    via: options.Via = None,
    window: options.Window = None,
    limit_pct: options.Limit = None,
    headway_s: Annotated[
        int | None,
        Option("--headway", metavar="SECONDS", help="The headway wanted, for the crossover spacing."),
    ] = None,
    largest_bundle: Annotated[
        int | None, Option(metavar="N", help="The most trains in a bundle. Default: 5.")
    ] = None,
    max_wait_s: Annotated[
        int | None, Option("--max-wait", metavar="SECONDS", help="The longest to hold a train. Default: 600.")
    ] = None,
    rules: options.Rules = None,
) -> None:
    """Work out what can run while one track is closed."""
    from railcap.cli.closure import print_closure
    from railcap_contracts.closure import CLOSURE

    where = {"from_": from_, "to": to, "via": via, "window": window}
    wanted = {
        "limit_pct": limit_pct,
        "headway_s": headway_s,
        "largest_bundle": largest_bundle,
        "max_wait_s": max_wait_s,
    }
    with order.session("closure", "compressor") as (client, study):
        result = client.ask(CLOSURE, study, rules=rules, **where, **wanted)
    order.answer(result, print_closure)


@about_a_study
def running(
    order: Order,
    train: Annotated[str | None, Option(metavar="ID", help="A train of the timetable.")] = None,
    vehicle: Vehicle = None,
    from_: options.From = None,
    to: options.To = None,
    stops: Annotated[
        list[str] | None, Option("--stop", metavar="POINT", help="A stop on the way, in order. Repeatable.")
    ] = None,
    reaction_s: Annotated[
        float | None, Option("--reaction", metavar="SECONDS", help="For crossing in motion. Default: 6.")
    ] = None,
) -> None:
    """Work out running times from rolling stock, speed limits and gradients."""
    from railcap.cli.running import print_running_times
    from railcap_contracts.running import RUNNING

    with order.session("running", "utilization") as (client, study):
        result = client.ask(
            RUNNING,
            study,
            train=train,
            vehicle=vehicle,
            from_=from_,
            to=to,
            stops=stops,
            reaction_s=reaction_s,
        )
    order.answer(result, print_running_times)


COMMANDS = (utilization, stations, history, orders, paths, saturation, compare, closure, running)
