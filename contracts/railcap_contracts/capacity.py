"""Line sections, and how full they are."""

from typing import Literal, Self

from pydantic import Field, model_validator

from railcap_contracts.base import Contract
from railcap_contracts.clock import DAY_S
from railcap_contracts.rules import Period

ResourceKind = Literal["entry", "exit", "block", "track", "platform", "switch", "order", "dwell"]
"""A link's two ends, a block, the order and direction on a link's track, the tracks of a station or halt,
a switch area, the order at the ends of a multiple-track section, and a train's own dwell or turn-round."""


class Window(Contract):
    """A part of the day, in seconds from the origin of the service day. The end is not in it."""

    start_s: int = Field(ge=0, le=7 * DAY_S)
    end_s: int

    @model_validator(mode="after")
    def _lasts_up_to_a_day(self) -> Self:
        if not 0 < self.end_s - self.start_s <= DAY_S:
            raise ValueError("a window must end after it starts, and last 24 hours at most")
        return self


class Section(Contract):
    """A line section. Each link belongs to one, in each direction."""

    points: tuple[str, ...] = Field(min_length=2)
    """Every point along it, ends included."""
    one_way: bool = False
    """The opposite direction is not run, or is part of other sections."""
    given: bool = False
    """It stands in the study's sections table, and was not cut by the rules."""


class Assumption(Contract):
    """Something that a result rests on and that the user did not give."""

    table: str
    """A table of the study, `study` for a setting, or `method`."""
    column: str
    count: int
    """How many rows it concerns."""
    text: str


class Conflict(Contract):
    """Two trains that the timetable plans closer together than the infrastructure allows."""

    first_train: str
    second_train: str
    kind: ResourceKind
    place: str
    points: tuple[str, ...]
    """The point where it is, or the two ends of the link."""
    time_s: int
    shortfall_s: int
    """How much later the second train would have to run."""


class SectionFigure(Contract):
    """The consumption of one line section, in one direction, over one period."""

    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    points: tuple[str, ...]
    """Every point along the section, in running order."""
    both_ways: bool
    """The two directions share a single track, and this figure is for both."""
    tracks: int
    """The fewest on any of its links. A one-way link counts as one half of a line."""
    length_km: float
    period: Period
    start_s: int
    """When the period starts."""
    window_s: int
    """How long it lasts."""
    repeat_s: int
    """What the consumed time is divided by: the window, or the longer time its trains need to repeat in."""
    trains: int
    occupation_s: float
    quality_s: float = 0
    single_track_s: float = 0
    maintenance_s: float = 0
    consumption_pct: float
    """The occupation and those three supplements, over `repeat_s`."""
    hourly_pct: tuple[float, ...] = ()
    """In a day's figure: the consumption of each hour of the clock, from 0:00."""
    level: str
    limit_pct: int | None = None
    """The highest whole consumption below the worst level, if the levels go by consumption."""
    knock_on_s: float | None = None
    """Under rules that judge by it: the expected sum of knock-on delay. None also where it has no bound."""
    permitted_knock_on_s: float | None = None
    """None under other rules, and with no trains."""
    framework_pct: float | None = None
    """Under rules that limit it: what paths under framework contracts consume, in their own peak."""
    over_framework_limit: bool | None = None
    heterogeneity: float | None
    """0 for even, equal trains, towards 1 for uneven ones. Undefined under three trains."""
    limiting_place: str | None
    """Where the critical chain spends most of its time."""
    limiting_kind: ResourceKind | None = None
    sparse: bool
    """A peak or window of under five trains an hour, which says little."""
    conflicts: int
    """Conflicts between this period's trains on the section."""
    order_kept: bool
    """False where conflicts make the planned order impossible, so that the figure is too low."""
    assumed: tuple[str, ...]
    """The section's assumed values, each as `table.column`."""
    rank: int | None
    """In a statement: 1 for the rows of the fullest section, by its peak, or its day if that is sparse."""


class Point(Contract):
    id: str
    name: str
    kind: Literal["station", "halt", "junction"]
    lat: float | None
    lon: float | None


class Capacity(Contract):
    """Every line section's consumption, fullest first."""

    sections: tuple[SectionFigure, ...]
    points: tuple[Point, ...]
    """Every point of the network, by id, for drawing the sections."""
    conflicts: tuple[Conflict, ...]
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]


class ChainStep(Contract):
    """One step of the critical chain: a train that can run no earlier, because of the one before it."""

    first_train: str
    second_train: str
    kind: ResourceKind
    place: str
    points: tuple[str, ...]
    km: float
    """Where along the section the two touch."""
    time_s: float
    """When they touch in the compressed timetable."""
    adds_s: float
    """This step's part of the occupation time; the steps sum to it."""
    repeats: int
    """Not 0 where the second train is that of a later or earlier repetition of the period."""


class CompressedCall(Contract):
    """A train at a point, as planned and as compressed."""

    train: str
    point: str
    km: float
    arrival_s: int
    departure_s: int
    compressed_arrival_s: float
    compressed_departure_s: float


class CompressedOccupation(Contract):
    """A step of a blocking stair: a train holds a stretch of the section, as planned and as compressed."""

    train: str
    own: bool
    """False for a train of another route, which only touches the section at a point."""
    kind: ResourceKind
    place: str
    from_km: float
    to_km: float
    begin_s: int
    end_s: int
    compressed_begin_s: float
    compressed_end_s: float


class ProfileStep(Contract):
    """The consumption of the peak-length window that starts at a time."""

    start_s: int
    trains: int
    consumption_pct: float


class SectionPoint(Point):
    km: float
    """From the start of the section."""


class SectionDetail(Contract):
    """Why one figure is what it is."""

    figure: SectionFigure
    points: tuple[SectionPoint, ...]
    chain: tuple[ChainStep, ...]
    calls: tuple[CompressedCall, ...]
    occupations: tuple[CompressedOccupation, ...]
    conflicts: tuple[Conflict, ...]
    profile: tuple[ProfileStep, ...]
    """The consumption through the day."""
    assumptions: tuple[Assumption, ...]
