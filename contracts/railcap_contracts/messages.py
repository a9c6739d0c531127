"""The events, and the jobs that store a study and compress it. Other analyses have modules of their own."""

from typing import ClassVar, Literal

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Window
from railcap_contracts.jobs import Job, JobKind, Request
from railcap_contracts.results import (
    Blob,
    Explanation,
    File,
    Provenance,
    SectionList,
    Statement,
    StudyFiles,
    StudyVersion,
)
from railcap_contracts.study import ReadOptions


class StoreStudy(Request):
    """Read, merge and check some files, and make them the study's present version."""

    sources: tuple[File, ...] = Field(min_length=1)
    options: ReadOptions = Field(default_factory=ReadOptions)


class VaryStudy(Request):
    """Change a version of any study, and make that this study's present version."""

    base_version: str
    scenario: File | None = None
    paths: Blob | None = None
    """The result of a search for paths, which are added as trains."""
    timetable: File | None = None
    """A timetable table, which takes the place of the study's."""


class VersionRequest(Request):
    """A question about one version of a study."""

    version: str


class ExportStudy(VersionRequest):
    """Write a version as files."""

    format: str = "study"
    freeze_rules: str | None = None
    """Fill its sections table with the line sections that these rules cut."""


class CutSections(VersionRequest):
    """Cut a version's network into line sections."""

    rules: str


class StateCapacity(VersionRequest):
    """Compress the timetable of every line section."""

    rules: str
    window: Window | None = None
    """Default: the day and the peak."""


class ExplainSection(VersionRequest):
    """Show what sets one line section's figure."""

    rules: str
    from_: str = Field(alias="from")
    to: str
    via: str | None = None
    period: Literal["day", "peak"] | Window = "peak"


STORE = JobKind("registry", "store", StoreStudy, StudyVersion, cached=False)
VARY = JobKind("registry", "vary", VaryStudy, StudyVersion, cached=False)
EXPORT = JobKind("registry", "export", ExportStudy, StudyFiles)
SECTIONS = JobKind("registry", "sections", CutSections, SectionList)
CAPACITY = JobKind("compressor", "capacity", StateCapacity, Statement)
EXPLAIN = JobKind("compressor", "explain", ExplainSection, Explanation)


class Event(Contract):
    """Something that happened to a study."""

    kind: ClassVar[str]
    study: str


class StudyChanged(Event, StudyVersion):
    """A study has a new present version."""

    kind: ClassVar[str] = "study-changed"


class Compressed(Event):
    """The capacity statement of a study's new version is ready, under the study's own rules."""

    kind: ClassVar[str] = "compressed"
    revision: int
    provenance: Provenance
    job: str
    statement: Blob
    """The whole statement as JSON."""
    peak_levels: dict[str, int]
    """How many of its peak figures have each level."""
    conflicts: int


class Stated(Event):
    """The full statement of a study's new version is ready, with the balance of capacity."""

    kind: ClassVar[str] = "stated"
    revision: int
    provenance: Provenance
    job: str
    statement: Blob
    """The whole statement as JSON."""


class JobChanged(Event):
    """A job was queued, was started, got further, or ended."""

    kind: ClassVar[str] = "job-changed"
    job: Job


EVENTS: tuple[type[Event], ...] = (StudyChanged, Compressed, Stated, JobChanged)
