"""Which file or sheet of a source holds which table."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePosixPath

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.findings import Findings
from railcap_contracts.study import Source
from railcap_contracts.tables import ADDITIONS, TABLES
from railcap_plugins.formats.archive import Archive, open_archive
from railcap_plugins.formats.table.files import grid_of
from railcap_plugins.formats.table.grid import Grid
from railcap_plugins.formats.table.names import is_remark, name_key, near_miss
from railcap_plugins.formats.table.workbook import Workbook, open_workbook

SETTINGS = "settings"
SETTINGS_FILE = "study.toml"
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_TABLE_SUFFIXES = (*_TEXT_SUFFIXES, *_WORKBOOK_SUFFIXES, ".parquet")
_OTHER_THINGS = ("stations", "passengers", "planning")
"""Likely names of a user's own files, which come near a table's."""
_FEED_FILES = ("stop_times.txt", "stops.txt", "trips.txt")


@dataclass(frozen=True)
class Part:
    file: str
    load: Callable[[Collection[str]], Grid | bytes]
    """Takes the expected column names. Gives bytes for the settings file, which is no table."""


@dataclass
class Parts:
    source: str
    found: dict[str, Part] = field(default_factory=dict)
    """By table name, or SETTINGS."""
    findings: Findings = field(default_factory=Findings)

    def add(self, name: str, part: Part) -> None:
        if (first := self.found.setdefault(name, part)) is not part:
            cause = f"{first.file} holds the {name} too; remove the one that is out of date"
            self.findings.add(cause, part.file)

    @property
    def required(self) -> tuple[str, ...]:
        return required_tables(self.found.keys() - {SETTINGS})


def required_tables(held: Collection[str]) -> tuple[str, ...]:
    """None for a source that only adds to another's study. A plan can stand in for the timetable."""
    if held and set(held) <= set(ADDITIONS):
        return ()
    return ("points",) if "plan" in held else ("points", "timetable")


def find_parts(source: Source) -> Parts | None:
    """None if the source is not a study."""
    path = PurePosixPath(source.name.lower())
    workbook = open_workbook(source)
    name = _part_named(path.stem) if path.suffix in _TABLE_SUFFIXES else None
    # A workbook that is called "plan" may hold a whole study.
    if name and name in ADDITIONS and not (workbook and "points" in map(_part_named, workbook.sheets)):
        return Parts(source.name, {name: Part(source.name, partial(grid_of, source, name))})
    if workbook:
        return _sheets(workbook)
    if (archive := open_archive(source)) is not None:
        return _files(archive)
    if path.name == SETTINGS_FILE or (path.suffix in _TEXT_SUFFIXES and path.stem in TABLES):
        cause = "this is one part of a study; give the folder that holds it"
        raise InputError([Fault(file=source.name, cause=cause)])
    return None


def _part_named(name: str) -> str | None:
    return next((part for part in (*TABLES, SETTINGS) if name_key(part) == name_key(name)), None)


def _sheets(workbook: Workbook) -> Parts:
    parts = Parts(workbook.name)
    others = {}
    for sheet in workbook.sheets:
        if is_remark(sheet):
            continue
        name = (
            SETTINGS if name_key(sheet) in ("study", "studytoml") else _part_named(sheet.removesuffix(".csv"))
        )
        if name:
            parts.add(name, Part(workbook.file_of(sheet), partial(_sheet_grid, workbook, sheet)))
        else:
            others[workbook.file_of(sheet)] = sheet
    _point_out_missing(parts, others, "a sheet named {}")
    return parts


def _files(archive: Archive) -> Parts | None:
    parts = Parts(archive.name)
    others = {}
    for file in archive.names:
        path = PurePosixPath(file.lower())
        if "/" in file or is_remark(file):
            continue
        if path.name == SETTINGS_FILE:
            parts.add(SETTINGS, Part(file, partial(_file_content, archive, file)))
        elif path.suffix == ".toml" or path.name.startswith(SETTINGS_FILE):
            meant = path.stem == SETTINGS or near_miss(path.stem, ["study"])
            others[file] = SETTINGS if meant else ""
        elif path.suffix in _TABLE_SUFFIXES:
            if name := _part_named(path.stem):
                parts.add(name, Part(file, partial(_file_grid, archive, file, name)))
            else:
                others[file] = path.stem
    if "points" not in parts.found and any(file in archive for file in _FEED_FILES):
        return None
    files = [part.file for part in parts.found.values()] or others
    books = [file for file in files if file.lower().endswith(_WORKBOOK_SUFFIXES)]
    if len(books) == 1 and (not parts.found or (len(parts.found) == 1 and not parts.required)):
        return find_parts(Source(books[0], archive.read(books[0])))
    if not parts.found:
        return None
    _point_out_missing(parts, others, "{}.csv")
    return parts


def _point_out_missing(parts: Parts, others: dict[str, str], spelling: str) -> None:
    """A misnamed table must not pass for an absent one: its values would give way to guesses."""
    absent = [name for name in (*TABLES, SETTINGS) if name not in parts.found]
    meant = {
        file: near_miss(stem, absent) for file, stem in others.items() if stem.lower() not in _OTHER_THINGS
    }
    for file, name in meant.items():
        if name:
            proper = SETTINGS_FILE if ".toml" in file.lower() else spelling.format(name)
            cause = f"did you mean {proper}? If it is no part of the study, start its name with #"
            parts.findings.add(cause, file)
    for name in parts.required:
        if name in absent and name not in meant.values():
            parts.findings.add(
                f"the study has no {name} table; it needs {spelling.format(name)}", parts.source
            )


def _sheet_grid(workbook: Workbook, sheet: str, _columns: Collection[str]) -> Grid:
    return workbook.grid(sheet)


def _file_content(archive: Archive, file: str, _columns: Collection[str]) -> bytes:
    return archive.read(file)


def _file_grid(archive: Archive, file: str, table: str, columns: Collection[str]) -> Grid:
    return grid_of(Source(file, archive.read(file)), table, columns)
