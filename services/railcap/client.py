"""railcap from Python.

with Client() as railcap:
    study = railcap.store("example:copenhagen")
    railcap.capacity(study, rules="dk").frame()
"""

import contextlib
import datetime
import functools
import os
from collections.abc import AsyncIterator, Callable, Coroutine, Iterator, Mapping, Sequence
from typing import Any, Concatenate, Literal, ParamSpec, Self, TypeVar

from opentelemetry.trace import TracerProvider
from pydantic import ValidationError

from railcap.runtime import tokens
from railcap.runtime.broker import Broker
from railcap.runtime.bus import Bus, Delivery, broker_errors, open_bus
from railcap.runtime.event_log import EventLog
from railcap.runtime.event_log import StoredEvent as StoredEvent
from railcap.runtime.host import host, load_services
from railcap.runtime.jobs import Jobs, OnChange
from railcap.runtime.settings import read_settings
from railcap.runtime.studies import Studies
from railcap.runtime.telemetry import provider_for
from railcap.runtime.threads import LoopThread, in_thread
from railcap.sources import SourceLike, default_name, gather_sources
from railcap_contracts import messages
from railcap_contracts.capacity import Window
from railcap_contracts.errors import NotFoundError, RailcapError
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.followup import NO_STUDY
from railcap_contracts.jobs import JobKind, ResultT
from railcap_contracts.plugins import PluginInfo
from railcap_contracts.results import Blob, Explanation, File, Result, SectionList, Statement, StudyVersion
from railcap_contracts.rules import BASE_RULES
from railcap_contracts.study import ReadOptions, Source, Study
from railcap_contracts.windows import parse_window

__all__ = ["AsyncClient", "Client", "InputError", "RailcapError"]

P = ParamSpec("P")
T = TypeVar("T")

_PRIVATE_ACK_WAIT_S = 7 * 24 * 3600


