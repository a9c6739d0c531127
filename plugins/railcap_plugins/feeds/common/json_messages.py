"""The messages of a JSON source: a list, one object, or a record with one of those on each line."""

import json

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.study import Source
from railcap_plugins.feeds.common.values import MalformedError
from railcap_plugins.formats.text import decode_text


def json_messages(source: Source) -> list[object]:
    """A broken line of a record stands in the list as its MalformedError."""
    text = decode_text(source.content)
    try:
        return _listed(json.loads(text))
    except (ValueError, RecursionError) as error:
        cause = f"it is not whole JSON ({error})"
    lines = [line for line in text.split("\n") if line.strip()]
    messages = [message for line in lines for message in _line(line)]
    whole = sum(isinstance(message, dict) for message in messages)
    # In a document that was cut short, a stray line may be whole too.
    if not whole or lines[0].strip() in ("[", "{") or lines[0].rstrip().endswith(","):
        raise InputError([Fault(file=source.name, cause=cause)])
    return messages


def _line(line: str) -> list[object]:
    try:
        return _listed(json.loads(line))
    except (ValueError, RecursionError):
        return [MalformedError("the line is not whole JSON")]


def _listed(document: object) -> list[object]:
    return document if isinstance(document, list) else [document]
