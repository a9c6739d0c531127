"""What a rule set is told, and what it says about itself."""

import datetime
from typing import Literal, Protocol

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.clock import DAY_S, HOUR_S

BASE_RULES = "uic"
"""The rule set that answers whatever another leaves open."""

LineType = Literal["suburban", "high-speed", "mixed"]
Period = Literal["day", "peak", "window"]


class Supplements(Contract):
    """What is added to the occupation time to give the consumption."""

    quality_pct: float = Field(default=0, ge=0, le=500)
    """The quality factor, as a share of the occupation time."""
    quality_s: float = Field(default=0, ge=0, le=HOUR_S)
    """A fixed quality supplement for each train."""
    single_track_quality_pct: float | None = Field(default=None, ge=0, le=500)
    """On single track, in place of both of those."""
    single_track_s: float = Field(default=0, ge=0, le=HOUR_S)
    """The single-track supplement, for each train."""
    maintenance_s: int = Field(default=0, ge=0, le=DAY_S)
    """Set aside each day, on links that give none."""


class RuleSet(Contract):
    """A rule set's name and constants. The defaults are those of the base rules."""

    name: str = Field(pattern=r"^[a-z][a-z0-9_-]*$")
    title: str
    version: str = "1"
    """Change it whenever the rules change: results are cached by it."""
    peak_s: int = Field(default=HOUR_S, ge=60, le=DAY_S)
    """The length of the peak."""
    levels: tuple[str, ...] = Field(default=("free", "near", "over"), min_length=1)
    """From best to worst."""
    dummy_trains: bool = False
    """Fill single track with dummy trains, so that `PointFacts.crossing_when_filled` is known."""
    supplements: Supplements = Field(default_factory=Supplements)
    """For a study that does not set its own."""
    knock_on: bool = False
    """Gather each period's `Traffic` for `railcap_knock_on`, so that `Load.knock_on` is known."""
    framework_limit_pct: float | None = Field(default=None, gt=0)
    """The most that the paths under framework contracts may consume by themselves."""


class PointFacts(Contract):
    """What happens at a point through which the line runs on."""

    id: str
    kind: Literal["station", "halt", "junction"]
    junction: bool = False
    track_change: bool = False
    """The number of tracks differs on its two sides."""
    starts_s: tuple[int, ...] = ()
    """When trains start here, or leave after reversing."""
    ends_s: tuple[int, ...] = ()
    """When trains end here, or arrive to reverse."""
    overtakings: int = 0
    """Trains overtaken here in the day."""
    crossings: int = 0
    """Trains that meet an opposing one here, on single track, in the day."""
    crossing_when_filled: bool = False
    """Trains cross here once the single track is filled with dummy trains."""


class TrainFacts(Contract):
    """What kind of train one is."""

    id: str
    category: str = ""
    line: str = ""
    priority: int | None = None
    """1 is the highest. None where the study does not say."""
    freight: bool = False
    line_type: LineType = "mixed"
    """Of the study that it runs in."""
    date: datetime.date | None = None
    """The service day, if the study has one."""


class Traffic(Contract):
    """The trains of a section and period, taken in random order. There is at least one."""

    trains: int
    period_s: int
    headway_s: float
    """The mean minimum headway, over all pairs of trains that share a track."""
    buffer_s: float
    """The mean time between two trains on a track, less that headway. It may be negative."""
    equal_rank_share: float
    """The share of those pairs whose trains have the same priority."""
    equal_rank_headway_s: float
    unequal_rank_headway_s: float
    """0 where there are no such pairs."""
    passenger_share: float
    late_share: float | None = None
    """The share of trains that enter late, if the study says."""
    lateness_s: float | None = None
    """Their mean delay, if the study says."""


class KnockOn(Contract):
    """A rule set's estimate of the delay that trains pass on to each other in a period."""

    delay_s: float | None = Field(ge=0)
    """The sum over all trains. None where there is no buffer, so that it grows without bound."""
    permitted_s: float = Field(gt=0)
    assumed: tuple[str, ...] = ()
    """A sentence for each thing that it rests on and the study did not give."""


class Load(Contract):
    """A consumption to be judged."""

    consumption_pct: float
    period: Period
    window_s: int
    line_type: LineType
    knock_on: KnockOn | None = None
    """Where the rule set asks for it, and the period has trains."""


class Rules(Protocol):
    """A rule set as the services use it: one plugin's answers, with the base rules behind them."""

    @property
    def rule_set(self) -> RuleSet: ...

    def cuts_at(self, point: PointFacts) -> bool: ...

    def knock_on(self, traffic: Traffic) -> KnockOn: ...

    def level(self, load: Load) -> str: ...

    def on_time_s(self, train: TrainFacts) -> int:
        """The greatest delay with which the train is still on time."""
