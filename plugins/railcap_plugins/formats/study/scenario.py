"""A scenario, from a TOML file with a table for each change."""

import datetime
import re
import tomllib
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import PurePath
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.findings import Findings, did_you_mean
from railcap_contracts.scenario import CHANGES, Call, Scenario
from railcap_contracts.study import Source
from railcap_contracts.windows import parse_window
from railcap_plugins.formats.table.grid import UnreadableCellError
from railcap_plugins.formats.table.names import name_key, near_miss
from railcap_plugins.formats.table.texts import tidy
from railcap_plugins.formats.table.times import parse_time
from railcap_plugins.formats.text import decode_saved

_TIMES = ("arrival", "departure", "departures", "until")
_NAMES = ("from", "to", "via", "at", "point", "train", "line", "category", "vehicle")
_FLAGS = ("stop", "crossover")
_HEADER = re.compile(r"""\s*\[\[?\s*["']?([^\]."']+?)["']?\s*\]""")


def is_scenario(source: Source) -> bool:
    """Some editors add `.txt` to the name that they are given."""
    return source.name.lower().removesuffix(".txt").endswith(".toml")


def read_scenario(source: Source) -> Scenario:
    # Text copied from a web page has no-break spaces, which TOML takes only inside quotes.
    lines = re.split(r"\r\n?|\n", decode_saved(source.name, source.content).replace("\xa0", " "))
    document, findings = _parse(lines, source.name), Findings()
    name = document.pop("name", PurePath(source.name.removesuffix(".txt")).stem)
    changes = []
    for number, (row, key, table) in enumerate(_in_file_order(document, lines), 1):
        causes: list[str] = []
        if (kind := _known(key, CHANGES)) is None:
            findings.add(f"there is no change called {key!r}{_hint(key, CHANGES)}", source.name, row)
        elif not isinstance(table, dict):
            causes.append(f"write [[{kind}]] on a line of its own, with its keys below")
        elif change := _build(CHANGES[kind], table, causes, row=row):
            changes.append(change)
        for cause in causes:
            findings.add(f"change {number} ({kind}): {cause}", source.name, row)
    if not changes and not findings.faults:
        findings.add(f"it changes nothing; add a table such as [[{next(iter(CHANGES))}]]", source.name)
    findings.raise_faults()
    return Scenario(name=tidy(str(name)), file=source.name, changes=tuple(changes))


def _parse(lines: list[str], file: str) -> dict[str, Any]:
    try:
        return tomllib.loads("\n".join(lines))
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        cause = (
            f"this is not TOML: {error}. Write names and times in quotes, decimals with a point, "
            "and each change under its own [[double brackets]]"
        )
        raise InputError([Fault(cause=cause, file=file, row=int(place[1]) if place else None)]) from None


def _in_file_order(document: dict[str, Any], lines: list[str]) -> Iterator[tuple[int | None, str, object]]:
    """TOML groups tables by name, so their order is taken from their headers."""
    left = {key: value if isinstance(value, list) else [value] for key, value in document.items()}
    taken: Counter[str] = Counter()
    headed = []
    for row, line in enumerate(lines, 1):
        if (header := _HEADER.match(line)) and taken[key := header[1]] < len(left.get(key, ())):
            headed.append((row, key, left[key][taken[key]]))
            taken[key] += 1
    # What has no header stands above the first one.
    yield from ((None, key, table) for key, tables in left.items() for table in tables[taken[key] :])
    yield from headed


def _build(model: type[BaseModel], table: dict[str, Any], causes: list[str], **more: object) -> Any:
    """The table as a model, or None with every cause."""
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    keys = [key for key in fields if key not in ("kind", "row")]
    values: dict[str, Any] = {}
    reported, before = set(), len(causes)
    for given, value in table.items():
        if (key := _known(given, keys)) is None:
            causes.append(f"there is no key {given!r}{_hint(given, keys)}")
            reported.add(_meant(given, keys))
            continue
        try:
            if get_origin(fields[key].annotation) is tuple and ... in get_args(fields[key].annotation):
                items = value if isinstance(value, list) else [value]
                values[key] = [_value(key, item, causes) for item in items]
                reported |= {key} if None in values[key] else set()
            else:
                values[key] = _value(key, value, causes)
        except (UnreadableCellError, InputError) as error:
            causes.append(f"{key}: {error}")
            reported.add(key)
    try:
        built = model.model_validate(values | more)
    except ValidationError as error:
        sound = len(causes) == before
        for detail in error.errors():
            if not detail["loc"]:
                causes += [detail["msg"].removeprefix("Value error, ")] * sound
            elif (at := detail["loc"][0]) not in reported:
                reported.add(str(at))
                causes.append(_cause(str(at), detail))
        return None
    return built if len(causes) == before else None


def _cause(key: str, detail: Any) -> str:
    if detail["type"] == "missing":
        return f"{key} is missing"
    if detail["type"] == "too_short":
        return f"{key} needs at least {detail['ctx']['min_length']}"
    return f"{key}: {detail['input']!r} {detail['msg'].removeprefix('Input ').removeprefix('String ')}"


def _value(key: str, value: object, causes: list[str]) -> object:
    if isinstance(value, bool) and key not in _FLAGS:
        raise UnreadableCellError("this takes a value, not true or false")
    if key == "calls":
        if not isinstance(value, dict):
            raise UnreadableCellError('write each call as { point = "A", departure = "7:05" }')
        return _build(Call, value, causes)
    if key == "during":
        return parse_window(str(value))
    if key in _TIMES:
        text = f"{value:%H:%M:%S}" if isinstance(value, datetime.time) else value
        if not isinstance(text, str) or not text.strip():
            raise UnreadableCellError(f'{value!r} is not a time; write it in quotes, as "7:05"')
        return int(parse_time(text))
    if key in _NAMES and isinstance(value, int | str):
        return tidy(str(value))
    return value


def _known(word: str, known: Collection[str]) -> str | None:
    """However it is spelt, and in the singular or the plural."""
    stem = name_key(word).removesuffix("s")
    same = [name for name in known if name_key(name).removesuffix("s") == stem]
    # The s of headway_s is a unit, which must not be left out.
    return next((name for name in same if not name.endswith("_s") or name_key(name) == name_key(word)), None)


def _meant(word: str, known: Collection[str]) -> str | None:
    return near_miss(word, known) or next((name for name in known if did_you_mean(word, [name])), None)


def _hint(word: str, known: Collection[str]) -> str:
    meant = _meant(word, known)
    return f"; did you mean {meant!r}?" if meant else f"; choose from {', '.join(known)}"
