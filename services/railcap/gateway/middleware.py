"""What happens to every request and response, whatever its route."""

from dataclasses import dataclass
from urllib.parse import unquote_to_bytes

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from railcap.gateway.headers import SAFETY_HEADERS
from railcap.gateway.problems import problem_response


@dataclass
class SafetyHeaders:
    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in SAFETY_HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        await self.app(scope, receive, send_safely)


@dataclass
class HeadAsGet:
    """FastAPI refuses HEAD, with which monitors and GIS programs begin."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_headers_only(message: Message) -> None:
            if message["type"] == "http.response.start":
                await send(message)
                await send({"type": "http.response.body"})

        if scope.get("method") == "HEAD":
            await self.app({**scope, "method": "GET"}, receive, send_headers_only)
        else:
            await self.app(scope, receive, send)


@dataclass
class WholeSegments:
    """Leaves `/` and `%` escaped within a segment of the path, so that `2025%2F26` is one name."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if b"%" in scope["raw_path"]:
            try:
                segments = [unquote_to_bytes(each).decode() for each in scope["raw_path"].split(b"/")]
            except UnicodeDecodeError:
                await problem_response(422, "the path is not percent-encoded UTF-8")(scope, receive, send)
                return
            scope["path"] = "/".join(each.replace("%", "%25").replace("/", "%2F") for each in segments)
        await self.app(scope, receive, send)


@dataclass
class BodyLimit:
    """Starlette's own answers in plain text, and does not name the limit."""

    app: ASGIApp
    most_bytes: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            self._check(int(Headers(scope=scope).get("content-length", 0)))
            message = await receive()
            received += len(message.get("body", b""))
            self._check(received)
            return message

        await self.app(scope, receive_within_limit if scope["type"] == "http" else receive, send)

    def _check(self, size: int) -> None:
        if size > self.most_bytes:
            limit = f"{self.most_bytes / 1e6:g} MB"
            raise HTTPException(413, f"the body is over the limit of {limit}, set by RAILCAP_MAX_BODY_MB")
