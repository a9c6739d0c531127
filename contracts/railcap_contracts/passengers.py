"""Passenger delays (Landex ch. 8): a day's figures, and one journey."""

from typing import Any, Literal

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption
from railcap_contracts.demand import DemandAccount, DemandRequest
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.passenger_figures import (
    DayRow,
    DelayClass,
    GroupRow,
    LineRow,
    LoadRow,
    MissedConnection,
    Model,
    ModelRow,
    PairRow,
    PassengerFigures,
    PeriodRow,
    PlannedTimes,
    StationRow,
    TimetablePair,
    TrainFigures,
    TrainRow,
    UnreachablePair,
)
from railcap_contracts.results import File, Result

THRESHOLD_S = 90
VALUE_PER_HOUR = 10.0
DELAY_WEIGHT = 2.0


class Behaviour(Contract):
    """How passengers travel, and how their delay is judged."""

    model: Model = "3"
    """The generation of passenger delay model."""
    threshold_s: int | None = Field(default=None, ge=0, le=86400)
    """Model 3: how long after things go wrong a passenger plans again. Default: 90."""
    on_time_s: int | None = Field(default=None, ge=0, le=86400)
    """The greatest delay that is on time. Default: the rules' limit for the passenger's last train."""
    aiming: bool = False
    """A share, which rises with the headway, aim for their train. Default: all come evenly."""
    group: tuple[str, ...] = Field(default=(), max_length=10)
    """Passengers who choose by weighted cost: `commuters:share=60,waiting=2,change_penalty_s=300`."""
    value_per_hour: float | None = Field(default=None, ge=0, le=1e9)
    """Money for an hour of travel, in any currency. Default: 10."""
    delay_weight: float | None = Field(default=None, ge=0, le=100)
    """How many minutes of travel a minute of delay is worth. Default: 2."""


class RealizedDays(Contract):
    realized: File | None = None
    """A realized timetable. Default: every train ran as planned."""
    day: str | None = None
    """One of its dates. Default: all, summed."""


class ReportScope(RealizedDays):
    all_models: bool = False
    """Set the other models beside the chosen one."""
    train: tuple[str, ...] = Field(default=(), max_length=50)
    """Trains whose loads are wanted. Default: five that ran and cost most, or else the fullest."""
    top: int = Field(default=100, ge=1, le=100_000)
    """The most rows of pairs, trains and connections."""


class AssessPassengers(DemandRequest, ReportScope, Behaviour):
    """Send the demand through the planned and the realized timetable."""

    rules: str
    published_version: str | None = None
    """A stored version that holds the published timetable, to compare the three timetables in pairs."""


class PassengerReport(PlannedTimes, TrainFigures, PassengerFigures):
    """Lists are worst first. `passengers` and `unreachable` add up to `days` times `demand.used`."""

    model: Model
    days: int
    realized: bool
    """Else there was no realized timetable, and only the planned figures say anything."""
    demand: DemandAccount
    unreachable: float
    missed: float
    """Passengers who missed a planned connection."""
    cost: float
    """The weighted delay in money."""
    value_per_hour: float | None
    """Null where it differs between the groups."""
    distribution: tuple[DelayClass, ...]
    periods: tuple[PeriodRow, ...]
    stations: tuple[StationRow, ...]
    pairs: tuple[PairRow, ...]
    lines: tuple[LineRow, ...]
    costliest_trains: tuple[TrainRow, ...]
    missed_connections: tuple[MissedConnection, ...]
    loads: tuple[LoadRow, ...]
    unreachable_pairs: tuple[UnreachablePair, ...]
    dates: tuple[DayRow, ...] = ()
    groups: tuple[GroupRow, ...] = ()
    models: tuple[ModelRow, ...] = ()
    timetables: tuple[TimetablePair, ...] = ()
    notes: tuple[str, ...] = ()
    """What the realized timetable changed, and what in it deserves a second look."""
    assumptions: tuple[Assumption, ...]


class PassengerDelays(Result, PassengerReport):
    """Passenger punctuality beside the trains', and who lost how much, where and through which train."""


class FollowJourney(VersionRequest, RealizedDays):
    """Follow one passenger through the planned and the realized timetable."""

    from_: str = Field(alias="from")
    """A station's id or name."""
    to: str
    at: str = Field(max_length=20)
    """When the passenger is ready to leave, such as 7:30."""
    model: Literal["1", "1.5", "2", "3"] = "3"
    threshold_s: int | None = Field(default=None, ge=0, le=86400)
    """Model 3: how long after things go wrong the passenger plans again. Default: 90."""


class JourneyLeg(Contract):
    timetable: Literal["planned", "travelled"]
    train: str | None
    """Null on foot."""
    line: str
    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    departure_s: int
    arrival_s: int


class JourneyStory(Contract):
    origin_name: str
    destination_name: str
    ready_s: int
    model: Model
    planned_arrival_s: int
    arrival_s: int | None
    """Null for a passenger who is stranded."""
    delay_s: int | None
    legs: tuple[JourneyLeg, ...]
    notes: tuple[str, ...]
    """What went wrong, and when the passenger planned again."""
    assumptions: tuple[Assumption, ...]


class PassengerJourney(Result, JourneyStory):
    """One journey, as planned and as travelled."""


PASSENGERS = JobKind("passengers", "passengers", AssessPassengers, PassengerDelays)
JOURNEY = JobKind("passengers", "journey", FollowJourney, PassengerJourney)

KINDS: tuple[JobKind[Any, Any], ...] = (PASSENGERS, JOURNEY)
