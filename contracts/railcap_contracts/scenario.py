"""A scenario: changes to a study, made in order. Points go by id or name."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Window
from railcap_contracts.clock import DAY_S

Time = Annotated[int, Field(ge=0, le=7 * DAY_S)]
"""Seconds from the origin of the service day."""
Name = Annotated[str, Field(min_length=1)]


class BaseChange(Contract):
    row: int | None = None
    """The line of its file on which it starts, for messages."""

    def _needs_one_of(self, *keys: str) -> Self:
        if all(getattr(self, key) in (None, ()) for key in keys):
            raise ValueError(f"give {', '.join(keys[:-1])} or {keys[-1]}")
        return self


class LineChange(BaseChange):
    """A change to every link on the shortest way between two points."""

    from_: Name = Field(alias="from")
    to: Name
    via: Name | None = None


class CloseTrack(LineChange):
    """Close a track, as far as the nearest crossovers. With none left, trains are cut back."""

    kind: Literal["close_track"] = "close_track"
    tracks: int = Field(default=1, ge=1, le=12)
    """How many are closed."""


class RestrictSpeed(LineChange):
    """A speed limit in both directions."""

    kind: Literal["restrict_speed"] = "restrict_speed"
    speed_kmh: float = Field(ge=1, le=600)
    start_km: float = Field(default=0, ge=0)
    """From `from`."""
    length_km: float | None = Field(default=None, ge=0.001)
    """Default: as far as `to`."""


class AddLoop(BaseChange):
    """Make a halt a station, or put a new station on the line."""

    kind: Literal["add_loop"] = "add_loop"
    at: Name
    """The halt, or the id of the new station."""
    from_: Name | None = Field(default=None, alias="from")
    to: Name | None = None
    km: float | None = Field(default=None, gt=0)
    """From `from`. Default: half way."""
    tracks: int | None = Field(default=None, ge=2, le=200)
    """Default: one more than the line."""
    length_m: float | None = Field(default=None, ge=1, le=50000)

    @model_validator(mode="after")
    def _is_placed(self) -> Self:
        if (self.from_ is None) != (self.to is None) or (self.km and self.to is None):
            raise ValueError("a new station needs both from and to")
        return self


class AddSignals(LineChange):
    """New equal blocks, or further main signals."""

    kind: Literal["add_signals"] = "add_signals"
    blocks: int | None = Field(default=None, ge=1, le=1000)
    """On each link, in both directions."""
    km: tuple[Annotated[float, Field(ge=0)], ...] = ()
    """From `from`, facing the trains that run to `to`."""
    signalling: Literal["fixed", "cab"] | None = None

    @model_validator(mode="after")
    def _says_where(self) -> Self:
        return self._needs_one_of("blocks", "km")


class ChangeLine(LineChange):
    """Other tracks or headways. A headway replaces the links' blocks and signals."""

    kind: Literal["change_line"] = "change_line"
    tracks: int | None = Field(default=None, ge=1, le=12)
    headway_s: int | None = Field(default=None, ge=1, le=DAY_S)
    headway_back_s: int | None = Field(default=None, ge=1, le=DAY_S)
    """From `to` to `from`. Default: `headway_s`."""
    clearing_s: int | None = Field(default=None, ge=0, le=DAY_S)

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.headway_back_s and not self.headway_s:
            raise ValueError("headway_back_s needs headway_s too")
        return self._needs_one_of("tracks", "headway_s", "clearing_s")


class ChangePoint(BaseChange):
    """Other tracks at a station, or a crossover more or less."""

    kind: Literal["change_point"] = "change_point"
    at: Name
    tracks: int | None = Field(default=None, ge=1, le=200)
    crossover: bool | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        return self._needs_one_of("tracks", "crossover")


class Call(Contract):
    """A row of a new train. One time serves as both."""

    point: Name
    arrival: Time | None = None
    departure: Time | None = None
    stop: bool = True

    @model_validator(mode="after")
    def _has_a_time(self) -> Self:
        if self.arrival is None and self.departure is None:
            raise ValueError(f"give an arrival or a departure at {self.point}")
        return self


class AddTrain(BaseChange):
    """A new train, row by row."""

    kind: Literal["add_train"] = "add_train"
    train: Name
    calls: tuple[Call, ...] = Field(min_length=2)
    category: str = ""
    line: str = ""
    priority: int | None = Field(default=None, ge=1)
    vehicle: str = ""
    length_m: float | None = Field(default=None, ge=1, le=10000)


class CopyTrain(BaseChange):
    """A train of the study again, at other times."""

    kind: Literal["copy_train"] = "copy_train"
    train: Name
    departures: tuple[Time, ...] = Field(min_length=1)
    """From its first point."""
    every_min: float | None = Field(default=None, ge=1, le=1440)
    until: Time | None = None
    """Each departure is repeated `every_min`, up to and with this time."""

    @model_validator(mode="after")
    def _ends(self) -> Self:
        if (self.every_min is None) != (self.until is None):
            raise ValueError("give both every_min and until, or neither")
        if self.until is not None and self.until < max(self.departures):
            raise ValueError("until is before a departure; past midnight, count on past 24:00")
        return self


class TrainsChange(BaseChange):
    """A change to the trains that meet every condition given. In a name, `*` is any text."""

    train: tuple[Name, ...] = ()
    line: tuple[Name, ...] = ()
    category: tuple[Name, ...] = ()
    at: Name | None = None
    """They stop at this point or pass it."""
    during: Window | None = None
    """They leave `at`, or else their first point, in this time."""

    @model_validator(mode="after")
    def _chooses(self) -> Self:
        return self._needs_one_of("train", "line", "category", "at", "during")


class CancelTrains(TrainsChange):
    """Take trains out."""

    kind: Literal["cancel_trains"] = "cancel_trains"


class ShiftTrains(TrainsChange):
    """Move whole trains in time."""

    kind: Literal["shift_trains"] = "shift_trains"
    by_min: float = Field(ge=-1440, le=1440)
    """Negative for earlier."""


Change = (
    CloseTrack
    | RestrictSpeed
    | AddLoop
    | AddSignals
    | ChangeLine
    | ChangePoint
    | AddTrain
    | CopyTrain
    | CancelTrains
    | ShiftTrains
)
CHANGES: dict[str, type[Change]] = {kind.model_fields["kind"].default: kind for kind in get_args(Change)}


class Scenario(Contract):
    """What to change in a study."""

    name: str = ""
    file: str | None = None
    """Where it was read from, for messages."""
    changes: tuple[Annotated[Change, Field(discriminator="kind")], ...] = Field(min_length=1)
