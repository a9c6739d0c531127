"""The full capacity statement: not only how full each line section is, but with what (Landex 4 and 5)."""

from typing import Literal

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption, Point, SectionFigure, Window
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Result
from railcap_contracts.rules import Period

Cause = Literal["no trains", "supplements", "station", "single track", "mixed speeds", "trains"]
Measure = Literal["heterogeneity", "sshr", "speed", "stability"]
Complexity = Literal["potthoff", "probability", "layout"]


class SectionBalance(SectionFigure):
    """A figure with its balance of capacity. A measure that cannot be had is None, and `lacking` says why.

    The capacity pyramid has `trains_per_hour`, `speed_distance_kmh`, `heterogeneity` and `stability` at the
    corners of its base, and `consumption_pct` as its height.
    """

    lines: tuple[str, ...]
    """The railway lines that the section is part of."""
    trains_per_hour: float
    sshr_per_min: float | None
    """The sum of the reciprocals of the shortest headway behind each train."""
    sahr_per_min: float | None
    """The same, of the headways on arrival."""
    homogeneity: float | None
    """SAHR over SSHR: 1 where all trains run alike."""
    speed_distance_kmh: float | None
    """The trains' mean distance from the speed that gives the least headway."""
    stability: float | None
    """By the most detailed measure of complexity that all its stations have: 1 with no conflicting routes."""
    stability_by: Complexity | None
    stability_layout: float | None
    stability_probability: float | None
    stability_potthoff: float | None
    cause: Cause
    reason: str
    """One sentence on what fills the section."""
    lacking: dict[Measure, str]


class LineFigure(Contract):
    """A railway line over one period. Its consumption is that of its fullest section, which is named."""

    line: str
    given: bool
    """False for links with no `line`, which make a line from one branch or end of the network to the next."""
    period: Period
    consumption_pct: float
    level: str
    """The worst of its sections."""
    order_kept: bool
    """False if conflicts make the fullest section's figure too low."""
    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    both_ways: bool
    points: tuple[str, ...]
    sparse: bool
    sections: int
    length_km: float
    """Of all its links."""


class HourlyTrains(Contract):
    """The trains of one category on a section, in one direction or on single track in both."""

    from_: str = Field(alias="from")
    to: str
    points: tuple[str, ...]
    category: str
    """Empty for trains that give none."""
    trains: tuple[int, ...]
    """How many enter in each hour of the clock, from 0:00."""


class Balance(Contract):
    """Every line section's consumption and what it is used for, fullest first."""

    sections: tuple[SectionBalance, ...]
    lines: tuple[LineFigure, ...]
    hours: tuple[HourlyTrains, ...]
    points: tuple[Point, ...]
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]


class Utilization(Result, Balance):
    """The full capacity statement."""


class StateUtilization(VersionRequest):
    """Add the balance of capacity, the lines and the hours to a capacity statement."""

    rules: str
    window: Window | None = None
    """Default: the day and the peak."""


UTILIZATION = JobKind("utilization", "utilization", StateUtilization, Utilization)
