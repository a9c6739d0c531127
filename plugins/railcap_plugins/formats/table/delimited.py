"""CSV in any encoding, with any usual separator and line end."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice
from typing import cast

from railcap_contracts.faults import Fault, InputError
from railcap_plugins.formats.table.grid import Cell, Grid
from railcap_plugins.formats.table.names import HEADER_WITHIN_ROWS, find_header
from railcap_plugins.formats.text import decode_saved

SEPARATORS = ",;\t|"
_SAMPLE_CHARS = 2**16
_CODE_FENCE = re.compile(r"^```\w*", re.MULTILINE)


def read_delimited(file: str, content: bytes, names: Collection[str]) -> Grid:
    """The separator is the one that brings out most of the expected column names."""
    text = decode_saved(file, content).replace("\0", "")
    if text.startswith("```"):
        text = _CODE_FENCE.sub("", text)
    outer, count = _separator(text, names)
    if count < 2:
        # A spreadsheet that expects another separator holds each line in one cell, and saves it in quotes.
        for wrapper in SEPARATORS:
            with suppress(InputError):
                lines = _parse(file, text, wrapper)
                if not any(any(line[1:]) for line in lines):
                    unwrapped = "\n".join(str(line[0]) if line else "" for line in lines)
                    inner, inner_count = _separator(unwrapped, names)
                    if inner_count >= 2:
                        return Grid(file, _parse(file, unwrapped, inner), inner)
    return Grid(file, _parse(file, text, outer), outer)


def _separator(text: str, names: Collection[str]) -> tuple[str, int]:
    counts = {}
    for separator in SEPARATORS:
        top = list(islice(_records(text[:_SAMPLE_CHARS], separator, strict=False), HEADER_WITHIN_ROWS))
        # A matrix names no column, so the number of cells decides.
        counts[separator] = find_header(top, names)[1], sum(map(len, top))
    best = max(counts, key=counts.__getitem__)
    return best, counts[best][0]


def _records(text: str, separator: str, *, strict: bool) -> Iterator[list[Cell]]:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )
    return cast("Iterator[list[Cell]]", reader)


def _parse(file: str, text: str, separator: str) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    try:
        rows.extend(_records(text, separator, strict=True))
    except csv.Error as error:
        cause = 'a quotation mark (") opens a cell here, but none closes it just before a separator'
        raise InputError([Fault(file=file, row=len(rows) + 1, cause=cause)]) from error
    return rows
