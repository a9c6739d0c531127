"""One connection to NATS, and messages with their headers."""

import contextlib
import logging
import re
import uuid
from collections.abc import AsyncIterator, Iterator
from dataclasses import dataclass

import nats.errors
from nats.aio.client import Client as Connection
from nats.js import JetStreamContext, api
from nats.js.errors import ServiceUnavailableError
from opentelemetry.trace import Tracer

from railcap.runtime import stores, telemetry
from railcap.runtime.settings import Settings
from railcap_contracts import subjects
from railcap_contracts.base import Contract
from railcap_contracts.envelope import cloud_event_headers
from railcap_contracts.errors import UnavailableError
from railcap_contracts.faults import InputError
from railcap_contracts.jobs import Job
from railcap_contracts.messages import EVENTS, Event
from railcap_contracts.results import StudyVersion

log = logging.getLogger(__name__)

_TIMEOUT_S = 15
_HEADER_ROOM_BYTES = 8192


class BrokerError(UnavailableError):
    """The broker did not answer, or refused."""


@contextlib.contextmanager
def broker_errors() -> Iterator[None]:
    """Callers get our typed errors, never those of the NATS client."""
    try:
        yield
    except (nats.errors.Error, TimeoutError) as error:
        raise BrokerError(f"the broker failed to answer: {str(error) or type(error).__name__}") from error


@dataclass(frozen=True)
class Delivery:
    """An event as a subscriber gets it."""

    sequence: int
    """Its place in the stream. Ask for what comes after it, and nothing is missed."""
    headers: dict[str, str]
    event: Event


@dataclass(frozen=True)
class Bus:
    name: str
    """Who is on it: a service, or `client`."""
    settings: Settings
    connection: Connection
    js: JetStreamContext
    tracer: Tracer
    objects: stores.Objects
    job_records: stores.Records[Job]
    version_records: stores.Records[StudyVersion]

    def encode(self, message: Contract) -> bytes:
        body = message.model_dump_json().encode()
        # The client leaves headers out of its own check, and the server then hangs up for good.
        if len(body) > (most := self.connection.max_payload - _HEADER_ROOM_BYTES):
            raise InputError(f"a {type(message).__name__} of {len(body)} bytes is over the limit of {most}")
        return body

    async def publish(self, subject: str, kind: str, message: Contract, id: str, study: str = "") -> None:
        """Returns once it is stored. A repeat of an id within two minutes is dropped."""
        headers = cloud_event_headers(id, kind, self.name, study) | telemetry.trace_headers()
        await self.js.publish(subject, self.encode(message), headers=headers | {"Nats-Msg-Id": id})

    async def announce(self, event: Event, once: str | None = None) -> None:
        """Publish an event. Those with the same kind, study and `once` are one event."""
        subject = subjects.event(event.kind, event.study)
        id = uuid.uuid4() if once is None else uuid.uuid5(uuid.NAMESPACE_URL, f"{subject}/{once}")
        await self.publish(subject, event.kind, event, str(id), event.study)

    async def events(
        self, study: str | None = None, kind: str | None = None, after: int = 0
    ) -> AsyncIterator[Delivery]:
        """The stored events after a sequence number, and then each new one. Unknown kinds are skipped."""
        types = {known.kind: known for known in EVENTS}
        start = api.ConsumerConfig(
            deliver_policy=api.DeliverPolicy.BY_START_SEQUENCE, opt_start_seq=after + 1
        )
        with broker_errors():
            subscription = await self.js.subscribe(
                subjects.event(kind, study), stream=stores.EVENTS, config=start, ordered_consumer=True
            )
        try:
            async for message in subscription.messages:
                if known := types.get(message.subject.rpartition(".")[2]):
                    event = known.model_validate_json(message.data)
                    yield Delivery(message.metadata.sequence.stream, message.headers or {}, event)
        finally:
            with contextlib.suppress(nats.errors.Error):
                await subscription.unsubscribe()


@contextlib.asynccontextmanager
async def open_bus(url: str, token: str | None, name: str, settings: Settings) -> AsyncIterator[Bus]:
    """`url` may name several servers of a cluster, with commas between."""
    tracer = telemetry.tracer_for(name, settings.trace_file)
    connection = await _connect(url, token, name)
    try:
        js = connection.jetstream(timeout=_TIMEOUT_S)
        with broker_errors():
            try:
                await stores.prepare(js)
            except ServiceUnavailableError:
                raise UnavailableError(f"the broker at {without_secrets(url)} has no JetStream") from None
            objects = stores.Objects(js, await js.object_store(stores.OBJECTS))
            jobs = stores.Records(js, stores.JOBS, await js.key_value(stores.JOBS), Job)
            versions = stores.Records(js, stores.VERSIONS, await js.key_value(stores.VERSIONS), StudyVersion)
        yield Bus(name, settings, connection, js, tracer, objects, jobs, versions)
    finally:
        with contextlib.suppress(OSError, nats.errors.Error):  # There may be nobody left to flush to.
            await connection.close()


def without_secrets(url: str) -> str:
    return re.sub(r"[^/,]*@", "", url)


async def _connect(url: str, token: str | None, name: str) -> Connection:
    cause = "no answer"

    async def note(error: Exception) -> None:
        nonlocal cause
        cause = str(error) or type(error).__name__
        # The server hangs up on a wrong token, sometimes before its reason has been read.
        if "authorization" in cause.lower() or isinstance(error, ConnectionResetError | BrokenPipeError):
            cause = f"it did not let us in ({cause}); is RAILCAP_BROKER_TOKEN right?"
        log.debug("%s: %s", name, cause)

    connection = Connection()
    servers = [server if "://" in server else f"nats://{server}" for server in url.split(",")]
    servers = [s if re.search(r":\d+/?$", s) else f"{s.rstrip('/')}:4222" for s in map(str.strip, servers)]
    try:
        await connection.connect(
            servers,
            token=token,
            name=f"railcap-{name}",
            error_cb=note,
            connect_timeout=5,
            max_reconnect_attempts=1,
            reconnect_time_wait=0,
        )
    except (nats.errors.Error, OSError, ValueError) as error:
        if not isinstance(error, nats.errors.NoServersError):
            await note(error)
        raise UnavailableError(f"cannot reach the broker at {without_secrets(url)}: {cause}") from None
    # A wrong address should fail at once, but a broker that was there is worth waiting for.
    connection.options.update(max_reconnect_attempts=-1, reconnect_time_wait=0.5)
    return connection
