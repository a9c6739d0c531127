"""Follow-up on a record of realized running: the quantile reports, and initial delays fitted to it."""

from typing import Any

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption
from railcap_contracts.dispatching import DEFAULT_DISPATCH
from railcap_contracts.followup_figures import (
    Deviation,
    GroupDeviation,
    LeftOut,
    PointDeviation,
    RecordCounts,
    RunDeviation,
    SectionDeviation,
    TimeAllowance,
    TimeDeviation,
    TrainDeviation,
    WorstArrival,
)
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import File, Result
from railcap_contracts.simulation import MOST_DAYS_AT_ONCE

NO_STUDY = "record"
"""What stands for the study in a request about files alone."""


class ReadRecord(VersionRequest):
    rules: str
    files: tuple[File, ...] = Field(min_length=1)
    """Feeds, saved days, realized timetables and lists of stations."""
    ids: File | None = None
    """A table of what the study calls the feed's trains and points."""
    timezone: str | None = Field(default=None, max_length=100)
    """Of local times, such as `Europe/Oslo`. Default: the study's, or else the feed's."""
    dates: str | None = Field(default=None, max_length=100)
    """The service days to take: `2026-03-01..2026-03-31`, or one day. Either end may be left open."""


class FollowUp(ReadRecord):
    """Report on how the trains really ran. With a study, the record is matched to its timetable."""

    version: str = ""
    """Empty where there is no study."""
    before: str | None = Field(default=None, max_length=100)
    """Service days to compare with, written as `dates` is. They are no part of the main period."""
    late_from_s: int | None = Field(default=None, ge=1, le=86400)
    """The least delay that is late. Default: the rules' limit for each train."""
    groups: tuple[str, ...] = ()
    """Take only these trains, lines or categories."""
    exclude: tuple[str, ...] = ()
    """Leave out these trains, lines or categories."""
    from_: str | None = Field(default=None, alias="from", max_length=200)
    """Take each run only from this point on: an id or a name."""
    to: str | None = Field(default=None, max_length=200)
    """Take each run only as far as this point."""
    stops_only: bool = False
    """Leave out the points that a train passes."""


class PeriodFigures(Deviation):
    """All arrivals of a period."""

    first_date: str | None
    """None for days that have no date."""
    last_date: str | None
    days: int
    arrivals: int
    """With an actual time, and not cancelled."""
    cancelled_arrivals: int
    """Cancelled or skipped."""
    unreported_arrivals: int
    """Known to the record, but with neither an actual time nor a cancellation."""
    reliability_pct: float
    """The arrivals that were made, of those made or cancelled."""
    runs: int
    """Trains, counted once on each day."""
    cancelled_runs: int
    partly_cancelled_runs: int


class FollowUpFigures(PeriodFigures):
    before: PeriodFigures | None = None
    groups: tuple[GroupDeviation, ...]
    """Least punctual first."""
    trains: tuple[TrainDeviation, ...]
    """Latest first, as are points and sections. Those with under five observations come last."""
    points: tuple[PointDeviation, ...]
    sections: tuple[SectionDeviation, ...]
    along: tuple[RunDeviation, ...]
    """The two routes with the most observations, in running order."""
    hours: tuple[TimeDeviation, ...]
    weekdays: tuple[TimeDeviation, ...]
    week: tuple[TimeDeviation, ...]
    """Each hour of each weekday."""
    top: tuple[WorstArrival, ...]
    """The 100 pairs of train and point with the greatest median."""
    allowances: tuple[TimeAllowance, ...]
    """Up to 100 with too little time and 100 with too much, by the time that it comes to over all runs."""
    record: RecordCounts
    left_out: tuple[LeftOut, ...]
    warnings: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]


class FollowUpReport(Result, FollowUpFigures):
    """Punctuality, reliability and the quantile reports of a record. Lateness is positive."""


class Calibrate(ReadRecord):
    """Fit initial delays to a record of a study's trains, by Sipilä's method."""

    dispatch: str = Field(default=DEFAULT_DISPATCH, max_length=100)
    """The dispatching rule to simulate with."""
    runs: int = Field(default=MOST_DAYS_AT_ONCE, ge=1, le=1024)
    """Simulated days for each trial."""


class KeptShares(Contract):
    """How much of the observed growth in delay is kept as initial delay. None where there was none."""

    passenger_pct: int | None = None
    freight_pct: int | None = None
    entry_pct: int | None = None
    """Of the delays with which trains start."""


class DelayFit(Contract):
    """How far the mean and standard deviation of delay at the measuring points are from those observed."""

    rmse_mean_s: float
    rmse_sd_s: float


class CalibrationTrial(DelayFit, KeptShares):
    """On the days fitted."""

    adjustments: int
    """Rounds in which the share of each place was then moved on its own."""


class HeldOutFit(DelayFit):
    """Some days, set against those held out."""

    days: str
    mean_delay_s: float
    """Of the measured arrivals, with early as 0."""
    punctuality_pct: float


class CalibrationFigures(Contract):
    shares: KeptShares
    adjustments: int
    """As in the best trial."""
    fitted_days: int
    held_out_days: int
    """The last third."""
    measuring_points: int
    """Each is a group's arrivals at a point, or its first departures, in one direction."""
    held_out: tuple[HeldOutFit, ...]
    """The days held out themselves, the calibrated simulation, the uncalibrated one, and the days fitted."""
    trials: tuple[CalibrationTrial, ...]
    """Best first."""
    record: RecordCounts
    left_out: tuple[LeftOut, ...]
    warnings: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]


class Calibration(Result, CalibrationFigures):
    """Initial delays that make the simulation run like the record, and their fit on days held out."""

    disturbances: File
    """The table for `simulate`, as CSV."""


FOLLOWUP = JobKind("followup", "followup", FollowUp, FollowUpReport)
CALIBRATE = JobKind("followup", "calibrate", Calibrate, Calibration)

KINDS: tuple[JobKind[Any, Any], ...] = (FOLLOWUP, CALIBRATE)
