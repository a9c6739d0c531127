"""What goes on around a command: the client, the study, progress, and errors as exit codes."""

from __future__ import annotations

import contextlib
import functools
import inspect
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

import typer

from railcap.cli import options

if TYPE_CHECKING:
    from railcap.client import Client
    from railcap_contracts.jobs import Job
    from railcap_contracts.results import Result, StudyVersion

P = ParamSpec("P")
ResultT = TypeVar("ResultT", bound="Result")

STORED = "stored:"
FAILED, BAD_INPUT = 1, 2
_DOING = {
    "store": "Reading",
    "export": "Writing",
    "sections": "Cutting into line sections",
    "vary": "Changing",
    "capacity": "Compressing",
    "simulate": "Simulating days",
    "simulate-days": "Writing days",
    "delays": "Running the trains",
    "passengers": "Routing passengers",
    "waiting": "Making timetables",
    "invest": "Trying variants",
}


def reporting_errors(command: Callable[P, None]) -> Callable[P, None]:
    @functools.wraps(command)
    def run(*args: P.args, **kwargs: P.kwargs) -> None:
        from railcap.cli.printing import log_to_stderr, print_error
        from railcap_contracts.errors import NotFoundError, RailcapError
        from railcap_contracts.faults import InputError

        log_to_stderr()
        try:
            command(*args, **kwargs)
        except InputError as error:
            print_error(*map(str, error.faults))
            raise typer.Exit(BAD_INPUT) from None
        except RailcapError as error:
            print_error(str(error))
            raise typer.Exit(BAD_INPUT if isinstance(error, NotFoundError) else FAILED) from None
        except BrokenPipeError:  # The reader has seen enough, as `head` does.
            raise typer.Exit(FAILED) from None
        except OSError as error:
            print_error(f"{error.filename}: {error.strerror}" if error.filename else str(error))
            raise typer.Exit(BAD_INPUT if error.filename else FAILED) from None

    return run


@dataclass(frozen=True)
class Order:
    """Which study a command is about, where the work is done, and how it answers. Each field is an option."""

    studies: options.Studies
    scenario: options.Scenario = None
    date: options.Date = None
    exclude_routes: options.ExcludeRoutes = None
    exclude_stops: options.ExcludeStops = None
    route_types: options.RouteTypes = None
    name: options.Name = None
    server: options.Server = None
    json: options.Json = False

    @contextlib.contextmanager
    def client(self, command: str, *services: str) -> Iterator[Client]:
        """Within one trace, with a progress line on a terminal. A private platform hosts only `services`."""
        from railcap.cli.printing import progress_line
        from railcap.client import Client
        from railcap.runtime.settings import read_settings
        from railcap.runtime.telemetry import tracer_for

        tracer = tracer_for("client", read_settings().trace_file)
        with (
            progress_line("Starting") as show,
            Client(
                self.server,
                services=["registry", *services],
                on_job=lambda job: show(_doing(job), job.done, job.total),
            ) as client,
            tracer.start_as_current_span(f"railcap {command}"),
        ):
            yield client

    @contextlib.contextmanager
    def session(self, command: str, *services: str) -> Iterator[tuple[Client, StudyVersion]]:
        """A client, and the stored study with the scenario's changes."""
        with self.client(command, *services) as client:
            yield client, self.varied(client, self.stored(client))

    def stored(self, client: Client) -> StudyVersion:
        if not any(source.startswith(STORED) for source in self.studies):
            return client.store(
                *self.studies,
                name=self.name,
                date=self.date,
                exclude_routes=self.exclude_routes or (),
                exclude_stops=self.exclude_stops or (),
                route_types=self._route_types(),
            )
        reading = (self.name, self.date, self.exclude_routes, self.exclude_stops, self.route_types)
        if len(self.studies) > 1 or any(reading):
            raise typer.BadParameter(f"{STORED}NAME is read already: it takes no other source or read option")
        return client.versions(self.studies[0].removeprefix(STORED))[-1]

    def varied(self, client: Client, study: StudyVersion) -> StudyVersion:
        for scenario in self.scenario or ():
            study = client.vary(study, scenario)
        return study

    def answer(self, result: ResultT, readable: Callable[[ResultT], None]) -> None:
        from railcap.cli.printing import print_json

        print_json(result) if self.json else readable(result)

    def _route_types(self) -> list[int]:
        try:
            return [int(each) for each in re.findall(r"[^,\s]+", ",".join(self.route_types or ()))]
        except ValueError:
            raise typer.BadParameter("--route-types takes numbers, such as 2,109") from None


def about_a_study(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options of an `Order`, which it takes as its first argument."""
    studies, *shared = inspect.signature(Order, eval_str=True).parameters.values()
    own = list(inspect.signature(command).parameters.values())[1:]
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (studies, *own, *shared)]

    @reporting_errors
    def run(**given: Any) -> None:
        from railcap_contracts.faults import InputError

        try:
            command(Order(**{each.name: given.pop(each.name) for each in (studies, *shared)}), **given)
        except InputError as error:
            raise InputError(
                fault.model_copy(update={"cause": _with_flag(fault.cause, own)}) for fault in error.faults
            ) from None

    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    run.__dict__["__signature__"] = inspect.Signature(parameters)
    return run


def _with_flag(cause: str, parameters: list[inspect.Parameter]) -> str:
    """A refused value is named by its request's field, which is the name of the option's parameter."""
    name, _, rest = cause.partition(" ")
    for each in parameters:
        if each.name == name and ": Input should" in rest:
            flag = each.annotation.__metadata__[0].default
            return f"{flag if isinstance(flag, str) else '--' + name.replace('_', '-')} {rest}"
    return cause


def _doing(job: Job) -> str:
    if job.status == "queued":
        return f"Waiting for the {job.service} service"
    return _DOING.get(job.kind) or _DOING.get(job.service, "Working")
