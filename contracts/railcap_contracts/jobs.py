"""Work that a service is asked to do, and how far it has come."""

from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from pydantic import AwareDatetime

from railcap_contracts.base import Contract
from railcap_contracts.errors import Problem
from railcap_contracts.plugins import PluginInfo
from railcap_contracts.results import Blob, File, StudyName


class Request(Contract):
    """The body of a job's message."""

    study: StudyName

    @classmethod
    def file_fields(cls) -> dict[str, bool]:
        """The fields that hold a user's files, and whether each takes several."""
        several = {File: False, File | None: False, tuple[File, ...]: True}
        fields = cls.model_fields.items()
        return {
            name: many for name, field in fields for kind, many in several.items() if field.annotation == kind
        }


RequestT = TypeVar("RequestT", bound=Request)
ResultT = TypeVar("ResultT", bound=Contract)


@dataclass(frozen=True)
class JobKind(Generic[RequestT, ResultT]):
    service: str
    name: str
    request: type[RequestT]
    result: type[ResultT]
    cached: bool = True
    """The result follows from the request alone, so equal requests share one job and its result."""


class Job(Contract):
    """The state of a job."""

    id: str
    service: str
    kind: str
    study: str
    request: dict[str, Any]
    status: Literal["queued", "running", "done", "failed", "cancelled"] = "queued"
    run: int = 1
    """One more each time that it is asked for again after it failed, was cancelled or went out of date."""
    attempt: int = 0
    """How often a service has started on this run."""
    done: int = 0
    total: int = 0
    """Its steps, of which `done` are behind it; 0 while unknown."""
    submitted: AwareDatetime
    updated: AwareDatetime
    build: str = ""
    """The build of the service that took it."""
    result: Blob | None = None
    """The result as JSON, or the whole problem of a job that failed."""
    problem: Problem | None = None
    """Why it failed, shortened if it is long."""

    @property
    def finished(self) -> bool:
        return self.status not in ("queued", "running")


class ServiceInfo(Contract):
    """A running service's answer to a ping."""

    name: str
    railcap_version: str
    build: str
    """A hash of railcap's source, and the versions of its plugins and rule sets. Results are cached by it."""
    plugins: tuple[PluginInfo, ...]


class DeadLetter(Contract):
    """A message that a service gave up on."""

    subject: str
    headers: dict[str, str]
    body: Blob
    attempts: int
    cause: str
