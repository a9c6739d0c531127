"""Who is let in."""

import base64
import hashlib
import hmac
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from railcap.gateway.problems import problem_response

OPEN_PATHS = ("/healthz", "/readyz")


class Access:
    """Demands the token everywhere but on the probes, so that a new route cannot forget to."""

    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app = app
        self._digest = hashlib.sha256(token.encode()).digest() if token else None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await (self._refusal(scope) or self._app)(scope, receive, send)

    def _refusal(self, scope: Scope) -> Response | None:
        if scope["path"] in OPEN_PATHS:
            return None
        headers = Headers(scope=scope)
        if scope["type"] == "websocket" and _from_another_site(headers):
            return problem_response(403, "a page from another site may not open this WebSocket")
        if scope.get("method") == "POST" and _from_another_site(headers):
            return problem_response(403, "a page from another site may not store a study")
        offered = hashlib.sha256(_offered_token(headers.get("authorization", ""))).digest()
        if self._digest is None or hmac.compare_digest(offered, self._digest):
            return None
        refusal = problem_response(401, "send the token as `Authorization: Bearer TOKEN`, or as the password")
        # Basic has a browser ask for the token, and then send it with every request and stream.
        refusal.headers.append("WWW-Authenticate", 'Basic realm="railcap", charset="UTF-8"')
        refusal.headers.append("WWW-Authenticate", 'Bearer realm="railcap"')
        return refusal


def _offered_token(authorization: str) -> bytes:
    scheme, _, credentials = authorization.encode("latin-1").partition(b" ")
    if scheme.lower() == b"basic":
        try:
            return base64.b64decode(credentials).partition(b":")[2]
        except ValueError:
            return b""
    return credentials.strip() if scheme.lower() == b"bearer" else b""


def _from_another_site(headers: Headers) -> bool:
    """Browsers keep other sites from reading responses, but not from reading a WebSocket or posting."""
    try:
        return "origin" in headers and urlsplit(headers["origin"]).netloc != headers.get("host")
    except ValueError:
        return True
