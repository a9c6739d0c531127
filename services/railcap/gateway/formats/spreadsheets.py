"""CSV and workbooks, in which users' text stays text."""

import csv
import io
import json
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from railcap.gateway.formats.tables import columns_of, tables_of
from railcap_contracts.results import Result

_FORMULA_STARTS = ("=", "+", "-", "@")
_WIDEST_COLUMN = 60


def write_csv(result: Result, table: str) -> bytes:
    """Without the byte-order mark Excel garbles UTF-8."""
    columns = _flat(result, table)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows(zip(*(map(_csv_cell, values) for values in columns.values()), strict=True))
    return text.getvalue().encode("utf-8-sig")


def write_xlsx(result: Result, first_table: str) -> bytes:
    """A sheet for each table, and one that says where the result came from."""
    tables = dict.fromkeys([first_table, *tables_of(type(result))])
    sheets = {table: _flat(result, table) for table in tables} | {"provenance": _provenance(result)}
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        for name, columns in sheets.items():
            sheet = workbook.add_worksheet(name)
            sheet.write_row(0, 0, list(columns), bold)
            _fill(sheet, columns)
    return content.getvalue()


def _flat(result: Result, table: str) -> dict[str, list[Any]]:
    return {name: column.flat() for name, column in columns_of(result, table).items()}


def _csv_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "true" if value else "false"
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS) else value


def _fill(sheet: Worksheet, columns: Mapping[str, Sequence[Any]]) -> None:
    for column, (name, cells) in enumerate(columns.items()):
        for row, cell in enumerate(cells, 1):
            if isinstance(cell, str):
                sheet.write_string(row, column, cell)  # `write` would make a formula or a link of some.
            else:
                sheet.write(row, column, cell)
        widest = max([len(name) + 2, *(len(cell) for cell in cells if isinstance(cell, str))])
        sheet.set_column(column, column, min(widest + 2, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, max(map(len, columns.values())), len(columns) - 1)


def _provenance(result: Result) -> dict[str, list[Any]]:
    facts = []
    for name, value in result.provenance.model_dump(mode="json").items():
        parts = {f"{name}.{k}": v for k, v in value.items()} if isinstance(value, dict) else {name: value}
        facts += [(k, json.dumps(v) if isinstance(v, dict | list) else v) for k, v in parts.items()]
    facts += [("note", note) for note in getattr(result, "notes", ())]
    return {"name": [name for name, _ in facts], "value": [value for _, value in facts]}
