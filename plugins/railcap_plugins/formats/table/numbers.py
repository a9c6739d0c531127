"""Numbers with a decimal point or comma, and yes or no in several languages."""

import math
import re
import unicodedata
from collections.abc import Iterable

from railcap_contracts.tables import Column
from railcap_plugins.formats.table.grid import Cell, UnreadableCellError
from railcap_plugins.formats.table.texts import shown

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
"""1.234 is a little over one, or over a thousand."""

_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "ja", "j", "oui", "sand", "sant", "sann", "wahr"), True),
    **dict.fromkeys(
        ("no", "n", "false", "0", "nej", "nei", "nein", "non", "falsk", "falskt", "falsch"), False
    ),
    **{"usann": False, "vrai": True, "faux": False, "1.0": True, "0.0": False, "1,0": True, "0,0": False},
}


def decimal_mark(cells: Iterable[Cell], separator: str | None) -> str | None:
    """The mark that a file's unmistakable numbers use, else the one that goes with its separator."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and not _EITHER.fullmatch(text := _spelling(cell)):
            if grouped := _GROUPED.fullmatch(text):
                marks.update((grouped[3] or "")[:1])
            elif _PLAIN.fullmatch(text):
                marks.update(mark for mark in ".," if mark in text)
    if marks:
        return marks.pop() if len(marks) == 1 else None
    return {",": ".", ";": ","}.get(separator or "")


def parse_number(cell: Cell, column: Column, mark: str | None) -> float:
    """NaN for an empty cell. `mark` is the file's decimal mark, where it is known."""
    if isinstance(cell, float):
        value = cell
    elif not (text := _spelling(cell)):
        return math.nan
    elif either := _EITHER.fullmatch(text):
        value, thousands = float(text.replace(",", ".")), float(text.replace(either[1], ""))
        too_large = column.most is not None and abs(thousands) > column.most
        if not too_large and (either[1] != mark or column.kind == "count"):
            mend = "leave out the thousands mark, or give the decimals one more zero"
            raise UnreadableCellError(f"{text} can mean {value:g} or {thousands:g}; {mend}")
    elif grouped := _GROUPED.fullmatch(text):
        value = float(text.replace(grouped[1], "").replace(",", "."))
    elif _PLAIN.fullmatch(text):
        value = float(text.replace(",", "."))
    else:
        hint = "; leave out the unit" if re.fullmatch(r"[\d.,]+ ?[a-z/%]+", text) else ""
        raise UnreadableCellError(f"{text!r} is not a number{hint}")
    if not math.isfinite(value):
        raise UnreadableCellError(f"{shown(cell)} is too large")
    if column.kind != "count":
        return value
    if abs(value - round(value)) > 1e-9:  # A formula's result may be a hair off.
        raise UnreadableCellError(f"{shown(cell)} is not a whole number")
    return float(round(value))


def parse_flag(cell: Cell) -> float:
    """1, 0, or NaN for an empty cell."""
    if not (text := shown(cell)):
        return math.nan
    if text.casefold() not in _FLAGS:
        raise UnreadableCellError(f"{text!r} is neither yes nor no")
    return float(_FLAGS[text.casefold()])


def _spelling(cell: Cell) -> str:
    if (text := shown(cell)).isascii():
        return text
    # Only full-width digits and signs are folded: NFKC on all would make 102 of 10².
    wide = (unicodedata.normalize("NFKC", char) if char >= "\uff00" else char for char in text)
    return "".join(wide).replace("−", "-")
