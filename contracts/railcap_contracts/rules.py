"""What a rule set is told, and what it says about itself."""

from typing import Literal, Protocol

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.clock import DAY_S, HOUR_S

BASE_RULES = "uic"
"""The rule set that answers whatever another leaves open."""

LineType = Literal["suburban", "high-speed", "mixed"]
Period = Literal["day", "peak", "window"]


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


class Load(Contract):
    """A consumption to be judged."""

    consumption_pct: float
    period: Period
    window_s: int
    line_type: LineType


class Rules(Protocol):
    """A rule set as the services use it: one plugin's answers, with the base rules behind them."""

    @property
    def rule_set(self) -> RuleSet: ...

    def cuts_at(self, point: PointFacts) -> bool: ...

    def level(self, load: Load) -> str: ...
