"""The cells of a file that holds one table: CSV, a workbook or Parquet."""

import datetime
import io
from collections.abc import Collection

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.study import Source
from railcap_plugins.formats.archive import open_archive
from railcap_plugins.formats.table.delimited import read_delimited
from railcap_plugins.formats.table.grid import Cell, Grid
from railcap_plugins.formats.table.names import name_key
from railcap_plugins.formats.table.workbook import MOST_CELLS, as_cell, open_workbook

_PARQUET = b"PAR1"
_CELLS = (str, float, datetime.timedelta, datetime.date, datetime.time)


def grid_of(source: Source, table: str, columns: Collection[str]) -> Grid:
    """Of a workbook: its only sheet, or the one named after the table."""
    if source.content.startswith(_PARQUET):
        return _parquet_grid(source)
    if workbook := open_workbook(source):
        sheets = [sheet for sheet in workbook.sheets if name_key(sheet) == name_key(table)] or workbook.sheets
        if len(sheets) != 1:
            raise _refusal(source, f"name the sheet that holds the table {table!r}")
        return workbook.grid(sheets[0])
    if open_archive(source) is not None:
        raise _refusal(source, f"this is a folder or zip; give the one file that holds the {table} table")
    return read_delimited(source.name, source.content, columns)


def _parquet_grid(source: Source) -> Grid:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(io.BytesIO(source.content))
        if file.metadata.num_rows * file.metadata.num_columns > MOST_CELLS:
            raise _refusal(source, f"it has more than {MOST_CELLS:,} cells; split it")
        table = file.read()
        columns = [[_parquet_cell(value) for value in column.to_pylist()] for column in table.columns]
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise _refusal(source, f"it cannot be read as Parquet ({error})") from error
    return Grid(source.name, [list(table.column_names), *map(list, zip(*columns, strict=True))])


def _parquet_cell(value: object) -> Cell:
    """Whole numbers stay exact as text, since they may be ids."""
    if value is None or value != value:
        return ""
    return str(value) if isinstance(value, int) or not isinstance(value, _CELLS) else as_cell(value)


def _refusal(source: Source, cause: str) -> InputError:
    return InputError([Fault(file=source.name, cause=cause)])
