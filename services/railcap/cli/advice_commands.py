"""The commands that join passengers to the propagation service. Each imports what it needs when it runs."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

from typer import BadParameter, Option

from railcap.cli import delays_commands, options, passenger_options, simulation_commands
from railcap.cli import demand as demand_options
from railcap.cli.session import Order, about_a_study

if TYPE_CHECKING:
    from railcap_contracts.jobs import JobKind

Stranded = Annotated[
    float | None,
    Option(
        "--stranded",
        metavar="MINUTES",
        help="The delay that a stranded passenger counts as. Default: 120.",
        rich_help_panel="Passengers",
    ),
]


@about_a_study
def expect(
    order: Order,
    runs: Annotated[int | None, Option(metavar="N", help="How many days to simulate. Default: 20.")] = None,
    supplement: Annotated[
        list[str] | None,
        Option(metavar="PCT,PCT", help="Find the best of these running time supplements, such as 0,4,8,12."),
    ] = None,
    seed: simulation_commands.Seed = None,
    dispatch: simulation_commands.Dispatch = None,
    disturbances: simulation_commands.Disturbances = None,
    scale: simulation_commands.Scale = None,
    early_s: simulation_commands.Early = None,
    on_time_s: passenger_options.OnTime = None,
    value_per_hour: passenger_options.ValuePerHour = None,
    model: passenger_options.Model = None,
    threshold_s: passenger_options.Threshold = None,
    aiming: passenger_options.Aiming = False,
    group: passenger_options.Group = None,
    stranded_min: Stranded = None,
    delay_weight: passenger_options.DelayWeight = None,
    demand: demand_options.Demand = None,
    codes: demand_options.Codes = None,
    sheet: demand_options.Sheet = None,
    origins: demand_options.Origins = None,
    profile: demand_options.Profile = None,
    rules: options.Rules = None,
) -> None:
    """Estimate passenger delay from simulated days, and the best supplement."""
    from railcap.cli.advice import print_expectation
    from railcap_contracts.advice import EXPECT

    _answer(
        order,
        EXPECT,
        print_expectation,
        runs=runs,
        supplement=_percentages(supplement),
        seed=seed,
        dispatch=dispatch,
        disturbances=disturbances,
        scale=scale,
        early_s=early_s,
        on_time_s=on_time_s,
        value_per_hour=value_per_hour,
        **_weighing(model, threshold_s, aiming, group, stranded_min, delay_weight, rules),
        **demand_options.demand_fields(demand, codes, sheet, origins, profile),
    )


@about_a_study
def advise(
    order: Order,
    delay: delays_commands.Delay = None,
    block: delays_commands.Block = None,
    slow: delays_commands.Slow = None,
    compare: delays_commands.Compare = None,
    dispatch: simulation_commands.Dispatch = None,
    model: passenger_options.Model = None,
    threshold_s: passenger_options.Threshold = None,
    aiming: passenger_options.Aiming = False,
    group: passenger_options.Group = None,
    stranded_min: Stranded = None,
    delay_weight: passenger_options.DelayWeight = None,
    demand: demand_options.Demand = None,
    codes: demand_options.Codes = None,
    sheet: demand_options.Sheet = None,
    origins: demand_options.Origins = None,
    profile: demand_options.Profile = None,
    rules: options.Rules = None,
) -> None:
    """Rank dispatching rules and ways to recover by passenger minutes."""
    from railcap.cli.advice import print_choices
    from railcap_contracts.advice import ADVISE

    _answer(
        order,
        ADVISE,
        print_choices,
        delay=delay,
        block=block,
        slow=slow,
        compare=compare,
        dispatch=dispatch,
        **_weighing(model, threshold_s, aiming, group, stranded_min, delay_weight, rules),
        **demand_options.demand_fields(demand, codes, sheet, origins, profile),
    )


@about_a_study
def hold(
    order: Order,
    feeder: Annotated[str, Option("--feeder", metavar="TRAIN", help="The train that is late.")],
    train: Annotated[str, Option("--train", metavar="TRAIN", help="The train that may wait for it.")],
    at: Annotated[str, Option(metavar="POINT", help="The station: an id or a name.")],
    late_s: Annotated[
        int | None, Option("--late", metavar="SECONDS", help="How late the feeder arrives, for a yes or no.")
    ] = None,
    dispatch: simulation_commands.Dispatch = None,
    model: passenger_options.Model = None,
    threshold_s: passenger_options.Threshold = None,
    aiming: passenger_options.Aiming = False,
    group: passenger_options.Group = None,
    stranded_min: Stranded = None,
    delay_weight: passenger_options.DelayWeight = None,
    demand: demand_options.Demand = None,
    codes: demand_options.Codes = None,
    sheet: demand_options.Sheet = None,
    origins: demand_options.Origins = None,
    profile: demand_options.Profile = None,
    rules: options.Rules = None,
) -> None:
    """Say whether a connection should be held, and for how long at most."""
    from railcap.cli.advice import print_holding
    from railcap_contracts.advice import HOLD

    _answer(
        order,
        HOLD,
        print_holding,
        feeder=feeder,
        train=train,
        at=at,
        late_s=late_s,
        dispatch=dispatch,
        **_weighing(model, threshold_s, aiming, group, stranded_min, delay_weight, rules),
        **demand_options.demand_fields(demand, codes, sheet, origins, profile),
    )


def _answer(order: Order, kind: "JobKind[Any, Any]", printer: Callable[[Any], None], **asked: Any) -> None:
    with order.session(kind.name, "propagation", "passengers") as (client, study):
        result = client.ask(kind, study, **asked)
    if order.json:
        demand_options.warn_of_demand(result.demand)
    order.answer(result, printer)


def _weighing(model: passenger_options.Generation | None, *values: object) -> dict[str, Any]:
    names = ("threshold_s", "aiming", "group", "stranded_min", "delay_weight", "rules")
    return {"model": model and model.value, **dict(zip(names, values, strict=True))}


def _percentages(texts: list[str] | None) -> list[float]:
    try:
        return [float(each) for each in re.findall(r"[^,\s%]+", ",".join(texts or ()))]
    except ValueError:
        raise BadParameter("--supplement takes percentages, such as 0,2.5,5,10") from None


COMMANDS = (expect, advise, hold)
