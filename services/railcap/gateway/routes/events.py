"""The event stream, as server-sent events and over a WebSocket."""

import asyncio
import contextlib
from collections.abc import AsyncGenerator, AsyncIterator
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Header, Query, Response, WebSocket, WebSocketDisconnect, status
from sse_starlette import EventSourceResponse

from railcap.gateway.dependencies import Shared
from railcap.gateway.events.frames import CloudEvent
from railcap.gateway.events.subscription import Batch, Subscription
from railcap.gateway.problems import problems
from railcap_contracts.faults import InputError
from railcap_contracts.messages import EVENTS

router = APIRouter(prefix="/api/v1/events", tags=["events"])

SUBPROTOCOL = "cloudevents.json"
_RECONNECT_MS = 1000
_MOST_SEQUENCE = 2**63
_STREAM: dict[int | str, dict[str, Any]] = {
    200: {
        "description": f"Without end. `id` is the sequence number, and `data` a `{CloudEvent.__name__}`.",
        "content": {"text/event-stream": {"schema": {"type": "string"}}},
    }
}


async def _subscription(
    shared: Shared,
    study: Annotated[str | None, Query(max_length=100, description="Only this study's events.")] = None,
    kind: Annotated[
        tuple[str, ...], Query(description="Only these kinds; repeat it, or put commas between.")
    ] = (),
    after: Annotated[
        int | None,
        Query(
            ge=0, lt=_MOST_SEQUENCE, description="Go on after this sequence number, with no present state."
        ),
    ] = None,
    last_event_id: Annotated[
        int | None, Header(ge=0, lt=_MOST_SEQUENCE, description="The same. It wins over `after`.")
    ] = None,
) -> Subscription:
    kinds, known = frozenset(filter(None, ",".join(kind).split(","))), [event.kind for event in EVENTS]
    if unknown := kinds.difference(known):
        raise InputError(f"there is no kind of event {min(unknown)!r:.60}; choose from {', '.join(known)}")
    return Subscription(shared.hub, study or None, kinds, after if last_event_id is None else last_event_id)


Subscribed = Annotated[Subscription, Depends(_subscription)]


@router.get("", response_class=Response, responses=_STREAM | problems(422))
async def stream_events(subscription: Subscribed) -> Response:
    """The present state, and then each new event. `/api/v1/events/ws` is the same as a WebSocket."""
    return EventSourceResponse(_as_server_sent(subscription.batches()), sep="\n")


@router.websocket("/ws")
async def stream_events_over_websocket(websocket: WebSocket, subscription: Subscribed) -> None:
    await websocket.accept(SUBPROTOCOL if SUBPROTOCOL in websocket.scope["subprotocols"] else None)
    async with asyncio.TaskGroup() as group:
        sending = group.create_task(_send(websocket, subscription.batches()))
        while (await websocket.receive())["type"] != "websocket.disconnect":
            pass
        sending.cancel()


async def _as_server_sent(batches: AsyncGenerator[Batch]) -> AsyncIterator[bytes]:
    yield b"retry: %d\n\n" % _RECONNECT_MS
    async with contextlib.aclosing(batches):
        async for batch in batches:
            # An id with no data is no event, but moves the place that a browser resumes from.
            moved = b"" if batch.position is None else b"id: %d\n\n" % batch.position
            yield b"".join(frame.server_sent for frame in batch.frames) + moved


async def _send(websocket: WebSocket, batches: AsyncGenerator[Batch]) -> None:
    with contextlib.suppress(WebSocketDisconnect):
        async with contextlib.aclosing(batches):
            async for batch in batches:
                for frame in batch.frames:
                    await websocket.send_text(frame.json)
        await websocket.close(status.WS_1012_SERVICE_RESTART)
