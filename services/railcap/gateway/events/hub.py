"""One reader of the event stream for all subscribers.

The hub keeps the present state and the latest events, and nothing for any one subscriber. Each is only a
place in the stream, so a slow one costs no memory and holds nobody up.
"""

import asyncio
import contextlib
import itertools
import json
import logging
from collections import deque
from collections.abc import AsyncIterator, Callable

from railcap.client import GatewayClient, StoredEvent
from railcap.gateway.events.frames import Frame, frame_of, own_frame
from railcap.gateway.events.present import Present
from railcap_contracts.errors import NotFoundError, RailcapError
from railcap_contracts.messages import StudyChanged

log = logging.getLogger(__name__)

RECENT_BYTES = 4 * 2**20
_RETRY_S = 0.5
_CATCH_UP_EVENTS = 2000


class Hub:
    def __init__(self, client: GatewayClient) -> None:
        self.client = client
        self.closed = False
        self._news = asyncio.Event()
        self._start_afresh()

    @contextlib.asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        reading = asyncio.create_task(self._read())
        try:
            yield
        finally:
            self.close()
            while reading.cancel():  # nats-py can swallow a cancel, in Python 3.11.
                await asyncio.wait([reading], timeout=1)

    def close(self) -> None:
        """End every subscription."""
        self.closed = True
        self._wake()

    async def until(self, condition: Callable[[], bool]) -> None:
        """Wait until the hub has read the stream and the condition holds, or until it is closed."""
        while not (self.closed or (self._caught_up and condition())):
            await self._news.wait()

    def recent(self, after: int, most: int) -> list[Frame]:
        """The events after a place that is not below `floor`."""
        newer = list(itertools.takewhile(lambda frame: frame.sequence > after, reversed(self._recent)))
        return newer[::-1][:most]

    async def present(self) -> tuple[list[Frame], int]:
        """The present state, and the place in the stream at which it holds."""
        # A service may have died between recording the end of a job and announcing it.
        for id, frame in list(self._present.jobs.items()):
            if await self._has_ended(id) and self._present.jobs.get(id) is frame:
                del self._present.jobs[id]
        return self._present.frames(), self.head

    def _start_afresh(self) -> None:
        self.head = 0
        """Everything up to here has been read."""
        self.floor = 0
        """Everything after this is among the recent events."""
        self._present, self._caught_up = Present(), False
        self._recent: deque[Frame] = deque()
        self._recent_bytes = 0

    async def _read(self) -> None:
        while True:
            try:
                await self._catch_up()
                async with contextlib.aclosing(self.client.event_log.follow(self.head)) as news:
                    async for events in news:
                        for event in events:
                            self._take(event)
                        self._wake()
            except RailcapError as error:
                log.debug("the gateway lost the event stream: %s", error)
                await asyncio.sleep(_RETRY_S)
            except Exception:
                log.exception("the gateway failed to read the event stream, and tries again")
                await asyncio.sleep(_RETRY_S)

    async def _catch_up(self) -> None:
        first, last = await self.client.event_log.bounds()
        if last < self.head or first > self.head + 1:  # It is another store, or has dropped unread events.
            self._start_afresh()
        while self.head < last:
            events, through = await self.client.event_log.read(self.head, _CATCH_UP_EVENTS)
            for event in events:
                self._take(event)
            self._skip_to(through)
        if not self._caught_up and first > 1:
            await self._recall_studies()
        self._caught_up = True
        self._wake()

    async def _recall_studies(self) -> None:
        """A study outlives its events."""
        for version in await self.client.studies():
            if not self._present.knows(version.study):
                self._present.take(own_frame(StudyChanged(**dict(version))), dict(version))

    def _take(self, event: StoredEvent) -> None:
        self._skip_to(event.sequence - 1)
        self.head = event.sequence
        if frame := readable_frame(event, self._present):
            self._recent.append(frame)
            self._recent_bytes += len(frame.json)
        while self._recent_bytes > RECENT_BYTES:
            oldest = self._recent.popleft()
            self._recent_bytes -= len(oldest.json)
            self.floor = max(self.floor, oldest.sequence)

    def _skip_to(self, sequence: int) -> None:
        """Past events that are gone. Whoever is behind them must ask the stream, and so learns of it."""
        if sequence > self.head:
            self.head = self.floor = sequence

    async def _has_ended(self, job: str) -> bool:
        try:
            return (await self.client.jobs.get(job)).finished
        except NotFoundError:
            return True

    def _wake(self) -> None:
        self._news.set()
        self._news = asyncio.Event()


def readable_frame(event: StoredEvent, present: Present | None = None) -> Frame | None:
    """None for what an outside publisher has garbled, which must not stop the stream."""
    try:
        data = json.loads(event.body)
        frame = frame_of(event.sequence, event.study, event.kind, event.headers, data)
        if present:
            present.take(frame, data)
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        log.warning("event %d is left out, as it cannot be read: %r", event.sequence, error)
        return None
    return frame
