"""Route types, basic and extended, and coaches that a feed lists among its trains."""

import re

import numpy as np
import pandas as pd

from railcap_plugins.formats.gtfs.cells import Flags

METRO_TYPES = frozenset({1, 400, 401, 402, 403, 404, 500, 600})
RAIL_TYPES = frozenset({2, *range(100, 118), 300}) - {110}
"""Type 110 replaces trains, mostly by road."""

_NAMES = {
    0: "tram",
    1: "metro",
    2: "rail",
    3: "bus",
    4: "ferry",
    5: "cable tram",
    6: "aerial lift",
    7: "funicular",
    11: "trolleybus",
    12: "monorail",
    101: "high-speed",
    102: "long-distance",
    103: "interregional",
    105: "sleeper",
    106: "regional",
    109: "suburban",
    110: "rail replacement",
    405: "monorail",
    714: "rail replacement bus",
}
_NAMES_BY_HUNDRED = {
    1: "rail",
    2: "coach",
    3: "suburban",
    4: "metro",
    5: "metro",
    6: "metro",
    7: "bus",
    8: "trolleybus",
    9: "tram",
    10: "ferry",
    11: "air",
    12: "ferry",
    13: "aerial lift",
    14: "funicular",
    15: "taxi",
}
_ROAD_WORDS = frozenset({"autobus", "autocar", "bus", "buss", "car", "coach", "sev"})
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")


def mode_name(route_type: int) -> str:
    return _NAMES.get(route_type) or _NAMES_BY_HUNDRED.get(route_type // 100, "other")


def is_road(route_type: int) -> bool:
    return any(word in mode_name(route_type) for word in ("bus", "coach"))


def road_stops(stops: pd.DataFrame) -> Flags:
    """Stops whose id or platform has a word for a road vehicle in it, as `Stop:XYCar 12` has."""
    labels = (stops["stop_id"] + " " + stops["platform_code"]).str.replace(r"\d+", " ", regex=True)
    codes, distinct = pd.factorize(labels)
    says_road = [not _ROAD_WORDS.isdisjoint(map(str.lower, _WORD.findall(label))) for label in distinct]
    return np.array(says_road, bool)[codes]
