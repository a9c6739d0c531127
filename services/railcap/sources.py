"""Turning what a user names into bytes to send. What the bytes mean is for the format plugins."""

import io
import os
import zipfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.results import File
from railcap_contracts.study import Source

SourceLike = str | os.PathLike[str] | Source

EXAMPLE = "example:"
_EXAMPLES = Path(__file__).parent / "examples"
_NAME_CHARS = 100


def gather_sources(named: Sequence[SourceLike]) -> list[Source]:
    """Each is called by its file name, with its folder's where two would be called the same."""
    if not named:
        raise InputError("name at least one study or feed")
    repeats = Counter(Path(each).name for each in named if not isinstance(each, Source))
    sources, faults = [], []
    for each in named:
        try:
            if not isinstance(each, Source):
                each = _read(os.fspath(each), with_folder=repeats[Path(each).name] > 1)
            sources.append(each)
        except OSError as error:
            faults.append(Fault(file=_text(str(error.filename or each)), cause=error.strerror or str(error)))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return sources


def default_name(sources: Sequence[Source | File]) -> str:
    return "+".join(Path(source.name).stem for source in sources)[:_NAME_CHARS] or "study"


def _read(named: str, with_folder: bool) -> Source:
    if not named:
        raise InputError("the name of a study or feed is empty")
    path = _example(named.removeprefix(EXAMPLE)) if named.startswith(EXAMPLE) else Path(named).expanduser()
    content = _zip_folder(path) if path.is_dir() else path.read_bytes()
    full = Path(os.path.normpath(path.absolute()))
    return Source(_text(f"{full.parent.name}/{full.name}" if with_folder else full.name), content)


def _example(name: str) -> Path:
    known = sorted(path.parent.name for path in _EXAMPLES.glob("*/study.toml"))
    if name not in known:
        raise InputError(f"there is no example {name!r}; choose from {', '.join(EXAMPLE + k for k in known)}")
    return _EXAMPLES / name


def _zip_folder(folder: Path) -> bytes:
    """The folder's own files, undated and in order, so that equal folders give equal bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path in sorted(folder.iterdir()):
            # Hidden files, a spreadsheet's lock files, and what `import --force` has set aside.
            if path.is_file() and not path.name.startswith((".", "~$")) and path.suffix != ".bak":
                archive.writestr(
                    zipfile.ZipInfo(_text(path.name)), path.read_bytes(), zipfile.ZIP_DEFLATED, 1
                )
    return content.getvalue()


def _text(file_name: str) -> str:
    """A file's name need not be valid Unicode, but a message must."""
    return file_name.encode(errors="replace").decode()
