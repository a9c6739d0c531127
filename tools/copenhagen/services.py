"""The train services, southbound, in a cycle of 20 minutes.

The minutes between Østerport and København H are those of Landex's table 5.4, and from Skelbæk to Hundige
those of table 5.5. The routes are from general knowledge. The hours of operation are invented.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from tools.copenhagen import lines
from tools.copenhagen.lines import Line

CYCLE_S = 1200
Hours = tuple[tuple[float, float], ...]
ALL_DAY: Hours = ((5.5, 24.3),)
DAYTIME: Hours = ((6.0, 18.3),)
PEAKS: Hours = ((6.5, 9.0), (15.0, 17.5))

Timing = Mapping[str, tuple[Literal["arrival", "departure"], float]]
"""Fixed times, in minutes after the departure from København H."""

_CENTRE: Timing = {
    "Østerport": ("departure", -6.5),
    # As departures, these two would leave no time to stop: Nørreport is 1½ km and 1½ minutes from Østerport.
    "Nørreport": ("arrival", -5),
    "Vesterport": ("arrival", -3),
    "København H": ("departure", 0),
    "Dybbølsbro": ("departure", 2 + 1 / 3),  # Invented, to pass Skelbæk at speed.
    "Skelbæk": ("departure", 3),
}


def _departures(minutes: Mapping[str, float]) -> Timing:
    return {point: ("departure", minute) for point, minute in minutes.items()}


_KOGE_BAY = {**_CENTRE, **_departures({"Sydhavn": 5, "Sjælør": 6.5, "Ny Ellebjerg": 8})}
_A_ONLY = {"Åmarken": 10.5, "Friheden": 12.5, "Avedøre": 14.5, "Brøndby Strand": 17, "Vallensbæk": 19}


@dataclass(frozen=True)
class Service:
    line: str
    route: tuple[str, ...]
    minutes: Mapping[float, Hours]
    """When it runs, by the minute of the cycle at which it leaves København H (the cross line: Hellerup)."""
    passes: tuple[str, ...] = ()
    timing: Timing = field(default_factory=lambda: _CENTRE)


def _names(*railway_lines: Line) -> list[str]:
    """The points along lines that each branch off the one before."""
    names = [railway_lines[0].start]
    for line in railway_lines:
        names = names[: names.index(line.start) + 1] + [place.name for place in line.places]
    return names


def _route(start: str, north: Line, south: Line, end: str) -> tuple[str, ...]:
    names = _names(lines.CENTRAL_NORTH, north)[:0:-1] + _names(lines.CENTRAL_SOUTH, south)
    return tuple(names[names.index(start) : names.index(end) + 1])


SERVICES = (
    Service(
        "A",
        _route("Farum", lines.FARUM, lines.KOGE, "Hundige"),
        {14: ALL_DAY, 4: DAYTIME},
        timing={**_KOGE_BAY, **_departures({**_A_ONLY, "Ishøj": 21.5}), "Hundige": ("arrival", 25)},
    ),
    Service(
        "B", _route("Holte", lines.HILLEROD, lines.HOJE_TAASTRUP, "Høje Taastrup"), {10: ALL_DAY, 0: DAYTIME}
    ),
    Service(
        "Bx",
        _route("Farum", lines.FARUM, lines.HOJE_TAASTRUP, "Høje Taastrup"),
        {16: PEAKS},
        passes=(
            *("Hareskov", "Skovbrynet", "Stengården", "Kildebakke", "Dyssegård"),
            *("Hvidovre", "Rødovre", "Brøndbyøster"),
        ),
    ),
    Service(
        "C", _route("Klampenborg", lines.KLAMPENBORG, lines.FREDERIKSSUND, "Frederikssund"), {8: ALL_DAY}
    ),
    Service("C", _route("Klampenborg", lines.KLAMPENBORG, lines.FREDERIKSSUND, "Ballerup"), {18: DAYTIME}),
    Service(
        "E",
        _route("Hillerød", lines.HILLEROD, lines.KOGE, "Køge"),
        {2: ALL_DAY, 12: DAYTIME},
        passes=("Virum", "Sorgenfri", "Jægersborg", "Gentofte", "Bernstorffsvej", *_A_ONLY),
        timing={**_KOGE_BAY, **_departures({"Ishøj": 16.5, "Hundige": 19})},
    ),
    Service(
        "F",
        tuple(_names(lines.CROSS)),
        {0: ALL_DAY, 5: DAYTIME, 10: ALL_DAY, 15: DAYTIME},
        timing=_departures({"Hellerup": 0}),
    ),
    Service(
        "H",
        _route("Østerport", lines.KLAMPENBORG, lines.FREDERIKSSUND, "Frederikssund"),
        {6: DAYTIME},
        passes=("Langgade", "Peter Bangs Vej", "Jyllingevej", "Islev", "Skovlunde", "Kildedal"),
        timing={**_CENTRE, "Østerport": ("departure", -7)},
    ),
)
