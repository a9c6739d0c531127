"""Batches of flat messages from JSON, Parquet, CSV or a workbook. Only the named columns are read."""

import csv
import io
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.study import Source
from railcap_plugins.feeds.common.batches import Batch, Cells
from railcap_plugins.feeds.common.gathering import BATCH_ROWS
from railcap_plugins.feeds.common.signs import PARQUET
from railcap_plugins.feeds.common.values import MalformedError, record
from railcap_plugins.formats.table.delimited import SEPARATORS
from railcap_plugins.formats.table.names import HEADER_WITHIN_ROWS, find_header, name_key
from railcap_plugins.formats.table.workbook import open_workbook
from railcap_plugins.formats.text import decode_text

_ZIP = b"PK\x03\x04"


def columns_held(source: Source, names: Collection[str]) -> set[str]:
    """Which of the names a table has in its header."""
    if source.content.startswith(PARQUET):
        with _as_parquet(source) as file:
            return set(_positions(file.schema_arrow.names, names))
    top = _sheet(source, names) if source.content.startswith(_ZIP) else _top(source, names)[1]
    return set(_positions(top[find_header(top, names)[0]], names)) if top else set()


def table_batches(source: Source, names: Collection[str], moments: Collection[str] = ()) -> Iterator[Batch]:
    """`moments` are those of the names that will be read only as moments."""
    if source.content.startswith(PARQUET):
        yield from _parquet_batches(source, names, moments)
    elif source.content.startswith(_ZIP):
        rows = _sheet(source, names)
        yield from _row_batches(iter(rows), find_header(rows, names)[0], names)
    else:
        separator, top = _top(source, names)
        content = io.BytesIO(decode_text(source.content).replace("\0", "").encode())
        lines = io.TextIOWrapper(content, "utf-8", newline="")
        yield from _row_batches(_records(lines, separator), find_header(top, names)[0], names)


def json_batches(messages: Sequence[object], names: Collection[str]) -> Iterator[Batch]:
    for first in range(0, len(messages), BATCH_ROWS):
        records, causes = [], {}
        for place, message in enumerate(messages[first : first + BATCH_ROWS]):
            try:
                records.append(record(message, "the message"))
            except MalformedError as error:
                records.append({})
                causes[place] = str(error)
        columns = {name: _cells([each.get(name) for each in records]) for name in names}
        yield Batch(np.arange(len(records)) + first + 1, columns, causes)


def _positions(header: Sequence[Any], names: Collection[str]) -> dict[str, int]:
    keys = [name_key(title) for title in header]
    return {name: keys.index(name_key(name)) for name in names if name_key(name) in keys}


def _cells(column: list[Any]) -> Cells:
    """Only text is pooled: lists cannot be, and True would pass for 1."""
    held = np.fromiter(column, dtype=object, count=len(column))
    keys = [value if type(value) is str else f"\1{value!r}" for value in column]
    pool: dict[str, int] = {}
    codes = np.array([pool.setdefault(key, len(pool)) for key in keys], dtype=np.intp)
    return Cells(codes, held[pd.Series(codes).drop_duplicates().index].tolist())


def _sheet(source: Source, names: Collection[str]) -> list[list[Any]]:
    workbook = open_workbook(source)
    sheets = [workbook.grid(sheet).rows for sheet in workbook.sheets] if workbook else []
    return max(sheets, key=lambda rows: find_header(rows, names)[1], default=[])


def _top(source: Source, names: Collection[str]) -> tuple[str, list[list[Any]]]:
    """The separator that brings out most of the names, and the first rows."""
    start = decode_text(source.content[: 2**16]).replace("\0", "")
    tops = {
        separator: list(islice(_records(io.StringIO(start, newline=""), separator), HEADER_WITHIN_ROWS))
        for separator in SEPARATORS
    }
    return max(tops.items(), key=lambda top: find_header(top[1], names)[1])


def _records(lines: Iterator[str], separator: str) -> Iterator[list[Any]]:
    """A quotation mark that nothing closes spoils its own line only, which then has too few cells."""
    taken: list[str] = []
    again: list[str] = []

    def source() -> Iterator[str]:
        while line := (again.pop() if again else next(lines, "")):
            taken.append(line)
            yield line

    while True:
        try:
            for row in csv.reader(source(), delimiter=separator, skipinitialspace=True, strict=True):
                taken.clear()
                yield row
            return
        except csv.Error:
            yield [taken[0]]
            again.extend(reversed(taken[1:]))
            taken.clear()


def _row_batches(rows: Iterator[list[Any]], header_index: int, names: Collection[str]) -> Iterator[Batch]:
    header = next(islice(rows, header_index, None))
    positions = _positions(header, names)
    width = len(header)
    filled = ((number, row) for number, row in enumerate(rows, header_index + 2) if any(row))
    while part := list(islice(filled, BATCH_ROWS)):
        body, causes = [row for _, row in part], {}
        for place, row in enumerate(body):
            if len(row) != width:
                if len(row) == 1 or any(row[width:]):
                    causes[place] = f"its cells do not fit the header's {width}; look for a stray mark"
                body[place] = row + [""] * (width - len(row))
        columns = {name: _cells([row[at] for row in body]) for name, at in positions.items()}
        yield Batch(np.array([number for number, _ in part]), columns, causes)


@contextmanager
def _as_parquet(source: Source) -> Iterator[Any]:
    try:
        yield pq.ParquetFile(pa.BufferReader(source.content))
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError) as error:
        raise InputError(
            [Fault(file=source.name, cause=f"it cannot be read as Parquet ({error})")]
        ) from error


def _parquet_batches(source: Source, names: Collection[str], moments: Collection[str]) -> Iterator[Batch]:
    with _as_parquet(source) as file:
        titles = {
            name: file.schema_arrow.names[at]
            for name, at in _positions(file.schema_arrow.names, names).items()
        }
        first = 1
        for part in file.iter_batches(BATCH_ROWS, columns=list(titles.values())):
            batch = Batch(np.arange(len(part)) + first, {})
            for name, title in titles.items():
                if name in moments and getattr(part[title].type, "tz", None):
                    batch.zoned[name] = part[title].to_pandas()
                else:
                    batch.columns[name] = _arrow_cells(part[title])
            yield batch
            first += len(part)


def _arrow_cells(column: Any) -> Cells:
    if pa.types.is_nested(column.type) or pa.types.is_null(column.type):
        return _cells(column.to_pylist())
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.timestamp("us", column.type.tz), safe=False)
    pooled = pc.dictionary_encode(column, null_encoding="encode")
    return Cells(pooled.indices.to_numpy().astype(np.intp), pooled.dictionary.to_pylist())
