"""Taking messages from a stream: at least once, with retries, and a dead letter when those run out."""

import asyncio
import contextlib
import logging
from abc import ABC, abstractmethod

import nats.errors
from nats.aio.msg import Msg
from nats.js import JetStreamContext, api
from opentelemetry.trace import SpanKind

from railcap.runtime import telemetry
from railcap.runtime.bus import Bus
from railcap.runtime.threads import end_tasks
from railcap_contracts import subjects
from railcap_contracts.jobs import DeadLetter

log = logging.getLogger(__name__)

_FETCH_S = 5
_CAUSE_CHARS = 2000


class Consumer(ABC):
    """Every copy of a service pulls from one durable consumer, and so they share its messages."""

    def __init__(self, bus: Bus, stream: str, subject: str, kind: str) -> None:
        self.bus, self._stream, self._subject, self._kind = bus, stream, subject, kind
        self._lanes: list[asyncio.Task[None]] = []
        self._in_hand: set[asyncio.Task[None]] = set()
        self._stopping = False

    @abstractmethod
    async def handle(self, message: Msg) -> None:
        """Raising has the message delivered again."""

    @abstractmethod
    async def give_up(self, message: Msg, cause: str) -> None:
        """The message has become a dead letter."""

    async def start(self, lanes: int) -> None:
        """Handle up to `lanes` messages at once."""
        name = f"{self.bus.name}-{self._kind}"
        # Deliveries are unlimited here and counted by us, since the server would drop the message silently.
        config = api.ConsumerConfig(
            durable_name=name,
            filter_subject=self._subject,
            ack_policy=api.AckPolicy.EXPLICIT,
            ack_wait=self.bus.settings.ack_wait_s,
        )
        await self.bus.js.add_consumer(self._stream, config)
        for _ in range(lanes):
            subscription = await self.bus.js.pull_subscribe_bind(name, self._stream)
            self._lanes.append(asyncio.create_task(self._pull(subscription)))

    async def stop(self) -> None:
        """Take no more, let the messages in hand finish for `drain_s`, and hand back those that do not."""
        self._stopping = True
        for lane in self._lanes:
            lane.cancel()
        if self._in_hand:
            await asyncio.wait(self._in_hand, timeout=self.bus.settings.drain_s)
        await end_tasks(*self._lanes, *self._in_hand)

    async def _pull(self, subscription: JetStreamContext.PullSubscription) -> None:
        try:
            while not self._stopping and not self.bus.connection.is_closed:
                try:
                    (message,) = await subscription.fetch(1, timeout=_FETCH_S)
                except (TimeoutError, nats.errors.Error) as error:
                    if not isinstance(error, TimeoutError) or not self.bus.connection.is_connected:
                        await asyncio.sleep(self.bus.settings.retry_wait_s)
                    continue
                task = asyncio.create_task(self._process(message))
                self._in_hand.add(task)
                task.add_done_callback(self._in_hand.discard)
                await asyncio.wait([task])
        finally:
            with contextlib.suppress(nats.errors.Error):
                await subscription.unsubscribe()

    async def _process(self, message: Msg) -> None:
        holding = asyncio.create_task(self._hold(message))
        try:
            await self._attempt(message)
        except asyncio.CancelledError:
            with contextlib.suppress(nats.errors.Error):
                await message.nak()
            raise
        except Exception:
            log.exception(
                "%s could not settle a %s message, which will come again", self.bus.name, self._kind
            )
        finally:
            holding.cancel()

    async def _attempt(self, message: Msg) -> None:
        settings, attempt = self.bus.settings, message.metadata.num_delivered
        if attempt > settings.attempts:
            await self._bury(message, attempt - 1, "the service stopped each time that it worked on this")
            return
        try:
            with self.bus.tracer.start_as_current_span(
                f"{self.bus.name} {self._kind}",
                telemetry.context_of(message.headers),
                SpanKind.CONSUMER,
                {"messaging.system": "nats", "messaging.destination.name": message.subject},
            ):
                await self.handle(message)
        except Exception as error:
            log.exception("%s failed on attempt %d at a %s message", self.bus.name, attempt, self._kind)
            if attempt < settings.attempts:
                await message.nak(delay=settings.retry_wait_s * 2 ** (attempt - 1))
            else:
                await self._bury(message, attempt, f"{type(error).__name__}: {error}"[:_CAUSE_CHARS])
        else:
            await message.ack()

    async def _hold(self, message: Msg) -> None:
        """Tell the broker that we are still at it, or it would give the message to another copy."""
        while True:
            await asyncio.sleep(self.bus.settings.ack_wait_s / 4)
            with contextlib.suppress(nats.errors.Error):
                await message.in_progress()

    async def _bury(self, message: Msg, attempts: int, cause: str) -> None:
        letter = DeadLetter(
            subject=message.subject,
            headers=message.headers or {},
            body=await self.bus.objects.put(message.data),
            attempts=attempts,
            cause=cause,
        )
        id = f"{self.bus.name}.{self._stream}.{message.metadata.sequence.stream}"
        await self.bus.publish(subjects.dead_letter(self.bus.name), "dead-letter", letter, id)
        await self.give_up(message, cause)
        await message.term()
