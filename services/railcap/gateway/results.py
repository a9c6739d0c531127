"""Answering with a job's result, or with 202 while it is being computed."""

import asyncio
import contextlib
import gzip
import hashlib
from collections.abc import Callable, Coroutine, Hashable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from importlib.metadata import version
from typing import Any

from fastapi import Response
from starlette.datastructures import Headers

from railcap.gateway.headers import Preference, attachment, matches, takes_gzip
from railcap.gateway.problems import problems
from railcap.gateway.state import State
from railcap_contracts.jobs import Job, JobKind, RequestT, ResultT

FAILURE_STANDS = timedelta(seconds=5)
"""Long enough for everyone who polls to hear of it. Afterwards, asking again runs the job again."""
_RAILCAP_VERSION = version("railcap")
_WORTH_PACKING_BYTES = 1000
_TEXTUAL = ("json", "csv", "html", "css", "javascript")

ACCEPTED: dict[int | str, dict[str, Any]] = {
    202: {
        "model": Job,
        "description": "The job has not ended yet. Ask again, or follow the job.",
        "headers": {
            "Location": {"description": "The job.", "schema": {"type": "string"}},
            "Retry-After": {"description": "Seconds.", "schema": {"type": "integer"}},
        },
    }
}
UNCHANGED: dict[int | str, dict[str, Any]] = {304: {"description": "`If-None-Match` names this result."}}
ANSWERS = ACCEPTED | UNCHANGED | problems(404, 409, 422)
"""The `responses` of a route that answers with a result."""


class Pending(Exception):
    """Ends a request with 202, from however deep in a route."""

    def __init__(self, job: Job) -> None:
        self.job = job


async def answer_pending(_: object, pending: Exception) -> Response:
    assert isinstance(pending, Pending)
    headers = {"Location": f"/api/v1/jobs/{pending.job.id}", "Retry-After": "1", "Cache-Control": "no-store"}
    return Response(pending.job.model_dump_json(), 202, headers, "application/json")


@dataclass(frozen=True)
class ResultDesk:
    """One request's access to results. Its calls raise `Pending`, or the error that the job ended with."""

    state: State
    headers: Headers
    preference: Preference

    async def done(self, kind: JobKind[RequestT, Any], request: RequestT) -> Job:
        """The job for this request, shared with all who ask the same, once it has its result."""
        jobs, asked = self.state.client.jobs, f"{kind.service}.{kind.name}{request.model_dump_json()}"
        if kind.cached and (job := self.state.just_done.get(asked)):
            return job
        job = await jobs.find(kind, request)
        if job is None or not self._failure_stands(job):
            job = await jobs.submit(kind, request)
        self.state.just_done[asked] = job = await self.wait(job)
        return job

    async def wait(self, job: Job, *, to_the_end: bool = False) -> Job:
        """Waits as long as the caller prefers. Without a preference: briefly, or to the end."""
        default_s = None if to_the_end else self.state.options.result_wait_s
        jobs = self.state.client.jobs
        if not job.finished:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(self.preference.patience_s(default_s)):
                    job = await jobs.wait(job)
        if not job.finished:
            self.state.promised[job.id] = job.run
            raise Pending(await jobs.get(job.id))
        self.state.promised.pop(job.id, None)
        if job.status != "done":
            await jobs.result(job)  # Raises its error.
        return job

    async def value(self, kind: JobKind[RequestT, ResultT], request: RequestT) -> ResultT:
        content = await self.content(await self.done(kind, request))
        return await asyncio.to_thread(kind.result.model_validate_json, content)

    async def content(self, job: Job) -> bytes:
        """A done job's result, as JSON."""
        return await self.state.bodies.get(job.result, lambda: self.state.client.jobs.result(job))

    async def stored(self, job: Job) -> Response:
        """A done job's JSON, byte for byte."""
        return await self.respond(job.result, lambda: self.state.client.jobs.result(job))

    async def derived(
        self,
        job: Job,
        variant: Hashable,
        write: Callable[[bytes], bytes],
        media_type: str = "application/json",
        file_name: str | None = None,
    ) -> Response:
        """What `write` makes, in a thread, of a done job's JSON. `variant` tells one writer from another."""

        async def make() -> bytes:
            return await asyncio.to_thread(write, await self.content(job))

        return await self.respond((job.result, variant), make, media_type, file_name)

    async def respond(
        self,
        key: Hashable,
        make: Callable[[], Coroutine[Any, Any, bytes]],
        media_type: str = "application/json",
        file_name: str | None = None,
    ) -> Response:
        """A body that follows from `key` alone, and so is made once, packed once, and has an ETag."""
        # Weak, since it stands for the packed body too.
        etag = f'W/"{hashlib.sha256(repr((key, _RAILCAP_VERSION)).encode()).hexdigest()[:32]}"'
        headers = {"ETag": etag, "Cache-Control": "no-cache", "Vary": "Accept, Accept-Encoding"}
        if matches(self.headers.get("if-none-match", ""), etag):
            return Response(status_code=304, headers=headers)
        if file_name:
            headers["Content-Disposition"] = attachment(file_name)
        body = await self.state.bodies.get(key, make)
        worth_packing = media_type.endswith(_TEXTUAL) and len(body) > _WORTH_PACKING_BYTES
        if worth_packing and takes_gzip(self.headers.get("accept-encoding", "")):
            headers["Content-Encoding"] = "gzip"
            packed = await self.state.bodies.get((key, "gzip"), lambda: asyncio.to_thread(_pack, body))
            return Response(packed, headers=headers, media_type=media_type)
        return Response(body, headers=headers, media_type=media_type)

    def _failure_stands(self, job: Job) -> bool:
        """Submitting would start it afresh, and whoever polls a job that fails would get 202 for ever."""
        if job.status not in ("failed", "cancelled"):
            return False
        awaited = job.status == "failed" and self.state.promised.get(job.id) == job.run
        return awaited or datetime.now(UTC) - job.updated < FAILURE_STANDS


def _pack(body: bytes) -> bytes:
    return gzip.compress(body, compresslevel=5, mtime=0)
