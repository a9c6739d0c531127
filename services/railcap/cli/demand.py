"""The options that name a demand, and what became of it, for every command about passengers."""

import logging
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

if TYPE_CHECKING:
    from railcap_contracts.demand import DemandAccount

_PANEL = "Demand"
_NAMED_AT_MOST = 5


class Side(StrEnum):
    rows = "rows"
    columns = "columns"


Demand = Annotated[
    Path | None,
    Option(metavar="FILE", help="Rows or a matrix. Default: the study's demand.", rich_help_panel=_PANEL),
]
Codes = Annotated[
    Path | None,
    Option(metavar="FILE", help="The point that each station code means.", rich_help_panel=_PANEL),
]
Sheet = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="Of the demand's workbook. Default: the first with demand.",
        rich_help_panel=_PANEL,
    ),
]
Origins = Annotated[
    Side | None,
    Option(help="Where the matrix has them. Default: as its headings say.", rich_help_panel=_PANEL),
]
Profile = Annotated[
    str | None,
    Option(
        metavar="6-9=30,...",
        help="The shares by which daily totals are spread, or flat. Default: a weekday.",
        rich_help_panel=_PANEL,
    ),
]


def demand_fields(
    demand: Path | None, codes: Path | None, sheet: str | None, origins: Side | None, profile: str | None
) -> dict[str, Any]:
    """The fields of a `DemandRequest`, for `client.ask`."""
    side = origins and origins.value
    return {"demand": demand, "codes": codes, "sheet": sheet, "origins": side, "profile": profile}


def demand_lines(account: "DemandAccount") -> list[str]:
    """What became of the demand, as plain text."""
    if account.source == "gravity":
        return [
            f"NO DEMAND WAS GIVEN. These {account.total:,.0f} journeys are a gravity estimate from the "
            "timetable alone, so sums of minutes and money mean nothing. Give real demand with --demand."
        ]
    left_out = {
        "from or to an unknown station": account.unknown_station,
        "ending where they start": account.same_station,
        "between stations that no train joins": account.no_service,
    }
    parts = [f"{_journeys(size)} {why}" for why, size in left_out.items() if size]
    if not parts:
        return []
    lines = [f"Of {account.total:,.0f} journeys, {account.used:,.0f} are used. Left out: {', '.join(parts)}."]
    if account.unknown:
        named = [
            f"{station.name} ({_journeys(station.passengers)}{'; ' * bool(station.hint)}{station.hint})"
            for station in account.unknown
        ]
        lines.append(f"Unknown stations, with their journeys: {_first(named)}.")
        if account.unmatched:
            lines.append(f"Stations that have no demand yet: {_first(account.unmatched)}.")
        lines.append(
            f"To count them, give --codes a table with the columns code and point, and a row such as "
            f"'{account.unknown[0].name},ID'. In a table that you already give, add or correct that row."
        )
    return lines


def warn_of_demand(account: "DemandAccount") -> None:
    """Beside JSON, in which an estimate or a loss is easily missed."""
    for line in demand_lines(account):
        logging.getLogger(__name__).warning(line)


def _first(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMED_AT_MOST]) + " and more" * (len(names) > _NAMED_AT_MOST)


def _journeys(size: float) -> str:
    return f"{size:,.0f}" if size >= 1 else f"{size:.2g}"
