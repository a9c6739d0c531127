"""What a service declares: the jobs that it does and the events that it follows."""

import importlib.metadata
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from railcap.runtime.bus import Bus
from railcap.runtime.jobs import Jobs
from railcap.runtime.plugins import Plugins
from railcap.runtime.shards import ParentJobs
from railcap.runtime.studies import Studies
from railcap_contracts.errors import JobCancelledError
from railcap_contracts.jobs import Job, JobKind, RequestT, ResultT
from railcap_contracts.messages import Event, VersionRequest
from railcap_contracts.results import File, Provenance
from railcap_contracts.rules import RuleSet
from railcap_contracts.study import Source, Study

EventT = TypeVar("EventT", bound=Event)

RAILCAP_VERSION = importlib.metadata.version("railcap")


@dataclass
class Context:
    """What a handler works with."""

    bus: Bus
    jobs: Jobs
    studies: Studies
    plugins: Plugins

    async def source(self, file: File) -> Source:
        return Source(file.name, await self.bus.objects.get(file.content))

    def provenance(self, request: VersionRequest, study: Study, rules: RuleSet) -> Provenance:
        plugin = next(info for info in self.plugins.listing() if info.rule_set == rules)
        return Provenance(
            study=request.study,
            version=request.version,
            date=study.settings.date,
            parameters=request.model_dump(mode="json", exclude={"study", "version"}),
            rules=rules,
            rules_package=f"{plugin.package} {plugin.package_version}".strip(),
            railcap_version=RAILCAP_VERSION,
        )


@dataclass
class Work(Context):
    """The context of one job."""

    jobs: ParentJobs
    job: Job
    steps: tuple[int, int] = (0, 0)
    abandoned: bool = False

    def progress(self, done: int, total: int) -> None:
        """Report from any thread, as often as you like. Raises once nobody wants the result."""
        if self.abandoned:
            raise JobCancelledError(f"the {self.job.kind} job was cancelled")
        self.steps = int(done), int(total)


JobHandler = Callable[[RequestT, Work], Awaitable[ResultT]]
EventHandler = Callable[[EventT, Context], Awaitable[None]]


@dataclass
class Service:
    """Handlers may be run again for the same message, and compute `in_thread`.

    An InputError or RailcapError fails a job at once. Anything else is tried again.
    """

    name: str
    jobs: dict[JobKind[Any, Any], JobHandler[Any, Any]] = field(default_factory=dict)
    reactions: dict[type[Event], EventHandler[Any]] = field(default_factory=dict)

    def does(
        self, kind: JobKind[RequestT, ResultT]
    ) -> Callable[[JobHandler[RequestT, ResultT]], JobHandler[RequestT, ResultT]]:
        return lambda handler: self.jobs.setdefault(kind, handler)

    def follows(self, event: type[EventT]) -> Callable[[EventHandler[EventT]], EventHandler[EventT]]:
        return lambda handler: self.reactions.setdefault(event, handler)
