"""Text cells, and keeping a spreadsheet from taking them for something else."""

import datetime
import re
import unicodedata

from railcap_contracts.clock import format_time
from railcap_plugins.formats.table.grid import Cell, UnreadableCellError

GUARD = "'"
_ERROR = re.compile(r"#(N/A|I/T|NV|SAKNAS!|[^\W\d_]+(/0)?[!?])|Err:\d{3}")
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d\d")
_CHANGED_BY_SPREADSHEETS = re.compile(
    r"""[=+\-@#].* | Err:\d+         # a formula or an error
    | \d{12,} | [\d.,]+e[+-]?\d+     # rounded to six digits
    | \d+([-/:.,\ ]\d+)+ | \d+\ ?(%|[ap]m) | \(\d+\) | true | false
    | \d+[-/\ ]?(jan|feb|mar|apr|ma[yij]|jun|jul|aug|sep|o[ck]t|nov|de[cz])([-/\ ]?\d+)?
    | (jan|feb|mar|apr|ma[yij]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[-/\ ]?\d+""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_INVISIBLE = str.maketrans({"\xa0": " ", "\u202f": " ", "\u200b": None, "\ufeff": None})


def tidy(text: str) -> str:
    """One spelling for texts that look the same."""
    return (text if text.isascii() else unicodedata.normalize("NFC", text).translate(_INVISIBLE)).strip()


def shown(cell: Cell) -> str:
    """Much as the spreadsheet shows it."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.timedelta):
        return format_time(cell.total_seconds())
    return tidy(str(cell))


def parse_text(cell: Cell) -> str:
    text = shown(cell)
    if text.startswith(GUARD) and _may_be_guarded(text):
        return text[1:]
    if _ERROR.fullmatch(text):
        raise UnreadableCellError(f"the cell holds the spreadsheet error {text}")
    if isinstance(cell, datetime.date):
        raise UnreadableCellError(f"a spreadsheet made the date {text} of this; format the column as text")
    if _ROUNDED.fullmatch(text.upper() if isinstance(cell, float) else text):
        raise UnreadableCellError(f"a spreadsheet rounded this to {text}; format the column as text")
    return text


def guarded(text: str) -> str:
    """With an apostrophe in front where a spreadsheet would run the text or change it beyond repair."""
    text = tidy(text)
    at_risk = _may_be_guarded(text) if text.startswith(GUARD) else _CHANGED_BY_SPREADSHEETS.fullmatch(text)
    return GUARD + text if at_risk else text


def _may_be_guarded(text: str) -> bool:
    """False for a name that starts with an apostrophe of its own, as 's-Hertogenbosch does."""
    bare = text.lstrip(GUARD)
    return bare.isdecimal() or bool(_CHANGED_BY_SPREADSHEETS.fullmatch(bare))
