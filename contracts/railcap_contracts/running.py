"""Minimum running times of a train or a vehicle."""

from typing import TYPE_CHECKING

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Result

if TYPE_CHECKING:
    import pandas as pd


class CalculateRun(VersionRequest):
    """Work out the fastest run of a train of the timetable, or of a vehicle between two points."""

    train: str | None = None
    vehicle: str | None = None
    """With `train`: in place of the train's own."""
    from_: str | None = Field(default=None, alias="from")
    to: str | None = None
    stops: tuple[str, ...] = ()
    """Between `from` and `to`, in order. The vehicle takes the shortest way from each to the next."""
    reaction_s: float | None = Field(default=None, ge=0, le=600)
    """Of driver and brakes, for crossing in motion. Default: 6."""


class LinkTime(Contract):
    """The run over one link."""

    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    from_km: float
    to_km: float
    """Along the run."""
    stop: bool
    """The train stands at `to`."""
    top_kmh: float
    minimum_s: float
    planned_s: int | None
    """None with no timetable, as are the supplements."""
    supplement_s: float | None
    supplement_pct: float | None
    """Of the minimum."""
    estimated: bool
    """The timetable does not give the time at one of its ends."""
    too_fast: bool
    """Between the given times around it, the train is planned a second or more faster than it can run."""


class SpeedSample(Contract):
    """The speeds where the train's head is. Between two samples the acceleration is even."""

    km: float
    fastest_kmh: float
    planned_kmh: float | None
    """The fastest run, stretched on each link to its planned time."""


class TrackStretch(Contract):
    """A part of the way with one limit, gradient and curve."""

    from_km: float
    to_km: float
    limit_kmh: float
    """The least of the line's, the curve's and the vehicle's."""
    gradient_permille: float


class CurveSpeed(Contract):
    """What a curve allows this vehicle."""

    from_km: float
    to_km: float
    radius_m: float
    cant_mm: float
    """As counted: no more than a slow train can bear."""
    speed_kmh: float
    limit_kmh: float
    """Rounded down to 5 km/h."""
    binding: bool
    """It is below both the line speed and the vehicle's."""


class CrossingSpeed(Contract):
    """The highest speed at which two such trains can cross without stopping, if they arrive together."""

    point: str
    name: str
    km: float
    loop_m: float
    speed_kmh: float | None
    """None where the train is longer than the loop."""
    limit_kmh: float
    """The limit on which the train comes to the station, which holds too."""


class Run(Contract):
    """A train's fastest run, beside its timetable. No time includes dwells."""

    train: str | None
    vehicle: str
    train_length_m: float
    length_km: float
    minimum_s: float
    planned_s: int | None
    supplement_s: float | None
    supplement_pct: float | None
    too_fast: bool
    """On any link."""
    links: tuple[LinkTime, ...]
    profile: tuple[SpeedSample, ...]
    track: tuple[TrackStretch, ...]
    curves: tuple[CurveSpeed, ...]
    crossings: tuple[CrossingSpeed, ...]
    assumptions: tuple[Assumption, ...]


class RunningTimes(Result, Run):
    """Minimum against planned running times, with the speeds that they come from."""

    def frame(self, rows: str = "links") -> "pd.DataFrame":
        return super().frame(rows)


RUNNING = JobKind("utilization", "running", CalculateRun, RunningTimes)
