"""The station track of each train, and the moves to and from one depot. All are invented."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from railcap_contracts.tables import SHUNTING
from tools.copenhagen.layouts import DEPOT_AT, LAYOUTS, Route
from tools.copenhagen.runs import Call

TO_DEPOT_AFTER_S, FROM_DEPOT_BEFORE_S = 180, 180


@dataclass(frozen=True, order=True)
class Stay:
    arrival_s: int
    departure_s: int
    point: str
    origin: str
    destination: str
    """Empty where the vehicles come from or go to a depot."""
    trains: tuple[str, ...]


def assign_tracks(runs: Mapping[str, list[Call]], following: Mapping[str, str]) -> dict[Stay, str]:
    """Of the tracks that a train can use, it takes the one that has been free for longest."""
    free_s: dict[tuple[str, str], int] = defaultdict(int)
    tracks = {}
    for stay in sorted(_stays(runs, following)):
        layout = LAYOUTS[stay.point]
        origin, destination = stay.origin or stay.destination, stay.destination or stay.origin
        usable = {route.track for route in layout if route.origin == origin}
        usable &= {route.track for route in layout if route.destination == destination}
        tracks[stay] = min((free_s[stay.point, track], track) for track in usable)[1]
        free_s[stay.point, tracks[stay]] = stay.departure_s
    return tracks


def shunting(tracks: Mapping[Stay, str]) -> pd.DataFrame:
    rows = []
    for stay, track in tracks.items():
        if stay.point == DEPOT_AT and not (stay.origin and stay.destination):
            time_s, name = (
                (stay.arrival_s + TO_DEPOT_AFTER_S, f"{stay.trains[0]} to depot")
                if stay.origin
                else (stay.departure_s - FROM_DEPOT_BEFORE_S, f"{stay.trains[0]} from depot")
            )
            route = Route("", track, "", "").name
            rows.append({"point": DEPOT_AT, "route": route, "time": time_s, "name": name})
    return SHUNTING.frame(pd.DataFrame(rows))


def _stays(runs: Mapping[str, list[Call]], following: Mapping[str, str]) -> Iterator[Stay]:
    formed = set(following.values())
    for train, calls in runs.items():
        points = ["", *(call.point for call in calls), ""]
        for origin, call, destination in zip(points, calls, points[2:], strict=False):
            if call.point not in LAYOUTS or (not origin and train in formed):
                continue
            if not destination and train in following:
                start, onward = runs[following[train]][:2]
                trains = train, following[train]
                yield Stay(call.arrival_s, start.departure_s, call.point, origin, onward.point, trains)
            else:
                yield Stay(call.arrival_s, call.departure_s, call.point, origin, destination, (train,))
