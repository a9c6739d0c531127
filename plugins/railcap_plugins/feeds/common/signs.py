"""A quick look at the start of a source, to tell which feed it is."""

import re

from railcap_contracts.study import Source

PARQUET = b"PAR1"
_START_BYTES = 2**16
_MARKS_AND_SPACE = b"\xef\xbb\xbf\xfe\xff \t\r\n"


def start_of(source: Source) -> str:
    """Right for ASCII, in any encoding, which is all that the signs need."""
    return source.content[:_START_BYTES].replace(b"\0", b"").lstrip(_MARKS_AND_SPACE).decode("latin-1")


def is_json(source: Source) -> bool:
    return start_of(source).startswith(("[", "{")) and not is_protobuf(source)


def has_json_key(source: Source, *keys: str) -> bool:
    return is_json(source) and re.search(rf'"({"|".join(keys)})"\s*:', start_of(source)) is not None


def is_protobuf(source: Source) -> bool:
    """A GTFS-Realtime message starts with its header, and that with a version such as 2.0."""
    return re.match(rb"\n[\x80-\xff]?.\n[\x01-\x08]\d", source.content, re.DOTALL) is not None


def is_empty_list(source: Source) -> bool:
    """What several feeds send when nothing has happened."""
    return re.fullmatch(rb"\s*(\[\s*\]\s*)+", source.content) is not None


def may_be_table(source: Source) -> bool:
    return not (is_json(source) or is_protobuf(source) or start_of(source).startswith("<"))
