"""The headers of every message: CloudEvents attributes, named and escaped as in its binary content mode."""

import string
from datetime import UTC, datetime
from urllib.parse import quote

from railcap_contracts.subjects import ROOT

HEADERS = {
    "ce-specversion": "The version of CloudEvents: `1.0`",
    "ce-id": "The same for every delivery of one message",
    "ce-type": f"`{ROOT}.` and the kind of message",
    "ce-source": "`/railcap/` and the service that sent it",
    "ce-subject": "The study's name, percent-encoded; left out if there is none",
    "ce-time": "When it was sent, in RFC 3339",
    "ce-datacontenttype": "`application/json`",
    "traceparent": "The W3C trace context",
}
_UNESCAPED = string.punctuation.replace('"', "").replace("%", "")


def cloud_event_headers(id: str, kind: str, sender: str, study: str = "") -> dict[str, str]:
    attributes = {
        "specversion": "1.0",
        "id": id,
        "type": f"{ROOT}.{kind}",
        "source": f"/railcap/{sender}",
        "subject": study,
        "time": datetime.now(UTC).isoformat(),
        "datacontenttype": "application/json",
    }
    return {f"ce-{name}": quote(value, safe=_UNESCAPED) for name, value in attributes.items() if value}
