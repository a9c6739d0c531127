"""The contracts as JSON Schema and AsyncAPI 3.

`python -m railcap_contracts.specification contracts/schema` writes them as files.
"""

import importlib.metadata
import json
import sys
from pathlib import Path
from typing import Any

from pydantic.json_schema import models_json_schema

from railcap_contracts import subjects
from railcap_contracts.base import Contract
from railcap_contracts.catalogue import JOB_KINDS
from railcap_contracts.envelope import HEADERS
from railcap_contracts.errors import Problem
from railcap_contracts.jobs import DeadLetter, ServiceInfo
from railcap_contracts.messages import EVENTS

Json = dict[str, Any]

_DIALECT = "https://json-schema.org/draft/2020-12/schema"
_PARAMETERS = {
    "study": "The study's name. Each UTF-8 byte but A-Z, a-z, 0-9 and `-` is `_` and two capital hex digits.",
    "service": "The service's name.",
}
_MODELS: tuple[type[Contract], ...] = (
    *(model for kind in JOB_KINDS for model in (kind.request, kind.result)),
    *EVENTS,
    DeadLetter,
    ServiceInfo,
    Problem,
)


def asyncapi() -> Json:
    """The platform as one application: it receives jobs and pings, and sends events and dead letters."""
    channels: Json = {}
    operations: Json = {}
    messages: Json = {}

    def add(name: str, address: str, action: str, model: type[Contract], more: str = "") -> None:
        description = f"{model.__doc__}{more}"
        payload = _ref(f"components/schemas/{model.__name__}")
        messages[name] = {"description": description, "headers": _ref("components/schemas/Headers")}
        messages[name]["payload"] = payload
        channels[name] = _channel(address, name)
        operations[name] = {"action": action, "channel": _ref(f"channels/{name}"), "summary": model.__doc__}

    for kind in JOB_KINDS:
        address = subjects.job(kind.service, kind.name).replace("*", "{study}")
        result = f" The finished job's `result` is a `{kind.result.__name__}` in the object store."
        add(kind.name, address, "receive", kind.request, result)
    for event in EVENTS:
        add(event.kind, subjects.event(event.kind).replace("*", "{study}"), "send", event)
    add("dead-letter", subjects.dead_letter("{service}"), "send", DeadLetter)

    messages["ping"] = {"description": "Empty."}
    messages["pong"] = {"payload": _ref("components/schemas/ServiceInfo")}
    channels["ping"], channels["pong"] = _channel(subjects.ping("{service}"), "ping"), _channel(None, "pong")
    operations["ping"] = {
        "action": "receive",
        "channel": _ref("channels/ping"),
        "summary": "Ask whether a service runs, and with which plugins.",
        "reply": {"channel": _ref("channels/pong")},
    }

    _, schemas = models_json_schema(
        [(model, "validation") for model in _MODELS], ref_template="#/components/schemas/{model}"
    )
    headers = {
        "type": "object",
        "properties": {name: {"type": "string", "description": text} for name, text in HEADERS.items()},
        "required": [name for name in HEADERS if name not in ("ce-subject", "traceparent")],
    }
    return {
        "asyncapi": "3.0.0",
        "info": {
            "title": "railcap",
            "version": importlib.metadata.version("railcap"),
            "description": "Jobs and events on NATS JetStream. Readers must ignore unknown fields.",
        },
        "defaultContentType": "application/json",
        "servers": {"local": {"host": "127.0.0.1:4222", "protocol": "nats", "summary": "`railcap up`"}},
        "channels": channels,
        "operations": operations,
        "components": {"messages": messages, "schemas": {"Headers": headers, **schemas["$defs"]}},
    }


def schema_files() -> dict[str, str]:
    """The AsyncAPI document, and a JSON Schema for each message and result, by file name."""
    documents = {"asyncapi.json": asyncapi()} | {
        f"{model.__name__}.schema.json": {"$schema": _DIALECT, **model.model_json_schema()}
        for model in _MODELS
    }
    return {name: json.dumps(document, indent=2) + "\n" for name, document in documents.items()}


def _channel(address: str | None, message: str) -> Json:
    channel: Json = {"address": address, "messages": {message: _ref(f"components/messages/{message}")}}
    used = {
        name: {"description": text} for name, text in _PARAMETERS.items() if f"{{{name}}}" in (address or "")
    }
    return channel | {"parameters": used} if used else channel


def _ref(path: str) -> Json:
    return {"$ref": f"#/{path}"}


def _write(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for stale in folder.glob("*.schema.json"):
        stale.unlink()
    for name, text in schema_files().items():
        (folder / name).write_text(text, newline="\n")


if __name__ == "__main__":
    _write(Path(sys.argv[1]))
