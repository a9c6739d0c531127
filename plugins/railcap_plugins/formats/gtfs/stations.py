"""Stops as points: a station, its platforms and its second listing are one."""

import itertools
import re
from collections import defaultdict

import numpy as np
import pandas as pd

from railcap_contracts.places import distance_km
from railcap_contracts.tables import POINTS
from railcap_plugins.formats.gtfs import cells
from railcap_plugins.formats.gtfs.cells import Ints
from railcap_plugins.formats.gtfs.feed import Feed

SAME_STOP_KM = 0.25
"""Stops of one name with no parent, this close, are platforms of one station."""
SAME_STATION_KM = 0.03
"""Where the feed itself calls both a station, they must all but coincide: a metro reuses street names."""
_PLATFORM = re.compile(
    r"[\s,(-]+((platform|track|gleis|spor|spår|voie|quai|binario)\s*\d+\w?|(north|south|east|west|in|out)bound)\)?$",
    re.IGNORECASE,
)


def read_stops(feed: Feed) -> pd.DataFrame:
    optional = ["stop_name", "stop_lat", "stop_lon", "location_type", "parent_station", "platform_code"]
    stops = cells.without_repeats(feed, feed.table("stops.txt", ["stop_id"], optional), "stop_id")
    lat, lon = cells.numbers(feed, stops, "stop_lat", 90), cells.numbers(feed, stops, "stop_lon", 180)
    # Publishers write 0, 0 for a place that they do not know.
    unknown = ((lat == 0) & (lon == 0)) | np.isnan(lat + lon)
    return stops.assign(lat=np.where(unknown, np.nan, lat), lon=np.where(unknown, np.nan, lon))


def station_of_stops(stops: pd.DataFrame, called_at: Ints) -> Ints:
    """For each stop, the position of the stop that stands for its whole station."""
    own = np.arange(len(stops))
    parent = cells.positions(stops["parent_station"], stops["stop_id"])
    # Platforms that name a parent which is not listed still belong together.
    orphan = (parent < 0) & (stops["parent_station"] != "").to_numpy()
    parent[orphan] = cells.positions(stops["parent_station"][orphan], stops["parent_station"])
    parent = np.where(parent < 0, own, parent)
    top = parent[parent]

    ids, names = stops["stop_id"].tolist(), stops["stop_name"].tolist()
    lat, lon = stops["lat"].to_numpy(), stops["lon"].to_numpy()
    declared = (stops["location_type"] == "1").to_numpy()
    namesakes = defaultdict(list)
    for stop in sorted(
        np.unique(top[called_at]).tolist(), key=lambda n: (not declared[n], len(ids[n]), ids[n])
    ):
        if names[stop]:
            namesakes[_PLATFORM.sub("", names[stop]).casefold()].append(stop)
    station = own.copy()
    for group in namesakes.values():
        for first, second in itertools.combinations(group, 2):
            reach_km = SAME_STATION_KM if declared[first] and declared[second] else SAME_STOP_KM
            apart_km = distance_km(lat[first], lon[first], lat[second], lon[second])
            if station[second] == second and apart_km <= reach_km:
                station[second] = station[first]
    return np.asarray(station[top], np.int64)


def points_of(stops: pd.DataFrame, station: Ints, called_at: Ints) -> pd.DataFrame:
    """The stations at which trains call."""
    used = np.unique(station[called_at])
    rows = stops.iloc[used]
    platforms = stops[["lat", "lon"]].groupby(station).mean().loc[used].set_axis(rows.index)
    return POINTS.frame(
        {
            "id": rows["stop_id"],
            "name": pd.Series([_PLATFORM.sub("", name) for name in rows["stop_name"].tolist()], rows.index),
            "lat": rows["lat"].fillna(platforms["lat"]),
            "lon": rows["lon"].fillna(platforms["lon"]),
        }
    )
