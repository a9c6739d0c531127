"""Everything that the platform keeps. It all lives in JetStream, so any service can be killed."""

import asyncio
import base64
import contextlib
import hashlib
import io
from collections.abc import Awaitable
from typing import Generic, TypeVar

from nats.js import JetStreamContext, api, errors
from nats.js.kv import KeyValue
from nats.js.object_store import ObjectStore

from railcap_contracts import subjects
from railcap_contracts.base import Contract
from railcap_contracts.errors import NotFoundError, RailcapError
from railcap_contracts.results import Blob

FORMAT = 1
"""The layout of what is stored. Raise it when an older railcap would misread the store."""

QUEUE, EVENTS, DEAD_LETTERS = "railcap-queue", "railcap-events", "railcap-dead-letters"
SHARDS = "railcap-shards"
META, JOBS, VERSIONS, OBJECTS = "railcap-meta", "railcap-jobs", "railcap-versions", "railcap-objects"

_CHUNK_BYTES = 512 * 1024
_STREAM_EXISTS = 10058
_STALL_S = 10
_SHARD_AGE_S = 24 * 3600

RecordT = TypeVar("RecordT", bound=Contract)


async def prepare(js: JetStreamContext) -> None:
    """Make the streams and buckets of a new store, and refuse one that a later railcap wrote."""
    with contextlib.suppress(errors.NotFoundError):
        found = int((await (await js.key_value(META)).get("format")).value or b"0")
        if found > FORMAT:
            raise RailcapError(f"the store has format {found}, and this railcap reads {FORMAT}: upgrade it")
        return
    creations = (
        js.add_stream(name=QUEUE, subjects=[subjects.ALL_JOBS], retention=api.RetentionPolicy.WORK_QUEUE),
        js.add_stream(name=EVENTS, subjects=[subjects.ALL_EVENTS]),
        js.add_stream(name=DEAD_LETTERS, subjects=[subjects.ALL_DEAD_LETTERS]),
        js.create_object_store(OBJECTS),
        *(js.create_key_value(bucket=bucket) for bucket in (JOBS, VERSIONS, META)),
    )
    await asyncio.gather(*map(_unless_made, creations))
    await (await js.key_value(META)).put("format", b"%d" % FORMAT)


async def prepare_shards(js: JetStreamContext) -> None:
    """Also in a store that was made without this stream. What a killed job leaves on it expires."""
    await _unless_made(js.add_stream(name=SHARDS, subjects=[subjects.ALL_SHARDS], max_age=_SHARD_AGE_S))


async def _unless_made(creation: Awaitable[object]) -> None:
    """An operator may have made the stream beforehand, with limits or replicas of their own."""
    try:
        await creation
    except errors.APIError as error:
        if error.err_code != _STREAM_EXISTS:
            raise


def blob_of(content: bytes) -> Blob:
    return Blob(sha256=hashlib.sha256(content).hexdigest(), size=len(content))


class Objects:
    """Bytes of any size. A name always means the same content, so nothing is written twice."""

    def __init__(self, js: JetStreamContext, store: ObjectStore) -> None:
        self._js, self._store = js, store

    async def put(self, content: bytes) -> Blob:
        blob = blob_of(content)
        await self.put_named(blob.sha256, content)
        return blob

    async def get(self, blob: Blob) -> bytes:
        return await self.get_named(blob.sha256)

    async def put_named(self, name: str, content: bytes) -> None:
        try:
            await self._store.get_info(name)
        except errors.NotFoundError:
            options = api.ObjectMetaOptions(max_chunk_size=_CHUNK_BYTES)
            await self._store.put(name, content, api.ObjectMeta(name=name, options=options))

    async def erase(self, name: str) -> None:
        """Only for what nobody else can name. No marker is left, as deleting would leave one."""
        with contextlib.suppress(errors.NotFoundError):
            info = await self._store.get_info(name)
            key = base64.urlsafe_b64encode(name.encode()).decode()
            for subject in (f"M.{key}", f"C.{info.nuid}"):
                await self._js.purge_stream(f"OBJ_{OBJECTS}", subject=f"$O.{OBJECTS}.{subject}")

    async def get_named(self, name: str) -> bytes:
        # Without `writeinto`, the client takes time quadratic in the size.
        content = io.BytesIO()
        reading = asyncio.ensure_future(self._store.get(name, writeinto=content))
        try:
            # The client would wait for ever for chunks that are gone.
            received = -1
            while not reading.done() and content.tell() > received:
                received = content.tell()
                await asyncio.wait([reading], timeout=_STALL_S)
            if not reading.done():
                raise TimeoutError(f"reading the object {name} stalled")
            info = reading.result().info
        except errors.NotFoundError:
            raise NotFoundError(f"the store holds no object {name}") from None
        finally:
            reading.cancel()
        if content.tell() != info.size:
            raise TimeoutError(f"reading the object {name} was cut short")
        return content.getvalue()


class Records(Generic[RecordT]):
    """Small contracts by key. Each write names the revision it replaces, so rivals cannot undo each other."""

    def __init__(self, js: JetStreamContext, bucket: str, store: KeyValue, record: type[RecordT]) -> None:
        self._js, self._bucket, self._store, self._record = js, bucket, store, record

    async def last(self, keys: str) -> tuple[RecordT | None, int]:
        """The newest record whose key matches, and its revision, which is 0 if there is none."""
        try:
            entry = await self._js.get_last_msg(f"KV_{self._bucket}", f"$KV.{self._bucket}.{keys}")
        except errors.NotFoundError:
            return None, 0
        return self._record.model_validate_json(entry.data) if entry.data else None, entry.seq or 0

    async def replace(self, key: str, record: RecordT, revision: int) -> bool:
        """False if somebody else wrote first."""
        try:
            await self._store.update(key, record.model_dump_json().encode(), last=revision)
        except errors.KeyWrongLastSequenceError:
            return False
        return True

    async def all(self, keys: str = ">") -> list[RecordT]:
        """Those whose keys match, in the order that they were last written."""
        watcher = await self._store.watch(keys, ignore_deletes=True, inactive_threshold=_STALL_S)
        found = {}
        try:
            entry = await watcher.updates(timeout=_STALL_S)
            # The client takes records that are still on their way for none at all.
            if entry is None and (await self.last(keys))[0] is not None:
                entry = await watcher.updates(timeout=_STALL_S)
            while entry:
                found[entry.key] = self._record.model_validate_json(entry.value)
                entry = await watcher.updates(timeout=_STALL_S) if entry.delta else None
        finally:
            await watcher.stop()
        # Left to expire, a thousand consumers would stand in the way of the next reader.
        assert watcher._sub
        with contextlib.suppress(errors.NotFoundError):
            await self._js.delete_consumer(f"KV_{self._bucket}", watcher._sub._consumer)
        return list(found.values())
