"""stop_times.txt as calls: a row for each trip and station, in running order and with both times.

`trip` and `stop` are positions in the day's trips and in the stops.
"""

import numpy as np
import pandas as pd

from railcap_contracts.clock import DAY_S
from railcap_contracts.places import distance_km
from railcap_plugins.formats.gtfs import cells
from railcap_plugins.formats.gtfs.cells import Flags, Floats, Ints
from railcap_plugins.formats.gtfs.feed import Feed
from railcap_plugins.formats.gtfs.trips import count_of_trips

_NOT_AVAILABLE = "1"


def read_stop_times(feed: Feed) -> pd.DataFrame:
    required = ["trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"]
    return feed.table("stop_times.txt", required, ["pickup_type", "drop_off_type", "shape_dist_traveled"])


def calls_of(feed: Feed, stop_times: pd.DataFrame, trips: pd.DataFrame, stops: pd.DataFrame) -> pd.DataFrame:
    """Only these trips' rows are looked at, so a fault in a bus trip refuses nothing."""
    trip = cells.positions(stop_times["trip_id"], trips["trip_id"])
    rows = stop_times.loc[trip >= 0]
    stop = cells.positions(rows["stop_id"], stops["stop_id"])
    feed.refuse(rows, "stop_id", stop < 0, "stop {} is not in stops.txt")
    for column in ("pickup_type", "drop_off_type"):
        cells.check_choices(feed, rows, column, ("0", "1", "2", "3", ""))
    calls = rows.assign(
        trip=trip[trip >= 0],
        stop=stop,
        sequence=cells.counts(feed, rows, "stop_sequence"),
        arrival=cells.times_s(feed, rows, "arrival_time"),
        departure=cells.times_s(feed, rows, "departure_time"),
        travelled=cells.numbers(feed, rows, "shape_dist_traveled"),
        boarding=rows["pickup_type"] != _NOT_AVAILABLE,
        alighting=rows["drop_off_type"] != _NOT_AVAILABLE,
    )
    feed.stop_at_faults()
    return calls.iloc[np.lexsort((calls["sequence"], calls["trip"]))]


def with_all_times(feed: Feed, calls: pd.DataFrame, stops: pd.DataFrame) -> pd.DataFrame:
    """Check each trip's order, and fill empty times in. `guessed` marks the calls that had none."""
    repeated = calls.duplicated(["trip", "sequence"])
    if repeated.any():
        calls = calls[~calls.duplicated(["trip", "sequence", "stop", "arrival", "departure"])]
        repeated = calls.duplicated(["trip", "sequence"])
        feed.refuse(calls, "stop_sequence", repeated, "the trip already has a stop numbered {}")
    first, last = ends_of_runs(calls["trip"].to_numpy())
    times = np.column_stack(
        [calls["arrival"].fillna(calls["departure"]), calls["departure"].fillna(calls["arrival"])]
    )
    empty = np.isnan(times[:, 0])
    feed.refuse(calls, "departure_time", first & empty, "a trip's first stop needs a time")
    feed.refuse(calls, "arrival_time", last & ~first & empty, "a trip's last stop needs a time")

    timed = calls.loc[~empty]
    times[~empty], backwards = _past_midnight(feed, times[~empty], timed["trip"].to_numpy())
    feed.refuse(timed, "arrival_time", backwards[:, 0], "{} is before the departure from the previous stop")
    feed.refuse(timed, "departure_time", backwards[:, 1], "{} is before the arrival")
    feed.stop_at_faults()
    if empty.any():
        times[empty] = _interpolated(calls, stops, times, empty)[:, None]
        feed.notes.append(f"Stop times that were empty, and are spread by distance: {empty.sum():,}.")
    return calls.assign(arrival=times[:, 0], departure=times[:, 1], guessed=empty)


def one_call_per_station(feed: Feed, calls: pd.DataFrame, station: Ints, trip_count: int) -> pd.DataFrame:
    """Join calls in a row at one station, as where a train changes platform. `stop` becomes the station."""
    trip, stop = calls["trip"].to_numpy(), station[calls["stop"].to_numpy()]
    first, last = ends_of_runs(trip * len(station) + stop)
    starts = np.flatnonzero(first)
    joined = calls.loc[first].assign(
        stop=stop[first],
        departure=calls["departure"].to_numpy()[last],
        boarding=np.logical_or.reduceat(calls["boarding"].to_numpy(), starts),
        alighting=np.logical_or.reduceat(calls["alighting"].to_numpy(), starts),
    )
    moving = np.bincount(trip[first])[trip[first]] > 1
    if idle := trip_count - len(np.unique(trip[first][moving])):
        feed.notes.append(f"Left out for calling at fewer than two stations: {count_of_trips(idle)}.")
    return joined.loc[moving]


def ends_of_runs(key: Ints) -> tuple[Flags, Flags]:
    """Which rows begin, and which end, a run of equal keys."""
    first = np.diff(key, prepend=-1) != 0
    return first, np.roll(first, -1)


def _past_midnight(feed: Feed, times: Floats, trip: Ints) -> tuple[Floats, Flags]:
    """Read 23:58, 00:04 as 23:58, 24:04. Returns the times, and which of them still go backwards."""
    first, _ = ends_of_runs(np.repeat(trip, 2))
    step_s = np.where(first, 0, np.diff(times.ravel(), prepend=0))
    wraps = (step_s < -0.75 * DAY_S) & (step_s > -DAY_S)
    days = np.cumsum(wraps, dtype=np.int64)
    days -= np.maximum.accumulate(np.where(first, days, 0))
    if wraps.any():
        feed.notes.append(f"Read as running on past 24:00, not back to 0:00: {count_of_trips(wraps.sum())}.")
    return times + DAY_S * days.reshape(-1, 2), ((step_s < 0) & ~wraps).reshape(-1, 2)


def _interpolated(calls: pd.DataFrame, stops: pd.DataFrame, times: Floats, empty: Flags) -> Floats:
    """By the feed's own distances, failing those by straight lines, and failing those evenly."""
    row = np.arange(len(calls))
    before = np.maximum.accumulate(np.where(empty, 0, row))[empty]
    after = np.minimum.accumulate(np.where(empty, len(row), row)[::-1])[::-1][empty]
    lat, lon = (stops[column].to_numpy()[calls["stop"].to_numpy()] for column in ("lat", "lon"))
    share = (row[empty] - before) / (after - before)
    for steps in (distance_km(lat[:-1], lon[:-1], lat[1:], lon[1:]), np.diff(calls["travelled"].to_numpy())):
        known = steps > 0
        gaps = np.concatenate([[0], np.cumsum(~known)])
        along = np.concatenate([[0], np.cumsum(np.where(known, steps, 1))])
        by_distance = (along[empty] - along[before]) / (along[after] - along[before])
        share = np.where(gaps[before] == gaps[after], by_distance, share)
    return np.asarray(np.round(times[before, 1] + share * (times[after, 0] - times[before, 1])))
