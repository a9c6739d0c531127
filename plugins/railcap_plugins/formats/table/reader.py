"""From a grid of cells to a frame of a table.

Each distinct cell of a column is parsed once and spread over its rows, which is what makes it quick.
Whether values are in range and fit each other is the registry's to check, for every format alike.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railcap_contracts.findings import Findings
from railcap_contracts.tables import Column, Table
from railcap_plugins.formats.table.dates import parse_date
from railcap_plugins.formats.table.grid import Cell, Grid, UnreadableCellError
from railcap_plugins.formats.table.header import Header, read_header
from railcap_plugins.formats.table.numbers import decimal_mark, parse_flag, parse_number
from railcap_plugins.formats.table.texts import parse_text, shown
from railcap_plugins.formats.table.times import holds_day_fractions, parse_time

Parser = Callable[[Cell], str | float]


@dataclass(frozen=True)
class _Cells:
    """One column of the grid: row i holds `distinct[codes[i]]`."""

    codes: NDArray[np.intp]
    distinct: list[Cell]


def read_table(grid: Grid, table: Table, findings: Findings) -> pd.DataFrame:
    """The frame's index is the row number in the file. A cell with a fault is left empty."""
    header = read_header(grid, table, findings)
    if header is None or not (body := grid.rows[header.row :]):
        return table.frame()
    rows = np.arange(len(body)) + header.row + 1
    widths = np.fromiter(map(len, body), dtype=int, count=len(body))
    cells = _columns(body, len(header.titles))
    by_name = {column.name: column for column in table.columns}
    columns = {by_name[name]: cells[position] for name, position in header.positions.items()}

    def distinct(*kinds: str) -> list[Cell]:
        return [cell for column, held in columns.items() if column.kind in kinds for cell in held.distinct]

    shifted = _shifted_rows(grid, table, header, widths)
    findings.add_rows(rows[shifted].tolist(), lambda _: _too_many_cells(grid, header), grid.file)
    for position, title in enumerate(header.titles):
        if not title and any(map(shown, cells[position].distinct)):
            findings.notes.append(f"{grid.file}: column number {position + 1} has no name, and is not used.")

    mark = decimal_mark(distinct("number", "count"), grid.separator)
    day_fractions = holds_day_fractions(distinct("time"))
    filled = np.zeros(len(body), dtype=bool)
    values = {}
    for column, held in columns.items():
        parsed, causes = _parse(held.distinct, column, cell_parser(column, mark, day_fractions=day_fractions))
        faulty = np.isin(held.codes, list(causes)) & ~shifted
        cause_of = [causes[code] for code in held.codes[faulty]].__getitem__
        findings.add_rows(rows[faulty].tolist(), cause_of, grid.file, column.name)
        filled |= (parsed != "" if column.kind == "text" else ~np.isnan(parsed))[held.codes]
        values[column.name] = _spread(parsed, held.codes, column)
    return table.frame(pd.DataFrame(values, index=rows)[filled])


def cell_parser(column: Column, mark: str | None = ".", *, day_fractions: bool = False) -> Parser:
    """It gives text, or a float that is NaN for an empty cell, or raises UnreadableCellError."""
    if column.is_date:
        return parse_date
    if column.kind == "text":
        return (lambda cell: parse_text(cell).casefold()) if column.choices else parse_text
    if column.kind == "time":
        return partial(parse_time, day_fractions=day_fractions)
    return parse_flag if column.kind == "flag" else partial(parse_number, column=column, mark=mark)


def _columns(body: list[list[Cell]], width: int) -> list[_Cells]:
    padding: list[Cell] = [""] * width
    block = np.array([row if len(row) == width else (row + padding)[:width] for row in body], dtype=object)
    return [_Cells(codes, distinct.tolist()) for codes, distinct in map(pd.factorize, block.T)]


def _shifted_rows(grid: Grid, table: Table, header: Header, widths: NDArray[np.int_]) -> NDArray[np.bool_]:
    """Rows in which a separator inside a value has pushed the rest to the right."""
    width = len(header.titles)
    decimals = [header.positions.get(column.name) for column in table.columns if column.kind == "number"]
    shifted = np.zeros(len(widths), dtype=bool)
    for index in np.flatnonzero(widths > width):
        row = [shown(cell) for cell in grid.rows[header.row + index]]
        # 1,5 among commas may push out nothing but an empty last cell.
        split_number = grid.separator == "," and any(
            at is not None and row[at].lstrip("-").isdecimal() and row[at + 1].isdecimal() for at in decimals
        )
        shifted[index] = split_number or any(row[width:])
    return shifted


def _too_many_cells(grid: Grid, header: Header) -> str:
    separator = "a decimal comma or other comma" if grid.separator == "," else repr(grid.separator)
    return f"more cells than the header's {len(header.titles)}; a value with {separator} must stand in quotes"


def _parse(cells: list[Cell], column: Column, parser: Parser) -> tuple[NDArray[Any], dict[int, str]]:
    """The values, and the cause for each cell that has none."""
    text = column.kind == "text"
    values = np.full(len(cells), "", dtype=object) if text else np.full(len(cells), np.nan)
    causes = {}
    for code, cell in enumerate(cells):
        try:
            values[code] = parser(cell)
        except UnreadableCellError as error:
            causes[code] = str(error)
    return values, causes


def _spread(values: NDArray[Any], codes: NDArray[np.intp], column: Column) -> Any:
    if column.kind == "text":
        return pd.array(values, dtype="str").take(codes)
    if column.kind == "flag":
        return pd.arrays.BooleanArray(values[codes] == 1, np.isnan(values)[codes])
    return values[codes]
