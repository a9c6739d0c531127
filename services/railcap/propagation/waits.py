"""What a train waited for, in the words that every result uses."""

from railcap.railway.dispatch import Operation

_KINDS = {
    "entry": "headway",
    "exit": "headway",
    "track": "single track",
    "switch": "junction",
    "platform": "station track",
}


def describe_wait(operation: Operation, on: int, point: int) -> tuple[str, str]:
    """The kind and the place of a wait at this point, for what the dispatcher numbers `on`."""
    kind, place = operation.reason(on)
    return _KINDS.get(kind, kind), place or operation.railway.network.names[point]
