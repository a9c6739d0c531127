"""From a frame of a table to CSV that spreadsheets open as it is meant."""

import csv
import io
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railcap_contracts.clock import format_time
from railcap_contracts.tables import Column, Table
from railcap_plugins.formats.table.texts import GUARD, guarded


def write_table(frame: pd.DataFrame, table: Table, also_guarded: Collection[str] = ()) -> bytes:
    """Optional columns with no value are left out. Without the byte-order mark Excel garbles UTF-8."""
    columns = {}
    for column in table.columns:
        cells = spell_column(frame[column.name], column, also_guarded)
        if column.required or (cells != "").any():
            columns[column.name] = cells.tolist()
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    return text.getvalue().encode("utf-8-sig")


def spell_column(
    values: "pd.Series[Any]", column: Column, also_guarded: Collection[str] = ()
) -> NDArray[Any]:
    """Each value as the text of its cell."""
    codes, distinct = pd.factorize(values)
    spelt = [
        GUARD + value if column.kind == "text" and value in also_guarded else _spell(value, column)
        for value in distinct.tolist()
    ]
    return np.array([*spelt, ""], dtype=object)[codes]  # A missing value has the code -1.


def _spell(value: Any, column: Column) -> str:
    if column.kind == "text":
        return str(value) if column.is_date else guarded(value)
    if column.kind == "time":
        return format_time(value, seconds=True)
    if column.kind == "flag":
        return "yes" if value else "no"
    return np.format_float_positional(value, trim="-")
