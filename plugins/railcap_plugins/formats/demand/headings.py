"""What a matrix's headings say about which side holds the origins."""

import re
from collections.abc import Iterator

from railcap_contracts.demand import Origins

_ORIGIN = {"origin", "origins", "from", "entry", "entries", "boarding", "boardings", "fra", "från", "von"}
_DESTINATION = {"destination", "destinations", "to", "exit", "exits", "alighting", "alightings"}
_DESTINATION |= {"til", "till", "nach"}
_FILLERS = {"station", "stations", "stop", "stops", "point", "code", "id", "name", "total", "sum"}
_TOTALS = {"total", "totals", "totalt", "subtotal", "sum", "summa", "summe", "gesamt", "ialt"}
_OTHER: dict[Origins, Origins] = {"rows": "columns", "columns": "rows"}


def is_total(label: str) -> bool:
    """Such as `Grand total` and `Exits`, but not a station with such a word in its name."""
    words = set(_words(label))
    plural = words & {"entries", "exits", "boardings", "alightings"}
    named = "".join(_words(label)) in _TOTALS or words & _TOTALS or plural
    return bool(named) and words <= _TOTALS | _ORIGIN | _DESTINATION | {"grand", "row", "column", "i", "alt"}


def sides_named(heading: str, describes: Origins) -> Iterator[Origins]:
    """Where the origins are, by a heading that stands with the rows or the columns.

    `from \\ to` names the rows first, and an arrow points along the side that it names.
    A title such as "Trips to work" says nothing.
    """
    parts = re.split(r"[\\/|\n]", heading)
    if len(parts) > 2:
        return
    for place, part in enumerate(parts):
        side: Origins = describes if len(parts) == 1 else ("rows", "columns")[place]
        side = "columns" if re.search("[→>]", part) else "rows" if "↓" in part else side
        words = set(_words(part)) - _FILLERS
        if words and words <= _ORIGIN:
            yield side
        elif words and words <= _DESTINATION:
            yield _OTHER[side]


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())
