"""The command that judges a plan of operation over many timetables."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from typer import BadParameter, Option

from railcap.cli import options
from railcap.cli.session import Order, about_a_study

Timetables = Annotated[
    str, Option(metavar="N|all", help="How many timetables to draw, or all that there are.")
]
Seed = Annotated[int | None, Option(metavar="S", help="One seed gives one result. Default: 0.")]
Step = Annotated[float | None, Option("--step", metavar="MINUTES", help="Between start times. Default: 1.")]
Spacing = Annotated[
    list[str] | None,
    Option(
        metavar="MINUTES",
        help="Least time between starts from one point: 10, IC=20, IC:freight=5. Repeatable.",
    ),
]
Stages = Annotated[
    list[str] | None,
    Option(
        "--stage",
        metavar="NAME,NAME",
        help="Add these services or categories later, onto the best so far. Repeatable.",
    ),
]
Limits = Annotated[
    list[str] | None,
    Option(
        "--limit",
        metavar="[NAME=]PCT",
        help="Accept no more waiting for any service, or for one. Repeatable.",
    ),
]
Regular = Annotated[
    float | None,
    Option(
        "--regular", metavar="SECONDS", help="Accept no greater standard deviation in a service's waiting."
    ),
]
Supplement = Annotated[float, Option("--supplement", metavar="PCT", help="Add to the plan's running times.")]
Traffic = Annotated[float, Option("--traffic", metavar="PCT", help="Scale how often the services run.")]


def _timetables(text: str) -> int | str:
    from railcap_contracts.waiting import MOST_TIMETABLES

    if text == "all":
        return text
    if not re.fullmatch(r"[0-9]{1,9}", text) or not 1 <= int(text) <= MOST_TIMETABLES:
        raise BadParameter(f"--timetables takes all, or a number from 1 to {MOST_TIMETABLES}")
    return int(text)


def _time_s(text: str | None) -> int | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"([0-3]?[0-9])(?::([0-5][0-9]))?", text.strip())):
        raise BadParameter("--at takes a time of day, such as 8:00")
    return 3600 * int(match[1]) + 60 * int(match[2] or 0)


@about_a_study
def waiting(
    order: Order,
    timetables: Timetables = "500",
    seed: Seed = None,
    step_min: Step = None,
    spacing: Spacing = None,
    random_trains: Annotated[bool, Option("--random", help="Draw every train's start on its own.")] = False,
    stages: Stages = None,
    keep: Annotated[int, Option(metavar="N", help="How many of the best a stage builds on.")] = 30,
    at: Annotated[
        str | None, Option(metavar="H:MM", help="Derive the plan from the timetable at this time of day.")
    ] = None,
    supplement_pct: Supplement = 0,
    traffic_pct: Traffic = 100,
    connections: Annotated[bool, Option(help="Keep the study's connections.")] = True,
    dispatch: Annotated[
        str, Option(metavar="RULE", help="For conflicts: priority or first-come.")
    ] = "priority",
    limits: Limits = None,
    regular_s: Regular = None,
    improve: Annotated[
        int, Option(metavar="N", help="Try so many more in a local search from the best.")
    ] = 0,
    save: Annotated[Path | None, Option(metavar="DIR", help="Write a timetable as a study.")] = None,
    rank: Annotated[
        int | None, Option(min=1, metavar="N", help="Which one to write. Default: the best.")
    ] = None,
    hours: Annotated[
        float | None, Option(metavar="H", help="For how long its trains start, from 6:00. Default: 12.")
    ] = None,
    force: options.Force = False,
) -> None:
    """Generate timetables from a plan of operation, and rank them by scheduled waiting time."""
    from railcap.cli.files import write_study
    from railcap.cli.waiting import print_waiting, report_saved
    from railcap_contracts.waiting import WAITING, WAITING_TIMETABLE

    if not save and (rank, hours) != (None, None):
        raise BadParameter("--rank and --hours say what to save: give --save DIR too")
    asked = {
        "timetables": _timetables(timetables),
        "at_s": _time_s(at),
        **{"seed": seed, "step_min": step_min, "spacing": spacing, "random_trains": random_trains},
        **{"stages": stages, "keep": keep, "supplement_pct": supplement_pct, "traffic_pct": traffic_pct},
        **{"connections": connections, "dispatch": dispatch},
        **{"limits": limits, "regular_s": regular_s, "improve": improve},
    }
    with order.session("waiting", "waiting") as (client, study):
        if save:
            built = client.ask(WAITING_TIMETABLE, study, **asked, rank=rank, hours=hours)
            write_study(save, client.export(study.model_copy(update={"version": built.version})), force)
        result = client.ask(WAITING, study, **asked)
    order.answer(result, print_waiting)
    if save:
        report_saved(built, save)


COMMANDS: tuple[Callable[..., None], ...] = (waiting,)
