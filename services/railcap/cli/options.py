"""The arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Option

if TYPE_CHECKING:
    from railcap_contracts import capacity

Studies = Annotated[
    list[str],
    Argument(
        metavar="STUDY...",
        help="A study (folder, zip or workbook), GTFS feeds, example:copenhagen, or stored:NAME on a server.",
    ),
]
Rules = Annotated[
    str | None, Option(metavar="NAME", help="The rule set; see `railcap plugins`. Default: the study's.")
]
Date = Annotated[
    str | None, Option(metavar="YYYY-MM-DD", help="The service day of a feed. Default: a typical weekday.")
]
ExcludeRoutes = Annotated[
    list[str] | None,
    Option(metavar="PATTERN", help="Leave out routes with this id or name; * is any text. Repeatable."),
]
ExcludeStops = Annotated[
    list[str] | None,
    Option(metavar="PATTERN", help="Leave out trips that call at a stop with this id or name. Repeatable."),
]
RouteTypes = Annotated[
    list[str] | None, Option(metavar="N,N", help="The GTFS route types to take. Default: rail and metro.")
]
Window = Annotated[
    str | None, Option(metavar="7:00-8:00", help="A part of the day, in place of the day and the peak.")
]
Name = Annotated[
    str | None,
    Option("--name", metavar="NAME", help="What to call the study on the server. Default: its file's name."),
]
Server = Annotated[
    str | None, Option(metavar="nats://HOST:PORT", help="Send the work to a running platform.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object that holds everything.")]
Force = Annotated[bool, Option("--force", help="Replace files that differ, and keep each old one as .bak.")]
Host = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="The gateway's. Default: 127.0.0.1. Beyond loopback, set RAILCAP_TOKEN."),
]
Port = Annotated[
    int | None,
    Option(min=0, max=65535, metavar="N", help="The gateway's; 0 for any free one. Default: 8406."),
]
Scenario = Annotated[
    list[Path] | None, Option(metavar="FILE.toml", help="Make a scenario's changes first. Repeatable.")
]
Top = Annotated[int, Option(min=1, metavar="N", help="How many sections to print.")]
Every = Annotated[bool, Option("--all", help="Print every section.")]
From = Annotated[str | None, Option("--from", metavar="POINT", help="Where it starts: an id or a name.")]
To = Annotated[str | None, Option(metavar="POINT", help="Where it ends.")]
Via = Annotated[str | None, Option(metavar="POINT", help="A point on the way, if there are several ways.")]
Limit = Annotated[
    float | None, Option("--limit", metavar="PCT", help="The consumption allowed. Default: the rules' limit.")
]


class Period(StrEnum):
    day = "day"
    peak = "peak"


DayOrPeak = Annotated[Period | None, Option(help="Default: peak.")]


def period_or_window(period: Period | None, window: str | None) -> "str | capacity.Window":
    from railcap_contracts.windows import parse_window

    if period and window is not None:
        raise BadParameter("give --period or --window, not both")
    return (period or Period.peak).value if window is None else parse_window(window)
