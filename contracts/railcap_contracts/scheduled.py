"""The scheduled waiting time in a timetable that exists, for trains and for passengers (Landex ch. 9)."""

from typing import Literal

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption, Window
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Result, StudyName

Basis = Literal["plan", "vehicle", "timetable"]


class StateScheduledWaiting(VersionRequest):
    """Hold each train's planned time against its unhindered time."""

    window: Window | None = None
    """Only the trains that start in it. Default: the whole day."""


class WaitingSums(Contract):
    """Of some trains. Waiting is planned less unhindered time, from first departure to last arrival."""

    trains: int
    unhindered_s: int
    waiting_s: int
    waiting_pct: float
    """As a share of the unhindered time."""
    rounding_s: int
    """The part of the waiting that may only come from times given in whole minutes."""


class _Train(Contract):
    train: str
    line: str
    from_name: str
    to_name: str
    departure_s: int
    basis: Basis
    """Where its unhindered time comes from. `timetable` if that of any leg does."""


class TrainWaiting(WaitingSums, _Train):
    """One train."""


class _Line(Contract):
    line: str
    """The category, for trains that have no line."""


class LineWaiting(WaitingSums, _Line):
    """A line's trains."""


class WaitingPlace(Contract):
    """Standing at a point, or running slowly from it to the next stop."""

    point: str
    to: str | None
    name: str
    trains: int
    """Those that wait here."""
    waiting_s: int
    share_pct: float


class TimetableWaiting(WaitingSums):
    """Lists have the most waiting first."""

    by_train: tuple[TrainWaiting, ...]
    lines: tuple[LineWaiting, ...]
    places: tuple[WaitingPlace, ...]
    assumptions: tuple[Assumption, ...]


class ScheduledWaiting(Result, TimetableWaiting):
    """The scheduled waiting time in the study's timetable, by train, line and place."""


class CompareJourneys(VersionRequest):
    """Send the study's demand through its own timetable, those of other studies, and generated ones."""

    window: Window | None = None
    """Only the passengers who are ready in it. Default: all, or with generated timetables 7:00-9:00."""
    timetables: int | None = Field(default=None, ge=0, le=500)
    """How many to generate. Default: 20, or none if other studies are named."""
    seed: int = Field(default=0, ge=0)
    studies: tuple[StudyName, ...] = Field(default=(), max_length=20)
    """Other stored studies of the same stations, in their present versions."""
    versions: tuple[str, ...] = ()
    """The version of each of those."""


class TimetableJourneys(Contract):
    """One timetable. Times are means over the passengers who have a journey."""

    timetable: str
    source: Literal["study", "other", "generated"]
    rank: int | None
    """Of a generated timetable, by the waiting of its trains."""
    train_waiting_pct: float | None
    """The same timetable's, as it was ranked."""
    passengers: float
    unreachable: float
    first_wait_min: float
    """From being ready until the first train leaves."""
    journey_min: float
    """From then until arriving."""
    changing_min: float
    """The part of the journey that is spent changing."""
    waiting_min: float | None
    """First wait and journey, less those of the best timetable. Null if it carries fewer passengers."""
    total_waiting_min: float | None
    """The same, summed over the passengers."""


class JourneyComparison(Contract):
    """Quickest first; then the timetables that leave more passengers without a journey."""

    window: Window | None
    timetables: tuple[TimetableJourneys, ...]
    over_capacity: int
    """Generated timetables that are left out."""
    assumptions: tuple[Assumption, ...]


class PassengerWaiting(Result, JourneyComparison):
    """The passengers' scheduled waiting time: their time in each timetable, less that in the best."""


SCHEDULED = JobKind("waiting", "scheduled", StateScheduledWaiting, ScheduledWaiting)
PASSENGER_WAITING = JobKind("waiting", "passenger-waiting", CompareJourneys, PassengerWaiting)
