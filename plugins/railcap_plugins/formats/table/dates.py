"""Dates, in any spelling that can mean only one day."""

import contextlib
import datetime

from railcap_plugins.formats.table.grid import Cell, UnreadableCellError
from railcap_plugins.formats.table.texts import GUARD, shown

_SPELLINGS = ("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d-%m-%Y", "%m-%d-%Y", "%d/%m/%Y", "%m/%d/%Y")


def parse_date(cell: Cell) -> str:
    """As 2026-03-24, or "" for an empty cell."""
    return read_date(cell).isoformat() if shown(cell) else ""


def read_date(value: object) -> datetime.date:
    if isinstance(value, datetime.date):
        return datetime.date(value.year, value.month, value.day)
    text = shown(value if isinstance(value, float) else str(value)).removeprefix(GUARD)
    readings = set()
    for spelling in _SPELLINGS if len(text) >= 8 else ():
        with contextlib.suppress(ValueError):
            readings.add(datetime.datetime.strptime(text, spelling).date())
    if len(readings) == 1:
        return readings.pop()
    if readings:
        raise UnreadableCellError(
            f"{text} can mean {' or '.join(sorted(map(str, readings)))}; write one of those"
        )
    raise UnreadableCellError(f"{text!r} is not a date; write it as 2026-03-24")
