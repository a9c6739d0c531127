"""What still fits: free paths for a named type of train, and the capacity that it can use."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption, SectionPoint, Window
from railcap_contracts.clock import HOUR_S
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Result
from railcap_contracts.rules import Period

if TYPE_CHECKING:
    import pandas as pd


class PathQuery(Contract):
    """A type of train, and what a path for it may cost. Points go by id or name."""

    like: str | None = None
    """A train, line or category of the timetable. Without it, give `from`, `to`, and a speed or a vehicle."""
    from_: str | None = Field(default=None, alias="from")
    to: str | None = None
    via: str | None = None
    speed_kmh: float | None = Field(default=None, ge=1, le=600)
    """The average between stops."""
    vehicle: str | None = None
    """One of the study's vehicles, which gives the running times."""
    category: str | None = None
    """Of the new trains. Default: that of the train that they are like."""
    both_ways: bool = False
    """Search there and back in turn."""
    max_wait_s: int | None = Field(default=None, ge=0, le=12 * HOUR_S)
    """The most that a path may take beyond the unhindered time. Default: a fifth of that time."""
    buffer_s: int = Field(default=0, ge=0, le=HOUR_S)
    """Kept clear before and after every other train, on the line and on switches."""


class FindPaths(VersionRequest, PathQuery):
    """Find the first free paths for a type of train."""

    window: Window | None = None
    """When they may start. Default: the whole day."""
    count: int = Field(default=1, ge=1, le=10_000)
    """At most so many, in each direction."""


class Saturate(VersionRequest, PathQuery):
    """Fill the day with a type of train, and split idle capacity into usable and lost."""

    rules: str
    window: Window | None = None
    """The period of the figures. Default: the day, and each section's peak."""


class PathType(Contract):
    """The train that paths were sought for, in one direction."""

    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    like: str | None
    """The train of the timetable that its route and stops are taken from."""
    length_km: float
    stops: int
    """Between its ends."""
    unhindered_s: int
    max_wait_s: int
    paths: int


class FoundPath(Contract):
    train: str
    from_: str = Field(alias="from")
    to: str
    departure_s: int
    arrival_s: int
    wait_s: int
    """Its time beyond the unhindered, with what unplanned stops cost."""
    waits_at: tuple[str, ...]
    """The names of the stations where it waits."""


class PathCall(Contract):
    """A row of the timetable, with its times in seconds."""

    train: str
    point: str
    arrival: int
    departure: int
    stop: bool
    track: str = ""
    category: str = ""
    line: str = ""
    priority: int | None = None
    length_m: float | None = None
    vehicle: str = ""


class Trace(Contract):
    """A train's unbroken run along the route, as a line in a time-distance diagram."""

    train: str
    found: bool
    """It is one of the paths, and not of the timetable."""
    km: tuple[float, ...]
    time_s: tuple[int, ...]


class FreePaths(Contract):
    """Paths that conflict with no train and with no other of them."""

    title: str
    """The type of train, in words."""
    start_s: int
    window_s: int
    """The paths start within this time."""
    types: tuple[PathType, ...]
    paths: tuple[FoundPath, ...]
    calls: tuple[PathCall, ...]
    points: tuple[SectionPoint, ...]
    """The route, in its first direction."""
    traces: tuple[Trace, ...]
    assumptions: tuple[Assumption, ...]


class ElementaryPaths(Contract):
    """Unhindered paths at their own minimum headway, laid over the timetable (Büker's formula 12)."""

    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    start_s: int
    window_s: int
    headway_s: int
    paths: int
    in_conflict: int
    saturation_pct: float
    least_pct: float
    greatest_pct: float
    """The range of that share, as the row of paths is shifted in time."""
    found: int
    """How many of the paths from the repeated search start within this period."""


class SectionShare(Contract):
    """A section's time in three shares, with no supplement. They sum to 100 % unless it is overfull."""

    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    both_ways: bool
    period: Period
    start_s: int
    window_s: int
    trains: int
    added: int
    used_pct: float
    """The timetable's occupation."""
    usable_pct: float
    """What the found paths add to that."""
    lost_pct: float
    """Idle, but of no use to this type of train."""


class IdleCapacity(FreePaths):
    """Every path that the repeated search found in the day, and what they leave."""

    elementary: tuple[ElementaryPaths, ...]
    sections: tuple[SectionShare, ...]
    """In the order of the route."""


class Paths(Result, FreePaths):
    """The first free paths for a type of train."""

    def frame(self, rows: str = "paths") -> pd.DataFrame:
        return super().frame(rows)


class Saturation(Result, IdleCapacity):
    """Used, usable and lost capacity for a type of train."""


PATHS = JobKind("compressor", "paths", FindPaths, Paths)
SATURATION = JobKind("compressor", "saturation", Saturate, Saturation)
