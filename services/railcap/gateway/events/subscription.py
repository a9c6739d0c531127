"""One client's way through the event stream."""

import asyncio
from collections.abc import AsyncGenerator, Iterable
from dataclasses import dataclass

from railcap.gateway.events.frames import EventsMissed, Frame, own_frame
from railcap.gateway.events.hub import Hub, readable_frame
from railcap_contracts.errors import UnavailableError

_BATCH_EVENTS = 256
_RETRY_S = 0.5


@dataclass(frozen=True)
class Batch:
    frames: list[Frame]
    position: int | None = None
    """After the present state: the place in the stream at which it holds."""


@dataclass
class Subscription:
    hub: Hub
    study: str | None
    kinds: frozenset[str]
    """Empty for all."""
    after: int | None
    """The client has had everything up to here. None while it needs the present state."""

    async def batches(self) -> AsyncGenerator[Batch]:
        """Until the hub closes. The next batch is made only once the client has taken the last."""
        await self.hub.until(lambda: True)
        while not self.hub.closed:
            try:
                batch = await self._next()
            except UnavailableError:
                await asyncio.sleep(_RETRY_S)
                continue
            if batch.frames or batch.position is not None:
                yield batch
            await asyncio.sleep(0)  # Sending to a quick client never waits, and the others need a turn.
            await self.hub.until(lambda: self.after != self.hub.head)

    async def _next(self) -> Batch:
        if self.after is None:
            frames, self.after = await self.hub.present()
            return Batch(self._wanted(frames), self.after)
        if not self.hub.floor <= self.after <= self.hub.head:
            return await self._from_the_stream(self.after)
        frames = self.hub.recent(self.after, _BATCH_EVENTS)
        self.after = frames[-1].sequence if len(frames) == _BATCH_EVENTS else self.hub.head
        return Batch(self._wanted(frames))

    async def _from_the_stream(self, after: int) -> Batch:
        """For a client that is behind the hub's recent events, or ahead of the hub."""
        log = self.hub.client.event_log
        only_kind = min(self.kinds) if len(self.kinds) == 1 else None
        events, through = await log.read(after, _BATCH_EVENTS, self.study, only_kind)
        first, last = await log.bounds()  # After reading, since events may be dropped at any moment.
        if not first - 1 <= after <= last:
            self.after = None
            return Batch([own_frame(EventsMissed(after=after, first=first, last=last))])
        self.after = through
        if not events:
            await self.hub.until(lambda: self.hub.head >= through)
        return Batch(self._wanted(filter(None, map(readable_frame, events))))

    def _wanted(self, frames: Iterable[Frame]) -> list[Frame]:
        return [
            frame
            for frame in frames
            if self.study in (None, frame.study) and (not self.kinds or frame.kind in self.kinds)
        ]
