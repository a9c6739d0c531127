"""A study's settings, from `study.toml` or from a sheet of names and values."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from railcap_contracts.findings import Findings
from railcap_contracts.study import BlockingSettings, StudySettings, SupplementSettings
from railcap_contracts.tables import Column
from railcap_plugins.formats.study.parts import Part
from railcap_plugins.formats.table.dates import read_date
from railcap_plugins.formats.table.grid import Grid, UnreadableCellError
from railcap_plugins.formats.table.names import is_remark, name_key, near_miss
from railcap_plugins.formats.table.numbers import parse_number
from railcap_plugins.formats.table.texts import shown, tidy
from railcap_plugins.formats.text import decode_saved

_GROUPS = {"blocking": BlockingSettings.model_fields, "supplements": SupplementSettings.model_fields}
_GROUP_OF = {name: group for group, fields in _GROUPS.items() for name in fields}
_TYPES = {
    name: field.annotation
    for fields in (StudySettings.model_fields, *_GROUPS.values())
    for name, field in fields.items()
    if name not in _GROUPS
}
_NAMES = {name_key(name): name for name in _TYPES}
_BY_CATEGORY = re.compile(r"(?:supplements\.)?(quality_(?:pct|s)_by_category)(?:\.(.+))?", re.IGNORECASE)
_LOWER_CASE = ("rules", "line_type", "running_side")
_SHEET_HEADER = ("setting", "key", "value")


@dataclass(frozen=True)
class _Entry:
    key: str
    value: object
    row: int | None


def read_settings(part: Part | None, findings: Findings) -> StudySettings:
    """Only what is given ends up in `model_fields_set`. With faults, the defaults are returned."""
    if part is not None:
        with findings.gathering():
            content = part.load([*_TYPES, *_SHEET_HEADER])
            if isinstance(content, Grid):
                return _settings(list(_sheet_entries(content, findings)), part.file, findings)
            return _settings(list(_toml_entries(content, part.file, findings)), part.file, findings)
    return StudySettings()


def _toml_entries(content: bytes, file: str, findings: Findings) -> Iterator[_Entry]:
    lines = re.split(r"\r\n?|\n", decode_saved(file, content))
    # Text copied from a web page has no-break spaces, which TOML takes only inside quotes.
    lines = [re.sub(r"^[^\"']*", lambda start: start[0].replace("\xa0", " "), line) for line in lines]
    try:
        document = tomllib.loads("\n".join(lines))
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        cause = (
            f'this is not TOML: {error}. Write text in quotes and decimals with a point: name = "A", x = 1.5'
        )
        findings.add(cause, file, int(place[1]) if place else None)
        return
    yield from _table_entries(document, "", lines)


def _table_entries(table: dict[str, Any], prefix: str, lines: list[str]) -> Iterator[_Entry]:
    for key, value in table.items():
        if isinstance(value, dict) and (not prefix or _BY_CATEGORY.fullmatch(prefix + key)):
            yield from _table_entries(value, f"{prefix}{key}.", lines)
        else:
            assigns = re.compile(rf"(?:[^#=]*|[^#]*{{[^#]*)\b{re.escape(key)}\W*=")
            row = next((number for number, line in enumerate(lines, 1) if assigns.match(line)), None)
            yield _Entry(prefix + key, value, row)


def _sheet_entries(grid: Grid, findings: Findings) -> Iterator[_Entry]:
    """A name in the first filled column and its value in the next; further columns are the user's."""
    filled = [[at for at, cell in enumerate(row) if shown(cell)] for row in grid.rows]
    first = min((places[0] for places in filled if len(places) > 1), default=0)
    for number, row in enumerate(grid.rows, 1):
        key, value, after = [*row[first:], "", "", ""][:3]
        if not shown(value) or name_key(value) == "value":
            continue
        if name_key(key) in _NAMES and name_key(value) in _NAMES:
            findings.add("put each setting on a row of its own, with its value beside it", grid.file, number)
        elif re.search("pct($|bycategory)", name_key(key)) and isinstance(value, float) and 0 < value < 1:
            cause = (
                f"{value:g} may be a cell that shows {value:.0%}; type it without %, and as text if under 1"
            )
            findings.add(cause, grid.file, number, shown(key))
        elif grid.separator == "," and shown(value).isdecimal() and shown(after).isdecimal():
            findings.add("write decimals with a point", grid.file, number, shown(key))
        else:
            yield _Entry(shown(key), value, number)


