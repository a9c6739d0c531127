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

LIST_SEPARATOR = " | "
_FORMULA_STARTS = ("=", "+", "-", "@")
_WIDEST_COLUMN = 60


def write_csv(result: Result, table: str) -> bytes:
    """Without the byte-order mark Excel garbles UTF-8."""
    columns = columns_of(result, table)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows(zip(*(map(_csv_cell, values) for values in columns.values()), strict=True))
    return text.getvalue().encode("utf-8-sig")


def write_xlsx(result: Result, first_table: str) -> bytes:
    """A sheet for each table, and one that says where the result came from."""
    tables = dict.fromkeys([first_table, *tables_of(type(result))])
    sheets = {table: columns_of(result, table) for table in tables} | {"provenance": _provenance(result)}
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        for name, columns in sheets.items():
            sheet = workbook.add_worksheet(name)
            sheet.write_row(0, 0, list(columns), bold)
            _fill(sheet, columns)
    return content.getvalue()


def flat(value: Any) -> Any:
    """A list as one text."""
    return LIST_SEPARATOR.join(value) if isinstance(value, tuple) else value


def _csv_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "true" if value else "false"
    value = flat(value)
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS) else value


def _fill(sheet: Worksheet, columns: Mapping[str, Sequence[Any]]) -> None:
    for column, (name, values) in enumerate(columns.items()):
        cells = [flat(value) for value in values]
        for row, cell in enumerate(cells, 1):
            if isinstance(cell, str):
                _write_text(sheet, row, column, cell)
            else:
                sheet.write(row, column, cell)
        widest = max([len(name) + 2, *(len(cell) for cell in cells if isinstance(cell, str))])
        sheet.set_column(column, column, min(widest + 2, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, max(map(len, columns.values())), len(columns) - 1)


def _write_text(sheet: Worksheet, row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own markup, and would not escape it.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)


def _provenance(result: Result) -> dict[str, list[Any]]:
    facts = []
    for name, value in result.provenance.model_dump(mode="json").items():
        parts = {f"{name}.{k}": v for k, v in value.items()} if isinstance(value, dict) else {name: value}
        facts += [(k, json.dumps(v) if isinstance(v, dict | list) else v) for k, v in parts.items()]
    facts += [("note", note) for note in getattr(result, "notes", ())]
    return {"name": [name for name, _ in facts], "value": [value for _, value in facts]}
