"""The files in a zip, read in memory. Nothing is unpacked to disk, so no path in it is ever followed."""

import io
import lzma
import zipfile
import zlib
from pathlib import PurePosixPath

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.study import Source

MOST_UNPACKED_BYTES = 4 * 2**30
"""For one file. The stop times of a whole country's buses and trains take about half of it."""
MOST_INFLATION = 200
"""Tables pack to between a fifth and a fiftieth of their size."""
_HARMLESS_BYTES = 32 * 2**20
_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_ENCRYPTED = 0x1
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, OverflowError)


class Archive:
    """A zip without its wrapping folder. A file in a further folder keeps that folder in its name."""

    def __init__(self, name: str, file: zipfile.ZipFile) -> None:
        self.name = name
        self._file = file
        members = [(parts, info) for info in file.infolist() if (parts := _visible_path(info))]
        while members and all(len(parts) > 1 and parts[0] == members[0][0][0] for parts, _ in members):
            members = [(parts[1:], info) for parts, info in members]
        self._members: dict[str, list[zipfile.ZipInfo]] = {}
        for parts, info in members:
            self._members.setdefault("/".join(parts), []).append(info)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._members)

    def __contains__(self, name: object) -> bool:
        return name in self._members

    def read(self, name: str) -> bytes:
        info, *others = self._members[name]
        if any(other.CRC != info.CRC for other in others):
            raise _refusal(self.name, f"it holds different files that are all named {name}; keep one")
        if info.flag_bits & _ENCRYPTED:
            raise _refusal(self.name, f"{name} is locked with a password; pack it again without one")
        if info.file_size > min(MOST_UNPACKED_BYTES, _HARMLESS_BYTES + MOST_INFLATION * info.compress_size):
            sizes = f"from {info.compress_size:,} to {info.file_size:,} bytes"
            raise _refusal(self.name, f"{name} would unpack {sizes}, which is more than any table needs")
        try:
            with self._file.open(info) as member:
                # With a size, no more than that is inflated, even where the zip understates it.
                return member.read(info.file_size + 1)
        except NotImplementedError as error:
            raise _refusal(self.name, f"{name} is packed in a way that cannot be read ({error})") from error
        except _DAMAGE as error:
            raise _refusal(self.name, f"the zip is damaged at {name} ({error})") from error


def open_archive(source: Source) -> Archive | None:
    """The source's files, or None if it is not a zip."""
    if not source.content.startswith(_SIGNATURES):
        return None
    try:
        return Archive(source.name, zipfile.ZipFile(io.BytesIO(source.content)))
    except (*_DAMAGE, NotImplementedError) as error:
        raise _refusal(source.name, "the zip is damaged or cut short; fetch or pack it again") from error


def _visible_path(info: zipfile.ZipInfo) -> tuple[str, ...]:
    """Empty for a folder, and for what file managers and open spreadsheets leave behind."""
    path = info.filename.replace("\\", "/")
    parts = PurePosixPath(path.lstrip("/")).parts
    if parts == ("_rels", ".rels"):  # Not hidden, but a workbook's table of contents.
        return parts
    leftover = any(
        part.startswith((".", "~$")) or part.lower() in ("__macosx", "thumbs.db", "desktop.ini")
        for part in parts
    )
    return () if leftover or path.endswith("/") else parts


def _refusal(file: str, cause: str) -> InputError:
    return InputError([Fault(file=file, cause=cause)])
