"""What a closed track does to a line, and what could still run (Landex 6.1)."""

from typing import Literal

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption, Window
from railcap_contracts.clock import DAY_S
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Result


class ClosureQuestion(Contract):
    """Which track is closed, and what is asked of the traffic that is left."""

    from_: str = Field(alias="from")
    to: str
    via: str | None = None
    window: Window | None = None
    """Default: the peak with the track closed."""
    limit_pct: float | None = Field(default=None, gt=0, le=100)
    """The consumption to get under. Default: the highest that the rules do not give their worst level."""
    headway_s: int | None = Field(default=None, ge=1, le=DAY_S)
    """Wanted between trains one way, for the crossover spacing. Default: the busier direction's mean."""
    largest_bundle: int = Field(default=5, ge=1, le=20)
    max_wait_s: int = Field(default=600, ge=0, le=DAY_S)
    """The longest that the proposal should hold a train."""


class CloseOneTrack(ClosureQuestion, VersionRequest):
    """Work out what can run while one track between two points is closed."""

    rules: str


class ClosureDirection(Contract):
    """The period's trains that run one way."""

    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    trains: int
    shortest_running_s: int | None
    longest_running_s: int | None
    """From crossover to crossover, stops included. None if no train of the day runs it all."""
    before_pct: float | None
    """The consumption with every track open. None against a one-way track."""


class Working(Contract):
    """One order of trains past the closure."""

    bundle: int | None
    """At most so many trains one way before the direction changes. None for the planned order."""
    cycle_s: float | None
    """The time for one such bundle each way."""
    occupation_s: float | None
    consumption_pct: float | None
    """With all of the period's trains. None where no track is left."""
    mean_wait_s: float | None
    longest_wait_s: int | None
    """None where the queue would grow without end, or no track is shared."""
    cancelled: int
    """How many must go to get under the limit."""
    reduced_pct: float
    reduced_mean_wait_s: float | None
    reduced_longest_wait_s: int | None
    """Once those have gone."""
    proposed: bool = False


class ClosureTrain(Contract):
    """A train of the period, as the proposal has it."""

    train: str
    line: str
    category: str
    from_: str = Field(alias="from")
    to: str
    """Where it enters and leaves the stretch."""
    from_km: float
    to_km: float
    planned_s: int
    """When it enters."""
    running_s: int
    cancelled: bool
    wait_s: int | None
    """How much later it enters. None if it is cancelled, or no track is shared."""


class CrossoverNeed(Contract):
    """Landex's formula 6.2, with the clearing time at each end."""

    round_trip_s: int
    """The longest running time there and the longest back."""
    clearing_s: int
    """For both changes of direction together."""
    headway_s: int
    """Wanted between trains one way."""
    spacing_km: float | None
    """The most at which single trains can alternate at that headway. None if clearing alone takes it all."""
    spacing_at_limit_km: float | None
    """The same, within the limit on consumption."""
    more_crossovers: int | None
    """To be added, evenly spread, for the spacing within the limit."""


class ClosureFindings(Contract):
    points: tuple[str, ...]
    """The stretch from crossover to crossover."""
    length_km: float
    tracks_left: int
    period: Literal["peak", "window"]
    start_s: int
    window_s: int
    limit_pct: float
    directions: tuple[ClosureDirection, ...]
    workings: tuple[Working, ...]
    """The planned order, and on single track each size of bundle."""
    trains: tuple[ClosureTrain, ...]
    crossovers: CrossoverNeed | None
    """Where one track is left, and trains run all of it both ways."""
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]


class Closure(Result, ClosureFindings):
    """What can run while one track is closed."""


CLOSURE = JobKind("compressor", "closure", CloseOneTrack, Closure)
