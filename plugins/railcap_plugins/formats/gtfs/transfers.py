"""transfers.txt: how long a change takes at a station, and which trips the same vehicles run."""

import numpy as np
import pandas as pd

from railcap_plugins.formats.gtfs import cells
from railcap_plugins.formats.gtfs.cells import Floats, Ints
from railcap_plugins.formats.gtfs.feed import Feed

_ONLY_FOR = ["from_route_id", "to_route_id", "from_trip_id", "to_trip_id"]
_NEEDS_TIME = "2"
_SAME_VEHICLES = ("4", "5")


def read_transfers(feed: Feed) -> pd.DataFrame:
    optional = ["from_stop_id", "to_stop_id", "transfer_type", "min_transfer_time", *_ONLY_FOR]
    transfers = feed.table("transfers.txt", [], optional, needed=False)
    return transfers.assign(time_s=cells.counts(feed, transfers, "min_transfer_time", required=False))


def min_transfer_s(transfers: pd.DataFrame, stops: pd.DataFrame, station: Ints) -> Floats:
    """For each stop that stands for a station, the longest rule within it, on the parent or on platforms."""
    rules = transfers[(transfers["transfer_type"] == _NEEDS_TIME) & (transfers[_ONLY_FOR] == "").all(axis=1)]
    start, end = (cells.positions(rules[side], stops["stop_id"]) for side in ("from_stop_id", "to_stop_id"))
    within = (start >= 0) & (end >= 0) & (station[start] == station[end])
    time_s = np.full(len(stops), np.nan)
    np.fmax.at(time_s, station[start[within]], rules["time_s"].to_numpy()[within])
    return time_s


def linked_trips(transfers: pd.DataFrame) -> pd.DataFrame:
    return transfers.loc[transfers["transfer_type"].isin(_SAME_VEHICLES), ["from_trip_id", "to_trip_id"]]
