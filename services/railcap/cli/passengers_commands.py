"""The commands about passenger delay. Each imports what it needs when it runs."""

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from railcap.cli import demand as demand_options
from railcap.cli import options, passenger_options
from railcap.cli.session import Order, about_a_study

Realized = Annotated[
    Path | None, Option(metavar="FILE", help="The realized timetable. Default: trains run as planned.")
]
Day = Annotated[str | None, Option(metavar="DATE", help="One date of the realized timetable.")]


class Routed(StrEnum):
    first = "1"
    first_and_a_half = "1.5"
    second = "2"
    third = "3"


@about_a_study
def passengers(
    order: Order,
    realized: Realized = None,
    day: Day = None,
    published: Annotated[
        str | None, Option(metavar="STUDY", help="The timetable before announced changes, to compare with.")
    ] = None,
    all_models: Annotated[bool, Option("--all-models", help="Set the models side by side.")] = False,
    train: Annotated[list[str] | None, Option(metavar="ID", help="Print its loads. Repeatable.")] = None,
    top: Annotated[
        int | None, Option(min=1, metavar="N", help="Rows in each list. Default: 5, and 100 in JSON.")
    ] = None,
    model: passenger_options.Model = None,
    threshold_s: passenger_options.Threshold = None,
    on_time_s: passenger_options.OnTime = None,
    aiming: passenger_options.Aiming = False,
    group: passenger_options.Group = None,
    value_per_hour: passenger_options.ValuePerHour = None,
    delay_weight: passenger_options.DelayWeight = None,
    demand: demand_options.Demand = None,
    codes: demand_options.Codes = None,
    sheet: demand_options.Sheet = None,
    origins: demand_options.Origins = None,
    profile: demand_options.Profile = None,
    rules: options.Rules = None,
) -> None:
    """State what a day's delays cost passengers, beside the trains' own punctuality."""
    from railcap.cli.passengers import print_passengers
    from railcap_contracts.passengers import PASSENGERS

    with order.client("passengers", "passengers") as client:
        before = replace(order, studies=[published], name=None).stored(client) if published else None
        result = client.ask(
            PASSENGERS,
            order.varied(client, order.stored(client)),
            realized=realized,
            day=day,
            published_version=before.version if before else None,
            all_models=all_models,
            train=train,
            top=top,
            model=model.value if model else None,
            threshold_s=threshold_s,
            on_time_s=on_time_s,
            aiming=aiming,
            group=group,
            value_per_hour=value_per_hour,
            delay_weight=delay_weight,
            rules=rules,
            **demand_options.demand_fields(demand, codes, sheet, origins, profile),
        )
    if order.json:
        demand_options.warn_of_demand(result.demand)
    order.answer(result, lambda found: print_passengers(found, top or 5, loads=bool(train)))


@about_a_study
def journey(
    order: Order,
    from_: Annotated[str, Option("--from", metavar="POINT", help="Where it starts: an id or a name.")],
    to: Annotated[str, Option(metavar="POINT", help="Where it ends.")],
    at: Annotated[str, Option(metavar="7:30", help="When the passenger is ready to leave.")],
    realized: Realized = None,
    day: Day = None,
    model: Annotated[Routed, Option(help="What the passenger knows of delays.")] = Routed.third,
    threshold_s: passenger_options.Threshold = None,
) -> None:
    """Print one passenger's journey, as planned and as travelled."""
    from railcap.cli.journey import print_journey
    from railcap_contracts.passengers import JOURNEY

    asked = {"from_": from_, "to": to, "at": at, "model": model.value, "threshold_s": threshold_s}
    with order.session("journey", "passengers") as (client, study):
        result = client.ask(JOURNEY, study, realized=realized, day=day, **asked)
    order.answer(result, print_journey)


COMMANDS: tuple[Callable[..., None], ...] = (passengers, journey)
