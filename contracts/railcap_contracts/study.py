"""A study: a network, its timetable and its demand. Every reader yields one."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.rules import BASE_RULES, LineType, Supplements
from railcap_contracts.tables import (
    ALIGNMENT,
    CONNECTIONS,
    DEMAND,
    DISTURBANCES,
    LINKS,
    PASSENGER_GROUPS,
    PLAN,
    POINTS,
    ROUTE_HEADWAYS,
    ROUTES,
    SECTIONS,
    SHUNTING,
    SIGNALS,
    STATION_CODES,
    TIMETABLE,
    VEHICLES,
    WALKS,
)

if TYPE_CHECKING:
    import pandas as pd


class BlockingSettings(Contract):
    """The parts of a blocking time, for links that have blocks or signals."""

    setup_s: int = Field(default=6, ge=0, le=3600)
    """Setting the route."""
    sighting_s: int = Field(default=12, ge=0, le=3600)
    """Seeing the signal and reacting to it."""
    release_s: int = Field(default=6, ge=0, le=3600)
    """Releasing the route."""
    overlap_m: float = Field(default=100, ge=0, le=10000)
    """Track beyond a block that must be clear before the block is."""
    distant_m: float = Field(default=1000, ge=0, le=10000)
    """From distant to main signal, where neither the signal nor the line speed says."""
    train_length_m: float = Field(default=200, gt=0, le=10000)
    acceleration_ms2: float = Field(default=0.6, gt=0)
    braking_ms2: float = Field(default=0.6, gt=0)


class SupplementSettings(Supplements):
    """Each that is in `model_fields_set` takes the place of the rule set's."""

    quality_pct_by_category: dict[str, Annotated[float, Field(ge=0, le=500)]] = Field(default_factory=dict)
    """For trains of these categories, in place of the percentage that would apply."""
    quality_s_by_category: dict[str, Annotated[float, Field(ge=0, le=3600)]] = Field(default_factory=dict)
    """The same for the fixed time."""


class StudySettings(Contract):
    """The contents of `study.toml`. A setting that is not in `model_fields_set` was assumed."""

    name: str = ""
    date: datetime.date | None = None
    """The service day, for a study that came from a feed."""
    timezone: str = "UTC"
    rules: str = BASE_RULES
    line_type: LineType = "mixed"
    running_side: Literal["right", "left"] = "right"
    """The track that trains keep to. It decides which routes cross at a flat junction."""
    headway_s: int = Field(default=180, ge=1, le=86400)
    """For links that give none."""
    clearing_s: int = Field(default=60, ge=0, le=86400)
    """For links and points that give none."""
    min_transfer_s: int = Field(default=60, ge=0, le=86400)
    min_dwell_s: int = Field(default=30, ge=0, le=86400)
    min_turn_s: int = Field(default=300, ge=0, le=86400)
    supplement_pct: float = Field(default=0, ge=0, le=100)
    """The share added to minimum running times, which a late train can win back."""
    late_pct: float | None = Field(default=None, ge=0, le=100)
    """The share of trains that enter a section late, for rules that judge by knock-on delay."""
    lateness_s: float | None = Field(default=None, ge=1, le=86400)
    """The mean delay of those trains."""
    blocking: BlockingSettings = Field(default_factory=BlockingSettings)
    supplements: SupplementSettings = Field(default_factory=SupplementSettings)
    notes: tuple[str, ...] = ()
    """What a reader of any result should know, such as what an import left out."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Study:
    """Each frame is laid out as `railcap_contracts.tables` says.

    A reader whose format has no tracks leaves `links` empty, and the registry works them out.
    """

    settings: StudySettings = field(default_factory=StudySettings)
    points: pd.DataFrame = field(default_factory=POINTS.frame)
    links: pd.DataFrame = field(default_factory=LINKS.frame)
    signals: pd.DataFrame = field(default_factory=SIGNALS.frame)
    alignment: pd.DataFrame = field(default_factory=ALIGNMENT.frame)
    routes: pd.DataFrame = field(default_factory=ROUTES.frame)
    route_headways: pd.DataFrame = field(default_factory=ROUTE_HEADWAYS.frame)
    vehicles: pd.DataFrame = field(default_factory=VEHICLES.frame)
    timetable: pd.DataFrame = field(default_factory=TIMETABLE.frame)
    plan: pd.DataFrame = field(default_factory=PLAN.frame)
    shunting: pd.DataFrame = field(default_factory=SHUNTING.frame)
    connections: pd.DataFrame = field(default_factory=CONNECTIONS.frame)
    disturbances: pd.DataFrame = field(default_factory=DISTURBANCES.frame)
    demand: pd.DataFrame = field(default_factory=DEMAND.frame)
    station_codes: pd.DataFrame = field(default_factory=STATION_CODES.frame)
    passenger_groups: pd.DataFrame = field(default_factory=PASSENGER_GROUPS.frame)
    walks: pd.DataFrame = field(default_factory=WALKS.frame)
    sections: pd.DataFrame = field(default_factory=SECTIONS.frame)
    files: Mapping[str, str] = field(default_factory=dict)
    """The file that each table came from, by table name, for messages about its rows."""

    def file_of(self, table: str) -> str:
        return self.files.get(table, f"{table}.csv")


@dataclass(frozen=True)
class Source:
    """A file as the user gave it. A folder comes as a zip of its files."""

    name: str
    content: bytes = field(repr=False)


class ReadOptions(Contract):
    """What to take from a source that holds more than one day of trains."""

    date: datetime.date | None = None
    """The service day. Default: a typical weekday."""
    exclude_routes: tuple[str, ...] = ()
    """Leave out routes whose id or name matches one of these patterns, in which `*` is any text."""
    exclude_stops: tuple[str, ...] = ()
    """Leave out trips that call at a stop whose id or name matches one of these patterns."""
    route_types: tuple[int, ...] = ()
    """The GTFS route types to take. Default: rail and metro."""


class Format(Contract):
    """A file format that a plugin reads or writes."""

    name: str
    title: str
