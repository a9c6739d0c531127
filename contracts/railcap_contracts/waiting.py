"""Scheduled waiting time: a plan of operation judged over many generated timetables."""

from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption
from railcap_contracts.clock import DAY_S
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Blob, Result

MOST_TIMETABLES = 250_000


def in_words(combinations: str, exact: bool) -> str:
    """A number of combinations, given in digits: `13,230`, or `about 4.1 × 10^32`."""
    if len(combinations) <= (18 if exact else 3):
        return f"{'' if exact else 'about '}{int(combinations):,}"
    leading, power = f"{Decimal(combinations):.1e}".split("e")
    return f"about {leading} × 10^{int(power)}"


class PlanOptions(Contract):
    """Which trains run, and how conflicts between them are settled."""

    at_s: int | None = Field(default=None, ge=0, le=2 * DAY_S)
    """Derive the plan from the services that the timetable has at this time of day.
    Default: the study's plan table, or without one the busiest time."""
    supplement_pct: float = Field(default=0, ge=0, le=100)
    """Added to every running time of the plan."""
    traffic_pct: float = Field(default=100, ge=10, le=1000)
    """Scales how often every service runs, as nearly as whole steps allow."""
    step_min: float | None = Field(default=None, gt=0, le=720)
    """Between the start times that are tried. Default: 1, or less where an interval needs it."""
    connections: bool = True
    """Keep the study's connections."""
    random_trains: bool = False
    """Draw the start of every train of a cycle on its own, so that services keep no interval."""
    dispatch: str = "priority"


class WaitingOptions(PlanOptions):
    """Which timetables are tried, and which are accepted."""

    timetables: Annotated[int, Field(ge=1, le=MOST_TIMETABLES)] | Literal["all"] = 500
    """How many to draw, in each stage."""
    seed: int = Field(default=0, ge=0)
    spacing: tuple[str, ...] = ()
    """Least minutes between starts from one point: `10` for all, `IC=20` within a category, or
    `IC:freight=5` from one service or category to the next. The last that fits holds."""
    stages: tuple[str, ...] = ()
    """Services or categories, with commas between, to add to the best timetables of those before."""
    keep: int = Field(default=30, ge=1, le=1000)
    """How many of a stage's best timetables the next one builds on."""
    limits: tuple[str, ...] = ()
    """The most waiting accepted, in per cent: `10` for every service, or `IC=5` for a service or category."""
    regular_s: float | None = Field(default=None, ge=0)
    """The most irregularity accepted."""
    improve: int = Field(default=0, ge=0, le=MOST_TIMETABLES)
    """Try up to so many more timetables in a local search from the best."""


class RankTimetables(VersionRequest, WaitingOptions):
    """Generate timetables from a plan of operation, and rank them by scheduled waiting time."""


class BuildTimetable(VersionRequest, WaitingOptions):
    """Make one of the ranked timetables a study."""

    rank: int = Field(default=1, ge=1)
    hours: float = Field(default=12, gt=0, le=18)
    """For how long trains start, from 6:00."""
    along: str | None = None
    """The service along whose way the trains are traced. Default: the longest."""


class ResolveStarts(VersionRequest, PlanOptions):
    """A shard: resolve some combinations of start times into timetables."""

    starts: Blob
    """A row for each timetable, packed by the service."""


class ServiceWaiting(Contract):
    """A service of the plan. Its waiting is None where no timetable is within capacity."""

    service: str
    category: str
    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    every_min: float
    running_s: int
    """Unhindered, from the first departure to the last arrival."""
    mean_waiting_pct: float | None
    """Over the timetables within capacity."""
    fractile_25_pct: float | None
    """Of its own waiting, over all timetables."""
    best_waiting_pct: float | None
    """In the timetable of rank 1."""


class PlaceWaiting(Contract):
    """Where trains wait: at a point, or on the link from it to another."""

    point: str
    to: str | None
    name: str
    waiting_s_per_hour: float
    """The mean over the timetables within capacity."""
    share_pct: float


