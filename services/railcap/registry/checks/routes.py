"""Route tables: that they agree with themselves, with the links and with the timetable."""

from typing import Any

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE
from railcap.railway.network import Network, flags
from railcap.railway.route_choice import Need, choose_routes
from railcap.railway.route_tables import RouteTable, compile_route_tables
from railcap.railway.stays import compile_stays
from railcap.railway.timetable import Timetable
from railcap.registry.checks.report import Report
from railcap_contracts.findings import did_you_mean


def check_routes(report: Report) -> None:
    """What needs no links."""
    routes = report.study.routes
    cause = "row {earlier} has a route {route!r} at {point} too"
    report.refuse_repeats("routes", "route", routes[["point", "route"]], cause)
    blank = (routes["elements"] != "") & (routes["elements"].str.strip() == "")
    report.refuse("routes", "elements", blank, "the cell is empty")
    # "1, 2" would be read as the elements "1," and "2", and conflicts would go unseen.
    listed = routes["elements"].str.contains("[,;]")
    report.refuse("routes", "elements", listed, "put only spaces between the elements of {elements!r}")
    _check_spelling(report)
    for table, column in (("route_headways", "first"), ("route_headways", "second"), ("shunting", "route")):
        _check_named_routes(report, table, column)
    _check_headways(report)


def _check_spelling(report: Report) -> None:
    """Elements that differ only in case would pass for two, which share nothing."""
    routes = report.study.routes
    uses = routes.assign(element=routes["elements"].str.split(), row=routes.index).explode("element")
    uses = uses[uses["element"].notna()]
    if uses.empty:
        return
    first = uses.groupby([uses["point"].to_numpy(), uses["element"].str.casefold().to_numpy()])
    uses = uses.assign(spelt=first["element"].transform("first"), earlier=first["row"].transform("first"))
    cause = "{element!r} is written {spelt!r} in row {earlier}; write an element one way"
    report.refuse("routes", "elements", uses["element"] != uses["spelt"], cause, uses)


def _check_named_routes(report: Report, table: str, column: str) -> None:
    routes, rows = report.study.routes, getattr(report.study, table)
    known, points = set(zip(routes["point"], routes["route"], strict=True)), set(report.study.points["id"])

    def cause(row: Any) -> str:
        hint = did_you_mean(row[column], routes["route"][routes["point"] == row["point"]])
        return f"{report.study.file_of('routes')} has no route {row[column]!r} at {row['point']}{hint}"

    pairs = zip(rows["point"], rows[column], strict=True)
    report.refuse(table, column, [bool(n) and p in points and (p, n) not in known for p, n in pairs], cause)


def _check_headways(report: Report) -> None:
    routes, rows = report.study.routes, report.study.route_headways
    cause = "row {earlier} has {second!r} after {first!r} at {point} too"
    report.refuse_repeats("route_headways", "second", rows[["point", "first", "second"]], cause)
    possible = flags(rows["possible"], True)
    cause = "{second!r} cannot follow {first!r}, so there is no headway; empty this cell or possible"
    report.refuse("route_headways", "headway_s", ~possible & (rows["headway_s"] > 0), cause)

    listed = routes[["point", "route", "elements"]].itertuples(name=None)
    known = {(point, name): (number, set(elements.split())) for number, point, name, elements in listed}
    facts = {}
    for number, point, first, second in rows[possible][["point", "first", "second"]].itertuples(name=None):
        if (point, first) in known and (point, second) in known:
            (one, used), (other, also_used) = known[point, first], known[point, second]
            where = f"row {one}" if one == other else f"rows {one} and {other}"
            facts[number] = (f"{report.study.file_of('routes')}, {where}", " ".join(sorted(used & also_used)))
    rows = rows.join(pd.DataFrame(facts.values(), list(facts), ["where", "shared"]), how="inner")
    apart = rows["shared"] == ""
    cause = (
        "{first!r} and {second!r} share no element ({where}), so they can be set together; "
        "give them one, or remove this headway"
    )
    report.refuse("route_headways", "headway_s", apart & (rows["headway_s"] > 0), cause, rows)
    cause = "{first!r} and {second!r} both use {shared} ({where}), so their headway cannot be 0"
    report.refuse("route_headways", "headway_s", ~apart & (rows["headway_s"] == 0), cause, rows)


