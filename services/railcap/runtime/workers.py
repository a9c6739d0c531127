"""Running a service's handlers on the messages that are theirs."""

import asyncio
import contextlib
import logging
from typing import Any

from nats.aio.msg import Msg
from opentelemetry import trace

from railcap.runtime import stores
from railcap.runtime.bus import BrokerError
from railcap.runtime.consumer import Consumer
from railcap.runtime.service import Context, EventHandler, JobHandler, Work
from railcap.runtime.shards import ParentJobs, Shard
from railcap.runtime.threads import in_thread
from railcap_contracts import subjects
from railcap_contracts.errors import NotFoundError, Problem, RailcapError, UnavailableError
from railcap_contracts.faults import InputError
from railcap_contracts.jobs import Job, JobKind
from railcap_contracts.messages import Event

log = logging.getLogger(__name__)

_PROGRESS_S = 0.25


class JobWorker(Consumer):
    """Each kind of job has its own lanes, so a job that waits for another kind cannot block it."""

    def __init__(
        self, context: Context, kind: JobKind[Any, Any], handler: JobHandler[Any, Any], build: str
    ) -> None:
        super().__init__(context.bus, stores.QUEUE, subjects.job(kind.service, kind.name), kind.name)
        self._context, self._jobs = context, context.jobs
        self._job_kind, self._handler, self._build = kind, handler, build

    async def handle(self, message: Msg) -> None:
        if shard := Shard.of(message):
            await self._do_shard(message, shard)
        else:
            await self._do_job(message)

    async def _do_job(self, message: Msg) -> None:
        job, attempt = await self._job_of(message), message.metadata.num_delivered
        if job is None or (attempt == 1 and job.attempt > 0):  # It was queued twice.
            return
        job = await self._jobs.change(job, status="running", attempt=attempt, done=0, build=self._build)
        if job is None:
            return
        span = trace.get_current_span()
        span.set_attributes({"railcap.job": job.id, "railcap.study": job.study, "railcap.attempt": attempt})
        work = self._work_for(job)
        try:
            content = await self._supervise(message, work)
        except BrokerError:
            raise
        except (InputError, RailcapError) as error:
            problem = Problem.of(error)
            span.set_status(trace.StatusCode.ERROR, problem.kind)
            await self._jobs.fail(job, problem)
        else:
            if content:
                result, total = await self.bus.objects.put(content), work.steps[1]
                await self._jobs.change(job, status="done", result=result, done=total, total=total)

    async def _do_shard(self, message: Msg, shard: Shard) -> None:
        if not shard.is_wanted_by(parent := await self._jobs.get(shard.parent)):
            return
        job = parent.model_copy(update={"service": self._job_kind.service, "kind": self._job_kind.name})
        outcome: bytes | Problem | None
        try:
            outcome = await self._supervise(message, self._work_for(job), shard)
        except BrokerError:
            raise
        except (InputError, RailcapError) as error:
            outcome = Problem.of(error)
        if outcome:
            await shard.deliver(self.bus, outcome, self._build)

    async def give_up(self, message: Msg, cause: str) -> None:
        detail = f"the {self._job_kind.service} gave up on the {self._job_kind.name} job: {cause}"
        problem = Problem(kind=RailcapError.kind, detail=detail)
        with contextlib.suppress(NotFoundError):
            if shard := Shard.of(message):
                await shard.deliver(self.bus, problem, self._build)
            elif job := await self._job_of(message):
                await self._jobs.fail(job, problem)

    def _work_for(self, job: Job) -> Work:
        return Work(self.bus, ParentJobs(self.bus, job), self._context.studies, self._context.plugins, job)

    async def _job_of(self, message: Msg) -> Job | None:
        """None if the message is for an earlier run."""
        id, _, run = (message.headers or {}).get("ce-id", "").partition(".")
        job = await self._jobs.get(id)
        return job if str(job.run) == run else None

    async def _supervise(self, message: Msg, work: Work, shard: Shard | None = None) -> bytes | None:
        """Run the handler and pass on its progress. None if the job was ended by somebody else."""
        running, reported = asyncio.create_task(self._produce(message, work)), work.steps
        try:
            while not (await asyncio.wait([running], timeout=_PROGRESS_S))[0]:
                with contextlib.suppress(BrokerError):  # The broker may be back before the work is done.
                    if work.steps != reported and not shard:
                        reported = work.steps
                        await self._jobs.change(work.job, done=reported[0], total=reported[1])
                    stored = await self._jobs.get(work.job.id)
                    if (
                        stored.finished
                        or stored.run != work.job.run
                        or (shard and not shard.is_wanted_by(stored))
                    ):
                        return None
            return running.result()
        finally:
            work.abandoned = True
            running.cancel()
            await work.jobs.drop_shards()

    async def _produce(self, message: Msg, work: Work) -> bytes:
        result = await self._handler(self._job_kind.request.model_validate_json(message.data), work)
        text: str = await in_thread(result.model_dump_json)
        return text.encode()


class EventWorker(Consumer):
    """Starts from the first stored event, so it catches up on what happened while no copy ran."""

    def __init__(self, context: Context, event: type[Event], handler: EventHandler[Any]) -> None:
        super().__init__(context.bus, stores.EVENTS, subjects.event(event.kind), event.kind)
        self._context, self._event, self._handler = context, event, handler

    async def handle(self, message: Msg) -> None:
        event = self._event.model_validate_json(message.data)
        try:
            await self._handler(event, self._context)
        except UnavailableError:
            raise
        except (InputError, RailcapError) as error:
            log.warning("%s could not follow %s of %r: %s", self.bus.name, event.kind, event.study, error)

    async def give_up(self, message: Msg, cause: str) -> None:
        log.error("%s gave up on %s: %s", self.bus.name, message.subject, cause)
