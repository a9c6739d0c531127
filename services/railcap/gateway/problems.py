"""Every error, as RFC 9457 problem details."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Response
from fastapi.exceptions import RequestValidationError, WebSocketRequestValidationError
from fastapi.routing import iter_route_contexts
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, HTTPConnection

from railcap.gateway.headers import SAFETY_HEADERS
from railcap_contracts.base import Contract
from railcap_contracts.errors import Problem, RailcapError
from railcap_contracts.faults import Fault, InputError

MEDIA_TYPE = "application/problem+json"
_STATUS_OF = {"input": 422, "not-found": 404, "cancelled": 409, "unavailable": 503}
_KIND_OF = {401: "unauthorized", 403: "forbidden", 404: "not-found", 500: "internal", 503: "unavailable"}
_MEANINGS = {
    400: "The body cannot be taken apart.",
    401: "The gateway has a token, and the request lacks it.",
    403: "A page from another site sent the request.",
    404: "There is no such study, version, job or result.",
    406: "The `Accept` header allows none of the formats.",
    409: "The job was cancelled.",
    413: "The body is over the limit.",
    422: "Bad input. `faults` lists what must be mended.",
    500: "A plugin failed, or railcap has a bug.",
    503: "The broker or a service cannot be reached. Try again later.",
}


class ProblemDetails(Contract):
    """What went wrong, after RFC 9457."""

    type: str
    """Always `about:blank`: `status` and `kind` tell problems apart."""
    title: str
    status: int
    detail: str
    """The cause, for people to read."""
    kind: str
    """`input`, `not-found`, `cancelled`, `unauthorized`, `forbidden`, `plugin`, `unavailable`, `internal`."""
    faults: tuple[Fault, ...]
    """For bad input, everything that must be mended."""


def problem_response(
    status: int,
    detail: str,
    *,
    kind: str | None = None,
    faults: Iterable[Fault] = (),
    headers: Mapping[str, str] | None = None,
) -> Response:
    details = ProblemDetails(
        type="about:blank",
        title=HTTPStatus(status).phrase,
        status=status,
        detail=detail,
        kind=kind or _KIND_OF.get(status, "input"),
        faults=tuple(faults),
    )
    # The answer to an unforeseen error passes through no middleware.
    own = SAFETY_HEADERS | {"Cache-Control": "no-store"} | ({"Retry-After": "5"} if status == 503 else {})
    return Response(details.model_dump_json(), status, {**own, **(headers or {})}, MEDIA_TYPE)


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`."""
    content = {MEDIA_TYPE: {"schema": {"$ref": f"#/components/schemas/{ProblemDetails.__name__}"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def answer_errors_with_problems(app: FastAPI) -> None:
    for error in (
        InputError,
        RailcapError,
        RequestValidationError,
        WebSocketRequestValidationError,
        HTTPException,
        ClientDisconnect,
        Exception,
    ):
        app.add_exception_handler(error, _answer)


async def _answer(request: HTTPConnection, error: Exception) -> Response:
    if isinstance(error, RequestValidationError | WebSocketRequestValidationError):
        error = InputError(map(_fault, error.errors()))
    if isinstance(error, InputError | RailcapError):
        problem = Problem.of(error)
        status = _STATUS_OF.get(problem.kind, 500)
        return problem_response(status, problem.detail, kind=problem.kind, faults=problem.faults)
    if isinstance(error, HTTPException):
        headers = {"Allow": _methods_at(request)} if error.status_code == 405 else error.headers
        return problem_response(error.status_code, _detail(request, error), headers=headers)
    if isinstance(error, ClientDisconnect):
        return problem_response(400, "the body was cut short")
    return problem_response(500, "railcap has a bug; the gateway's log has the details")


def _fault(error: Mapping[str, Any]) -> Fault:
    where, *path = error["loc"]
    place = f"the {'parameter' if where in ('query', 'path') else where} {'.'.join(map(str, path))}".strip()
    if error["type"] == "missing":
        return Fault(cause=f"{place} is missing")
    return Fault(cause=f"{place} is {error['input']!r:.60}: {error['msg']}")


def _methods_at(request: HTTPConnection) -> str:
    """The router names only those of the first route with that path."""
    methods = {
        method
        for route in iter_route_contexts(request.app.routes)
        if route.methods and route.path_regex.match(request.scope["path"])
        for method in route.methods
    } or {"GET"}
    return ", ".join(sorted(methods | {"HEAD"} if "GET" in methods else methods))


def _detail(request: HTTPConnection, error: HTTPException) -> str:
    """The router's own errors only repeat the status."""
    if error.detail != HTTPStatus(error.status_code).phrase:
        return error.detail
    path = f"{request.scope['path']:.200}"
    if error.status_code == 405:
        return f"{path} does not take {request.scope['method']}"
    return f"there is nothing at {path}; /openapi.json lists the routes"
