"""Route tables for every point where a line section ends.

All are invented: simple layouts that suit the traffic, not the real track plans. A number is a switch, and
X a diamond crossing.
"""

import re
from dataclasses import dataclass

import pandas as pd

from railcap_contracts.tables import ROUTES
from tools.copenhagen.lines import KOGE_BAY_DYBBOLSBRO
from tools.copenhagen.network import JUNCTION

IN_AND_OUT_S, THROUGH_S, SHUNTING_S = (60, 40), 60, 90
SHORTER_S = {"Køge": (45, 30)}
"""Chosen so that the timetable, in which trains pass each other close to the station, has no conflicts."""
DEPOT_AT = "Hundige"


@dataclass(frozen=True)
class Route:
    origin: str
    track: str
    destination: str
    elements: str

    @property
    def name(self) -> str:
        ends = [self.origin, self.track, self.destination]
        if not self.origin and not self.destination:
            ends.append("depot")
        return "-".join(end.replace(" (Køge Bay line)", " K").partition(" (")[0] for end in ends if end)

    def occupation_s(self, point: str) -> int:
        in_s, out_s = SHORTER_S.get(point, IN_AND_OUT_S)
        if self.origin:
            return THROUGH_S if self.destination else in_s
        return out_s if self.destination else SHUNTING_S


def _in(origin: str, elements_by_track: dict[str, str]) -> list[Route]:
    return [Route(origin, track, "", elements) for track, elements in elements_by_track.items()]


def _out(destination: str, elements_by_track: dict[str, str]) -> list[Route]:
    return [Route("", track, destination, elements) for track, elements in elements_by_track.items()]


def _terminus(line: str, one: str = "1", other: str = "2", third: str = "") -> list[Route]:
    """A scissors crossover before two tracks; a third one branches off the second."""
    fork = " 15" if third else ""
    far = (other, third) if third else (other,)
    return [
        *_in(line, {one: "11 12", **dict.fromkeys(far, f"11 X 14{fork}")}),
        *_out(line, {one: "12 X 13", **dict.fromkeys(far, f"13 14{fork}")}),
    ]


def _turning_station(inner: str, outer: str) -> list[Route]:
    """Through tracks 1 and 4, and between them two for trains that turn back towards the centre."""
    return [
        *_in(inner, {"1": "1", "2": "1 11 12", "3": "1 11 X 14"}),
        *_out(inner, {"2": "2 12 X 13", "3": "2 13 14", "4": "2"}),
        *_out(outer, {"1": "3"}),
        *_in(outer, {"4": "4"}),
    ]


def _fork(trunk: str, branch: str, other_branch: str) -> list[Route]:
    """A track for each branch and direction, with a flyover."""
    return [
        *_in(trunk, {"1": "1", "2": "1"}),
        *_out(branch, {"1": "3"}),
        *_out(other_branch, {"2": "5"}),
        *_in(branch, {"3": "4"}),
        *_in(other_branch, {"4": "6"}),
        *_out(trunk, {"3": "2", "4": "2"}),
    ]


LAYOUTS = {
    "København H": [
        *_in("Vesterport", {"11": "1", "12": "1"}),
        *_out("Dybbølsbro", {"11": "3", "12": "3"}),
        *_in("Dybbølsbro", {"9": "4 X 7", "10": "4 5"}),
        *_in(KOGE_BAY_DYBBOLSBRO.name, {"9": "6 7", "10": "6 X 5"}),
        *_out("Vesterport", {"9": "2", "10": "2"}),
    ],
    JUNCTION: [Route("Dybbølsbro", "", "Enghave", "1"), Route("Dybbølsbro", "", "Sydhavn", "1")],
    "Valby": [
        *_in("Enghave", {"1": "1"}),
        *_out("Danshøj", {"1": "3"}),
        *_out("Langgade", {"1": "3"}),
        *_in("Danshøj", {"2": "4"}),
        *_in("Langgade", {"3": "6"}),
        *_out("Enghave", {"2": "2", "3": "2"}),
    ],
    "Svanemøllen": _fork("Nordhavn", "Hellerup", "Ryparken"),
    "Hellerup": [
        *_fork("Svanemøllen", "Bernstorffsvej", "Charlottenlund"),
        *_terminus("Ryparken (cross line)", "5", "6"),
    ],
    "Østerport": _turning_station("Nørreport", "Nordhavn"),
    # The way from the turning tracks to the depot crosses the line out.
    DEPOT_AT: [*_turning_station("Ishøj", "Greve"), Route("", "2", "", "3 21"), Route("", "3", "", "3 21")],
    "Ballerup": _turning_station("Malmparken", "Måløv"),
    "Holte": _turning_station("Virum", "Birkerød"),
    "Køge": _terminus("Ølby"),
    "Høje Taastrup": _terminus("Taastrup", third="3"),
    "Frederikssund": _terminus("Ølstykke", third="3"),
    "Hillerød": _terminus("Allerød"),
    "Farum": _terminus("Værløse", third="3"),
    "Klampenborg": _terminus("Ordrup"),
    "Ny Ellebjerg (cross line)": _terminus("Vigerslev Allé"),
}


def routes() -> pd.DataFrame:
    rows = [
        {
            "point": point,
            "route": route.name,
            "from": route.origin,
            "to": route.destination,
            "track": route.track,
            # With a letter, so that a spreadsheet does not take "4 5" for a number.
            "elements": re.sub(r"\d+", r"S\g<0>", route.elements),
            "occupation_s": route.occupation_s(point),
        }
        for point, layout in LAYOUTS.items()
        for route in layout
    ]
    return ROUTES.frame(pd.DataFrame(rows))
