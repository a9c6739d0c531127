"""Capacity across timetable years, with the overlap statement where line sections change (Landex 5.6)."""

from typing import Self

from pydantic import Field, model_validator

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption, Section, Window
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Result, Statement, StudyName
from railcap_contracts.rules import Period


class SectionYear(Contract):
    """A line section in one year and period, by its fuller direction."""

    section: str
    """Its name, which is the same in every year and belongs to no other."""
    year: str
    period: Period
    overlap: bool
    """The section is the year before's, and is stated once more so that the two years compare."""
    from_: str = Field(alias="from")
    to: str
    points: tuple[str, ...]
    consumption_pct: float
    change_pct: float | None
    """In points, from the year before, if that has the section."""
    level: str
    order_kept: bool
    """False if conflicts make the figure too low."""
    sparse: bool
    trains: int
    heterogeneity: float | None
    speed_distance_kmh: float | None
    stability: float | None


class LineYear(Contract):
    """A railway line in one year and period, by its fullest section."""

    line: str
    year: str
    period: Period
    consumption_pct: float
    overlap_pct: float | None
    """Where its sections changed: the same year under the sections of the year before."""
    change_pct: float | None
    """In points, from the year before and under that year's sections."""
    level: str
    order_kept: bool
    """False if conflicts make the figure too low."""


class Recut(Contract):
    """Sections that gave way to others on the same links."""

    year: str
    """The first with the new ones."""
    old: tuple[str, ...]
    new: tuple[str, ...]


class Development(Contract):
    """Sections and lines come fullest first, by their latest figure."""

    years: tuple[str, ...]
    sections: tuple[SectionYear, ...]
    lines: tuple[LineYear, ...]
    recuts: tuple[Recut, ...]
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]


class History(Result, Development):
    """The capacity statements of several timetable years, side by side."""


class TraceHistory(VersionRequest):
    """Set some earlier years beside this version, which is the latest, under one rule set."""

    rules: str
    window: Window | None = None
    earlier_studies: tuple[StudyName, ...] = Field(min_length=1)
    earlier_versions: tuple[str, ...]
    """One for each of those studies, oldest first."""
    years: tuple[str, ...]
    """What to call each earlier version, and then this one."""

    @model_validator(mode="after")
    def _lists_agree(self) -> Self:
        if not len(self.earlier_studies) == len(self.earlier_versions) == len(self.years) - 1:
            raise ValueError("give a version for each earlier study, and a year for each and for the latest")
        return self


class StateOverlap(VersionRequest):
    """Compress a version's timetable under another year's line sections."""

    rules: str
    window: Window | None = None
    sections: tuple[Section, ...]


HISTORY = JobKind("utilization", "history", TraceHistory, History)
OVERLAP = JobKind("compressor", "overlap", StateOverlap, Statement)
