"""The options that say how passengers travel, and how their delay is judged."""

from enum import StrEnum
from typing import Annotated

from typer import Option

_PANEL = "Passengers"


class Generation(StrEnum):
    planned_alightings = "0"
    trains_alone = "0-trains"
    counted_alightings = "0-counted"
    first = "1"
    first_and_a_half = "1.5"
    second = "2"
    third = "3"


Model = Annotated[
    Generation | None,
    Option(
        metavar="0|1|1.5|2|3",
        help="What passengers know of delays; also 0-trains and 0-counted. Default: 3.",
        rich_help_panel=_PANEL,
    ),
]
Threshold = Annotated[
    int | None,
    Option(
        "--threshold",
        metavar="SECONDS",
        help="How long passengers bear with a delay before they plan again. Default: 90.",
        rich_help_panel=_PANEL,
    ),
]
OnTime = Annotated[
    int | None,
    Option(
        "--on-time",
        metavar="SECONDS",
        help="The greatest delay that is on time. Default: the rules'.",
        rich_help_panel=_PANEL,
    ),
]
Aiming = Annotated[
    bool, Option("--aiming", help="Let some aim for their train, not come evenly.", rich_help_panel=_PANEL)
]
Group = Annotated[
    list[str] | None,
    Option(
        metavar="NAME:share=60,waiting=2",
        help="Passengers with their own waiting, riding, changing, delay, change_penalty_s or "
        "value_per_hour. Repeatable.",
        rich_help_panel=_PANEL,
    ),
]
ValuePerHour = Annotated[
    float | None, Option(metavar="MONEY", help="Of an hour of travel. Default: 10.", rich_help_panel=_PANEL)
]
DelayWeight = Annotated[
    float | None,
    Option(metavar="N", help="Of delay against travel time. Default: 2.", rich_help_panel=_PANEL),
]
