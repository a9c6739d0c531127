"""Infrastructure as a variable (Sipilä 7.5), and network effects (Landex ch. 11)."""

from typing import Annotated, Any, Literal

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.queues import QUEUES
from railcap_contracts.results import File, Result, StudyName
from railcap_contracts.scheduled import PASSENGER_WAITING, SCHEDULED
from railcap_contracts.waiting import MOST_TIMETABLES, CurvePoint

MOST_VARIANTS = 11


class Sampling(Contract):
    """Which timetables are generated. Every case gets the same."""

    timetables: int = Field(default=500, ge=1, le=MOST_TIMETABLES)
    """How many to draw for each case."""
    seed: int = Field(default=0, ge=0, lt=2**63)
    step_min: float | None = Field(default=None, gt=0, le=720)
    """Between the start times that are tried. Default: 1, or less where an interval needs it."""
    spacing: tuple[str, ...] = ()
    """Least minutes between starts from one point, as for `waiting`."""


class AppraiseVariants(VersionRequest, Sampling):
    """Generate timetables on each variant of the infrastructure, and simulate the best of them."""

    variants: tuple[Annotated[str, Field(max_length=200)], ...] = ()
    """Each a line variant, such as `loops=6,double=25`. The keys are loops (most km between stations on
    single track), double (per cent of the length), tracks (least at a station), blocks (km) and entry."""
    scenarios: tuple[File, ...] = ()
    """Each a variant: a scenario that changes the infrastructure."""
    studies: tuple[StudyName, ...] = ()
    """Each a variant: another stored study, whose infrastructure gets this study's plan."""
    versions: tuple[str, ...] = ()
    """The version of each of those."""
    traffic_pct: tuple[Annotated[float, Field(ge=10, le=1000)], ...] = Field(default=(), max_length=12)
    """Further traffic loads to generate timetables for, with the plan as 100."""
    best: int = Field(default=5, ge=0, le=50)
    """How many of each variant's best timetables to simulate."""
    runs: int = Field(default=30, ge=1, le=10_000)
    """Simulated days for each of them."""


class WaitingCase(Contract):
    """Of the timetables generated for one case. A figure is null where it falls among those over capacity."""

    trains_per_hour: float
    timetables: int
    over_capacity: int
    least_waiting_pct: float | None
    fractile_25_pct: float | None
    median_waiting_pct: float | None


class _Variant(Contract):
    variant: str


class VariantFigures(WaitingCase, _Variant):
    """A variant under the plan's own traffic. The last six are over its simulated timetables."""

    changes: str
    stations: int
    double_track_pct: float
    """Of the network's length."""
    unhindered_s: float
    """The mean for one train."""
    scheduled_delay_s: float | None
    scheduled_sd_s: float | None
    operational_delay_s: float | None
    operational_sd_s: float | None
    total_delay_s: float | None
    punctuality_pct: float | None


class _Load(_Variant):
    traffic_pct: float


class LoadFigures(WaitingCase, _Load):
    """A variant under one traffic load."""


class VariantCurvePoint(CurvePoint, _Variant):
    """A point of a variant's sorted curve."""


class SimulatedTimetable(_Variant):
    """One of a variant's best timetables. Delays are means for one train."""

    rank: int
    waiting_pct: float
    scheduled_delay_s: float
    """Planned less unhindered arrival."""
    operational_delay_s: float
    """Simulated less planned arrival, at the last point. An early train counts as on time."""
    punctuality_pct: float


class Variants(Contract):
    """The first variant is the study as it is."""

    variants: tuple[VariantFigures, ...]
    simulated: tuple[SimulatedTimetable, ...]
    loads: tuple[LoadFigures, ...]
    curves: tuple[VariantCurvePoint, ...]
    assumptions: tuple[Assumption, ...]


class Appraisal(Result, Variants):
    """Scheduled and operational delay on each variant, and waiting time against traffic load."""


class StateNetworkEffects(VersionRequest, Sampling):
    """Generate timetables for a part of the network and for the whole, with and without connections."""

    from_: str = Field(alias="from")
    """One end of the part: an id or a name."""
    to: str
    via: str | None = None


class _Area(Contract):
    area: Literal["part", "whole"]
    connections: int
    """Pairs of services with a fixed connection."""


class AreaFigures(WaitingCase, _Area):
    """The shares are those of all the area's trains."""

    waiting_s: float | None
    """The mean for a train that uses the part, over its whole run in the area. Of the timetables within
    capacity."""
    effect_s: float | None
    """The same, less that of the part alone without connections."""


class AreaComparison(Contract):
    """The cases with connections are left out where the area has none."""

    part: str
    cases: tuple[AreaFigures, ...]
    assumptions: tuple[Assumption, ...]


class NetworkEffects(Result, AreaComparison):
    """The waiting time that appears when the area grows or connections are fixed."""


INVEST = JobKind("waiting", "invest", AppraiseVariants, Appraisal)
NETWORK_EFFECTS = JobKind("waiting", "effects", StateNetworkEffects, NetworkEffects)

KINDS: tuple[JobKind[Any, Any], ...] = (SCHEDULED, PASSENGER_WAITING, INVEST, NETWORK_EFFECTS, QUEUES)
