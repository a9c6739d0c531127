"""The stored events as they were published, for passing on: nothing is parsed, and no kind is skipped."""

import asyncio
import contextlib
from collections.abc import AsyncGenerator
from dataclasses import dataclass

import nats.errors
from nats.aio.msg import Msg
from nats.js import api

from railcap.runtime import stores
from railcap.runtime.bus import Bus, broker_errors
from railcap_contracts import subjects

_QUIET_S = 1
_ABANDONED_S = 10


@dataclass(frozen=True, slots=True)
class StoredEvent:
    sequence: int
    study: str
    kind: str
    headers: dict[str, str]
    body: bytes


class EventLog:
    def __init__(self, bus: Bus) -> None:
        self._js = bus.js

    async def bounds(self) -> tuple[int, int]:
        """The first and last sequence numbers held. In an empty stream, the first is after the last."""
        with broker_errors():
            state = (await self._js.stream_info(stores.EVENTS)).state
        return max(state.first_seq, 1), state.last_seq

    async def read(
        self, after: int, most: int, study: str | None = None, kind: str | None = None
    ) -> tuple[list[StoredEvent], int]:
        """A page of events, and the sequence number up to which there are no others."""
        _, last = await self.bounds()
        if after >= last:
            return [], after
        config = _starting_after(after)
        config.filter_subject = subjects.event(kind, study) if study or kind else subjects.ALL_EVENTS
        messages: list[Msg] = []
        with broker_errors():
            consumer = await self._js.add_consumer(stores.EVENTS, config)
            if pending := consumer.num_pending or 0:
                pull = await self._js.pull_subscribe_bind(consumer.name, stores.EVENTS)
                try:
                    messages = await pull.fetch(min(most, pending))
                finally:
                    await pull.unsubscribe()
            await self._js.delete_consumer(stores.EVENTS, consumer.name)
        events = [_stored(message) for message in messages]
        reached = events[-1].sequence if events else after
        return events, reached if len(events) < pending else max(reached, last)

    async def follow(self, after: int) -> AsyncGenerator[list[StoredEvent]]:
        """New events, all that have come at each turn, so that a busy event loop does not fall behind.

        Ends if the stream moves on without us, as it does when the broker restarts.
        """
        arrived: list[StoredEvent] = []
        stirred = asyncio.Event()

        async def take(message: Msg) -> None:
            nonlocal after
            if message.metadata.sequence.stream > after:
                arrived.append(_stored(message))
                after = arrived[-1].sequence
                stirred.set()

        with broker_errors():
            subscription = await self._js.subscribe(
                subjects.ALL_EVENTS,
                cb=take,
                stream=stores.EVENTS,
                config=_starting_after(after),
                ordered_consumer=True,
            )
        try:
            while True:
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(_QUIET_S):
                        await stirred.wait()
                if not arrived:
                    _, last = await self.bounds()
                    if last != after and not arrived:
                        return
                events, arrived = arrived, []
                stirred.clear()
                if events:
                    yield events
        finally:
            with contextlib.suppress(nats.errors.Error):
                await subscription.unsubscribe()


def _starting_after(sequence: int) -> api.ConsumerConfig:
    return api.ConsumerConfig(
        deliver_policy=api.DeliverPolicy.BY_START_SEQUENCE,
        opt_start_seq=sequence + 1,
        ack_policy=api.AckPolicy.NONE,
        mem_storage=True,
        num_replicas=1,
        inactive_threshold=_ABANDONED_S,
    )


def _stored(message: Msg) -> StoredEvent:
    *_, study, kind = message.subject.split(".")
    with contextlib.suppress(UnicodeDecodeError):  # An outside publisher has not escaped it as we do.
        study = subjects.decode(study)
    return StoredEvent(message.metadata.sequence.stream, study, kind, message.headers or {}, message.data)
