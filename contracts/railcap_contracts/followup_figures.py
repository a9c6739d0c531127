"""The rows of the follow-up reports. Lateness, and time lost, are positive."""

from typing import Literal

from pydantic import Field

from railcap_contracts.base import Contract

Grade = Literal["A", "B", "C", "D", "E"]
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class Deviation(Contract):
    """How far some observations were from the timetable."""

    observations: int
    p50_s: float
    """Half were at most so late."""
    p80_s: float
    punctuality_pct: float | None = None
    """None where the figures are not of arrivals."""


class ComparedDeviation(Deviation):
    before: Deviation | None = None
    """The same in the period that is compared with, if it has such observations."""


class GroupDeviation(ComparedDeviation):
    """The arrivals of a line, or of a category's trains that have no line."""

    group: str
    cancelled_arrivals: int
    reliability_pct: float


class TrainDeviation(ComparedDeviation):
    """A train's arrivals. Its quantiles are the means of those at its points."""

    train: str
    group: str
    days: int
    grade: Grade


class PointDeviation(ComparedDeviation):
    """The arrivals at a point."""

    point: str
    name: str
    lat: float | None
    lon: float | None


class WorstArrival(ComparedDeviation):
    """One train's arrivals at one point."""

    train: str
    group: str
    point: str
    name: str


class TimeDeviation(ComparedDeviation):
    """The arrivals that are planned in an hour of the local clock, on a weekday, or both."""

    weekday: str | None = None
    hour: int | None = None


class SectionDeviation(ComparedDeviation):
    """The change in deviation from one measuring point to the next."""

    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    grade: Grade


class RunDeviation(ComparedDeviation):
    """An event along a route, which is a sequence of events that some trains share."""

    route: int
    """1 has the most observations."""
    point: str
    name: str
    event: Literal["arrival", "departure"]
    change_p50_s: float | None
    """Of the change in deviation since the event before."""
    change_p80_s: float | None


class TimeAllowance(Contract):
    """A section for which the timetable gives consistently too little time, or too much."""

    verdict: Literal["too little", "too much"]
    group: str
    train: str
    """Empty where it holds for the whole group."""
    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    runs: int
    planned_s: float
    """The median, as is `lost_s`."""
    lost_s: float


class LeftOut(Contract):
    """Something in the files that no figure counts."""

    kind: Literal["set aside", "unmatched"]
    where: str
    """The file and its first such message, or the first such train and point."""
    cause: str
    count: int
    """Messages set aside, or reports unmatched."""


class RecordCounts(Contract):
    """What the files held, in all periods."""

    files: int
    messages: int
    set_aside: int
    """Malformed messages."""
    reports: int
    """Of one arrival or departure each."""
    duplicates: int
    """Reports of an event that another report stands for."""
    unmatched: int
    """Reports that fit nothing in the study's timetable."""
    unplanned: int
    """Actual times with no planned time or service day."""
