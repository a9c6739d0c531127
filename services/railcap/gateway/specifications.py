"""The OpenAPI and AsyncAPI documents."""

import functools
from typing import Any

from fastapi import APIRouter, FastAPI, Request
from pydantic.json_schema import models_json_schema

from railcap.gateway.events.frames import CloudEvent, EventsMissed
from railcap.gateway.formats.geojson import FeatureCollection
from railcap.gateway.problems import ProblemDetails
from railcap.gateway.routes import events
from railcap_contracts import specification, subjects
from railcap_contracts.base import Contract
from railcap_contracts.messages import EVENTS

Json = dict[str, Any]

router = APIRouter(tags=["specifications"])

_SECURITY_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer", "description": "The token, if the gateway has one."},
    "basic": {"type": "http", "scheme": "basic", "description": "Any user name, and the token as password."},
}


@router.get("/openapi.json")
async def get_openapi(request: Request) -> Json:
    """This document."""
    return _openapi(request.app)


@router.get("/asyncapi.json")
async def get_asyncapi(request: Request) -> Json:
    """The messages on the broker, and this gateway's event streams, in AsyncAPI 3."""
    document = _asyncapi()
    host, secure = request.url.netloc, "s" * request.url.is_secure
    own = {
        "http": {"host": host, "protocol": f"http{secure}"},
        "ws": {"host": host, "protocol": f"ws{secure}"},
    }
    return document | {"servers": document["servers"] | own}


@functools.lru_cache(maxsize=1)
def _openapi(app: FastAPI) -> Json:
    document = app.openapi()
    components = document["components"]
    # FastAPI knows only the models that routes give as application/json.
    components["schemas"] = _schemas(ProblemDetails, FeatureCollection, CloudEvent) | components["schemas"]
    components["securitySchemes"] = _SECURITY_SCHEMES
    return document | {"security": [{}, *({name: []} for name in _SECURITY_SCHEMES)]}


@functools.cache
def _asyncapi() -> Json:
    document = specification.asyncapi()
    for channel in document["channels"].values():
        channel["servers"] = [{"$ref": f"#/servers/{name}"} for name in document["servers"]]
    document["components"]["schemas"] |= _schemas(CloudEvent, EventsMissed)
    messages = {}
    for kind, model in ({event.kind: event for event in EVENTS} | {EventsMissed.kind: EventsMissed}).items():
        own = {"properties": {"type": {"const": f"{subjects.ROOT}.{kind}"}, "data": _schema_of(model)}}
        document["components"]["messages"][f"cloud-event-{kind}"] = {
            "description": model.__doc__,
            "contentType": "application/cloudevents+json",
            "payload": {"allOf": [_schema_of(CloudEvent), own]},
        }
        messages[kind] = {"$ref": f"#/components/messages/cloud-event-{kind}"}
    for server, address in {"http": events.router.prefix, "ws": f"{events.router.prefix}/ws"}.items():
        name, servers = f"events-{server}", [{"$ref": f"#/servers/{server}"}]
        document["channels"][name] = {"address": address, "servers": servers, "messages": messages}
        document["operations"][name] = {
            "action": "send",
            "channel": {"$ref": f"#/channels/{name}"},
            "summary": "The present state, and then each new event. The query takes study, kind and after.",
        }
    return document


def _schemas(*models: type[Contract]) -> Json:
    _, schemas = models_json_schema(
        [(model, "serialization") for model in models], ref_template="#/components/schemas/{model}"
    )
    return dict(schemas["$defs"])


def _schema_of(model: type) -> Json:
    return {"$ref": f"#/components/schemas/{model.__name__}"}
