"""A square matrix of daily totals, wherever it stands among titles, totals and footnotes."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railcap_contracts.demand import Origins
from railcap_contracts.findings import Findings
from railcap_contracts.tables import DEMAND
from railcap_plugins.formats.demand.headings import is_total, sides_named
from railcap_plugins.formats.table.grid import Cell, Grid, UnreadableCellError
from railcap_plugins.formats.table.names import HEADER_WITHIN_ROWS, is_remark
from railcap_plugins.formats.table.numbers import decimal_mark, parse_number
from railcap_plugins.formats.table.texts import parse_text, shown

_LABELS_WITHIN_COLUMNS = 10
_NOBODY = ("-", "–", "—", "x", "X")
_PASSENGERS = next(column for column in DEMAND.columns if column.name == "passengers")


@dataclass(frozen=True)
class Corner:
    """The row and the column that name the stations, counted from 0."""

    row: int
    column: int


def find_corner(grid: Grid) -> Corner | None:
    """Where a row and a column name most of the same stations. None if the grid is no matrix."""
    top = [[_label(cell).casefold() for cell in row] for row in grid.rows[:HEADER_WITHIN_ROWS]]
    best, most = None, 1
    for column in range(_LABELS_WITHIN_COLUMNS):
        down = [_label(row[column]).casefold() if column < len(row) else "" for row in grid.rows]
        last_row = {label: row for row, label in enumerate(down) if label}
        for row, labels in enumerate(top):
            across = set(labels[column + 1 :]) - {""}
            shared = sum(last_row.get(label, 0) > row for label in across)
            if shared > most and 2 * shared >= len(across):
                best, most = Corner(row, column), shared
    return best


def read_matrix(grid: Grid, corner: Corner, findings: Findings, origins: Origins | None) -> pd.DataFrame:
    """A row of the demand table for each cell with passengers. The index is the cell's row in the file."""
    body = grid.rows[corner.row + 1 :]
    width = max(map(len, grid.rows[corner.row :]))
    block = np.array([row + [""] * (width - len(row)) for row in grid.rows[corner.row :]], dtype=object)
    across = [_label(cell) for cell in block[0, corner.column + 1 :]]
    down = [_label(cell) for cell in block[1:, corner.column]]
    numbers = np.arange(len(body)) + corner.row + 2
    cells = block[1:, corner.column + 1 :]
    cells[:, [is_remark(label) for label in across]] = ""
    named = {label.casefold() for label in down}
    for column, label in enumerate(across):
        if label.casefold() not in named and _only_words(cells[:, column]):
            findings.notes.append(f"{grid.file}: the column {label!r} holds no figures, and is not used.")
            cells[:, column] = ""
    cells[[is_remark(label) for label in down]] = ""
    values = _read_values(grid, cells, numbers, across, findings)

    rows = _stations(grid, down, across, values, findings)
    columns = _stations(grid, across, down, values.T, findings)
    for row in _unclear(down, rows):
        cause = f"{down[row]!r} has two rows; keep one matrix" if down[row] else "it names no station"
        findings.add(cause, grid.file, int(numbers[row]))
    for column in _unclear(across, columns):
        cause = "two columns have this name; keep one" if across[column] else _unnamed(grid)
        findings.add(cause, grid.file, corner.row + 1, across[column] or str(corner.column + column + 2))
    _compare_totals(grid, values[:, columns], down, rows, findings)
    _compare_totals(grid, values[rows].T, across, columns, findings)

    side = _orientation(grid, corner, down, across, origins, findings)
    filled = np.nonzero(values[np.ix_(rows, columns)])
    at = np.array(rows, dtype=int)[filled[0]], np.array(columns, dtype=int)[filled[1]]
    ends = np.array(down, dtype=object)[at[0]], np.array(across, dtype=object)[at[1]]
    origin, destination = ends if side == "rows" else ends[::-1]
    found = {"origin": origin, "destination": destination, "passengers": values[at]}
    return DEMAND.frame(pd.DataFrame(found, index=numbers[at[0]]))


def _label(cell: Cell) -> str:
    try:
        return parse_text(cell)
    except UnreadableCellError:
        return shown(cell)


def _only_words(cells: NDArray[np.object_]) -> bool:
    """As a column of remarks, or of the stations' full names."""
    texts = [text for text in map(shown, cells) if text and text not in _NOBODY]
    return bool(texts) and all(any(map(str.isalpha, text)) for text in texts)


def _unclear(labels: list[str], lines: list[int]) -> list[int]:
    """Those with no label, or with that of an earlier one."""
    first = {labels[line]: line for line in reversed(lines)}
    return [line for line in lines if not labels[line] or first[labels[line]] != line]


