"""Many days with random initial delays: how punctual a timetable is, and what makes it late."""

from typing import Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption
from railcap_contracts.dispatching import DEFAULT_DISPATCH
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.punctuality import (
    CriticalPoint,
    DelayChange,
    DelayFigures,
    DelayShare,
    HinderingPlace,
    HourDelays,
    LineDelays,
    SmallBuffer,
    StationDelays,
    TrainDelays,
)
from railcap_contracts.results import Blob, File, Provenance, Result, StudyName

MOST_RUNS = 100_000
MOST_DAYS_AT_ONCE = 32


class DrawDays(VersionRequest):
    """What sets the simulated days. Day n is the same in every job that agrees on these."""

    seed: int = Field(default=1, ge=0, lt=2**63)
    """One seed gives one result."""
    dispatch: str = Field(default=DEFAULT_DISPATCH, max_length=100)
    """The dispatching rule: `fixed-order`, `first-come`, `priority`, or a plugin's."""
    disturbances: File | None = None
    """A table of initial delays, in place of the study's. With neither, stated defaults apply."""
    scale: float = Field(default=1, ge=0, le=100)
    """Multiplies every initial delay."""
    early_s: int = Field(default=0, ge=0, le=6 * 3600)
    """How far ahead of its timetable a freight train may run."""


class RunDays(DrawDays):
    rules: str
    runs: int = Field(default=200, ge=1, le=MOST_RUNS)
    """How many days."""


class Simulate(RunDays):
    """Run the timetable on many days, each with initial delays drawn at random."""

    before_study: StudyName | None = None
    before_version: str | None = None
    """Another timetable to compare with. It gets the same disturbances and the same draws."""

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.before_study is None) != (self.before_version is None):
            raise ValueError("give before_study and before_version together")
        return self

    def of_before(self) -> Self | None:
        """The same request, about the other timetable."""
        other = {"study": self.before_study, "version": self.before_version}
        return self.model_copy(update=other) if self.before_version else None


class SimulateShard(Simulate):
    """A part of a simulation: `runs` days from `first_day` on."""

    first_day: int = Field(ge=0, lt=MOST_RUNS)


class SimulateDays(DrawDays):
    """Give some of a simulation's days in full."""

    first_day: int = Field(default=0, ge=0, lt=MOST_RUNS)
    """Days count from 0."""
    days: int = Field(default=1, ge=1, le=MOST_DAYS_AT_ONCE)
    format: Literal["delays", "csv"] = "delays"


class ShardSums(Contract):
    """A shard's sums and histograms. Only the service that asked for them reads them, and none is kept."""

    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    sums: bytes


class SimulatedDays(Contract):
    """Simulated days, in the format that was asked for."""

    delays: Blob | None = None
    """Every event's delay on each day, for `railway.day_delays.decode_delays`."""
    files: tuple[File, ...] = ()
    """A realized timetable for each day, as CSV."""
    assumptions: tuple[Assumption, ...]


class SimulatedDelays(DelayFigures):
    """Its own figures are over all arrivals at stops."""

    runs: int
    seed: int
    dispatch: str
    at_last_points: DelayFigures
    initial_delay_s: float
    """The delay that trains gain from the disturbances, summed over a day. Time won back is not taken off."""
    consecutive_delay_s: float
    """The delay that they gain by waiting for each other, likewise."""
    within: tuple[DelayShare, ...]
    """The share of arrivals that are at most so late."""
    trains: tuple[TrainDelays, ...]
    """Least punctual first, as are lines and stations."""
    lines: tuple[LineDelays, ...]
    stations: tuple[StationDelays, ...]
    hours: tuple[HourDelays, ...]
    places: tuple[HinderingPlace, ...]
    """Where trains wait most for each other, worst first."""
    buffers: tuple[SmallBuffer, ...]
    """The pairs of trains with the least time to spare, least first."""
    critical_points: tuple[CriticalPoint, ...]
    """Least robust first."""
    changes: tuple[DelayChange, ...] = ()
    """Against the other timetable: all arrivals, those at last points, and each line that both have."""
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]


class Simulation(Result, SimulatedDelays):
    """Punctuality and delays over the simulated days, with 95 % confidence intervals."""

    before: Provenance | None = None
    """Of the timetable that it is compared with."""


SIMULATE = JobKind("propagation", "simulate", Simulate, Simulation)
SIMULATE_SHARD = JobKind("propagation", "simulate-shard", SimulateShard, ShardSums)
SIMULATE_DAYS = JobKind("propagation", "simulate-days", SimulateDays, SimulatedDays)

KINDS: tuple[JobKind[Any, Any], ...] = (SIMULATE, SIMULATE_SHARD, SIMULATE_DAYS)
