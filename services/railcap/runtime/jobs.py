"""Asking for work and following it. A job's record is its state, and the cache of its result."""

import asyncio
import contextlib
import hashlib
import time
import uuid
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

import nats.errors
from nats.aio.msg import Msg
from opentelemetry.trace import SpanKind

from railcap.runtime.bus import Bus, broker_errors
from railcap.runtime.threads import in_thread
from railcap_contracts import subjects
from railcap_contracts.errors import JobCancelledError, NotFoundError, Problem, UnavailableError
from railcap_contracts.jobs import Job, JobKind, RequestT, ResultT, ServiceInfo
from railcap_contracts.messages import JobChanged

OnChange = Callable[[Job], None]

_POLL_S = 0.5
_PING_S = 5
_BRIEF_FAULTS, _BRIEF_CHARS = 20, 2000


class Jobs:
    def __init__(self, bus: Bus) -> None:
        self._bus, self._records = bus, bus.job_records

    async def run(
        self, kind: JobKind[RequestT, ResultT], request: RequestT, on_change: OnChange | None = None
    ) -> ResultT:
        """Submit, wait, and return the result or raise the job's error."""
        with self._bus.tracer.start_as_current_span(f"ask {kind.name}", kind=SpanKind.PRODUCER):
            job = await self.wait(await self.submit(kind, request), on_change)
            return await in_thread(kind.result.model_validate_json, await self.result(job))

    async def submit(self, kind: JobKind[RequestT, Any], request: RequestT) -> Job:
        """Queue a job, unless an equal one is under way or has a result that still holds."""
        id = self._id_of(kind, request)
        with broker_errors():
            job = await self._claim(id, kind, request)
            # Also for an older job, in case whoever recorded it died before this line.
            if job.status == "queued" and job.attempt == 0:
                subject = subjects.job(kind.service, kind.name, request.study)
                await self._bus.publish(subject, kind.name, request, f"{id}.{job.run}", request.study)
        return job

    async def find(self, kind: JobKind[RequestT, Any], request: RequestT) -> Job | None:
        """The job of an equal request, however it ended. Nothing is queued."""
        with broker_errors():
            return (await self._records.last(self._id_of(kind, request)))[0]

    async def get(self, id: str) -> Job:
        with broker_errors():
            job, _ = await self._records.last(subjects.encode(id[:100]))
        if job is None:
            raise NotFoundError(f"there is no job {id!r}")
        return job

    async def all(self, study: str | None = None) -> list[Job]:
        """Newest first."""
        with broker_errors():
            jobs = [job for job in await self._records.all() if study in (None, job.study)]
        return sorted(jobs, key=lambda job: job.submitted, reverse=True)

    async def cancel(self, id: str) -> Job:
        """Cancel it for all who wait for it. A job that has ended stays as it is."""
        return await self.change(await self.get(id), status="cancelled") or await self.get(id)

    async def wait(self, job: Job, on_change: OnChange | None = None) -> Job:
        """The job once it has ended. It fails if its service is gone for longer than `service_wait_s`."""
        if job.finished:
            return job
        stirred = asyncio.Event()

        async def stir(_: Msg) -> None:
            stirred.set()

        with broker_errors():
            # Events only cut the wait short. The record is the truth, so a lost event does no harm.
            news = await self._bus.connection.subscribe(subjects.event(JobChanged.kind, job.study), cb=stir)
        try:
            while True:
                stirred.clear()
                job, before = await self.get(job.id), job
                if on_change and job != before:
                    on_change(job)
                if job.finished:
                    return job
                try:
                    async with asyncio.timeout(_POLL_S):
                        await stirred.wait()
                except TimeoutError:
                    await self._fail_if_unserved(job)
        finally:
            with contextlib.suppress(nats.errors.Error):
                await news.unsubscribe()

    async def result(self, job: Job) -> bytes:
        """An ended job's result as JSON. Raises the error that it ended with."""
        if job.status == "cancelled":
            raise JobCancelledError(f"the {job.kind} job was cancelled")
        if job.result is None:
            raise NotFoundError(f"the {job.kind} job has no result yet")
        with broker_errors():
            content = await self._bus.objects.get(job.result)
        if job.status == "failed":
            raise Problem.model_validate_json(content).error()
        return content

    async def service(self, name: str, wait_s: float | None = None) -> ServiceInfo:
        """What a running copy of a service says of itself. Waits a while for one that is starting."""
        deadline = time.monotonic() + (self._bus.settings.service_wait_s if wait_s is None else wait_s)
        while True:
            with (
                broker_errors(),
                contextlib.suppress(nats.errors.NoRespondersError, nats.errors.TimeoutError),
            ):
                reply = await self._bus.connection.request(subjects.ping(name), timeout=_PING_S)
                return ServiceInfo.model_validate_json(reply.data)
            if not self._bus.connection.is_connected and time.monotonic() >= deadline:
                raise UnavailableError("the connection to the broker is lost")
            if time.monotonic() >= deadline:
                raise UnavailableError(f"no {name} service answers; start one with `railcap service {name}`")
            await asyncio.sleep(0.1)

    async def change(self, job: Job, **changes: object) -> Job | None:
        """Record a change, or return None if this run of the job has ended."""
        with broker_errors():
            while True:
                stored, revision = await self._records.last(job.id)
                if stored is None or stored.finished or stored.run != job.run:
                    return None
                changed = stored.model_copy(update={**changes, "updated": datetime.now(UTC)})
                if await self._record(changed, revision):
                    return changed

    async def fail(self, job: Job, problem: Problem) -> None:
        with broker_errors():
            whole = await self._bus.objects.put(problem.model_dump_json().encode())
        faults = [f for f in problem.faults[:_BRIEF_FAULTS] if len(str(f)) <= _BRIEF_CHARS]
        brief = Problem(kind=problem.kind, detail=problem.detail[:_BRIEF_CHARS], faults=tuple(faults))
        await self.change(job, status="failed", problem=brief, result=whole)

    def _id_of(self, kind: JobKind[RequestT, Any], request: RequestT) -> str:
        asked = f"{kind.service}.{kind.name}".encode() + self._bus.encode(request)
        return hashlib.sha256(asked).hexdigest()[:32] if kind.cached else uuid.uuid4().hex

    async def _claim(self, id: str, kind: JobKind[RequestT, Any], request: RequestT) -> Job:
        while True:
            known, revision = await self._records.last(id)
            if known and known.status == "done" and await self._still_holds(known):
                return known
            await self.service(kind.service)
            if known and not known.finished:
                return known
            now = datetime.now(UTC)
            job = Job(
                id=id,
                service=kind.service,
                kind=kind.name,
                study=request.study,
                request=request.model_dump(mode="json"),
                run=known.run + 1 if known else 1,
                submitted=now,
                updated=now,
            )
            self._bus.encode(JobChanged(study=job.study, job=job))  # Refuse what could not be recorded.
            if await self._record(job, revision):
                return job

    async def _still_holds(self, job: Job) -> bool:
        """A result holds until its service runs another version of railcap, a plugin or a rule set."""
        try:
            return (await self.service(job.service, wait_s=0)).build == job.build
        except UnavailableError:
            return True

    async def _record(self, job: Job, revision: int) -> bool:
        if written := await self._records.replace(job.id, job, revision):
            await self._bus.announce(JobChanged(study=job.study, job=job))
        return written

    async def _fail_if_unserved(self, job: Job) -> None:
        try:
            await self.service(job.service)
        except UnavailableError as error:
            if not self._bus.connection.is_connected:
                raise
            await self.fail(job, Problem.of(error))
