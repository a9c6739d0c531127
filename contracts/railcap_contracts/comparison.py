"""Two capacity statements side by side."""

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption, Conflict, Window
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Provenance, Result, StudyName
from railcap_contracts.rules import Period


class CompareCapacity(VersionRequest):
    """Set a version's capacity statement beside that of the version before a change."""

    rules: str
    before_study: StudyName
    before_version: str
    before_rules: str | None = None
    """Default: the same rules."""
    window: Window | None = None
    """Default: the day and the peak."""


class SectionChange(Contract):
    """Track that lies in one section before and one after. Each figure is that of its whole section."""

    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    both_ways: bool
    """It is single track in each statement that has it."""
    period: Period
    same_section: bool
    """If not, a part of the change may come from the cut: a shorter section tends to a lower figure."""
    change_pct: float | None
    """In percentage points. None where only one statement has this track."""
    before_section: str | None = None
    before_pct: float | None = None
    before_level: str | None = None
    before_trains: int | None = None
    before_conflicts: int | None = None
    before_order_kept: bool | None = None
    """False where conflicts were left as planned, so that the figure is too low and has no level."""
    after_section: str | None = None
    after_pct: float | None = None
    after_level: str | None = None
    after_trains: int | None = None
    after_conflicts: int | None = None
    after_order_kept: bool | None = None
    rank: int
    """1 for the rows of the track that changes most."""

    @property
    def changed(self) -> bool:
        before = self.before_pct, self.before_level, self.before_trains, self.before_conflicts
        after = self.after_pct, self.after_level, self.after_trains, self.after_conflicts
        return before != after or not self.same_section


class Changes(Contract):
    sections: tuple[SectionChange, ...]
    """Biggest change first."""
    conflicts_before: int
    conflicts_after: int
    new_conflicts: tuple[Conflict, ...]
    """Between trains that had none before."""
    resolved_conflicts: tuple[Conflict, ...]
    """Between trains that have none after."""
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]


class Comparison(Result, Changes):
    """Before and after. The provenance is that of after."""

    before: Provenance


COMPARE = JobKind("utilization", "compare", CompareCapacity, Comparison)
