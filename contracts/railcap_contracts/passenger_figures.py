"""What a day did to passengers: sums that add up over days, and the rows that break them down."""

from typing import Literal, Self

from pydantic import Field

from railcap_contracts.base import Contract

Model = Literal["0", "0-trains", "0-counted", "1", "1.5", "2", "3"]
"""`0` weights train delays by planned alightings, `0-counted` by counted ones, and `0-trains` not at all."""

DELAY_STEPS_MIN = (-30, -20, -15, -10, -5, -3, -2, -1, 0, 1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 45, 60, 120)
"""The bounds between the classes of the distribution. A class includes its upper bound."""


class PassengerFigures(Contract):
    """Sums are over all days, and over passengers who have a planned journey. An empty share is null."""

    passengers: float
    """Those who arrived, and the stranded."""
    planned_time_min: float
    """From being ready to the planned arrival."""
    delay_min: float
    """Early arrivals count negative, and the stranded not at all."""
    late_min: float
    """The same without the early arrivals."""
    stranded: float
    mean_delay_s: float | None
    punctuality_pct: float | None
    """Passengers who arrive within the limit. The stranded do not."""
    reliability_pct: float | None
    """Passengers who arrive at all."""
    early_pct: float | None


class TrainFigures(Contract):
    """Of the planned trains that take passengers."""

    trains: int
    train_punctuality_pct: float | None
    """Of those that ran: within the limit at the last stop that they reached."""
    stop_punctuality_pct: float | None
    """The same, of every arrival at a stop."""
    train_reliability_pct: float | None
    """Those that were neither cancelled nor cut short."""
    train_mean_delay_s: float | None
    """At that last stop."""


class PassengerTally(Contract):
    """Plain sums, so that days and shards add up with `+`. The empty tally is the zero."""

    days: int = 0
    passengers: float = 0
    planned_s: float = 0
    delay_s: float = 0
    late_s: float = 0
    cost: float = 0
    """Delay times the weight and the value that each passenger's group gives it."""
    stranded: float = 0
    on_time: float = 0
    early: float = 0
    missed: float = 0
    """Passengers who missed a planned connection."""
    by_delay: tuple[float, ...] = Field(default=(0,) * (len(DELAY_STEPS_MIN) + 2))
    """Arrived passengers in each class of `DELAY_STEPS_MIN`, and one more class for no delay at all."""

    trains: int = 0
    trains_run: int = 0
    trains_whole: int = 0
    trains_on_time: int = 0
    train_delay_s: int = 0
    stops: int = 0
    stops_on_time: int = 0

    def __add__(self, other: Self) -> Self:
        sums = {name: value + getattr(other, name) for name, value in self if name != "by_delay"}
        return type(self)(**sums, by_delay=tuple(map(sum, zip(self.by_delay, other.by_delay, strict=True))))

    def passenger_figures(self) -> PassengerFigures:
        arrived = self.passengers - self.stranded
        return PassengerFigures(
            passengers=round(self.passengers, 6),
            planned_time_min=round(self.planned_s / 60, 6),
            delay_min=round(self.delay_s / 60, 6),
            late_min=round(self.late_s / 60, 6),
            stranded=round(self.stranded, 6),
            mean_delay_s=ratio(self.delay_s, arrived),
            punctuality_pct=ratio(100 * self.on_time, self.passengers),
            reliability_pct=ratio(100 * arrived, self.passengers),
            early_pct=ratio(100 * self.early, self.passengers),
        )

    def train_figures(self) -> TrainFigures:
        return TrainFigures(
            trains=self.trains,
            train_punctuality_pct=ratio(100 * self.trains_on_time, self.trains_run),
            stop_punctuality_pct=ratio(100 * self.stops_on_time, self.stops),
            train_reliability_pct=ratio(100 * self.trains_whole, self.trains),
            train_mean_delay_s=ratio(self.train_delay_s, self.trains_run),
        )


def ratio(part: float, whole: float) -> float | None:
    """Rounded, so that what sums of fractions leave over does not show as 99.99999 %."""
    return round(part / whole, 6) if whole > 1e-9 else None


class DelayClass(Contract):
    """Passengers who arrived later than `above_min` and no later than `until_min`. Both 0: to the second."""

    above_min: int | None
    until_min: int | None
    passengers: float
    share_pct: float | None


class PeriodRow(PassengerFigures):
    """By the hour of the planned departure; in model 0, of the planned arrival."""

    start_s: int
    train_punctuality_pct: float | None
    """Of arrivals at stops that are planned in that hour."""


class StationRow(PassengerFigures):
    """By destination."""

    station: str
    name: str


class PlannedTimes(Contract):
    """The parts of `planned_time_min`."""

    waiting_min: float
    """Before the first train."""
    riding_min: float
    changing_min: float
    """Between trains, and on foot."""
    changes: float


class PairRow(PlannedTimes, PassengerFigures):
    origin: str
    destination: str
    origin_name: str
    destination_name: str


class LineRow(PassengerFigures):
    """By the line, or else the category, of the last planned train."""

    line: str
    train_punctuality_pct: float | None


class TrainRow(Contract):
    """A train, and the passengers whose delay is put down to it."""

    train: str
    line: str
    status: Literal["ran", "cut short", "cancelled", "added"]
    greatest_delay_s: int | None
    """Its own, at any stop."""
    passengers: float
    """Those who arrived late or were stranded."""
    late_min: float
    stranded: float


class MissedConnection(Contract):
    station: str
    name: str
    feeder: str
    train: str
    departure_s: int
    """The planned one."""
    passengers: float
    delay_min: float
    """At their destinations."""
    stranded: float


class LoadRow(Contract):
    """One stop of a train, as a mean over the days. A load is who is on board as it leaves."""

    train: str
    point: str
    name: str
    planned_s: int | None
    """The departure, or at the last stop the arrival. Null at a stop that was not planned."""
    realized_s: int | None
    """Null where it did not stop."""
    planned_load: float
    realized_load: float | None
    """Null in model 0, which routes nobody."""


class ModelRow(PassengerFigures):
    model: Model


class TimetablePair(PassengerFigures):
    """Passengers who plan on one timetable and meet another."""

    expected: Literal["published", "planned"]
    met: Literal["planned", "realized"]
    model: Model
    cost: float


class DayRow(PassengerFigures):
    date: str
    train_punctuality_pct: float | None


class GroupRow(PassengerFigures):
    group: str
    cost: float


class UnreachablePair(Contract):
    """Demand for which the plan has no journey, at all or any more that day."""

    origin: str
    destination: str
    origin_name: str
    destination_name: str
    passengers: float
