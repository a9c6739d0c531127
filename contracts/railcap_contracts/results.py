"""What jobs return."""

from __future__ import annotations

import datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

from pydantic import AwareDatetime, Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Capacity, Point, Section, SectionDetail
from railcap_contracts.rules import RuleSet

if TYPE_CHECKING:
    import pandas as pd

StudyName = Annotated[str, Field(min_length=1, max_length=100)]
Part = Literal["settings", "network", "timetable", "demand", "sections"]


class Blob(Contract):
    """Bytes in the object store."""

    sha256: str = Field(pattern=r"^[0-9a-f]{64}$")
    """Their hash, which is also the object's name."""
    size: int


class File(Contract):
    """A named file in the object store."""

    name: str
    content: Blob


class StudyVersion(Contract):
    """One step in the history of a study."""

    study: StudyName
    version: str
    """A hash of the content: equal studies have equal versions, wherever they are stored."""
    revision: int
    """1 for the study's first version, and one more for each change."""
    changed: tuple[Part, ...]
    """What differs from the revision before."""
    parts: dict[str, str]
    """A hash of each part."""
    stored: AwareDatetime
    job: str
    """The job that stored it."""
    sources: tuple[str, ...]
    """The files that it was read from."""
    title: str
    """The name in its settings."""
    date: datetime.date | None
    rules: str
    """The rules that apply where no others are asked for."""
    points: int
    links: int
    trains: int
    notes: tuple[str, ...]


class Provenance(Contract):
    """Where a result came from."""

    study: str
    version: str
    date: datetime.date | None
    parameters: dict[str, Any]
    """What was asked for."""
    rules: RuleSet
    rules_package: str
    """The distribution that holds the rule plugin, and its version."""
    railcap_version: str


class Result(Contract):
    """An answer about a study."""

    provenance: Provenance

    def frame(self, rows: str = "sections") -> pd.DataFrame:
        """One of the result's lists as a pandas frame, whose columns are the keys of its JSON."""
        import pandas as pd

        lists = {
            name: item
            for name, field in type(self).model_fields.items()
            for item in get_args(field.annotation)
            if isinstance(item, type) and issubclass(item, Contract)
        }
        if rows not in lists:
            raise KeyError(f"{type(self).__name__} has no rows {rows!r}; choose from {', '.join(lists)}")
        columns = [field.alias or name for name, field in lists[rows].model_fields.items()]
        return pd.DataFrame([row.model_dump() for row in getattr(self, rows)], columns=columns)


class Statement(Result, Capacity):
    """The capacity statement: every line section's consumption, fullest first."""


class Explanation(Result, SectionDetail):
    """Why one figure of the statement is what it is."""

    def frame(self, rows: str = "chain") -> pd.DataFrame:
        return super().frame(rows)


class NamedSection(Section):
    """A line section, as a list shows it."""

    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    length_km: float


class SectionList(Result):
    """A study's line sections under one rule set."""

    sections: tuple[NamedSection, ...]
    points: tuple[Point, ...] = ()
    """Every point of the network, by id, for drawing the sections."""


class StudyFiles(Contract):
    """A study, written out."""

    files: tuple[File, ...]
