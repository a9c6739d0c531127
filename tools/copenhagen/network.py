"""The points and links. Station tracks and blocks are invented."""

from itertools import pairwise

import pandas as pd

from railcap_contracts.tables import LINKS, POINTS
from tools.copenhagen.lines import (
    CENTRAL_NORTH,
    CENTRAL_SOUTH,
    CENTRE,
    KOGE,
    KOGE_BAY_DYBBOLSBRO,
    LINES,
    Line,
)

JUNCTION = "Skelbæk"
STATION_TRACKS = {
    "København H": 4,
    "Østerport": 4,
    "Svanemøllen": 4,
    "Hellerup": 6,
    "Valby": 3,
    "Hundige": 4,
    "Solrød Strand": 3,
    "Køge": 2,
    "Glostrup": 3,
    "Høje Taastrup": 3,
    "Herlev": 3,
    "Ballerup": 4,
    "Frederikssund": 3,
    "Lyngby": 3,
    "Holte": 4,
    "Hillerød": 2,
    "Buddinge": 3,
    "Farum": 3,
    "Klampenborg": 2,
    "Ny Ellebjerg (cross line)": 2,
}
"""Every other stop is a halt."""

BRANCHING = ("København H", JUNCTION, "Valby", "Svanemøllen", "Hellerup")
"""No routes cross on the level there."""

QUALITY_FACTORS_PCT = {"Høje Taastrup": 10}
"""For shunting that is not listed. Invented."""

CENTRAL_BLOCK_KM = 0.18
"""Fitted, with the dwell times, to the consumption that Landex's table 5.6 gives the central section."""
BLOCK_KM = 0.45

_SOUTHBOUND_ONLY = {("Dybbølsbro", JUNCTION), (JUNCTION, "Enghave"), (JUNCTION, "Sydhavn")}
_NORTHBOUND_ONLY = (
    ("Enghave", "Dybbølsbro"),
    ("Sydhavn", KOGE_BAY_DYBBOLSBRO.name),
    (KOGE_BAY_DYBBOLSBRO.name, CENTRE.name),
)
_PLACES = {
    place.name: place for place in (CENTRE, *(p for line in LINES for p in line.places), KOGE_BAY_DYBBOLSBRO)
}


def points() -> pd.DataFrame:
    rows = [
        {
            "id": name,
            "lat": place.lat,
            "lon": place.lon,
            "kind": "station" if name in STATION_TRACKS else "junction" if name == JUNCTION else "halt",
            "tracks": STATION_TRACKS.get(name),
            "flyover": name in BRANCHING or None,
            "quality_factor_pct": QUALITY_FACTORS_PCT.get(name),
            "station": name.partition(" (")[0] if "(" in name else "",
        }
        for name, place in _PLACES.items()
    ]
    return POINTS.frame(pd.DataFrame(rows))


def links() -> pd.DataFrame:
    rows = []
    for line in LINES:
        along = [(line.start, line.start_km), *((place.name, place.km) for place in line.places)]
        for (start, start_km), (end, end_km) in pairwise(along):
            one_way = (start, end) in _SOUTHBOUND_ONLY
            rows.append(_link(start, end, end_km - start_km, line, one_way))
    for start, end in _NORTHBOUND_ONLY:
        link = _link(start, end, _PLACES[start].km - _PLACES[end].km, CENTRAL_SOUTH, one_way=True)
        rows.append(link | {"line": KOGE.name} if KOGE_BAY_DYBBOLSBRO.name in (start, end) else link)
    return LINKS.frame(pd.DataFrame(rows))


def _link(start: str, end: str, length_km: float, line: Line, one_way: bool) -> dict[str, object]:
    block_km = CENTRAL_BLOCK_KM if line in (CENTRAL_NORTH, CENTRAL_SOUTH) else BLOCK_KM
    return {
        "from": start,
        "to": end,
        "length_km": round(length_km, 1),
        "tracks": 1 if one_way else 2,
        "one_way": one_way or None,
        "speed_kmh": line.speed_kmh,
        "blocks": max(round(length_km / block_km), 1),
        "signalling": "cab",
        "line": line.name,
    }