class AsyncClient:
    """Use with `async with`. Without a server it starts a private platform, which keeps nothing afterwards.

    Wherever a study is asked for, give a version, or a name for the present version.
    """

    jobs: Jobs
    """For work that is not waited for: submit, get, all, wait, result and cancel."""
    _name = "client"

    def __init__(
        self,
        server: str | None = None,
        *,
        token: str | None = None,
        services: Sequence[str] | None = None,
        on_job: OnChange | None = None,
    ) -> None:
        """A private platform hosts only `services`, if given. `on_job` is told as each job gets further."""
        self._settings = read_settings()
        self._server, self._token = server or self._settings.server, token
        self._services, self._on_job = services, on_job

    async def __aenter__(self) -> Self:
        async with contextlib.AsyncExitStack() as stack:
            if self._server:
                url, token = self._server, self._token or tokens.find(self._server, self._settings)
            else:
                url, token = await self._start_private(stack)
            self._bus: Bus = await stack.enter_async_context(open_bus(url, token, self._name, self._settings))
            self.jobs, self._studies = Jobs(self._bus), Studies(self._bus)
            self._stack = stack.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._stack.aclose()

    async def store(
        self,
        *sources: SourceLike,
        name: str | None = None,
        date: datetime.date | str | None = None,
        exclude_routes: Sequence[str] = (),
        exclude_stops: Sequence[str] = (),
        route_types: Sequence[int] = (),
    ) -> StudyVersion:
        """Read files, folders or `example:NAME` as one study, and make that its present version."""
        with _arguments():
            options = ReadOptions.model_validate(
                {
                    "date": date,
                    "exclude_routes": exclude_routes,
                    "exclude_stops": exclude_stops,
                    "route_types": route_types,
                }
            )
        return await self.jobs.run(messages.STORE, await self._upload(sources, name, options), self._on_job)

    async def capacity(
        self, study: StudyVersion | str, *, rules: str | None = None, window: Window | str | None = None
    ) -> Statement:
        """How full each line section is, in the day and the peak, or in a window such as `7:00-8:00`."""
        return await self.ask(messages.CAPACITY, study, rules=rules, window=window)

    async def explain(
        self,
        study: StudyVersion | str,
        from_: str,
        to: str,
        *,
        via: str | None = None,
        rules: str | None = None,
        period: Literal["day", "peak"] | Window | str = "peak",
    ) -> Explanation:
        """The critical chain and compressed times of one line section, in the day, the peak or a window."""
        return await self.ask(
            messages.EXPLAIN, study, rules=rules, from_=from_, to=to, via=via, period=period
        )

    async def sections(self, study: StudyVersion | str, *, rules: str | None = None) -> SectionList:
        """The line sections that the rules cut, and those that the study gives."""
        return await self.ask(messages.SECTIONS, study, rules=rules)

    async def ask(
        self, kind: JobKind[Any, ResultT], study: StudyVersion | str | None, /, **fields: object
    ) -> ResultT:
        """Any analysis, with the fields of its request. None takes the default, and `rules` the study's.

        A field that holds a file takes its path. The study is None for a follow-up on files alone.
        """
        about, known = {"study": NO_STUDY, "rules": BASE_RULES}, kind.request.model_fields
        if study is not None:
            at = await self._version(study)
            about = {"study": at.study, "version": at.version, "rules": at.rules}
        elif "version" in known and known["version"].is_required():
            raise InputError(f"{kind.name} needs a study")
        if unknown := sorted(fields.keys() - (known.keys() - {"study", "version"})):
            raise InputError(f"{kind.name} takes no {unknown[0]}{did_you_mean(unknown[0], known)}")
        given = {name: value for name, value in fields.items() if value is not None}
        for name in given.keys() & {"window", "period"}:
            if isinstance(text := given[name], str) and (name == "window" or text not in ("day", "peak")):
                given[name] = parse_window(text)
        for name, several in kind.request.file_fields().items():
            if name in given:
                given[name] = await self._files(name, given[name], several)
        with _arguments():
            request = kind.request(**{**about, **given})
        return await self.jobs.run(kind, request, self._on_job)

    async def vary(
        self, study: StudyVersion | str, scenario: SourceLike, *, name: str | None = None
    ) -> StudyVersion:
        """Store a study with a scenario's changes, as a study of its own that every analysis takes."""
        at, file = await self._version(study), await self._file(scenario)
        return await self._vary(at, name, default_name([file]), scenario=file)

    async def with_timetable(
        self, study: StudyVersion | str, timetable: SourceLike | File, *, name: str | None = None
    ) -> StudyVersion:
        """Store a study with another timetable table, as a study of its own."""
        at, file = await self._version(study), await self._file(timetable)
        return await self._vary(at, name, default_name([file]), timetable=file)

    async def fetch(self, file: File | Blob) -> bytes:
        """The content of a file that a result names."""
        with broker_errors():
            return await self._bus.objects.get(file.content if isinstance(file, File) else file)

    async def add_paths(
        self, study: StudyVersion | str, paths: Result, *, name: str | None = None
    ) -> StudyVersion:
        """Store a study with the paths that a search found in it, as a study of its own."""
        found = await self._put(paths.model_dump_json().encode())
        return await self._vary(await self._version(study), name, "paths", paths=found)

    async def export(
        self, study: StudyVersion | str, *, format: str = "study", freeze_rules: str | None = None
    ) -> dict[str, bytes]:
        """The study as files by name, with the line sections of `freeze_rules` as its sections table."""
        at = await self._version(study)
        request = messages.ExportStudy(
            study=at.study, version=at.version, format=format, freeze_rules=freeze_rules
        )
        written = await self.jobs.run(messages.EXPORT, request, self._on_job)
        return {file.name: await self.fetch(file) for file in written.files}

    async def studies(self) -> list[StudyVersion]:
        """The present version of each study."""
        return await self._studies.all()

    async def versions(self, study: str) -> list[StudyVersion]:
        """A study's history, oldest first."""
        if history := await self._studies.history(study):
            return history
        raise NotFoundError(f"there is no study {study!r}")

    async def plugins(self) -> list[PluginInfo]:
        """The plugins that the platform's registry has."""
        return list((await self.jobs.service("registry")).plugins)

    def events(
        self, study: str | None = None, *, kind: str | None = None, after: int = 0
    ) -> AsyncIterator[Delivery]:
        """The stored events after a sequence number, and then each new one."""
        return self._bus.events(study, kind, after)

    async def _upload(
        self, sources: Sequence[SourceLike], name: str | None, options: ReadOptions
    ) -> messages.StoreStudy:
        gathered = await in_thread(gather_sources, sources)
        files = [File(name=source.name, content=await self._put(source.content)) for source in gathered]
        with _arguments():
            name = default_name(gathered) if name is None else name
            return messages.StoreStudy(study=name, sources=tuple(files), options=options)

    async def _file(self, given: SourceLike | File) -> File:
        if isinstance(given, File):
            return given
        (source,) = await in_thread(gather_sources, [given])
        return File(name=source.name, content=await self._put(source.content))

    async def _files(self, field: str, given: Any, several: bool) -> File | tuple[File, ...]:
        each = given if several and isinstance(given, list | tuple) else [given]
        if not all(isinstance(one, str | os.PathLike | Source | File) for one in each):
            raise InputError(
                f"{field} takes the path of {'each' if several else 'one'} file, not {given!r:.60}"
            )
        files = tuple([await self._file(one) for one in each])
        return files if several else files[0]

    async def _put(self, content: bytes) -> Blob:
        with broker_errors():
            return await self._bus.objects.put(content)

    async def _vary(self, base: StudyVersion, name: str | None, label: str, **change: Any) -> StudyVersion:
        with _arguments():
            name = f"{base.study[:60]} + {label[:37]}" if name is None else name
            request = messages.VaryStudy(study=name, base_version=base.version, **change)
        return await self.jobs.run(messages.VARY, request, self._on_job)

    async def _version(self, study: StudyVersion | str) -> StudyVersion:
        if isinstance(study, StudyVersion):
            return study
        if version := await self._studies.latest(study):
            return version
        raise NotFoundError(f"there is no study {study!r}; store it first")

    async def _start_private(self, stack: contextlib.AsyncExitStack) -> tuple[str, str]:
        broker = stack.enter_context(Broker(self._settings))
        services = await in_thread(load_services, self._services)  # The broker starts meanwhile.
        url = await broker.url()
        # Here nobody listens for results that were not asked for, a failure would only repeat itself,
        # and nobody waits for the work once the client has gone. Nor can a service die without it.
        self._settings = self._settings.model_copy(
            update={"attempts": 1, "drain_s": 0, "ack_wait_s": _PRIVATE_ACK_WAIT_S}
        )
        await stack.enter_async_context(
            host(services, url, broker.token, self._settings, follow_events=False)
        )
        return url, broker.token