class RankedTimetable(Contract):
    """A timetable within capacity that meets the limits."""

    rank: int
    waiting_pct: float
    waiting_s_per_hour: float
    service_waiting_pct: tuple[float, ...]
    """In the order of the result's services."""
    starts_s: tuple[tuple[int, ...], ...]
    """When each service asks to start within its interval; with random trains, each of its trains."""
    repeats_after: int | None
    """Cycles. None if it was not seen to repeat, though its waiting does not grow."""
    irregularity_s: float
    """The standard deviation of the waiting of a service's trains, for the service where it is greatest."""
    improved: bool
    """Found by the local search, and so no part of the curve."""


class CurvePoint(Contract):
    """This share of all timetables has no more waiting than this."""

    share_pct: float
    waiting_pct: float


class StageWaiting(Contract):
    """One round of adding services."""

    added: tuple[str, ...]
    timetables: int
    over_capacity: int
    least_waiting_pct: float | None


class Waiting(Contract):
    """Waiting is a share of unhindered running time. With stages, the figures are those of the last."""

    timetables: int
    combinations: str
    """How many there are, in digits, as the number can be too great for a JSON reader."""
    combinations_exact: bool
    """Else it is an estimate."""
    over_capacity: int
    """Timetables whose waiting keeps growing. They rank last."""
    unsettled: int
    """Timetables whose waiting does not grow, but that were not seen to repeat."""
    accepted: int
    """Timetables within capacity that meet the limits."""
    mean_waiting_pct: float | None
    """A timetable over capacity counts as the worst within it. None if most are over."""
    fractile_25_pct: float | None
    """None, as are the next two, where it falls among the timetables over capacity."""
    median_waiting_pct: float | None
    least_waiting_pct: float | None
    cycle_s: int
    step_s: int
    trains_per_hour: float
    running_s_per_hour: float
    """The unhindered running time of those trains."""
    connections: int
    """Pairs of services with a fixed connection."""
    searched: int
    """Timetables tried by the local search."""
    curve: tuple[CurvePoint, ...]
    """At most 201 points. It ends where the timetables over capacity begin."""
    services: tuple[ServiceWaiting, ...]
    places: tuple[PlaceWaiting, ...]
    """Most waiting first."""
    best: tuple[RankedTimetable, ...]
    """The first ten ranks."""
    stages: tuple[StageWaiting, ...]
    assumptions: tuple[Assumption, ...]


class WaitingTimes(Result, Waiting):
    """The scheduled waiting time of a plan of operation, over many timetables."""

    ranking: Blob
    """The start times of every rank, packed by the service."""


class WayPoint(Contract):
    """A point on the way of a diagram."""

    id: str
    name: str
    km: float


class WaitingTrace(Contract):
    """A train's unbroken run along that way, with each arrival and departure."""

    train: str
    line: str
    km: tuple[float, ...]
    time_s: tuple[int, ...]
    waiting_s: tuple[int, ...]
    """How long after the unhindered time."""


class WaitingDiagram(Contract):
    """The trains along one service's way, in the first hours with full traffic."""

    along: str
    points: tuple[WayPoint, ...]
    traces: tuple[WaitingTrace, ...]
    from_s: int
    until_s: int


class BuiltTimetable(Result):
    """A generated timetable, kept as a version that any job can be asked about."""

    version: str
    timetable: RankedTimetable
    services: tuple[str, ...]
    trains: int
    hours: float
    """For how long they start. Less than was asked for if the timetable was not seen to repeat."""
    cycle_s: int
    conflicts: int
    """What the conflict detector finds in it."""
    added_s: int
    """How much longer its trains wait in all than was ranked, as a stop to wait alters blocking times."""
    diagram: WaitingDiagram


class ResolvedStarts(Contract):
    """A shard's figures."""

    scores: Blob
    """Packed by the service."""


WAITING = JobKind("waiting", "waiting", RankTimetables, WaitingTimes)
WAITING_TIMETABLE = JobKind("waiting", "generated", BuildTimetable, BuiltTimetable)
WAITING_SHARD = JobKind("waiting", "resolve", ResolveStarts, ResolvedStarts)

KINDS: tuple[JobKind[Any, Any], ...] = (WAITING, WAITING_TIMETABLE, WAITING_SHARD)
