"""The commands for scheduled waiting time beyond the ranking of timetables."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import BadParameter, Option

from railcap.cli import options
from railcap.cli.session import Order, about_a_study
from railcap.cli.waiting_commands import Seed, Spacing, Step

if TYPE_CHECKING:
    from railcap.client import Client

Timetables = Annotated[int | None, Option(metavar="N", help="How many to draw for each case. Default: 500.")]
Rows = Annotated[int, Option(min=1, metavar="N", help="How many rows to print.")]
AllRows = Annotated[bool, Option("--all", help="Print every row.")]


@about_a_study
def scheduled(
    order: Order,
    passengers: Annotated[
        bool, Option("--passengers", help="For the demand: its time here, less that in the best timetable.")
    ] = False,
    against: Annotated[
        list[str] | None, Option(metavar="STUDY", help="With --passengers: another timetable. Repeatable.")
    ] = None,
    timetables: Annotated[
        int | None,
        Option(
            metavar="N", help="With --passengers: how many to generate. Default: 20, or 0 with --against."
        ),
    ] = None,
    seed: Seed = None,
    window: Annotated[
        str | None, Option(metavar="7:00-9:00", help="Only the trains, or passengers, that start in it.")
    ] = None,
    top: Rows = 10,
    every: AllRows = False,
) -> None:
    """State the scheduled waiting time in a timetable, for trains or passengers."""
    from railcap.cli.scheduled import print_passenger_waiting, print_scheduled
    from railcap_contracts.scheduled import PASSENGER_WAITING, SCHEDULED

    if passengers:
        with order.session("scheduled", "waiting", "passengers") as (client, study):
            others = _stored(order, client, against or [])
            found = client.ask(
                PASSENGER_WAITING, study, window=window, timetables=timetables, seed=seed, **others
            )
        order.answer(found, lambda result: print_passenger_waiting(result, None if every else top))
        return
    if against or timetables is not None or seed is not None:
        raise BadParameter("--against, --timetables and --seed go with --passengers")
    with order.session("scheduled", "waiting") as (client, study):
        trains = client.ask(SCHEDULED, study, window=window)
    order.answer(trains, lambda result: print_scheduled(result, None if every else top))


@about_a_study
def queues(
    order: Order,
    period: Annotated[
        options.Period | None, Option(help="Take the timetable's trains. Default: the plan, else the peak.")
    ] = None,
    window: options.Window = None,
    rules: options.Rules = None,
    top: Rows = 20,
    every: AllRows = False,
) -> None:
    """Estimate scheduled waiting time with no timetable, by queueing theory."""
    from railcap.cli.scheduled import print_queues
    from railcap_contracts.queues import QUEUES

    asked = options.period_or_window(period, window) if period or window is not None else None
    with order.session("queues", "waiting", "compressor", "utilization") as (client, study):
        result = client.ask(QUEUES, study, rules=rules, period=asked)
    order.answer(result, lambda found: print_queues(found, None if every else top))


@about_a_study
def invest(
    order: Order,
    variant: Annotated[
        list[str] | None,
        Option(
            metavar="VARIANT",
            help="Such as loops=6,double=25,tracks=3,blocks=2,entry=parallel; or a scenario's FILE.toml; "
            "or another study. Repeatable.",
        ),
    ] = None,
    traffic_pct: Annotated[
        list[float] | None,
        Option("--traffic", metavar="PCT", help="A further load; the plan is 100. Repeatable."),
    ] = None,
    timetables: Timetables = None,
    best: Annotated[
        int | None, Option(metavar="N", help="How many of the best to simulate. Default: 5.")
    ] = None,
    runs: Annotated[int | None, Option(metavar="N", help="Simulated days for each. Default: 30.")] = None,
    seed: Seed = None,
    step_min: Step = None,
    spacing: Spacing = None,
    charts: Annotated[Path | None, Option(metavar="FILE.html", help="Also write the charts.")] = None,
) -> None:
    """Compare variants of the infrastructure over many timetables."""
    from railcap.cli.investment import print_appraisal, write_variant_charts
    from railcap.cli.report import check_report_path
    from railcap_contracts.investment import INVEST

    if charts:
        check_report_path(charts)
    files = [each for each in variant or () if each.lower().endswith(".toml")]
    texts = [each for each in variant or () if each not in files and "=" in each and not Path(each).exists()]
    studies = [each for each in variant or () if each not in (*files, *texts)]
    drawn = {"timetables": timetables, "seed": seed, "step_min": step_min, "spacing": spacing}
    with order.session("invest", "waiting", "propagation") as (client, study):
        variants = {"variants": texts, "scenarios": files, **_stored(order, client, studies)}
        result = client.ask(INVEST, study, traffic_pct=traffic_pct, best=best, runs=runs, **variants, **drawn)
    if charts:
        write_variant_charts(charts, result)
    order.answer(result, print_appraisal)


@about_a_study
def effects(
    order: Order,
    from_: Annotated[str, Option("--from", metavar="POINT", help="One end of the part.")],
    to: Annotated[str, Option(metavar="POINT", help="Its other end.")],
    via: options.Via = None,
    timetables: Timetables = None,
    seed: Seed = None,
    step_min: Step = None,
    spacing: Spacing = None,
) -> None:
    """Set a part of the network against the whole, with and without connections."""
    from railcap.cli.investment import print_network_effects
    from railcap_contracts.investment import NETWORK_EFFECTS

    drawn = {"timetables": timetables, "seed": seed, "step_min": step_min, "spacing": spacing}
    with order.session("effects", "waiting") as (client, study):
        result = client.ask(NETWORK_EFFECTS, study, from_=from_, to=to, via=via, **drawn)
    order.answer(result, print_network_effects)


def _stored(order: Order, client: "Client", sources: list[str]) -> dict[str, list[str]]:
    others = [replace(order, studies=[source], name=None).stored(client) for source in sources]
    return {"studies": [each.study for each in others], "versions": [each.version for each in others]}


COMMANDS = (scheduled, queues, invest, effects)
