"""Names of columns, tables and settings, however they are spelt."""

import difflib
import re
from collections.abc import Collection, Iterable

from railcap_plugins.formats.table.grid import Cell

HEADER_WITHIN_ROWS = 50
_UNIT = re.compile(r"_(s|m|km|kmh|pct|ms2)$")


def name_key(name: Cell) -> str:
    """The same for `length_km`, `Length (km)` and `LENGTH KM`."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


def is_remark(name: Cell) -> bool:
    """The user's own column, sheet or setting, which is left alone."""
    return str(name).lstrip().startswith("#")


def near_miss(name: str, known: Collection[str]) -> str | None:
    """The known name that was probably meant: misspelt, cut short, drawn out, or in another unit."""
    key = name_key(name)
    keys = {name_key(other): other for other in known}
    if close := difflib.get_close_matches(key, keys, n=1, cutoff=0.8):
        return keys[close[0]]
    for other in known:
        stem = name_key(_UNIT.sub("", other))
        shorter, longer = sorted((key, stem), key=len)
        if len(shorter) >= 3 and (longer.startswith(shorter) or (len(shorter) >= 5 and shorter in longer)):
            return other
    return None


def find_header(rows: Iterable[list[Cell]], names: Collection[str]) -> tuple[int, int]:
    """The index of the first row that holds most of the names, and how many it holds."""
    keys = {name_key(name) for name in names}
    top = zip(range(HEADER_WITHIN_ROWS), rows, strict=False)
    counts = [len(keys.intersection(map(name_key, row))) for _, row in top]
    most = max(counts, default=0)
    return (counts.index(most) if counts else 0), most
