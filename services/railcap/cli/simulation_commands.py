"""`railcap simulate`. It imports what it needs when it runs."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import BadParameter, Option

from railcap.cli import options
from railcap.cli.session import Order, about_a_study

if TYPE_CHECKING:
    from railcap.client import Client
    from railcap_contracts.results import StudyVersion

Runs = Annotated[int | None, Option(metavar="N", help="How many days to simulate. Default: 200.")]
Seed = Annotated[int | None, Option(metavar="N", help="One seed gives one result. Default: 1.")]
Dispatch = Annotated[
    str | None, Option(metavar="RULE", help="fixed-order, first-come, priority (the default), or a plugin's.")
]
Disturbances = Annotated[
    Path | None,
    Option(metavar="FILE", help="A table of initial delays. Default: the study's, or invented ones."),
]
Scale = Annotated[float | None, Option(metavar="FACTOR", help="Multiply every initial delay.")]
Early = Annotated[
    int | None, Option("--early", metavar="SECONDS", help="Let freight trains run up to so early.")
]

_KEPT_AT_ONCE = 8


@about_a_study
def simulate(
    order: Order,
    runs: Runs = None,
    seed: Seed = None,
    dispatch: Dispatch = None,
    disturbances: Disturbances = None,
    scale: Scale = None,
    early_s: Early = None,
    before: Annotated[
        str | None,
        Option(metavar="STUDY", help="Compare with this timetable, on the same draws. It gets no scenario."),
    ] = None,
    keep: Annotated[
        Path | None, Option(metavar="DIR", help="Write each day as a realized timetable.")
    ] = None,
    force: options.Force = False,
    rules: options.Rules = None,
    top: Annotated[int, Option(min=1, metavar="N", help="How many rows of each list to print.")] = 5,
    every: Annotated[bool, Option("--all", help="Print every row.")] = False,
) -> None:
    """State punctuality over many days with random initial delays."""
    from railcap.cli.simulation import print_simulation
    from railcap_contracts.simulation import SIMULATE

    if keep and keep.exists() and not keep.is_dir():
        raise BadParameter(f"{keep} is a file, and --keep needs a folder")
    drawn = {
        "seed": seed,
        "dispatch": dispatch,
        "disturbances": disturbances,
        "scale": scale,
        "early_s": early_s,
    }
    with order.client("simulate", "propagation") as client:
        other = replace(order, studies=[before], name=None).stored(client) if before else None
        study = order.varied(client, order.stored(client))
        compared = {"before_study": other.study, "before_version": other.version} if other else {}
        result = client.ask(SIMULATE, study, runs=runs, rules=rules, **drawn, **compared)
        if keep:
            _keep_days(client, study, result.runs, dict(drawn), keep, force)
    order.answer(result, lambda found: print_simulation(found, None if every else top))


def _keep_days(
    client: "Client", study: "StudyVersion", runs: int, drawn: dict[str, object], folder: Path, force: bool
) -> None:
    from railcap.cli.files import log, write_file
    from railcap_contracts.simulation import SIMULATE_DAYS

    others = {path.name for path in folder.glob("day-*.csv")}
    for first in range(0, runs, _KEPT_AT_ONCE):
        days = min(_KEPT_AT_ONCE, runs - first)
        for file in client.ask(SIMULATE_DAYS, study, first_day=first, days=days, format="csv", **drawn).files:
            write_file(folder / Path(file.name).name, client.fetch(file), force)
            others.discard(file.name)
    log.info("kept each day in %s", folder)
    if others:
        log.warning("%s also holds days from an earlier simulation, such as %s", folder, min(others))


COMMANDS: tuple[Callable[..., None], ...] = (simulate,)
