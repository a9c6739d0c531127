"""The rows of a simulation's result."""

from typing import Literal

from railcap_contracts.base import Contract

Interval = tuple[float, float] | None
"""A 95 % confidence interval, with the day as the independent unit. None under 10 runs."""


class DelayFigures(Contract):
    """Of some arrivals over all days. An early arrival is on time, with a delay of 0."""

    arrivals: int
    """In one day."""
    punctuality_pct: float
    punctuality_ci_pct: Interval
    mean_delay_s: float
    mean_delay_ci_s: Interval
    sd_delay_s: float
    """The standard deviation of one arrival's delay."""
    sd_delay_ci_s: Interval
    p50_s: float
    p50_ci_s: Interval
    p80_s: float
    p80_ci_s: Interval
    p95_s: float
    p95_ci_s: Interval


class _Train(Contract):
    train: str
    line: str
    category: str


class TrainDelays(DelayFigures, _Train):
    """A train's arrival at its last point."""

    initial_delay_s: float
    """Gained on its way from disturbances, in a mean day."""
    consecutive_delay_s: float
    """Gained by waiting for other trains."""
    caused_delay_s: float
    """Gained by other trains that waited for it."""


class _Line(Contract):
    line: str
    """The category, for trains that have no line."""


class LineDelays(DelayFigures, _Line):
    """A line's arrivals at stops."""

    initial_delay_s: float
    consecutive_delay_s: float
    caused_delay_s: float


class _Station(Contract):
    point: str
    name: str


class StationDelays(DelayFigures, _Station):
    """The arrivals of trains that stop or end at a point."""


class _Hour(Contract):
    hour: int
    """Of the planned arrival. It may pass 23."""


class HourDelays(DelayFigures, _Hour):
    """The arrivals at stops that are planned in one hour."""


class DelayShare(Contract):
    delay_s: int
    share_pct: float


class HinderingPlace(Contract):
    """A place and a reason for which trains wait for each other."""

    place: str
    kind: str
    """As the steps of a tree of delays have it."""
    caused_delay_s: float
    """In a mean day."""
    share_pct: float
    """Of all consecutive delay."""


class SmallBuffer(Contract):
    """How late one train can be before it hinders another, where that is least."""

    first_train: str
    second_train: str
    place: str
    kind: str
    """As the steps of a tree of delays have it."""
    time_s: int
    """When the second is planned there."""
    buffer_s: int
    repeats: int
    """How many pairs have this buffer at this place. The row names the first."""


class CriticalPoint(Contract):
    """A train starts or joins behind another, or is overtaken by it and follows it out."""

    point: str
    name: str
    kind: Literal["enters", "overtaken"]
    leading_train: str
    following_train: str
    time_s: int
    """When the following train leaves."""
    headway_margin_s: int
    leading_margin_s: int
    """What the leading train can win back on its way here, since its critical point before."""
    following_margin_s: int
    """What the following train can win back from here to its next critical point."""
    robustness_s: int
    """The sum of the three."""
    repeats: int
    """How often in the day it has these margins. The row names the first."""


class DelayChange(Contract):
    """This timetable less the other, day by day on the same draws."""

    scope: Literal["all", "last points", "line"]
    line: str = ""
    before_punctuality_pct: float
    punctuality_pct: float
    punctuality_change_pct: float
    """In percentage points."""
    punctuality_change_ci_pct: Interval
    before_mean_delay_s: float
    mean_delay_s: float
    mean_delay_change_s: float
    mean_delay_change_ci_s: Interval