def check_route_ways(report: Report, network: Network, timetable: Timetable) -> None:
    """That routes lead along links, and that every train has one."""
    if report.study.routes.empty:
        return
    before = len(report.findings.faults)
    _check_neighbours(report, network)
    # A wrong neighbour leaves its trains without a route, which would only repeat the fault.
    if len(report.findings.faults) == before:
        _check_trains(report, network, timetable)


def _check_neighbours(report: Report, network: Network) -> None:
    routes, index = report.study.routes, network.point_index
    for column, verb in (("from", "come from"), ("to", "lead to")):
        rows = routes[routes[column] != ""].assign(neighbour=routes[column])
        ends = [(index[point], index[other]) for point, other in rows[["point", column]].to_numpy()]
        ends = [(other, point) if column == "from" else (point, other) for point, other in ends]
        arc = np.array([network.arcs_from[start].get(end, NONE) for start, end in ends], dtype=np.int64)
        back = np.array([start in network.arcs_from[end] for start, end in ends], dtype=bool)
        cause = "no link joins {point} and {neighbour}; name the next point along the line"
        report.refuse("routes", column, (arc == NONE) & ~back, cause, rows)
        cause = f"the link is one-way, so no route at {{point}} can {verb} {{neighbour}}"
        report.refuse("routes", column, (arc == NONE) & back, cause, rows)

        rows = rows[(arc != NONE) & (network.line_tracks[arc // 2] <= 2)]
        rows = rows.assign(earlier=_earlier_apart(rows))
        cause = (
            f"{{route!r}} and the route of row {{earlier}} {verb} {{neighbour}} on the same track, "
            "but share no element; add the switch where they part or join"
        )
        report.refuse("routes", "elements", rows["earlier"] != NONE, cause, rows)


def _earlier_apart(rows: pd.DataFrame) -> list[int]:
    """For each route: an earlier row with the same point and neighbour but no common element, or NONE."""
    seen: dict[tuple[str, str], list[tuple[int, set[str]]]] = {}
    apart = []
    for number, point, neighbour, elements in rows[["point", "neighbour", "elements"]].itertuples(name=None):
        earlier, own = seen.setdefault((point, neighbour), []), set(elements.split())
        apart.append(next((row for row, used in earlier if not used & own), NONE))
        earlier.append((number, own))
    return apart


def _check_trains(report: Report, network: Network, timetable: Timetable) -> None:
    study, tables = report.study, compile_route_tables(report.study, network)
    unmet = choose_routes(study, network, timetable, compile_stays(study, network, timetable), tables).unmet
    # One missing route is one fault, however many trains need it.
    groups: dict[tuple[int, str, str], list[int]] = {}
    for (point, need), calls in unmet.items():
        groups.setdefault((point, *_lacking(network, tables[point], need)), []).extend(calls)
    for (point, column, lacking), calls in groups.items():
        call = min(calls)
        train = timetable.train_ids[int(timetable.train[call])]
        others = f" and {len(calls) - 1:,} more" if len(calls) > 1 else ""
        # A point that the timetable leaves out is reported at the row before it.
        row = next(row for row in timetable.row[call::-1] if row != NONE)
        report.findings.add(
            f"{study.file_of('routes')} has no {lacking} at {network.point_ids[point]}, "
            f"for train {train}{others}",
            study.file_of("timetable"),
            int(study.timetable.index[row]),
            column,
        )


def _lacking(network: Network, table: RouteTable, need: Need) -> tuple[str, str]:
    """The timetable's column to blame, and what the routes lack."""
    tracks = {route.track for route in table.routes}
    for track in (need.track_in, need.track_out):
        if track and not tracks & {track, ""}:
            return "track", f"track {track!r} (only {', '.join(sorted(tracks))})"
    start = "within the point" if need.origin == NONE else network.point_ids[need.origin]
    end = "an end within the point" if need.destination == NONE else network.point_ids[need.destination]
    by = " and ".join(dict.fromkeys(track for track in (need.track_in, need.track_out) if track))
    return "track" if by else "point", f"way from {start} to {end}{f' by track {by}' if by else ''}"
