"""An invented weekday's journeys between every two stations, by a gravity model."""

import numpy as np
import pandas as pd

from railcap_contracts.places import distance_km
from railcap_contracts.tables import DEMAND

JOURNEYS = 300_000
"""A round figure of the right size."""
SIZES = {
    12: ("København H", "Nørreport"),
    5: ("Østerport", "Hellerup", "Vesterport", "Valby", "Lyngby"),
    3: ("Ballerup", "Flintholm", "Glostrup", "Hillerød", "Høje Taastrup", "Køge", "Nordhavn", "Nørrebro"),
    2: ("Albertslund", "Birkerød", "Frederikssund", "Herlev", "Holte", "Hundige", "Ishøj", "Svanemøllen"),
}
"""How many times an ordinary station's passengers these draw."""
WALKING_KM = 1.5
"""Few take a train for less."""


def demand(points: pd.DataFrame) -> pd.DataFrame:
    """Daily totals, which railcap spreads over the day. Every pair has at least one journey."""
    stations = points[(points["station"] == "") & (points["kind"] != "junction")]
    names, lat, lon = (stations[column].to_numpy() for column in ("id", "lat", "lon"))
    given = {name: size for size, group in SIZES.items() for name in group}
    size = np.array([given.get(name, 1) for name in names])
    origin, destination = np.nonzero(~np.eye(len(names), dtype=bool))
    km = distance_km(lat[origin], lon[origin], lat[destination], lon[destination])
    pull = size[origin] * size[destination] * km**2 / (km**2 + WALKING_KM**2) / (km + 4)
    passengers = np.maximum(np.rint(JOURNEYS * pull / pull.sum()), 1)
    return DEMAND.frame(
        {"origin": names[origin], "destination": names[destination], "passengers": passengers}
    )
