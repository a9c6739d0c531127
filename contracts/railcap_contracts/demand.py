"""Who travels where and when: how a question names its demand, and what became of every journey."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import File

if TYPE_CHECKING:
    import pandas as pd

Origins = Literal["rows", "columns"]


class DemandRequest(VersionRequest):
    """A question about passengers."""

    demand: File | None = None
    """Rows or a matrix, in place of the study's demand."""
    codes: File | None = None
    """The point that each station code of the demand means, in place of the study's `station_codes`."""
    sheet: str | None = None
    """The sheet of `demand` to read. Default: the first that holds demand."""
    origins: Origins | None = None
    """Where the matrix in `demand` has its origins. Default: as its headings say, else in the rows."""
    profile: str | None = Field(default=None, max_length=1000)
    """How daily totals are spread: `flat`, or shares such as `6-9=30,9-24=70`. Default: a weekday."""


@dataclass(frozen=True, eq=False)
class DemandFile:
    """Demand as a format plugin read it."""

    rows: pd.DataFrame
    """A frame of the demand table. A daily total has no times."""
    notes: tuple[str, ...] = ()
    """How it was read, where there was a choice."""


class UnknownStation(Contract):
    """A name or code in the demand that is no point of the study."""

    name: str
    passengers: float
    """From it and to it."""
    hint: str = ""
    """The name that the codes give it, and points that may be meant."""


class DemandAccount(Contract):
    """`total` is the sum of `used`, `unknown_station`, `same_station` and `no_service`."""

    source: Literal["study", "file", "gravity"]
    """`gravity` is an estimate made for want of demand, and says nothing of how many really travel."""
    total: float
    used: float
    """Handed to the passenger model."""
    unknown_station: float
    same_station: float
    """Journeys that end where they start."""
    no_service: float
    """Daily totals of pairs that no train joins all day."""
    cells: int
    """Pairs and periods that `used` is spread over."""
    unknown: tuple[UnknownStation, ...] = ()
    """The largest first, and 50 at most."""
    unmatched: tuple[str, ...] = ()
    """Where some are unknown: up to 50 stations that nothing was matched to, as `id (name)`."""
