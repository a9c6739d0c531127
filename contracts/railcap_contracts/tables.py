"""The tables of a study, and how each column is held in a pandas frame.

A frame has every column of its table, in order. An empty cell is "" in a text column, NA in a flag and
NaN otherwise, and means "use the default". The index holds each row's number in the file it came from.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["text", "number", "count", "time", "flag"]
_DTYPES: dict[Kind, Any] = {
    "text": "str",
    "number": "float64",
    "count": "float64",
    "time": "float64",
    "flag": "boolean",
}


@dataclass(frozen=True)
class Column:
    """A `count` is a whole number; a `time` is whole seconds from the origin of the service day."""

    name: str
    kind: Kind
    meaning: str
    required: bool = False
    choices: tuple[str, ...] = ()
    least: float | None = None
    most: float | None = None
    may_be_empty: bool = False
    """The header must name it if it is `required`, but a cell may be empty."""
    is_date: bool = False
    """Its text is a date, as 2026-03-04."""


@dataclass(frozen=True)
class Table:
    name: str
    columns: tuple[Column, ...]

    def frame(self, data: pd.DataFrame | Mapping[str, Any] | None = None) -> pd.DataFrame:
        """The given columns as a frame of this table, with the other columns empty."""
        return self._empty.copy(deep=False) if data is None else self._frame(data)

    @cached_property
    def _empty(self) -> pd.DataFrame:
        """Most tables of most studies are empty, and a frame is slow to make."""
        return self._frame({})

    def _frame(self, data: pd.DataFrame | Mapping[str, Any]) -> pd.DataFrame:
        import pandas as pd

        given = pd.DataFrame(data)
        if unknown := set(given.columns) - {column.name for column in self.columns}:
            raise ValueError(f"{self.name} has no column {', '.join(sorted(map(str, unknown)))}")
        columns = {}
        for column in self.columns:
            dtype = _DTYPES[column.kind]
            if column.name in given:
                values = given[column.name].astype(dtype)
            else:
                values = pd.Series(index=given.index, dtype=dtype)
            columns[column.name] = values.fillna("") if column.kind == "text" else values
        return pd.DataFrame(columns)


_ASSUMED = Column("assumed", "text", "The row's columns whose values are guesses, with spaces between")

POINTS = Table(
    "points",
    (
        Column("id", "text", "What the other tables call the point", required=True),
        Column("name", "text", "What results call it; default: the id"),
        Column("lat", "number", "Degrees north", least=-90, most=90),
        Column("lon", "number", "Degrees east", least=-180, most=180),
        Column(
            "kind",
            "text",
            "Trains can change order at a station (default), not at a halt or junction",
            choices=("station", "halt", "junction"),
        ),
        Column("tracks", "count", "Trains that a station holds at once", least=1, most=200),
        Column("parallel_entry", "flag", "Opposing trains may enter together; default: yes"),
        Column("flyover", "flag", "Routes that branch here do not cross on the level; default: stations"),
        Column("clearing_s", "count", "Least time between two moves that exclude each other here", least=0),
        Column("crossover", "flag", "Trains can change track here; default: stations and junctions"),
        Column("length_m", "number", "Of its loop, from release point to exit signal", least=1, most=50000),
        Column("quality_factor_pct", "number", "Added for shunting that is not listed", least=0, most=500),
        Column("station", "text", "The point whose passenger station this one is a further part of"),
        Column("min_transfer_s", "count", "Least time to change trains here; default: the study's", least=0),
        _ASSUMED,
    ),
)

LINKS = Table(
    "links",
    (
        Column("from", "text", "A point", required=True),
        Column("to", "text", "Its neighbour", required=True),
        Column("length_km", "number", "Along the track", required=True, least=0.001, most=5000),
        Column("tracks", "count", "Default: 2, or 1 on a one-way link", least=1, most=12),
        Column("one_way", "flag", "Trains run only from `from` to `to`; default: no"),
        Column("headway_s", "count", "Least time between following trains, at both ends", least=1),
        Column("headway_back_s", "count", "The same for `to` to `from`; default: headway_s", least=1),
        Column("clearing_s", "count", "Single track: from one train out to an opposing one in", least=0),
        Column("speed_kmh", "number", "Line speed; sets how far out distant signals stand", least=1),
        Column("blocks", "count", "Blocks of equal length; they replace the headway", least=1, most=1000),
        Column(
            "signalling",
            "text",
            "Fixed blocks with distant signals (default), cab signalling, or moving block",
            choices=("fixed", "cab", "moving"),
        ),
        Column("line", "text", "The railway line that it is part of, for figures per line"),
        Column("maintenance_s", "count", "Time set aside for maintenance each day", least=0, most=86400),
        _ASSUMED,
    ),
)

SIGNALS = Table(
    "signals",
    (
        Column("from", "text", "The point that trains facing the signal come from", required=True),
        Column("to", "text", "The neighbour that they run to", required=True),
        Column("km", "number", "Distance of the main signal from `from`", required=True, least=0),
        Column("distant_m", "number", "How far before it the distant signal stands", least=0),
    ),
)

TIMETABLE = Table(
    "timetable",
    (
        Column("train", "text", "The train; its rows are in running order", required=True),
        Column("point", "text", "Points that the train passes may be left out", required=True),
        Column("arrival", "time", "May be empty on a train's first row", required=True, may_be_empty=True),
        Column("departure", "time", "May be empty on a train's last row", required=True, may_be_empty=True),
        Column("stop", "flag", "Default: yes"),
        Column("category", "text", "The kind of train"),
        Column("line", "text", "The service that it belongs to"),
        Column("priority", "count", "1 is the highest", least=1),
        Column("min_dwell_s", "count", "Least dwell; on the last row, least turn-round time", least=0),
        Column("length_m", "number", "The train's length, for blocking times", least=1, most=10000),
        Column("vehicle", "text", "What the train is made of, for running times"),
        Column("track", "text", "The station track that it uses, as the routes table names it"),
        Column("framework", "flag", "Its path is under a framework contract; default: no"),
        Column("next_train", "text", "The train that the same vehicles form next"),
        Column("coupled_to", "text", "The train that this one is part of, as far as its next row"),
        Column("boarding", "flag", "Passengers may board; default: yes"),
        Column("alighting", "flag", "Passengers may alight; default: yes"),
        Column("sequence", "count", "The stop's number in the feed that it came from", least=0),
        _ASSUMED,
    ),
)

DEMAND = Table(
    "demand",
    (
        Column("origin", "text", "A point, its name, or a station code", required=True),
        Column("destination", "text", "The same", required=True),
        Column("from", "time", "Passengers are ready to leave evenly from this time; empty: a daily total"),
        Column("until", "time", "To this one"),
        Column("passengers", "number", "How many", required=True, least=0),
        Column("group", "text", "The passenger group that they belong to"),
    ),
)

STATION_CODES = Table(
    "station_codes",
    (
        Column("code", "text", "What the demand calls a station", required=True),
        Column("point", "text", "Its id or name in the study", required=True),
    ),
)

PASSENGER_GROUPS = Table(
    "passenger_groups",
    (
        Column("id", "text", "What the demand calls the group", required=True),
        Column(
            "waiting", "number", "The weight of time spent waiting for the first train", least=0, most=100
        ),
        Column("riding", "number", "Of time on board", least=0, most=100),
        Column("changing", "number", "Of time spent changing trains", least=0, most=100),
        Column("delay", "number", "Of delay", least=0, most=100),
        Column("change_penalty_s", "count", "Added for each change", least=0, most=86400),
        Column("value_per_hour", "number", "What an hour of weight 1 is worth, in money", least=0),
    ),
)

WALKS = Table(
    "walks",
    (
        Column("from", "text", "A point", required=True),
        Column("to", "text", "One that passengers can walk to, and back", required=True),
        Column("time_s", "count", "From one train to the other", required=True, least=0, most=86400),
    ),
)

CONNECTIONS = Table(
    "connections",
    (
        Column("point", "text", "Where passengers change", required=True),
        Column("feeder", "text", "The train, line or service that they come by", required=True),
        Column("train", "text", "The train, line or service that waits for them", required=True),
        Column("transfer_s", "count", "Time to change; default: min_transfer_s", least=0, most=86400),
        Column("max_wait_s", "count", "The longest that it is held; default: 180", least=0, most=86400),
    ),
)

PLAN = Table(
    "plan",
    (
        Column("service", "text", "The service; its rows are one unhindered run, from 0:00", required=True),
        Column("every_min", "number", "The time between its trains", required=True, least=1, most=1440),
        *TIMETABLE.columns[1:],
    ),
)

DISTURBANCES = Table(
    "disturbances",
    (
        Column(
            "kind",
            "text",
            "Where a train is delayed: as it starts, at a stop, or on a link",
            required=True,
            choices=("entry", "dwell", "running"),
        ),
        Column("group", "text", "A category, line or train; default: all trains"),
        Column("point", "text", "Default: everywhere"),
        Column("to", "text", "For running delays: they arise between `point` and here"),
        Column("share_pct", "number", "How often a delay arises", least=0, most=100),
        Column("distribution", "text", "How long it then is", required=True),
    ),
)

REALIZED = Table(
    "realized",
    (
        Column("train", "text", "A train that is not listed ran as planned", required=True),
        Column("point", "text", "Empty for a train that was cancelled", required=True, may_be_empty=True),
        Column("arrival", "time", "Empty where it starts or did not call", required=True, may_be_empty=True),
        Column("departure", "time", "Empty where it ends or did not call", required=True, may_be_empty=True),
        Column("date", "text", "The service day, in a table of several", is_date=True),
        Column("stop", "flag", "Default: as planned"),
        Column("status", "text", "Default: ran", choices=("ran", "skipped", "cancelled")),
        Column("alighted", "number", "Passengers who were counted off the train", least=0),
    ),
)
"""What happened on a day. It is no part of a study."""

SECTIONS = Table(
    "sections",
    (
        Column("from", "text", "One end of a line section that is given, not derived", required=True),
        Column("to", "text", "Its other end", required=True),
        Column("via", "text", "A point on the way, where there is more than one way"),
    ),
)

ALIGNMENT = Table(
    "alignment",
    (
        Column("from", "text", "The end of a link that `km` counts from", required=True),
        Column("to", "text", "Its other end", required=True),
        Column("km", "number", "The row holds from here to the link's next row", required=True, least=0),
        Column("speed_kmh", "number", "Speed limit; default: the link's", least=1, most=600),
        Column("gradient_permille", "number", "Rising towards `to`; default: level", least=-150, most=150),
        Column("radius_m", "number", "Of a curve; default: straight", least=10),
        Column("cant_mm", "number", "Of that curve", least=0, most=250),
    ),
)

VEHICLES = Table(
    "vehicles",
    (
        Column("id", "text", "What the timetable calls a whole train of this kind", required=True),
        Column("mass_t", "number", "Loaded", required=True, least=1, most=50000),
        Column("power_kw", "number", "At the wheels", required=True, least=1, most=100000),
        Column("max_speed_kmh", "number", "Top speed", required=True, least=1, most=600),
        Column("length_m", "number", "Default: the study's train length", least=1, most=10000),
        Column("rotating_pct", "number", "Added to the mass for rotating parts", least=0, most=50),
        Column("acceleration_ms2", "number", "When starting", least=0.01, most=3),
        Column("braking_ms2", "number", "Constant", least=0.01, most=3),
        Column("resistance_n", "number", "A in the running resistance A + Bv + Cv²", least=0),
        Column("resistance_kg_s", "number", "B", least=0),
        Column("resistance_kg_m", "number", "C", least=0),
        Column("cant_deficiency_mm", "number", "The most that it may run with", least=0, most=400),
    ),
)

ROUTES = Table(
    "routes",
    (
        Column("point", "text", "A station or junction", required=True),
        Column("route", "text", "The route's name there", required=True),
        Column("from", "text", "The neighbour that it comes from; empty if it starts within the point"),
        Column("to", "text", "The neighbour that it leads to; empty if it ends within the point"),
        Column("track", "text", "The station track that it ends at, starts from or passes"),
        Column("elements", "text", "The switches and crossings that it uses, spaces between", required=True),
        Column("occupation_s", "count", "How long a move holds them", least=1, most=86400),
        _ASSUMED,
    ),
)

ROUTE_HEADWAYS = Table(
    "route_headways",
    (
        Column("point", "text", "A station or junction", required=True),
        Column("first", "text", "A route there", required=True),
        Column("second", "text", "The route that is set after it", required=True),
        Column("headway_s", "count", "Least time between them; default: the first's occupation", least=0),
        Column("possible", "flag", "The second can follow the first at all; default: yes"),
    ),
)

SHUNTING = Table(
    "shunting",
    (
        Column("point", "text", "A station", required=True),
        Column("route", "text", "The route there that the move takes", required=True),
        Column("time", "time", "When it starts", required=True),
        Column("duration_s", "count", "Default: the route's occupation", least=1, most=86400),
        Column("name", "text", "What results call it"),
    ),
)

_NETWORK = (POINTS, LINKS, SIGNALS, ALIGNMENT, ROUTES, ROUTE_HEADWAYS)
_TRAINS = (VEHICLES, TIMETABLE, PLAN, SHUNTING, CONNECTIONS, DISTURBANCES)
_PASSENGERS = (DEMAND, STATION_CODES, PASSENGER_GROUPS, WALKS)
TABLES = {table.name: table for table in (*_NETWORK, *_TRAINS, *_PASSENGERS, SECTIONS)}

ADDITIONS = tuple(table.name for table in (PLAN, CONNECTIONS, DISTURBANCES, *_PASSENGERS))
"""The tables that a source without points may hold, to add them to the study of the other sources."""

REFERENCES = {
    ("points", "id"): (
        ("points", "station"),
        ("links", "from"),
        ("links", "to"),
        ("signals", "from"),
        ("signals", "to"),
        ("alignment", "from"),
        ("alignment", "to"),
        ("routes", "point"),
        ("routes", "from"),
        ("routes", "to"),
        ("route_headways", "point"),
        ("timetable", "point"),
        ("shunting", "point"),
        ("plan", "point"),
        ("connections", "point"),
        ("disturbances", "point"),
        ("disturbances", "to"),
        ("walks", "from"),
        ("walks", "to"),
        ("sections", "from"),
        ("sections", "to"),
        ("sections", "via"),
    ),
    ("timetable", "train"): (("timetable", "next_train"), ("timetable", "coupled_to")),
    ("plan", "service"): (("plan", "next_train"), ("plan", "coupled_to")),
    ("vehicles", "id"): (("timetable", "vehicle"), ("plan", "vehicle")),
    ("passenger_groups", "id"): (("demand", "group"),),
}
"""For each table and column that holds ids, the tables and columns that refer to them."""

MENTIONS = {
    ("points", "id"): (("demand", "origin"), ("demand", "destination"), ("station_codes", "point")),
    ("timetable", "train"): (("connections", "feeder"), ("connections", "train"), ("disturbances", "group")),
    ("plan", "service"): (("connections", "feeder"), ("connections", "train"), ("disturbances", "group")),
}
"""The same for columns that may also hold something else, such as a code or a line."""