class GatewayClient(AsyncClient):
    """With the further calls that the gateway needs. They are not public, and may change."""

    _name = "gateway"

    @property
    def closed(self) -> bool:
        """For good. A connection that is merely lost comes back by itself."""
        return self._bus.connection.is_closed

    @property
    def connected(self) -> bool:
        return self._bus.connection.is_connected

    @property
    def event_log(self) -> EventLog:
        return EventLog(self._bus)

    @property
    def tracer_provider(self) -> TracerProvider:
        return provider_for(self._name, self._settings.trace_file)

    async def present(self, study: str) -> StudyVersion:
        return await self._version(study)

    async def load(self, version: StudyVersion) -> Study:
        """Its tables, which others share and which must not be changed."""
        return await self._studies.load(version.version)

    async def put(self, source: Source) -> File:
        """Put a file in the store, for a request to name."""
        return await self._file(source)

    async def upload(
        self, sources: Sequence[SourceLike], name: str, options: ReadOptions
    ) -> messages.StoreStudy:
        """Put the files in the store, and return the request that would read them."""
        return await self._upload(sources, name, options)


def _blocking(
    method: Callable[Concatenate[AsyncClient, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate["Client", P], T]:
    @functools.wraps(method)
    def call(client: "Client", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return client._loop.run(method(client._inner, *args, **kwargs))

    return call


class Client:
    """The same, with calls that block. It has a thread of its own, so it also works inside a notebook."""

    def __init__(
        self,
        server: str | None = None,
        *,
        token: str | None = None,
        services: Sequence[str] | None = None,
        on_job: OnChange | None = None,
    ) -> None:
        self._inner = AsyncClient(server, token=token, services=services, on_job=on_job)
        self._loop = LoopThread()
        try:
            self._loop.enter(self._inner)
        except BaseException:
            self._loop.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Disconnect, and stop a private platform. One that is left open stops when Python does."""
        self._loop.close()

    def ask(
        self, kind: JobKind[Any, ResultT], study: StudyVersion | str | None, /, **fields: object
    ) -> ResultT:
        """Any analysis, with the fields of its request. None takes the default, and `rules` the study's."""
        return self._loop.run(self._inner.ask(kind, study, **fields))

    store = _blocking(AsyncClient.store)
    capacity = _blocking(AsyncClient.capacity)
    explain = _blocking(AsyncClient.explain)
    sections = _blocking(AsyncClient.sections)
    vary = _blocking(AsyncClient.vary)
    with_timetable = _blocking(AsyncClient.with_timetable)
    fetch = _blocking(AsyncClient.fetch)
    add_paths = _blocking(AsyncClient.add_paths)
    export = _blocking(AsyncClient.export)
    studies = _blocking(AsyncClient.studies)
    versions = _blocking(AsyncClient.versions)
    plugins = _blocking(AsyncClient.plugins)


@contextlib.contextmanager
def _arguments() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise InputError(Fault(cause=_cause(each)) for each in error.errors()) from None


def _cause(error: Mapping[str, Any]) -> str:
    if error["loc"] and error["type"] != "missing":
        return f"{error['loc'][0]} {error['input']!r:.60}: {error['msg']}"
    return f"{error['loc'][0]} is needed" if error["loc"] else str(error["msg"]).removeprefix("Value error, ")
