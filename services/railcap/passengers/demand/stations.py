"""From the names and codes in a demand to the study's points. What is not safe is not matched."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable

import pandas as pd

from railcap.railway.arrays import NONE
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean

_HINTS_AT_MOST = 3


class StationNames:
    def __init__(self, points: pd.DataFrame, codes: pd.DataFrame) -> None:
        self._ids: list[str] = points["id"].tolist()
        self._names: list[str] = points["name"].where(points["name"] != "", points["id"]).tolist()
        self._by_id = {point_id: point for point, point_id in enumerate(self._ids)}
        self.station = [self._by_id.get(part_of, point) for point, part_of in enumerate(points["station"])]
        """Per point: the one that it is a further part of, or itself."""
        self._words = [_words(name) for name in self._names]
        self._spellings = [_index(self._names, str), _index(self._ids, _key), _index(self._names, _key)]
        self._codes = _meanings(codes)
        self._code_spellings = _index(self._codes, _key)
        self.loose: dict[str, str] = {}
        """The names that were matched although they differ, and the point's own."""

    def point(self, text: str) -> int:
        """By the codes, else by id, else by name. NONE if it fits no station, or several."""
        name = self._meaning(text)
        if name in self._by_id:
            return self._by_id[name]
        for spellings, spelt in zip(self._spellings, (name, _key(name), _key(name)), strict=True):
            if found := spellings.get(spelt):
                return self._only(found)
        words = _words(name)
        starting = [point for point, own in enumerate(self._words) if _agree(words, own[: len(words)])]
        point = self._only(starting)
        # A name may leave out what follows a slash, but only if no other station's name starts alike.
        if point != NONE and any(_agree(words, _words(part)) for part in _short_forms(self._names[point])):
            self.loose[name] = self._names[point]
            return point
        return NONE

    def label(self, point: int) -> str:
        return self._ids[point] + f" ({self._names[point]})" * (self._names[point] != self._ids[point])

    def hint(self, text: str, free: list[int]) -> str:
        """`free` are the points that nothing else was matched to, and so the likeliest."""
        name = self._meaning(text)
        wanted = set(_words(name))
        alike = [point for point, words in enumerate(self._words) if wanted and wanted <= set(words)]
        near = [self.label(point) for point in [point for point in alike if point in free] or alike]
        guess = did_you_mean(name, [*self._ids, *self._names]).removeprefix("; ") if len(name) > 3 else ""
        guess = f"did you mean {' or '.join(near[:_HINTS_AT_MOST])}?" if near else guess
        return ": ".join(filter(None, [repr(name) * (name != text), guess]))

    def _meaning(self, text: str) -> str:
        if text in self._codes or text in self._by_id:
            return self._codes.get(text, text)
        alike = self._code_spellings.get(_key(text), [])
        return list(self._codes.values())[alike[0]] if len(alike) == 1 else text

    def _only(self, points: list[int]) -> int:
        stations = {self.station[point] for point in points}
        return stations.pop() if len(stations) == 1 else NONE


def _meanings(codes: pd.DataFrame) -> dict[str, str]:
    meanings: dict[str, str] = {}
    for row, code, point in zip(codes.index, codes["code"], codes["point"], strict=True):
        if code and point and meanings.setdefault(code, point) != point:
            cause = f"the station code {code!r} means {meanings[code]!r}, and in row {row} {point!r}"
            raise InputError(f"{cause}; keep one")
    return meanings


def _index(texts: Iterable[str], key: Callable[[str], str]) -> dict[str, list[int]]:
    places = defaultdict(list)
    for place, text in enumerate(texts):
        places[key(text)].append(place)
    places.pop("", None)
    return places


def _words(text: str) -> list[str]:
    """In lower case and without accents. An abbreviation keeps its full stop."""
    bare = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return re.findall(r"[^\W_]+\.?", bare.casefold())


def _key(text: str) -> str:
    """The same for `Bayfair` and `Bay Fair`, and for `007` and the 7 that a spreadsheet makes of it."""
    if number := re.fullmatch(r"0*(\d+?)(?:[.,]0)?", text):
        return number[1]
    return text if not any(map(str.isalpha, text)) else "".join(_words(text)).replace(".", "")


def _agree(words: list[str], others: list[str]) -> bool:
    """Word for word, with `St.` for `Street`."""
    return 0 < len(words) == len(others) and all(
        one == other or _shortens(one, other) or _shortens(other, one)
        for one, other in zip(words, others, strict=True)
    )


def _shortens(short: str, word: str) -> bool:
    return (
        short.endswith(".") and word.startswith(short[:-1]) and (short[:-1] == word or short[:-1].isalpha())
    )


def _short_forms(name: str) -> tuple[str, str]:
    return name, name.partition("/")[0]
