"""A file's cells, before anything is known about their meaning."""

import datetime
from dataclasses import dataclass

Cell = str | float | datetime.timedelta | datetime.date
"""Only a workbook has other cells than text. A time cell is the time since 0:00; an empty cell is ""."""


class UnreadableCellError(ValueError):
    """Its text is the cause, for the user."""


@dataclass(frozen=True)
class Grid:
    file: str
    rows: list[list[Cell]]
    """From the file's first row on, empty ones included. They may differ in length."""
    separator: str | None = None
    """None in a workbook."""
