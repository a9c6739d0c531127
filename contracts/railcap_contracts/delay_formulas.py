"""How far one delay spreads on a line section, from its consumption alone (Landex 7.3-7.4)."""

from typing import Literal

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption, Window
from railcap_contracts.clock import DAY_S
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Result
from railcap_contracts.rules import Period


class EstimatePropagation(VersionRequest):
    """Estimate the total delay that one late train causes on each line section."""

    rules: str
    period: Literal["day", "peak"] | Window = "peak"
    initial_s: int = Field(default=300, ge=1, le=DAY_S)
    """How late that train is."""


class SectionPropagation(Contract):
    """A line section in one direction, or both on single track."""

    from_: str = Field(alias="from")
    to: str
    from_name: str
    to_name: str
    points: tuple[str, ...]
    both_ways: bool
    period: Period
    start_s: int
    window_s: int
    trains: int
    traffic: Literal["even", "mixed", "single track"]
    consumption_pct: float
    occupation_pct: float
    """The consumption without its supplements, which are buffer time to a late train: the formulas' K."""
    min_headway_s: float
    """The occupation for each train."""
    buffer_s: float
    """Formula 7.10. Not above 0 at 100 % or more."""
    hidden_buffer_s: float
    """What differences in speed add to it, by formula 7.19."""
    crossing_sections: int | None
    """On single track: the stretches between crossing stations, along the line that it is part of."""
    trains_hit: int | None
    """On this section, by formula 7.5. This and the rest are None at 100 % or more: delay never dies out."""
    total_delay_s: float | None
    """With the initial delay. Formula 7.8, 7.20 or 7.23, by the traffic."""
    factor: float | None
    """The total over the initial delay: formula 7.13."""
    even_delay_s: float | None
    """Formula 7.18: on this section alone, and with no hidden buffer."""


class PropagationCurve(Contract):
    """Total delay against consumption, for even traffic: formula 7.11."""

    min_headway_s: int
    consumption_pct: tuple[float, ...]
    total_delay_s: tuple[float, ...]


class PropagationFindings(Contract):
    initial_s: int
    sections: tuple[SectionPropagation, ...]
    """Those that have trains, the most delay by either figure first."""
    curves: tuple[PropagationCurve, ...]
    assumptions: tuple[Assumption, ...]


class Propagation(Result, PropagationFindings):
    """The total delay and the propagation factor of every line section."""


PROPAGATION = JobKind("propagation", "propagation", EstimatePropagation, Propagation)
