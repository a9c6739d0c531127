"""What a point's figures lack, and what they rest on that the user did not give."""

from collections.abc import Iterator, Sequence

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.model import Railway
from railcap.railway.network import Kind
from railcap.railway.route_assumptions import route_assumptions
from railcap.utilization.stations.station import Station
from railcap_contracts.capacity import Assumption
from railcap_contracts.clock import format_time
from railcap_contracts.study import Study

NO_ROUTES = "Routes, for the conflict table, complexity, route nodes, consumption and growth"
NO_STANDING = "Turn-rounds, or arrivals apart from departures, for all the time that trains stand"
NO_TRACKS = "Each train's track, for the occupation of single tracks"


def lacks(station: Station) -> Iterator[str]:
    stands = station.stands
    if not station.traffic:
        yield NO_ROUTES
    if untimed_stays(station):
        yield NO_STANDING
    if (stands.track == 0).any() and station.railway.network.kind[station.point] == Kind.STATION:
        yield NO_TRACKS


def untimed_stays(station: Station) -> int:
    """Trains that start, end or change track here, or stop with one time: they stand, but for how long?"""
    calls = station.calls[station.during(station.railway.timetable.arrival_s[station.calls])]
    return int(np.logical_or.reduce(_untimed(station.railway, calls)).sum())


def _untimed(railway: Railway, calls: Ints) -> tuple[Flags, Flags, Flags]:
    timetable, stays, choice = railway.timetable, railway.stays, railway.interlocking.choice
    ends = (timetable.arc_in[calls] == NONE) | (timetable.arc[stays.leaves_as[calls]] == NONE)
    instant = timetable.stop[calls] & (stays.planned_s[calls] == 0) & ~ends
    return ends, instant, choice.track_in[calls] != choice.track_out[calls]


def assumptions(study: Study, stations: Sequence[Station], tracks_assumed: int) -> Iterator[Assumption]:
    if not stations:
        return
    railway = stations[0].railway
    yield from route_assumptions(study, railway, [station.point for station in stations])
    if tracks_assumed:
        points = f"{tracks_assumed:,} of {len(stations):,} points"
        text = f"The number of tracks is worked out from the links and the timetable ({points})"
        yield Assumption(table="points", column="tracks", count=tracks_assumed, text=text)

    timetable, stays = railway.timetable, railway.stays
    calls = np.concatenate([each.calls[each.during(timetable.arrival_s[each.calls])] for each in stations])
    ends, instant, moved = _untimed(railway, calls)
    for column, concerned, text in (
        ("next_train", ends, "With no known turn-round, a train is on its track only between its own times"),
        ("next_train", stays.turn_assumed[calls], "A train that ends at a halt forms the next one back"),
        ("arrival", instant, "A stop with one time for arrival and departure takes no time"),
        ("arrival", timetable.row[calls] == NONE, "A passing time is estimated from the times around it"),
        ("track", moved, "Vehicles that leave from another track stand on neither meanwhile"),
    ):
        if count := int(concerned.sum()):
            text = f"{text} ({count:,} of {len(calls):,} stays)"
            yield Assumption(table="timetable", column=column, count=count, text=text)

    if count := sum(station.traffic is not None for station in stations):
        for column, text in (
            ("order", "Potthoff's measure and the route nodes take the moves in random order"),
            ("growth", "Growth counts only the point's nodes and tracks; the lines to it may be full sooner"),
        ):
            yield Assumption(table="method", column=column, count=count, text=text)


def oddities(station: Station) -> Iterator[str]:
    """Where the study disagrees with itself in a way that may yet be right."""
    if not (traffic := station.traffic):
        return
    network, moves, table = station.railway.network, station.railway.interlocking.moves, traffic.table
    name, given = network.names[station.point], network.given_tracks[station.point]
    if 0 < given < len(station.tracks):
        yield f"{name} has {len(station.tracks)} tracks in its routes, but holds {given} trains at once."

    # Two moves follow each other if nothing that conflicts with both lies between them.
    here = station.railway.interlocking.moves_at(station.point)
    here = here[np.argsort(moves.begin_s[here], kind="stable")]
    for first, second in np.argwhere(~table.possible).tolist():
        route = moves.route[here]
        between = table.conflicts[first, route] & table.conflicts[second, route]
        own = here[between | np.isin(route, [first, second])]
        wrong = own[1:][(moves.route[own[:-1]] == first) & (moves.route[own[1:]] == second)]
        if len(wrong := wrong[station.during(moves.time_s[wrong])]):
            yield (
                f"At {name}, route {table.routes[second].name} follows {table.routes[first].name} at "
                f"{format_time(moves.time_s[wrong[0]])} ({len(wrong):,} in all), which route_headways says "
                "it cannot: a move between them may be missing."
            )
