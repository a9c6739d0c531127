"""Capacity before a timetable exists: over every order of a section's trains, and from their mix alone."""

from typing import Literal

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption, Window
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Result
from railcap_contracts.rules import Period


class CompareOrders(VersionRequest):
    """Work out every line section's occupation in other orders of its trains, and from their mix."""

    rules: str
    period: Literal["day", "peak"] | Window = "peak"
    mix: str | None = None
    """Other numbers of trains, in the period and in each direction: `IC=4,freight=2`."""
    permitted_pct: float | None = Field(default=None, gt=0, le=100)
    """The consumption that practical capacity allows. Default: the most below the rules' worst level."""


class SectionOrders(Contract):
    """A line section in one direction, or both on single track. Occupations are shares of `window_s`."""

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
    timetable_trains: int
    timetable_pct: float
    """The timetable's own occupation, which counts end stations, junctions and overtakings too."""
    least_pct: float
    planned_pct: float
    """In the timetable's order. Trains whose number the mix changes are spread evenly."""
    greatest_pct: float
    weighted_pct: float
    """(least + 3 × planned + greatest) / 5."""
    least_exact: bool
    """Else it is that of the best order found, and the true least is no higher."""
    greatest_exact: bool
    """Else it is that of the worst order found, and the true greatest is no lower."""
    overstated: bool
    """The timetable takes less than its own order does here, as its trains overtake, cross or conflict
    within the section. The figures for orders and mix do without that, and so are too high."""
    mean_headway_s: float
    """Over all pairs of its trains."""
    track_trains: int
    """Of tracks side by side, the trains of the fullest. Else all."""
    headway_sd_s: float
    """The standard deviation of the headway over all pairs of those."""
    mix_pct: float
    """Trains × mean headway."""
    theoretical_trains: float
    """How many trains of this mix fill the window."""
    practical_trains: float
    """How many bring the consumption, with its supplements, to the permitted share."""


class Orders(Contract):
    """Every line section that has trains, by weighted occupation."""

    mix: dict[str, int]
    permitted_pct: float
    sections: tuple[SectionOrders, ...]
    assumptions: tuple[Assumption, ...]


class OrderComparison(Result, Orders):
    """Each line section's least, planned, greatest and weighted occupation, and its practical capacity."""


ORDERS = JobKind("compressor", "orders", CompareOrders, OrderComparison)
