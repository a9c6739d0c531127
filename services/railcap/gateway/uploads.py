"""From the body of a request to sources. What their bytes mean is for the format plugins."""

import asyncio
import io
import zipfile
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from fastapi import Request

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.study import Source

FIELD = "files"
_MOST_FILES = 100
_NAME_CHARS = 200
_LOOSE_SUFFIXES = (".csv", ".tsv", ".txt", ".toml")
_FOLDER = "upload"


async def read_sources(request: Request, file_name: str | None) -> list[Source]:
    """Empty if there is no body."""
    if not _is_form(request):
        content = await request.body()
        return [Source(file_name or _FOLDER, content)] if content else []
    async with request.form(max_files=_MOST_FILES, max_fields=_MOST_FILES) as form:
        files = []
        for field, part in form.multi_items():
            if field != FIELD or isinstance(part, str):
                raise InputError(
                    f"the form's part {field!r:.60} is not a file called {FIELD!r}; options go in the query"
                )
            files.append(Source((part.filename or _FOLDER)[-_NAME_CHARS:], await part.read()))
    return await asyncio.to_thread(_with_loose_files_as_folder, files)


async def read_files(request: Request, fields: Mapping[str, bool]) -> dict[str, list[Source]]:
    """The files of a form, by the fields that take them. `fields` says whether each takes several."""
    called = " or ".join(map(repr, fields))
    if not _is_form(request):
        if await request.body():
            raise InputError(f"send the file as multipart/form-data, in a part called {called}")
        return {}
    files: dict[str, list[Source]] = {}
    async with request.form(max_files=_MOST_FILES, max_fields=_MOST_FILES) as form:
        for field, part in form.multi_items():
            if field not in fields or isinstance(part, str):
                raise InputError(
                    f"the form's part {field!r:.60} is not a file called {called}; options go in the query"
                )
            if field in files and not fields[field]:
                raise InputError(f"the form has several parts called {field!r}, which takes one file")
            files.setdefault(field, []).append(
                Source((part.filename or field)[-_NAME_CHARS:], await part.read())
            )
    return files


def zip_of(files: Mapping[str, bytes]) -> bytes:
    """Undated and in order, so that equal files give equal bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in sorted(files):
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, files[name], zipfile.ZIP_DEFLATED, 1)
    return content.getvalue()


def _is_form(request: Request) -> bool:
    return request.headers.get("content-type", "").lower().startswith("multipart/form-data")


def _with_loose_files_as_folder(files: Sequence[Source]) -> list[Source]:
    whole = [file for file in files if not file.name.lower().endswith(_LOOSE_SUFFIXES)]
    loose = [
        (_base_name(file), file.content) for file in files if file.name.lower().endswith(_LOOSE_SUFFIXES)
    ]
    if twice := [name for name, count in Counter(name for name, _ in loose).items() if count > 1]:
        cause = "was sent twice; loose files make one folder, so pack each feed or study as a zip"
        raise InputError(Fault(file=name, cause=cause) for name in twice)
    return [Source(_FOLDER, zip_of(dict(loose))), *whole] if loose else whole


def _base_name(file: Source) -> str:
    return PurePosixPath(file.name.replace("\\", "/")).name
