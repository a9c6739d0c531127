"""The `assumed` column. A frame lists names; a file adds the values, as `tracks=1 headway_s=120`.

So a planner who corrects a guess need not remember to remove its mark.
"""

from typing import Any
from urllib.parse import quote, unquote

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railcap_contracts.findings import Findings, did_you_mean
from railcap_contracts.tables import Column, Table
from railcap_plugins.formats.table.grid import UnreadableCellError
from railcap_plugins.formats.table.reader import cell_parser
from railcap_plugins.formats.table.writer import spell_column

_SAVED_DIGITS = 1e-8
"""A spreadsheet saves CSV with the ten or so digits that it shows."""


def with_values(frame: pd.DataFrame, table: Table) -> NDArray[Any]:
    """The cells to write."""
    columns = {column.name: column for column in table.columns}
    cells = np.full(len(frame), "", dtype=object)
    for names, rows in frame.groupby("assumed").indices.items():
        marks = [
            [
                f"{name}={quote(cell, safe=':')}"
                for cell in spell_column(frame[name].iloc[rows], columns[name])
            ]
            for name in str(names).split()
        ]
        if marks:
            cells[rows] = [" ".join(row) for row in zip(*marks, strict=True)]
    return cells


def still_assumed(frame: pd.DataFrame, table: Table, file: str, findings: Findings) -> "pd.Series[str]":
    """The names in each cell that stand alone, or whose recorded value is still the row's."""
    columns = {column.name: column for column in table.columns}
    codes, cells = pd.factorize(frame["assumed"])
    marks = [cell.split() for cell in cells]
    causes: dict[int, str] = {}
    names = np.full(len(frame), "", dtype=object)
    # All cells' first marks, then their second ones, so that the names keep their order.
    for place in range(max(map(len, marks), default=0)):
        recorded: dict[str, dict[int, str | float | None]] = {}
        for code, cell in enumerate(marks):
            if place < len(cell):
                try:
                    name, value = _parse_mark(cell[place], columns)
                    recorded.setdefault(name, {})[code] = value
                except UnreadableCellError as error:
                    causes[code] = str(error)
        for name, values in recorded.items():
            names[_unchanged(frame[name], columns[name], codes, values)] += f" {name}"
    faulty = np.isin(codes, list(causes))
    findings.add_rows(frame.index[faulty].tolist(), lambda at: causes[codes[faulty][at]], file, "assumed")
    return pd.Series(names, index=frame.index, dtype="str").str.lstrip()


def _parse_mark(mark: str, columns: dict[str, Column]) -> tuple[str, str | float | None]:
    name, equals, value = mark.rstrip(",;").partition("=")
    if (column := columns.get(name.casefold())) is None:
        raise UnreadableCellError(f"{name!r} is not a column of this table{did_you_mean(name, columns)}")
    return column.name, cell_parser(column)(unquote(value)) if equals else None


def _unchanged(
    values: "pd.Series[Any]", column: Column, codes: NDArray[np.intp], recorded: dict[int, str | float | None]
) -> NDArray[np.bool_]:
    bare = np.isin(codes, [code for code, value in recorded.items() if value is None])
    then = pd.Series(recorded, dtype=object).reindex(codes)
    if column.kind == "text":
        same = values.to_numpy() == then.to_numpy()
    else:
        now = values.to_numpy(dtype=float, na_value=np.nan)
        same = np.isclose(now, then.to_numpy(dtype=float), rtol=_SAVED_DIGITS, equal_nan=True)
    unchanged: NDArray[np.bool_] = bare | (same & np.isin(codes, list(recorded)))
    return unchanged
