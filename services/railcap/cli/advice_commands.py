"""The commands that join passengers to the propagation service. Each imports what it needs when it runs."""

import re
from typing import Annotated, Any

from typer import BadParameter, Option

from railcap.cli import delays_commands, options, passenger_options, simulation_commands
from railcap.cli import demand as demand_options
from railcap.cli.session import Order, about_a_study

_SERVICES = ("propagation", "passengers")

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
    value_of_time: passenger_options.ValueOfTime = None,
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

    asked = {
        "runs": runs,
        "supplement": _percentages(supplement),
        **{
            "seed": seed,
            "dispatch": dispatch,
            "disturbances": disturbances,
            "scale": scale,
            "early_s": early_s,
        },
        **{"on_time_s": on_time_s, "value_of_time": value_of_time},
        **_passengers(model, threshold_s=threshold_s, aiming=aiming, group=group),
        **{"stranded_min": stranded_min, "delay_weight": delay_weight},
        **demand_options.demand_fields(demand, codes, sheet, origins, profile),
    }
    with order.session("expect", *_SERVICES) as (client, study):
        result = client.ask(EXPECT, study, rules=rules, **asked)
    order.answer(result, print_expectation)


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

    asked = {
        **{"delay": delay, "block": block, "slow": slow, "compare": compare, "dispatch": dispatch},
        **_passengers(model, threshold_s=threshold_s, aiming=aiming, group=group),
        **{"stranded_min": stranded_min, "delay_weight": delay_weight},
        **demand_options.demand_fields(demand, codes, sheet, origins, profile),
    }
    with order.session("advise", *_SERVICES) as (client, study):
        result = client.ask(ADVISE, study, rules=rules, **asked)
    order.answer(result, print_choices)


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

    asked = {
        **{"feeder": feeder, "train": train, "at": at, "late_s": late_s, "dispatch": dispatch},
        **_passengers(model, threshold_s=threshold_s, aiming=aiming, group=group),
        **{"stranded_min": stranded_min, "delay_weight": delay_weight},
        **demand_options.demand_fields(demand, codes, sheet, origins, profile),
    }
    with order.session("hold", *_SERVICES) as (client, study):
        result = client.ask(HOLD, study, rules=rules, **asked)
    order.answer(result, print_holding)


def _passengers(model: passenger_options.Generation | None, **fields: object) -> dict[str, Any]:
    return {"model": model and model.value, **fields}


def _percentages(texts: list[str] | None) -> list[float]:
    try:
        return [float(each) for each in re.findall(r"[^,\s%]+", ",".join(texts or ()))]
    except ValueError:
        raise BadParameter("--supplement takes percentages, such as 0,2.5,5,10") from None


COMMANDS = (expect, advise, hold)
