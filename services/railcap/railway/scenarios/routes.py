"""Keeping the route tables true to the changed tracks and trains."""

from collections.abc import Collection
from dataclasses import replace

from railcap.railway.network import Kind, Network, compile_network
from railcap.railway.route_choice import choose_routes
from railcap.railway.route_tables import compile_route_tables
from railcap.railway.scenarios.plans import as_timetable
from railcap.railway.stays import compile_stays
from railcap.railway.timetable import compile_timetable
from railcap_contracts.study import Study


def drop_outdated_routes(before: Study, after: Study) -> tuple[Study, list[str]]:
    """Leave out the route tables that no longer describe their points, and name those points.

    Routes cannot be invented: a guessed table would give figures that look as good as any.
    """
    if after.routes.empty:
        return after, []
    was, network = compile_network(before), compile_network(after)
    tables, outdated = compile_route_tables(after, network), set[int]()
    for runs in (after, as_timetable(after)):
        if not runs.timetable.empty:
            timetable = compile_timetable(runs, network)
            choice = choose_routes(runs, network, timetable, compile_stays(runs, network, timetable), tables)
            outdated |= {point for point, _ in choice.unmet}
    for point in tables:
        old = was.point_index[network.point_ids[point]]
        became_halt = network.kind[point] == Kind.HALT and was.kind[old] != Kind.HALT
        if became_halt or _wide_links(network, point) < _wide_links(was, old):
            outdated.add(point)
    points = sorted(outdated)
    return _without_routes(after, [network.point_ids[p] for p in points]), [network.names[p] for p in points]


def _wide_links(network: Network, point: int) -> int:
    """With several tracks each way, routes to one neighbour need not meet."""
    return int((network.line_tracks.repeat(2)[network.arc_from == point] > 2).sum())


def _without_routes(study: Study, points: Collection[str]) -> Study:
    frames = {name: getattr(study, name) for name in ("routes", "route_headways", "shunting")}
    return replace(study, **{name: frame[~frame["point"].isin(points)] for name, frame in frames.items()})
