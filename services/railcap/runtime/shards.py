"""Splitting a job into shards, which every copy of a service takes from the work queue."""

import asyncio
import contextlib
import itertools
import uuid
from collections import deque
from collections.abc import AsyncIterator, Iterable
from datetime import UTC, datetime
from typing import Any

from railcap.runtime.bus import BrokerError, Bus, broker_errors
from railcap.runtime.jobs import SHARD, Jobs
from railcap.runtime.threads import in_thread
from railcap_contracts.errors import JobCancelledError, RailcapError, UnavailableError
from railcap_contracts.jobs import Job, JobKind, RequestT, ResultT

IN_FLIGHT = 32
"""Shards that are queued, running or waiting in the store to be taken, for one job."""


class ParentJobs(Jobs):
    """The jobs as one running job sees them. Its shards are its own, and nothing is kept of them."""

    def __init__(self, bus: Bus, parent: Job) -> None:
        super().__init__(bus)
        self._parent = parent
        self._shards: set[str] = set()
        self._dropped = False

    async def run_shards(
        self, kind: JobKind[RequestT, ResultT], requests: Iterable[RequestT]
    ) -> AsyncIterator[ResultT]:
        """The results in the order of the requests, one in memory at a time. Raises the first one's error."""
        if (kind.service, kind.name) == (self._parent.service, self._parent.kind):
            raise RailcapError(f"a {kind.name} job would fill the lanes that its own shards need")
        await self.service(kind.service)
        waiting, queued, builds = iter(requests), deque[Job](), set()
        while True:
            for request in itertools.islice(waiting, IN_FLIGHT - len(queued)):
                queued.append(await self._submit_shard(kind, request))
            if not queued:
                return
            shard = await self.wait(await self.get(queued.popleft().id))
            content = await self.result(shard)
            await self._forget(shard.id)
            builds.add(shard.build)
            if len(builds) > 1:
                raise UnavailableError(f"the copies of the {kind.service} service run different versions")
            yield await in_thread(kind.result.model_validate_json, content)

    async def drop_shards(self) -> None:
        """Cancel those whose results were not taken: a shard stops when its record is gone."""
        self._dropped = True
        with contextlib.suppress(BrokerError):
            await asyncio.gather(*map(self._forget, list(self._shards)))

    async def _submit_shard(self, kind: JobKind[RequestT, Any], request: RequestT) -> Job:
        if self._dropped:
            raise JobCancelledError(f"the {self._parent.kind} job was cancelled")
        self._bus.encode(request)  # Refuse what could not be queued.
        now = datetime.now(UTC)
        shard = Job(
            id=SHARD + uuid.uuid4().hex,
            service=kind.service,
            kind=kind.name,
            study=request.study,
            request={},
            submitted=now,
            updated=now,
        )
        self._shards.add(shard.id)
        with broker_errors():
            await self._records.replace(shard.id, shard, 0)
            await self._queue(shard, request)
        return shard

    async def _forget(self, id: str) -> None:
        with broker_errors():
            await self._records.erase(id)
            await self._bus.objects.erase(id)
        self._shards.discard(id)
