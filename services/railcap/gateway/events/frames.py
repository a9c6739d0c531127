"""An event as it goes out: a CloudEvent in structured JSON, written once for all subscribers."""

import json
import re
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal
from urllib.parse import unquote

from pydantic import AwareDatetime

from railcap_contracts import subjects
from railcap_contracts.base import Contract
from railcap_contracts.envelope import cloud_event_headers
from railcap_contracts.messages import Event

_ATTRIBUTE = re.compile(r"ce-(?!data$)([a-z0-9]+)")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class CloudEvent(Contract):
    """An event in the JSON format of CloudEvents 1.0."""

    specversion: Literal["1.0"]
    id: str
    source: str
    type: str
    """`railcap.v1.` and the kind of event."""
    subject: str | None = None
    """The study's name."""
    time: AwareDatetime | None = None
    datacontenttype: str
    sequence: str | None = None
    """Its place in the stream, as 20 digits. An event without one does not move the place to resume from."""
    traceparent: str | None = None
    data: dict[str, Any]


class EventsMissed(Contract):
    """The stream cannot go on from where the client was. The present state follows, as for a new client."""

    kind: ClassVar[str] = "events-missed"
    after: int
    """Where the client was."""
    first: int
    """The oldest sequence number that the stream still holds."""
    last: int


@dataclass(frozen=True, slots=True)
class Frame:
    sequence: int
    """0 for an event that is not in the stream."""
    study: str
    kind: str
    json: str
    server_sent: bytes


def frame_of(sequence: int, study: str, kind: str, headers: Mapping[str, str], data: object) -> Frame:
    """An outside publisher may have left out the headers, so the required attributes have defaults."""
    event: dict[str, object] = {
        "specversion": "1.0",
        "id": str(sequence),
        "source": "/railcap",
        "type": f"{subjects.ROOT}.{kind}",
        "datacontenttype": "application/json",
    }
    for header, value in headers.items():
        if value and (named := _ATTRIBUTE.fullmatch(header.lower())):
            event[named[1]] = _CONTROL.sub("\ufffd", unquote(value))  # CloudEvents allows none.
    if "traceparent" in headers:
        event["traceparent"] = headers["traceparent"]
    if sequence:
        event["sequence"] = f"{sequence:020}"  # The extension's values must sort as text.
    # In ASCII, so that no reader takes a character of a name for the end of a line.
    text = json.dumps(event | {"data": data}, separators=(",", ":"), allow_nan=False)
    id_line = f"id: {sequence}\n" if sequence else ""
    return Frame(sequence, study, kind, text, f"{id_line}data: {text}\n\n".encode())


def own_frame(event: Event | EventsMissed) -> Frame:
    """Something that the gateway says itself."""
    study = event.study if isinstance(event, Event) else ""
    headers = cloud_event_headers(str(uuid.uuid4()), event.kind, "gateway", study)
    return frame_of(0, study, event.kind, headers, event.model_dump(mode="json"))