def _unnamed(grid: Grid) -> str:
    hint = "; a value with a decimal comma must stand in quotes" * (grid.separator == ",")
    return f"this column has figures but names no station{hint}"


def _read_values(
    grid: Grid, cells: NDArray[np.object_], numbers: NDArray[np.int_], across: list[str], findings: Findings
) -> NDArray[np.float64]:
    codes, distinct = pd.factorize(cells.ravel())
    mark = decimal_mark(distinct.tolist(), grid.separator)
    parsed, causes = np.zeros(len(distinct)), {}
    for code, cell in enumerate(distinct.tolist()):
        try:
            parsed[code] = 0 if shown(cell) in _NOBODY else parse_number(cell, _PASSENGERS, mark)
        except UnreadableCellError as error:
            causes[code] = str(error)
        if parsed[code] < 0:
            causes[code] = f"{shown(cell)} is out of range; it must be at least 0"
    rows, columns = np.divmod(faulty := np.flatnonzero(np.isin(codes, list(causes))), max(len(across), 1))
    findings.add_rows(
        numbers[rows].tolist(),
        lambda at: f"under {across[columns[at]]!r}, {causes[codes[faulty[at]]]}",
        grid.file,
    )
    return np.nan_to_num(parsed)[codes].reshape(cells.shape)


def _stations(
    grid: Grid, labels: list[str], opposite: list[str], values: NDArray[np.float64], findings: Findings
) -> list[int]:
    """The lines that hold passengers and are no totals."""
    lines = [line for line, label in enumerate(labels) if values[line].any() and not is_total(label)]
    # A total under any other name stands first or last and is the sum of the rest, on both sides if on both.
    for end in lines[:1] + lines[-1:] if len(lines) > 2 else ():
        sums = [(values[end], values[[line for line in lines if line != end]].sum(axis=0))]
        if labels[end] and labels[end] in opposite:
            twin = values[:, opposite.index(labels[end])]
            sums.append((twin, values.sum(axis=1) - twin))
        if all(_adds_up(*each) for each in sums):
            note = (
                f"{grid.file}: the line {labels[end]!r} is the sum of the others, and is taken for a total."
            )
            findings.notes += [note] * (note not in findings.notes)
            return [line for line in lines if line != end]
    return lines


def _adds_up(total: NDArray[np.float64], summed: NDArray[np.float64]) -> bool:
    return bool(np.abs(total - summed).sum() <= 0.01 * total.sum())


def _compare_totals(
    grid: Grid, values: NDArray[np.float64], labels: list[str], stations: list[int], findings: Findings
) -> None:
    totals = [line for line, label in enumerate(labels) if is_total(label) and values[line].any()]
    summed = values[stations].sum(axis=0)
    if totals and not any(_adds_up(values[line], summed) for line in totals):
        findings.notes.append(
            f"{grid.file}: {labels[totals[-1]]!r} comes to {values[totals[-1]].sum():,.0f} and does not "
            f"agree with the cells, which come to {summed.sum():,.0f}. The cells are used."
        )


def _orientation(
    grid: Grid, corner: Corner, down: list[str], across: list[str], given: Origins | None, findings: Findings
) -> Origins:
    if given:
        return given
    headings: list[tuple[str, Origins]] = [
        (shown(grid.rows[row][column]), "rows" if column <= corner.column else "columns")
        for row, column in product(range(corner.row + 1), range(corner.column + 1 + len(across)))
        if column < len(grid.rows[row]) and (row < corner.row or column <= corner.column)
    ]
    # A label beside the rows' names, and a column of totals, describe the rows.
    headings += [
        (shown(cell), "rows") for row in grid.rows[corner.row + 1 :] for cell in row[: corner.column]
    ]
    headings += [(label, "rows") for label in across if is_total(label)]
    headings += [(label, "columns") for label in down if is_total(label)]
    said: dict[Origins, str] = {}
    for heading, describes in headings:
        for side in sides_named(heading, describes):
            said.setdefault(side, heading)
    settle = "write 'from \\ to' or 'to \\ from' in its corner, or give --origins with --demand"
    if len(said) > 1:
        cause = f"{said['rows']!r} puts the origins in the rows, {said['columns']!r} in the columns; {settle}"
        findings.add(cause, grid.file)
    side = next(iter(said), "rows")
    findings.notes.append(
        f"{grid.file}: the origins are in the {side}, by the heading {said[side]!r}."
        if said
        else f"{grid.file}: no heading says which side holds the origins, so the rows are taken; {settle}."
    )
    return side
