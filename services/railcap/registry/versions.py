"""The version of a study: a hash of what it says, whatever files it came in."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import pandas as pd

from railcap_contracts.results import Part, StudyVersion
from railcap_contracts.study import Study

_TABLES_OF: dict[Part, tuple[str, ...]] = {
    "network": ("points", "links", "signals", "alignment", "routes", "route_headways"),
    "timetable": ("timetable", "vehicles", "shunting", "plan", "connections", "disturbances"),
    "demand": ("demand", "station_codes", "passenger_groups", "walks"),
    "sections": ("sections",),
}


def first_version(name: str, study: Study, sources: Sequence[str], job: str) -> StudyVersion:
    """The study as it would be recorded if it had no history."""
    parts = _hash_parts(study)
    return StudyVersion(
        study=name,
        version=_digest(json.dumps(parts, sort_keys=True).encode()),
        revision=1,
        changed=_differing(parts, _hash_parts(Study())),
        parts=parts,
        stored=datetime.now(UTC),
        job=job,
        sources=tuple(sources),
        title=study.settings.name,
        date=study.settings.date,
        rules=study.settings.rules,
        points=len(study.points),
        links=len(study.links),
        trains=study.timetable["train"].nunique(),
        notes=study.settings.notes,
    )


def following(previous: StudyVersion | None, version: StudyVersion) -> StudyVersion:
    """`version` as the next step of a history, or `previous` itself if nothing has changed."""
    if previous is None:
        return version
    if previous.version == version.version:
        return previous
    changed = _differing(version.parts, previous.parts)
    return version.model_copy(update={"revision": previous.revision + 1, "changed": changed})


def _differing(parts: Mapping[str, str], others: Mapping[str, str]) -> tuple[Part, ...]:
    every: tuple[Part, ...] = ("settings", *_TABLES_OF)
    return tuple(part for part in every if parts[part] != others.get(part))


def _hash_parts(study: Study) -> dict[str, str]:
    settings = study.settings.model_dump(mode="json", exclude_unset=True)
    parts = {"settings": _digest(json.dumps(settings, sort_keys=True).encode())}
    for part, tables in _TABLES_OF.items():
        parts[part] = _digest("".join(_hash_table(name, getattr(study, name)) for name in tables).encode())
    return parts


def _hash_table(name: str, frame: pd.DataFrame) -> str:
    """Row numbers and empty columns are left out, so that a release with more columns keeps the version."""
    if frame.empty:
        return ""
    used = [column for column in frame if (frame[column].notna() & (frame[column] != "")).any()]
    rows = pd.util.hash_pandas_object(frame[used], index=False).to_numpy("<u8").tobytes()
    return _digest(f"{name} {used}".encode() + rows)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
