"""What goes on around a command: the client, the study, progress, and errors as exit codes."""

from __future__ import annotations

import contextlib
import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ParamSpec

import typer

if TYPE_CHECKING:
    from railcap.client import Client
    from railcap_contracts.jobs import Job
    from railcap_contracts.results import StudyVersion

P = ParamSpec("P")

STORED = "stored:"
FAILED, BAD_INPUT = 1, 2
_DOING = {"store": "Reading", "export": "Writing", "sections": "Cutting into line sections"}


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
class Reading:
    """Which study a command is about."""

    sources: list[str]
    name: str | None
    date: str | None
    exclude_routes: list[str] | None
    exclude_stops: list[str] | None
    route_types: list[str] | None

    def study_in(self, client: Client) -> StudyVersion:
        if not any(source.startswith(STORED) for source in self.sources):
            return client.store(
                *self.sources,
                name=self.name,
                date=self.date,
                exclude_routes=self.exclude_routes or (),
                exclude_stops=self.exclude_stops or (),
                route_types=self._route_types(),
            )
        options = (self.name, self.date, self.exclude_routes, self.exclude_stops, self.route_types)
        if len(self.sources) > 1 or any(options):
            raise typer.BadParameter(f"{STORED}NAME is read already: it takes no other source or read option")
        return client.versions(self.sources[0].removeprefix(STORED))[-1]

    def _route_types(self) -> list[int]:
        try:
            return [int(each) for each in re.findall(r"[^,\s]+", ",".join(self.route_types or ()))]
        except ValueError:
            raise typer.BadParameter("--route-types takes numbers, such as 2,109") from None


@contextlib.contextmanager
def study_session(
    command: str, reading: Reading, server: str | None, services: list[str] | None = None
) -> Iterator[tuple[Client, StudyVersion]]:
    """A client and the stored study, within one trace and with a progress line on a terminal."""
    from railcap.cli.printing import progress_line
    from railcap.client import Client
    from railcap.runtime.settings import read_settings
    from railcap.runtime.telemetry import tracer_for

    tracer = tracer_for("client", read_settings().trace_file)
    with (
        progress_line("Starting") as show,
        Client(server, services=services, on_job=lambda job: show(_describe(job))) as client,
        tracer.start_as_current_span(f"railcap {command}"),
    ):
        yield client, reading.study_in(client)


def _describe(job: Job) -> str:
    if job.status == "queued":
        return f"Waiting for the {job.service}"
    doing = _DOING.get(job.kind, "Compressing")
    return f"{doing}: {job.done} of {job.total}" if job.total else doing
