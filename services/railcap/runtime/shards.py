"""Splitting a job into shards, which every copy of a service takes from the work queue.

A shard has no record: it is wanted for as long as its parent runs. Its outcome is one message on a stream.
"""

import asyncio
import contextlib
import itertools
import uuid
from collections import deque
from collections.abc import AsyncIterator, Iterable
from dataclasses import astuple, dataclass
from typing import Self

import nats.errors
from nats.aio.msg import Msg
from nats.aio.subscription import Subscription
from nats.js.errors import NotFoundError as NoMessageError

from railcap.runtime import stores
from railcap.runtime.bus import BrokerError, Bus, broker_errors
from railcap.runtime.jobs import Jobs
from railcap.runtime.threads import in_thread
from railcap_contracts import subjects
from railcap_contracts.errors import JobCancelledError, Problem, RailcapError, UnavailableError
from railcap_contracts.jobs import Job, JobKind, RequestT, ResultT

IN_FLIGHT = 32
"""Shards that are queued, running or waiting to be taken, for one job."""
_INLINE_BYTES = 256 * 1024
"""A larger outcome waits in the object store, and not in the parent's memory."""
_POLL_S = 1

_Outcome = tuple[dict[str, str], bytes]


@dataclass(frozen=True)
class Shard:
    """Its message's id is these fields, with dots between."""

    parent: str
    run: str
    attempt: str
    batch: str
    number: str

    @classmethod
    def of(cls, message: Msg) -> Self | None:
        """None for the message of a whole job."""
        parts = (message.headers or {}).get("ce-id", "").split(".")
        return cls(*parts) if len(parts) == 5 else None

    @property
    def subject(self) -> str:
        return subjects.shard(self.batch, self.number)

    @property
    def object_name(self) -> str:
        return f"shard-{self.batch}-{self.number}"

    def is_wanted_by(self, parent: Job) -> bool:
        return not parent.finished and (str(parent.run), str(parent.attempt)) == (self.run, self.attempt)

    async def deliver(self, bus: Bus, outcome: bytes | Problem, build: str) -> None:
        failed = isinstance(outcome, Problem)
        content = outcome.model_dump_json().encode() if isinstance(outcome, Problem) else outcome
        apart = len(content) > min(_INLINE_BYTES, bus.connection.max_payload // 2)
        headers = {"status": "failed" if failed else "done", "build": build}
        with broker_errors():
            if apart:
                await bus.objects.put_named(self.object_name, content)
            await bus.js.publish(self.subject, b"" if apart else content, headers=headers)
            if apart and not self.is_wanted_by(await Jobs(bus).get(self.parent)):
                await bus.objects.erase(self.object_name)


class ParentJobs(Jobs):
    """The jobs as one running job sees them. Its shards are its own, and nothing is kept of them."""

    def __init__(self, bus: Bus, parent: Job) -> None:
        super().__init__(bus)
        self._parent = parent
        self._batches: list[_Batch] = []
        self._dropped = False

    async def run_shards(
        self, kind: JobKind[RequestT, ResultT], requests: Iterable[RequestT]
    ) -> AsyncIterator[ResultT]:
        """The results in the order of the requests, and so the first error in that order."""
        parent, waiting, builds = self._parent, enumerate(requests), set()
        if (kind.service, kind.name) == (parent.service, parent.kind):
            raise RailcapError(f"a {kind.name} job would fill the lanes that its own shards need")
        await self.service(kind.service)
        self._batches.append(batch := _Batch(self._bus))
        with broker_errors():
            await batch.listen()
            while not self._dropped:
                for number, request in itertools.islice(waiting, IN_FLIGHT - len(batch.queued)):
                    shard = Shard(parent.id, str(parent.run), str(parent.attempt), batch.id, str(number))
                    batch.queued.append(shard)
                    subject, id = (
                        subjects.job(kind.service, kind.name, request.study),
                        ".".join(astuple(shard)),
                    )
                    await self._bus.publish(subject, kind.name, request, id, request.study)
                if not batch.queued:
                    await batch.close()
                    return
                while (outcome := await batch.take()) is None:
                    await self.service(kind.service)
                headers, content = outcome
                if headers["status"] == "failed":
                    raise Problem.model_validate_json(content).error()
                builds.add(headers["build"])
                if len(builds) > 1:
                    raise UnavailableError(f"the copies of the {kind.service} service run different versions")
                yield await in_thread(kind.result.model_validate_json, content)
        raise JobCancelledError(f"the {parent.kind} job was cancelled")

    async def drop_shards(self) -> None:
        """Throw away the outcomes that were not taken."""
        self._dropped = True
        with contextlib.suppress(BrokerError), broker_errors():
            for batch in self._batches:
                await batch.close()


class _Batch:
    """The outcomes of one call's shards."""

    def __init__(self, bus: Bus) -> None:
        self.id, self.queued = uuid.uuid4().hex, deque[Shard]()
        self._bus, self._news = bus, asyncio.Event()
        self._heard: dict[str, _Outcome] = {}
        self._subscription: Subscription | None = None

    async def listen(self) -> None:
        async def hear(message: Msg) -> None:
            self._heard[message.subject] = message.headers or {}, message.data
            self._news.set()

        self._subscription = await self._bus.connection.subscribe(subjects.shard(self.id), cb=hear)

    async def take(self) -> _Outcome | None:
        """That of the first shard, or None if it does not come within a while."""
        shard = self.queued[0]
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_POLL_S):
                while shard.subject not in self._heard:
                    self._news.clear()
                    await self._news.wait()
        if (outcome := self._heard.pop(shard.subject, None) or await self._stored(shard)) is None:
            return None
        headers, content = outcome
        if not content:
            content = await self._bus.objects.get_named(shard.object_name)
            await self._bus.objects.erase(shard.object_name)
        self.queued.popleft()
        return headers, content

    async def close(self) -> None:
        if subscription := self._subscription:
            self._subscription = None
            with contextlib.suppress(nats.errors.Error):
                await subscription.unsubscribe()
            await asyncio.gather(*(self._bus.objects.erase(shard.object_name) for shard in self.queued))
            await self._bus.js.purge_stream(stores.SHARDS, subject=subjects.shard(self.id))

    async def _stored(self, shard: Shard) -> _Outcome | None:
        """Listening only cuts the wait short. The stream is the truth, so a lost connection does no harm."""
        try:
            message = await self._bus.js.get_last_msg(stores.SHARDS, shard.subject)
        except NoMessageError:
            return None
        return message.headers or {}, message.data or b""
