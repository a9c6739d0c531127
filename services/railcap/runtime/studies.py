"""Stored studies: the history of each, and the content of each version."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from railcap.runtime import stores
from railcap.runtime.bus import Bus, broker_errors
from railcap.runtime.threads import in_thread
from railcap_contracts import subjects
from railcap_contracts.base import Contract
from railcap_contracts.errors import NotFoundError, RailcapError
from railcap_contracts.results import Blob, StudyVersion
from railcap_contracts.study import Study, StudySettings
from railcap_contracts.tables import TABLES

if TYPE_CHECKING:
    import pandas as pd

_KEPT_IN_MEMORY = 2
_decoded: dict[bytes, Study] = {}
"""By manifest, least recently used first. The services of a process share it; none may change a study."""


class Manifest(Contract):
    """A version's content. Each table is an Arrow IPC file, shared by versions that leave it alone."""

    format: int
    settings: dict[str, Any]
    """Only those that were given, so that results can tell which were assumed."""
    files: dict[str, str]
    tables: dict[str, Blob]


class Studies:
    def __init__(self, bus: Bus) -> None:
        self._objects, self._versions = bus.objects, bus.version_records

    async def latest(self, study: str) -> StudyVersion | None:
        with broker_errors():
            return (await self._versions.last(f"{_key(study)}.*"))[0]

    async def history(self, study: str) -> list[StudyVersion]:
        """Oldest first."""
        with broker_errors():
            return await self._versions.all(f"{_key(study)}.*")

    async def all(self) -> list[StudyVersion]:
        """The present version of each, by name."""
        with broker_errors():
            present = {version.study: version for version in await self._versions.all()}
        return [present[name] for name in sorted(present)]

    async def append(self, version: StudyVersion) -> bool:
        """Make it the present version, in one write. False if a rival took its revision number."""
        return await self._versions.replace(f"{_key(version.study)}.{version.revision}", version, 0)

    async def save(self, version: str, study: Study) -> None:
        await self._objects.put_named(f"study-{version}", await self._take_apart(study))

    async def save_derived(self, study: Study) -> str:
        """Keep a sound study that a service has made, in no study's history, and return its version."""
        manifest = await self._take_apart(study)
        version = stores.blob_of(manifest).sha256[:16]
        await self._objects.put_named(f"study-{version}", manifest)
        return version

    async def _take_apart(self, study: Study) -> bytes:
        """Store its tables, and return its manifest."""
        frames = {name: frame for name in TABLES if len(frame := getattr(study, name))}
        encoded = await in_thread(lambda: {name: _encode(frame) for name, frame in frames.items()})
        manifest = Manifest(
            format=stores.FORMAT,
            settings=study.settings.model_dump(mode="json", exclude_unset=True),
            files=dict(study.files),
            tables={name: await self._objects.put(content) for name, content in encoded.items()},
        )
        return manifest.model_dump_json().encode()

    async def load(self, version: str) -> Study:
        try:
            stored = await self._objects.get_named(f"study-{version[:100]}")
        except NotFoundError:
            raise NotFoundError(f"no study has the version {version!r}") from None
        study = _decoded.pop(stored, None) or await self._assemble(Manifest.model_validate_json(stored))
        _decoded[stored] = study
        for oldest in list(_decoded)[:-_KEPT_IN_MEMORY]:
            _decoded.pop(oldest, None)
        return study

    async def _assemble(self, manifest: Manifest) -> Study:
        if manifest.format > stores.FORMAT:
            raise RailcapError(
                f"the study was stored in format {manifest.format}: upgrade railcap to read it"
            )
        encoded = {name: await self._objects.get(blob) for name, blob in manifest.tables.items()}
        frames = await in_thread(lambda: {n: _decode(n, encoded[n]) for n in TABLES if n in encoded})
        return Study(settings=StudySettings.model_validate(manifest.settings), files=manifest.files, **frames)


def _key(study: str) -> str:
    # One more than the longest name: a longer one finds nothing, and cannot overrun a subject.
    return subjects.encode(study[:101])


def _encode(frame: pd.DataFrame) -> bytes:
    import pyarrow as pa

    table = pa.Table.from_pandas(frame)
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(sink, table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")) as writer:
        writer.write_table(table)
    return bytes(sink.getvalue())


def _decode(name: str, content: bytes) -> pd.DataFrame:
    import pyarrow as pa

    frame = pa.ipc.open_file(content).read_pandas()
    # An earlier or later railcap may have stored other columns.
    known = [column.name for column in TABLES[name].columns if column.name in frame]
    return TABLES[name].frame(frame[known])
