"""Writing a study's files without losing what a planner has edited."""

import itertools
import logging
from collections.abc import Mapping, Sequence
from pathlib import Path

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.tables import SECTIONS, TABLES

log = logging.getLogger(__name__)

SECTIONS_FILE = f"{SECTIONS.name}.csv"
_STUDY_FILES = {"study.toml", *(f"{table}.csv" for table in TABLES)}


def write_study(folder: Path, files: Mapping[str, bytes], force: bool) -> None:
    """Afterwards the folder holds this study, and no table of another. Its other files are left alone."""
    if folder.exists() and not folder.is_dir():
        raise InputError([Fault(file=str(folder), cause="is a file, and --out needs a folder")])
    there = sorted(folder.iterdir()) if folder.exists() else []
    stale = [path for path in there if path.name.lower() in _STUDY_FILES and path.name not in files]
    _write({folder / name: content for name, content in files.items()}, stale, force)


def write_file(path: Path, content: bytes, force: bool) -> None:
    _write({path: content}, [], force)


def sections_file_of(studies: Sequence[str]) -> Path:
    folder = Path(studies[0])
    if (
        len(studies) > 1
        or not folder.is_dir()
        or not any(p.stem.lower() == "links" for p in folder.iterdir())
    ):
        raise InputError(
            "--freeze needs one study folder; make one with `railcap import`, or give --out FILE"
        )
    return folder / SECTIONS_FILE


def _write(files: Mapping[Path, bytes], stale: Sequence[Path], force: bool) -> None:
    differing = [path for path, content in files.items() if path.exists() and path.read_bytes() != content]
    if (differing or stale) and not force:
        way_out = "choose another place, or give --force to set it aside as .bak"
        raise InputError(
            [Fault(file=str(path), cause=f"is there already, and differs; {way_out}") for path in differing]
            + [
                Fault(file=str(path), cause=f"would be read as part of this study; {way_out}")
                for path in stale
            ]
        )
    for path in dict.fromkeys([*differing, *stale]):
        log.info("kept %s as %s", path, path.rename(_free_backup(path)).name)
    for path, content in files.items():
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            # Whole or not at all: half a timetable would be read without complaint.
            partial = path.with_name(f".{path.name}.partial")
            partial.write_bytes(content)
            partial.replace(path)


def _free_backup(path: Path) -> Path:
    names = (f"{path.name}{f'.{n}' if n > 1 else ''}.bak" for n in itertools.count(1))
    return next(backup for backup in map(path.with_name, names) if not backup.exists())
