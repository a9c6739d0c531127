"""Finding a table's header, and which of its cells is which column."""

from dataclasses import dataclass

from railcap_contracts.findings import Findings
from railcap_contracts.tables import Table
from railcap_plugins.formats.table.grid import Grid
from railcap_plugins.formats.table.names import find_header, is_remark, name_key, near_miss
from railcap_plugins.formats.table.texts import shown


@dataclass(frozen=True)
class Header:
    row: int
    """Counted from 1."""
    titles: list[str]
    positions: dict[str, int]
    """Where each of the table's columns stands, by its proper name."""


def read_header(grid: Grid, table: Table, findings: Findings) -> Header | None:
    """None if no row looks like this table's header."""
    names = {name_key(column.name): column.name for column in table.columns}
    required = [column.name for column in table.columns if column.required]
    index, count = find_header(grid.rows, names.values())
    if not count:
        filled = any(shown(cell) for row in grid.rows for cell in row)
        cause = "no row names the columns" if filled else "it is empty"
        findings.add(f"{cause}; the table needs a header with {', '.join(required)}", grid.file)
        return None

    header = Header(index + 1, [shown(cell) for cell in grid.rows[index]], {})
    unknown = []
    for position, title in enumerate(header.titles):
        # A remark sign before the first name comments out the header line, as some programs write it.
        if not title or (is_remark(title) and not (position == 0 and names.get(name_key(title)) in required)):
            continue
        if (name := names.get(name_key(title))) is None:
            unknown.append(title)
        elif header.positions.setdefault(name, position) != position:
            findings.add("two columns have this name; keep one", grid.file, header.row, name)

    absent = [name for name in names.values() if name not in header.positions]
    meant = {title: near_miss(title, absent) for title in unknown}
    for title, name in meant.items():
        if name:
            cause = f"there is no such column; did you mean {name!r}? If it is your own, name it '#{title}'"
            findings.add(cause, grid.file, header.row, title)
        else:
            findings.notes.append(f"{grid.file}: the column {title!r} is not used.")
    for name in required:
        if name in absent and name not in meant.values():
            findings.add("this column is missing", grid.file, header.row, name)
    return header
