"""The trips to take: those of the chosen modes and routes that run on the service day."""

import datetime

import numpy as np
import pandas as pd

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.study import ReadOptions
from railcap_plugins.formats.gtfs import cells, modes
from railcap_plugins.formats.gtfs.cells import Flags, Ints
from railcap_plugins.formats.gtfs.feed import Feed
from railcap_plugins.formats.gtfs.service_days import Calendar, choose_date

_ROUTE_LABELS = ("route_id", "route_short_name", "route_long_name")


def read_routes(feed: Feed) -> pd.DataFrame:
    routes = feed.table("routes.txt", ["route_id", "route_type"], _ROUTE_LABELS[1:])
    routes = cells.without_repeats(feed, routes, "route_id")
    return routes.assign(route_type=np.nan_to_num(cells.counts(feed, routes, "route_type")).astype(np.int64))


def read_trips(feed: Feed) -> pd.DataFrame:
    trips = feed.table("trips.txt", ["route_id", "service_id", "trip_id"], ["block_id"])
    return cells.without_repeats(feed, trips, "trip_id")


def trips_of_the_day(
    feed: Feed, trips: pd.DataFrame, routes: pd.DataFrame, calendar: Calendar, options: ReadOptions
) -> tuple[datetime.date, pd.DataFrame]:
    """The service day and its trips, each with its `route_type`, `category` and `line`."""
    route = cells.positions(trips["route_id"], routes["route_id"])
    feed.refuse(trips, "route_id", route < 0, "route {} is not in routes.txt")
    feed.stop_at_faults()
    service = cells.positions(trips["service_id"], calendar.service_ids)
    route_type = routes["route_type"].to_numpy()[route]
    right_mode = np.isin(route_type, options.route_types or [*modes.RAIL_TYPES, *modes.METRO_TYPES])
    if not right_mode.any():
        asked = "of the route types asked for" if options.route_types else "by rail or metro"
        cause = f"the feed has no trips {asked}. It has {_by_mode(route_type) or 'none'}; see --route-types"
        raise InputError([Fault(file=feed.path_of("routes.txt"), column="route_type", cause=cause)])
    if undated := np.count_nonzero(right_mode & (service < 0)):
        feed.notes.append(f"Left out, as no calendar lists their service: {count_of_trips(undated)}.")

    date = choose_date(feed, calendar, service[right_mode & (service >= 0)], options.date)
    running = calendar.running(date)[service] & (service >= 0)
    if other_modes := _by_mode(route_type[running & ~right_mode]):
        feed.notes.append(f"Left out by route type: {other_modes}.")
    taken = running & right_mode
    for pattern in options.exclude_routes:
        matching = cells.matches_any(routes, _ROUTE_LABELS, pattern)[route]
        taken &= ~noted(feed, taken & matching, f"routes that match {pattern!r}")

    line = routes["route_short_name"]
    for fallback in ("route_long_name", "route_id"):
        line = line.where(line != "", routes[fallback])
    return date, trips[taken].assign(
        route_type=route_type[taken],
        category=routes["route_type"].map(modes.mode_name).array.take(route[taken]),
        line=line.array.take(route[taken]),
    )


def without_unwanted_trips(
    feed: Feed, calls: pd.DataFrame, stops: pd.DataFrame, options: ReadOptions
) -> pd.DataFrame:
    """Drop the calls of trips that touch an excluded stop, and of coaches that are listed as trains."""
    trip, stop = calls["trip"].to_numpy(), calls["stop"].to_numpy()
    taken = np.bincount(trip) > 0
    for pattern in options.exclude_stops:
        matching = cells.matches_any(stops, ("stop_id", "stop_name"), pattern)
        parent = cells.positions(stops["parent_station"], stops["stop_id"])
        matching |= matching[parent] & (parent >= 0)
        touching = np.bincount(trip, matching[stop]) > 0
        taken &= ~noted(feed, taken & touching, f"stops that match {pattern!r}")
    if not any(map(modes.is_road, options.route_types)):
        # One such stop may be a platform beside a bus station. All of a trip's stops are no accident.
        coaches = taken & (np.bincount(trip, ~modes.road_stops(stops)[stop]) == 0)
        if coaches.any() and (taken & ~coaches).any():
            example = stops["stop_id"].iloc[stop[np.argmax(coaches[trip])]]
            feed.notes.append(
                f"Left out as coaches: {count_of_trips(coaches.sum())} of rail routes, calling only at "
                f"road stops such as {example!r}."
            )
            taken &= ~coaches
    return calls.loc[taken[trip]]


def noted(feed: Feed, left_out: Flags, what: str) -> Flags:
    feed.notes.append(f"Left out as asked, for {what}: {count_of_trips(left_out.sum())}.")
    return left_out


def count_of_trips(count: int | np.integer) -> str:
    return f"{count:,} trip{'' if count == 1 else 's'}"


def _by_mode(route_type: Ints) -> str:
    types, counts = np.unique(route_type, return_counts=True)
    return ", ".join(
        f"{count_of_trips(count)} by {modes.mode_name(kind)} (type {kind})"
        for kind, count in zip(types.tolist(), counts, strict=True)
    )
