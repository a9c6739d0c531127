"""The sheets of an Excel or OpenDocument workbook."""

import datetime
import io
import re
import zipfile

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.study import Source
from railcap_plugins.formats.archive import open_archive
from railcap_plugins.formats.table.grid import Cell, Grid

MOST_CELLS = 30_000_000
"""In the rectangle that a sheet spans, all of which calamine holds in memory."""
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
"""How an .xls file starts, and any Excel file with a password."""
_DAY_ZERO = datetime.datetime(1899, 12, 31)
_LAST_TIME_CELL = _DAY_ZERO + datetime.timedelta(days=8)
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^/>]*>')
_ERROR_CELL = re.compile(rb'(<c [^>]*\bt=)"e"')
_NO_RESULT = re.compile(
    rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


class Workbook:
    def __init__(self, name: str, book: CalamineWorkbook) -> None:
        self.name = name
        self._book = book
        self.sheets = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def file_of(self, sheet: str) -> str:
        return f"{self.name}, sheet {sheet}"

    def grid(self, sheet: str) -> Grid:
        try:
            content = self._book.get_sheet_by_name(sheet)
            rows = content.to_python(skip_empty_area=False)
        except CalamineError as error:
            raise InputError([Fault(file=self.file_of(sheet), cause=f"it is damaged ({error})")]) from error
        # A cell merged downwards shows its value beside every row, but holds it only in the first.
        for (top, left), (bottom, _) in content.merged_cell_ranges or ():
            for row in rows[top + 1 : bottom + 1]:
                row[left : left + 1] = rows[top][left : left + 1]
        return Grid(self.file_of(sheet), [[as_cell(value) for value in row] for row in rows])


def open_workbook(source: Source) -> Workbook | None:
    """The source's sheets, or None if it is not a workbook."""
    content = source.content
    if (archive := open_archive(source)) is not None:
        if "xl/workbook.xml" in archive:
            parts = {name: archive.read(name) for name in archive.names}
            _refuse_vast_sheets(source.name, parts)
            content = _with_errors_as_text(parts) or content
        elif "mimetype" not in archive or b"spreadsheet" not in archive.read("mimetype"):
            return None
    elif not content.startswith(_COMPOUND_FILE):
        return None
    try:
        return Workbook(source.name, CalamineWorkbook.from_filelike(io.BytesIO(content)))
    except CalamineError as error:
        locked = isinstance(error, PasswordError)
        cause = "it is locked with a password" if locked else f"it cannot be read as a workbook ({error})"
        raise InputError([Fault(file=source.name, cause=cause)]) from error


def _refuse_vast_sheets(file: str, parts: dict[str, bytes]) -> None:
    """One stray value in a far corner would otherwise take all memory, and the process with it."""
    for name, xml in parts.items():
        if name.startswith("xl/worksheets/") and (cells := _FILLED_CELL.findall(xml)):
            columns, rows = zip(*cells, strict=True)
            column = max(set(columns), key=lambda letters: (len(letters), letters)).decode()
            width = sum((ord(letter) - ord("@")) * 26**place for place, letter in enumerate(column[::-1]))
            if width * (height := int(rows[-1])) > MOST_CELLS:
                cause = f"a sheet reaches to column {column} and row {height}; delete the stray cells"
                raise InputError([Fault(file=file, cause=cause)])


def _with_errors_as_text(parts: dict[str, bytes]) -> bytes | None:
    """calamine reads `#REF!`, and a formula that was never calculated, as empty, which means "the default".

    So such cells become text, which the reader refuses. None if there are no such cells.
    """
    changed = False
    for name, xml in parts.items():
        if name.startswith("xl/worksheets/") and (b't="e"' in xml or b"</f>" in xml):
            xml = _ERROR_CELL.sub(rb'\1"str"', xml)
            parts[name] = _NO_RESULT.sub(rb'<c \1 t="str"><v>#UNCALCULATED!</v></c>', xml)
            changed = True
    if not changed:
        return None
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as file:
        for name, part in parts.items():
            file.writestr(name, part)
    return packed.getvalue()


def as_cell(value: Cell | datetime.time) -> Cell:
    if isinstance(value, str | float):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value)
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(_DAY_ZERO, value) - _DAY_ZERO
    if isinstance(value, datetime.date):
        # A time past 24:00 in a cell that shows only the clock comes as a day early in 1900.
        moment = datetime.datetime(*value.timetuple()[:3]) if type(value) is datetime.date else value
        if isinstance(moment, datetime.datetime) and _DAY_ZERO <= moment < _LAST_TIME_CELL:
            return moment - _DAY_ZERO
    return value