def _settings(entries: list[_Entry], file: str, findings: Findings) -> StudySettings:
    given: dict[str, Any] = {}
    rows: dict[str, int | None] = {}
    for entry in entries:
        # Names are unique, so one that strayed out of its group, or into another, is still understood.
        key = name_key(entry.key)
        name = _NAMES.get(key) or _NAMES.get(re.sub(f"^({'|'.join(_GROUPS)})", "", key))
        if is_remark(entry.key):
            continue
        if rate := _BY_CATEGORY.fullmatch(entry.key):
            _add_rate(entry, rate[1].lower(), rate[2], given, file, findings)
            rows[f"{rate[1].lower()}.{tidy(rate[2] or '')}"] = entry.row
        elif name is None:
            _point_out(entry, file, findings)
        elif name == "notes":
            notes = entry.value if isinstance(entry.value, list) else [entry.value]
            given[name] = [*given.get(name, []), *notes]
        elif name in rows:
            findings.add("this setting is given twice", file, entry.row, name)
        else:
            rows[name] = entry.row
            try:
                given[name] = _value(name, entry.value)
            except UnreadableCellError as error:
                findings.add(str(error), file, entry.row, name)
    for group, fields in _GROUPS.items():
        if members := {name: given.pop(name) for name in fields if name in given}:
            given[group] = members
    try:
        return StudySettings.model_validate(given)
    except ValidationError as error:
        for detail in error.errors():
            name = ".".join(part for part in detail["loc"] if isinstance(part, str))
            name = re.sub(rf"^({'|'.join(_GROUPS)})\.", "", name)
            cause = f"{detail['input']!r} {detail['msg'].removeprefix('Input ')}"
            findings.add(cause, file, rows.get(name), name)
        return StudySettings()


def _add_rate(
    entry: _Entry, name: str, category: str | None, given: dict[str, Any], file: str, findings: Findings
) -> None:
    if category is None:
        findings.add(f"give a value for each category, as {name}.freight = 30", file, entry.row, name)
    elif tidy(category) in given.setdefault(name, {}):
        findings.add("this setting is given twice", file, entry.row, entry.key)
    else:
        try:
            given[name][tidy(category)] = _value(name.removesuffix("_by_category"), entry.value)
        except UnreadableCellError as error:
            findings.add(str(error), file, entry.row, entry.key)


def _point_out(entry: _Entry, file: str, findings: Findings) -> None:
    if meant := near_miss(entry.key.rpartition(".")[2], _TYPES):
        if meant in _GROUP_OF:
            meant = f"{_GROUP_OF[meant]}.{meant}"
        findings.add(f"there is no such setting; did you mean {meant!r}?", file, entry.row, entry.key)
    else:
        findings.notes.append(f"{file}: the setting {entry.key!r} is not used.")


def _value(name: str, value: object) -> object:
    if name == "date":
        return read_date(value)
    if isinstance(value, bool):
        raise UnreadableCellError("this setting takes a value, not true or false")
    if _TYPES[name] in (int, float, float | None):
        if isinstance(value, int | float):
            return value
        return parse_number(str(value), Column(name, "number", ""), mark=None)
    if isinstance(value, str):
        return tidy(value).casefold() if name in _LOWER_CASE else tidy(value)
    return shown(float(value)) if isinstance(value, int | float) else value
