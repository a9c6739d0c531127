"""Tiny studies with route tables. All are invented, but for the figures of Landex's stations A and B."""

from dataclasses import replace

import pandas as pd

from railcap.registry.reading import prepare_study
from railcap.utilization.stations import analyse_stations
from railcap_contracts.results import Provenance
from railcap_contracts.stations import StationReport
from railcap_contracts.tables import ROUTE_HEADWAYS, ROUTES, SHUNTING
from tests.compressor.figures import rules_of, window_of
from tests.studies import line, repeated, seconds, study


def route(name, way, elements, occupation_s=None, point="S"):
    """A way is `from/track/to`, of which any may be empty."""
    origin, track, destination = way.split("/")
    ends = {"from": origin, "to": destination, "track": track}
    return {"point": point, "route": name, **ends, "elements": elements, "occupation_s": occupation_s}


def headways(**pairs):
    """`ab=60` for route b after route a; None where it cannot follow."""
    return [
        {"point": "S", "first": first, "second": second, "headway_s": value, "possible": value is not None}
        for (first, second), value in pairs.items()
    ]


def shunt(name, time, duration_s=None):
    return {"point": "S", "route": name, "time": seconds(time), "duration_s": duration_s}


def with_routes(base, routes, route_headways=(), shunting=()):
    def frame(table, rows):
        return table.frame(pd.DataFrame(list(rows), index=range(2, len(rows) + 2)))

    tables = {
        "routes": frame(ROUTES, routes),
        "route_headways": frame(ROUTE_HEADWAYS, route_headways),
        "shunting": frame(SHUNTING, shunting),
    }
    return prepare_study([replace(base, **tables)])


def landex_station(name, **columns):
    """Tables 4.2 to 4.4: six trains an hour run through each way, and three turn on a dead-end track.

    That lies beyond the other line at station A, and between the two at B.
    """
    crossing = " X" if name == "A" else ""
    routes = [
        route("a", "W/1/E", "S1"),
        route("b", "E/2/W", f"S2{crossing}"),
        route("c", "W/3/", f"S1 S3{crossing}"),
        route("d", "/3/W", "S3 S2"),
    ]
    across = 114 if name == "A" else 0
    table = headways(aa=105, ab=0, ac=157, bb=110, bc=across, bd=119, ca=110, cb=across, cc=None, cd=44)
    trains = [
        *repeated("a", "W 6:55, S 7:00, E 7:05", 6, 600),
        *repeated("b", "E 6:55, S 7:00, W 7:05", 6, 600),
        *repeated("c", "W 7:00, S 7:05", 3, 1200, next_train="d{n}"),
        *repeated("d", "S 7:14, W 7:19", 3, 1200),
    ]
    base = study(line("W S E", headway_s=60), trains, {"S": {"tracks": 3, **columns}})
    return with_routes(base, routes, table + headways(db=113, dc=360, dd=None))


def diamond(trains, elements=("X", "X"), occupation_s=200, kind="junction", **more):
    """The lines A to B and C to D meet at S, on routes p and q. Route z is for shunting, over X."""
    routes = [
        route("p", "A//B", elements[0], occupation_s),
        route("q", "C//D", elements[1], occupation_s),
        route("z", "//", "X", 300),
    ]
    links = line("A S B", headway_s=10) + line("C S D", headway_s=10)
    return with_routes(study(links, trains, {"S": {"kind": kind}}), routes, **more)


def alternating():
    """Three trains on each line of the diamond, from 7:00, ten minutes apart."""
    return [
        *repeated("p", "A 7:00, (S) 7:05, B 7:10", 3, 1200),
        *repeated("q", "C 7:10, (S) 7:15, D 7:20", 3, 1200),
    ]


def platforms(trains, **columns):
    """Two tracks for trains from W to E. A route in takes 60 s, and a route out 30 s."""
    routes = [route(f"in{n}", f"W/{n}/", "S1", 60) for n in "12"]
    routes += [route(f"out{n}", f"/{n}/E", "S2", 30) for n in "12"]
    return with_routes(study(line("W S E", headway_s=10), trains, {"S": columns}), routes)


def report(case, point="S", window="7:00-8:00", rules="uic", limit_pct=None):
    period = window if window in ("day", "peak") else window_of(window)
    origin = {"study": "test", "version": "1", "date": None, "parameters": {}, "rules_package": ""}
    provenance = Provenance(**origin, rules=rules_of(rules).rule_set, railcap_version="1")
    loads = analyse_stations(case, rules_of(rules), point, period, limit_pct)
    return StationReport(**dict(loads), provenance=provenance)
