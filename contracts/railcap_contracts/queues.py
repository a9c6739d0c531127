"""Scheduled waiting time with no timetable: trains that ask for their paths at random (Büker 4.2)."""

from typing import Literal

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption, Window
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Result

QueueKind = Literal["section", "node", "tracks"]


class EstimateQueues(VersionRequest):
    """Treat each section, route node and track group as a queue."""

    rules: str
    period: Literal["day", "peak"] | Window | None = None
    """Take the mix of trains from the timetable. Default: the plan, or without one each place's peak."""


class Queue(Contract):
    """A section, a sectional route node or flat crossing, or a station's tracks."""

    kind: QueueKind
    name: str
    point: str
    to: str | None
    """A section's other end."""
    channels: int
    """How many trains it serves at once."""
    trains_per_hour: float
    service_s: float
    """The mean minimum headway, or the mean time on a track."""
    variation: float
    """Its standard deviation, over the mean."""
    load_pct: float
    waiting_s: float | None
    """The mean for one train. Null at a load of 100 % or more, where the queue grows without end."""
    waiting_s_per_hour: float | None


class Queues(Contract):
    """The overloaded places first, then by waiting in an hour."""

    source: Literal["plan", "timetable"]
    overloaded: int
    queues: tuple[Queue, ...]
    assumptions: tuple[Assumption, ...]


class QueueEstimate(Result, Queues):
    """The queueing estimate of scheduled waiting time for each section, route node and track group."""


QUEUES = JobKind("waiting", "queues", EstimateQueues, QueueEstimate)
