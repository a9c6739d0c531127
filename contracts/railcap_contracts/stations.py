"""Stations and junctions: their routes, route nodes and platform tracks, and how full these are."""

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption, Window
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Result
from railcap_contracts.rules import Period

if TYPE_CHECKING:
    import pandas as pd

Relation = Literal["overlapping", "diverging", "converging", "crossing"]


class AnalyseStations(VersionRequest):
    """Work out how full one point is, or every station and junction."""

    rules: str
    point: str | None = None
    """An id or a name. Default: every point that has trains or routes."""
    period: Literal["day", "peak"] | Window = "peak"
    """The peak is each point's own."""
    limit_pct: float | None = Field(default=None, gt=0, le=100)
    """The consumption that traffic may grow to. Default: where the rules' worst level begins."""


class StationFigure(Contract):
    """One point over one period. A figure that its data cannot give is null, and `lacks` says why."""

    point: str
    name: str
    kind: Literal["station", "halt", "junction"]
    period: Period
    start_s: int
    window_s: int
    movements: int
    """Arrivals and departures; a train that passes is one of each."""
    shunting_moves: int
    tracks: int | None
    """How many trains it holds at once. Null for a junction."""
    tracks_assumed: bool
    most_at_once: int
    """Trains that are there together."""
    standing_pct: float | None
    """The share of all its tracks' time in which a train stands on them."""
    untimed_stays: int
    """Trains that stand here for an unknown time. With any, the figures for its tracks are lower bounds."""
    routes: int
    layout_complexity: float | None
    """The share of pairs of train routes that conflict."""
    probability_complexity: float | None
    """The same, weighted by the moves on each route."""
    potthoff_complexity: float | None
    """`occupied_s` over the period, at most 1."""
    occupied_s: float | None
    quality_factor_pct: float
    """Added to each occupation: its own, for shunting that is not listed, or else the general one."""
    consumption_pct: float | None
    """That of its fullest route node or track."""
    limiting_place: str | None
    conflicts: int
    """Pairs of moves that the timetable plans too close together here."""
    lacks: tuple[str, ...]


class RouteFigure(Contract):
    """A route, its traffic, and how far that can grow."""

    point: str
    route: str
    from_: str | None = Field(alias="from")
    to: str | None
    """The neighbours; null for an end within the point."""
    track: str | None
    elements: tuple[str, ...]
    occupation_s: int
    moves: int
    shunting_moves: int
    """Those of its moves that are shunting."""
    assumed_moves: int
    """Those of its moves that could have taken another route."""
    spare_moves: int | None
    """How many more fit if no other route grows. Null for a route that cannot follow itself."""
    limited_by: str | None
    """The route node or track that stops it then."""
    growth_pct: float | None
    """How far it grows if all routes do, each until one of its places is full. Null with no moves."""


class RoutePair(Contract):
    """A cell of the conflict table. Two routes that have no row can be set together."""

    point: str
    first: str
    second: str
    relation: Relation | None
    """Null for routes that share no element, but cannot follow each other."""
    possible: bool
    """The second can follow the first at all."""
    headway_s: int | None
    elements: tuple[str, ...]
    """Those that both use."""

    @property
    def letter(self) -> str:
        """As in Landex's table 4.2, with # where that is hatched."""
        if not self.possible or self.relation is None:
            return "#"
        return "X" if self.relation == "crossing" else self.relation[0].upper()


class RouteNode(Contract):
    """A sectional route node: a largest set of elements on which all moves conflict."""

    point: str
    name: str
    elements: tuple[str, ...]
    routes: tuple[str, ...]
    moves: int
    occupation_s: float
    """Its moves times their mean minimum headway."""
    consumption_pct: float
    """With the quality factor."""


class TrackFigure(Contract):
    """A station track that the routes or the timetable name."""

    point: str
    track: str
    trains: int
    assumed_trains: int
    """Those that could have used another track."""
    standing_s: int
    occupation_s: int
    """Summed over the trains: from setting the route to the track, until the train has freed it."""
    consumption_pct: float | None
    """With the quality factor. Null at a point without routes, where only the standing is known."""


class TrackUse(Contract):
    """A train on a station track. The times are those of the period's day."""

    point: str
    track: str | None
    train: str
    leaves_as: str
    """The same train, or the one that its vehicles form."""
    set_s: int
    """When its route to the track is set; without routes, its arrival."""
    arrival_s: int
    departure_s: int
    assumed: bool


class StationLoads(Contract):
    """Stations and junctions over one period each."""

    limit_pct: float
    """The consumption at which a node or track counts as full."""
    stations: tuple[StationFigure, ...]
    """Fullest first; then those with no consumption, busiest first."""
    routes: tuple[RouteFigure, ...]
    route_pairs: tuple[RoutePair, ...]
    nodes: tuple[RouteNode, ...]
    tracks: tuple[TrackFigure, ...]
    uses: tuple[TrackUse, ...]
    """Only where one point was asked for."""
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]


class StationReport(Result, StationLoads):
    """How full the stations and junctions are."""

    def frame(self, rows: str = "stations") -> "pd.DataFrame":
        return super().frame(rows)


STATIONS = JobKind("utilization", "stations", AnalyseStations, StationReport)
