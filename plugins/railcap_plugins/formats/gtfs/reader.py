"""From a feed's files to a study with points and a timetable."""

import datetime
from pathlib import PurePath
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.study import ReadOptions, Study, StudySettings
from railcap_contracts.tables import TIMETABLE
from railcap_plugins.formats.archive import Archive
from railcap_plugins.formats.gtfs import modes
from railcap_plugins.formats.gtfs.blocks import next_trains
from railcap_plugins.formats.gtfs.calls import calls_of, one_call_per_station, read_stop_times, with_all_times
from railcap_plugins.formats.gtfs.feed import Feed
from railcap_plugins.formats.gtfs.frequencies import expanded, read_frequencies
from railcap_plugins.formats.gtfs.service_days import Calendar, clocks_change
from railcap_plugins.formats.gtfs.stations import points_of, read_stops, station_of_stops
from railcap_plugins.formats.gtfs.transfers import linked_trips, min_transfer_s, read_transfers
from railcap_plugins.formats.gtfs.trips import (
    read_routes,
    read_trips,
    trips_of_the_day,
    without_unwanted_trips,
)

SUPPLEMENT_PCT = 5
"""Public running times hold some slack, so that a late train can recover."""


def read_feed(archive: Archive, options: ReadOptions) -> Study:
    feed = Feed(archive)
    name, zone = _read_agency(feed)
    stops, routes, trips = read_stops(feed), read_routes(feed), read_trips(feed)
    stop_times, frequencies, transfers = read_stop_times(feed), read_frequencies(feed), read_transfers(feed)
    calendar = Calendar(feed)
    feed.stop_at_faults()

    date, trips = trips_of_the_day(feed, trips, routes, calendar, options)
    listed = calls_of(feed, stop_times, trips, stops)
    calls = without_unwanted_trips(feed, listed, stops, options)
    _need_trains(feed, calls, date)
    trip_count = len(trips) - listed["trip"].nunique() + calls["trip"].nunique()
    station = station_of_stops(stops, calls["stop"].to_numpy())
    calls = one_call_per_station(feed, with_all_times(feed, calls, stops), station, trip_count)
    _need_trains(feed, calls, date)
    calls = expanded(feed, calls, frequencies)

    trip, stop = calls["trip"].to_numpy(), calls["stop"].to_numpy()
    points = points_of(stops, station, stop)
    points["min_transfer_s"] = pd.Series(min_transfer_s(transfers, stops, station), stops.index)
    timetable = calls[["train", "arrival", "departure", "boarding", "alighting", "sequence"]].assign(
        point=stops["stop_id"].array.take(stop),
        category=trips["category"].array.take(trip),
        line=trips["line"].array.take(trip),
        next_train=next_trains(calls, trips, linked_trips(transfers)).array,
        assumed=pd.array(["", "arrival departure"], "str").take(calls["guessed"].to_numpy(np.int64)),
    )
    settings: dict[str, Any] = {"name": name, "date": date, "supplement_pct": SUPPLEMENT_PCT}
    if zone:
        settings["timezone"] = zone.key
        if clocks_change(date, zone):
            feed.notes.append(f"The clocks change on {date}. Times count from noon less 12 hours.")
    if np.isin(trips["route_type"].to_numpy()[trip], list(modes.METRO_TYPES)).all():
        settings["line_type"] = "suburban"
    return Study(
        settings=StudySettings(**settings, notes=tuple(feed.notes)),
        points=points,
        timetable=TIMETABLE.frame(timetable),
        files={"points": feed.path_of("stops.txt"), "timetable": feed.path_of("stop_times.txt")},
    )


def _read_agency(feed: Feed) -> tuple[str, ZoneInfo | None]:
    """A name for the study, and the time zone, which all of a feed's agencies share."""
    agencies = feed.table("agency.txt", [], ["agency_name", "agency_timezone"], needed=False)
    names = [name for name in agencies["agency_name"].unique() if any(map(str.isalnum, name))]
    name = ", ".join(names) if 0 < len(names) <= 3 else PurePath(feed.name).stem
    zoned = agencies[agencies["agency_timezone"] != ""].head(1)
    if zoned.empty:
        feed.notes.append("The feed names no time zone, so UTC was taken.")
        return name, None
    try:
        return name, ZoneInfo(zoned["agency_timezone"].iloc[0])
    except (ZoneInfoNotFoundError, ValueError, OSError):
        feed.refuse(zoned, "agency_timezone", [True], "{} is not a time zone such as Europe/Berlin")
        return name, None


def _need_trains(feed: Feed, calls: pd.DataFrame, date: datetime.date) -> None:
    if calls.empty:
        cause = " ".join([f"no train with two or more stops is left on {date}.", *feed.notes])
        raise InputError([Fault(file=feed.name, cause=cause)])
