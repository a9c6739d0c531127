"""Closing a track (Landex 6.1)."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Flags, opens_run, overlapping_pairs
from railcap.railway.network import Kind, Network, compile_network, flags
from railcap.railway.routing import Router
from railcap.railway.scenarios.calls import calls_of_trains, on_links, other_rows, rows_of, unused_id
from railcap.railway.scenarios.formations import lost_turns, mend_couplings
from railcap.railway.scenarios.frames import assign, both_ways, joined, on_arcs
from railcap.railway.scenarios.lines import with_tracks
from railcap.railway.scenarios.names import Way, count, find_way, refuse
from railcap.railway.timetable import compile_timetable
from railcap_contracts.scenario import CloseTrack
from railcap_contracts.study import Study
from railcap_contracts.tables import TIMETABLE


def has_crossover(study: Study, network: Network) -> Flags:
    """Per point."""
    return flags(study.points["crossover"], network.kind != Kind.HALT)


def between_crossovers(study: Study, way: Way) -> Way:
    """The way drawn out at each end to a crossover, or to where the line branches, ends or changes."""
    network, arcs = way.network, list(way.arcs)
    crossover = has_crossover(study, network)
    leading_on = np.flatnonzero(network.next_arc != NONE)
    previous_arc = np.full(len(network.next_arc), NONE)
    previous_arc[network.next_arc[leading_on]] = leading_on
    layout = np.repeat(network.tracks * 2 + network.one_way, 2)
    for neighbour, end in ((previous_arc, network.arc_from), (network.next_arc, network.arc_to)):
        arcs.reverse()
        while not crossover[end[arcs[-1]]]:
            onward = int(neighbour[arcs[-1]])
            if onward == NONE or onward in arcs or layout[onward] != layout[arcs[-1]]:
                break
            arcs.append(onward)
    return Way(network, arcs)


def close_track(study: Study, change: CloseTrack) -> tuple[Study, str]:
    asked = find_way(compile_network(study), change.from_, change.to, change.via)
    way = between_crossovers(study, asked)
    left = sorted({max(int(tracks) - change.tracks, 0) for tracks in way.network.tracks[way.links]})
    after, effects = close_way(study, way, change.tracks)
    if 1 in left and (meets := _meets(study, way)):
        effects += (
            f"; {count(meets, 'pair')} of opposing trains would meet there and no train is retimed, so its "
            "consumption may be far too low: examine the closure to put them in order"
        )
    leaves = " to ".join(map(str, dict.fromkeys([left[0], left[-1]]))) if left[-1] else "none"
    reach = f" on {way}, between the nearest crossovers" if way.arcs != asked.arcs else ""
    return after, f"closed {count(change.tracks, 'track')} on {asked}, which leaves {leaves}{reach}{effects}"


def _meets(study: Study, way: Way) -> int:
    """The pairs of trains that run against each other on the way at one time."""
    timetable = compile_timetable(study, way.network)
    runs = timetable.runs[on_links(timetable, way.links)[timetable.runs]]
    forward = np.isin(timetable.arc[runs], way.arcs).astype(np.int64)
    opens = opens_run(runs - np.arange(len(runs)), forward)
    enters_s, leaves_s = timetable.departure_s[runs[opens]], timetable.arrival_s[runs[np.roll(opens, -1)] + 1]
    one, other = overlapping_pairs(np.zeros_like(enters_s), enters_s, leaves_s - 1)
    return int((forward[opens][one] != forward[opens][other]).sum())


def close_way(study: Study, way: Way, closed: int) -> tuple[Study, str]:
    """The track is closed through the points on the way too. Also gives an ending for a note."""
    network = way.network
    left = (network.tracks[way.links] - closed).tolist()
    study = with_tracks(study, way.links, [max(tracks, 1) for tracks in left])
    points = study.points
    for point, (before, beyond) in zip(way.points[1:-1], pairwise(left), strict=True):
        if before == beyond == 1:
            kind = (
                "halt" if network.runs_through[point] and network.kind[point] != Kind.JUNCTION else "junction"
            )
            flyover = bool(network.flyover[point]) if kind == "junction" else pd.NA
            points = assign(points, [point], kind=kind, tracks=math.nan, crossover=False, flyover=flyover)
        elif network.kind[point] == Kind.STATION and (tracks := int(network.given_tracks[point])):
            points = points.copy()
            points.loc[points["id"] == network.point_ids[point], "tracks"] = max(tracks - closed, 1)
    study = replace(study, points=points)
    gone = [link for link, tracks in zip(way.links, left, strict=True) if tracks < 1]
    return _without_links(study, network, gone) if gone else (study, "")


def _without_links(study: Study, network: Network, links: list[int]) -> tuple[Study, str]:
    table, parts = _cut_trains(study, network, links)
    refuse({"this leaves the study with no trains": table.empty})
    ends = both_ways(study.links.iloc[links][["from", "to"]].itertuples(index=False))
    closed = on_arcs(study.routes, ends, end="point") | on_arcs(study.routes, ends, start="point")
    routes = set(study.routes[closed][["point", "route"]].itertuples(index=False))
    headways = study.route_headways
    after = replace(
        study,
        links=study.links[~on_arcs(study.links, ends)],
        signals=study.signals[~on_arcs(study.signals, ends)],
        alignment=study.alignment[~on_arcs(study.alignment, ends)],
        routes=study.routes[~closed],
        route_headways=headways[
            ~(on_arcs(headways, routes, "point", "first") | on_arcs(headways, routes, "point", "second"))
        ],
        shunting=study.shunting[~on_arcs(study.shunting, routes, "point", "route")],
        sections=study.sections[~sections_over(study, network, links)],
        timetable=table,
    )
    after, portions = mend_couplings(after, parts)
    cancelled = sum(not names for names in parts.values())
    effects = f"; {count(len(parts) - cancelled, 'train')} cut back and {cancelled:,} cancelled"
    return after, effects + lost_turns(study, after) + portions


def sections_over(study: Study, network: Network, links: list[int]) -> Flags:
    """Per given section: it may run over one of these links."""
    router, over = Router(network), []
    for row in study.sections[["from", "via", "to"]].itertuples(index=False):
        points = [network.point_index[point] for point in row if point]
        arcs = [arc for ends in pairwise(points) for arc in router.way(*ends) or ()]
        if len(points) == 3 and points[1] in network.arcs_from[points[0]]:
            # A neighbour as `via` means straight along the line, if that leads there.
            along = arcs[:1]
            while network.arc_to[along[-1]] != points[2] and network.next_arc[along[-1]] not in (
                NONE,
                along[0],
            ):
                along.append(int(network.next_arc[along[-1]]))
            arcs = along if network.arc_to[along[-1]] == points[2] else arcs
        over.append(any(arc // 2 in links for arc in arcs))
    return np.array(over, dtype=bool)


def _cut_trains(
    study: Study, network: Network, links: list[int]
) -> tuple[pd.DataFrame, dict[str, list[str]]]:
    """The timetable with trains ending before the links and starting again beyond, and each one's parts."""
    timetable = compile_timetable(study, network)
    blocked = on_links(timetable, links)
    calls = calls_of_trains(timetable, blocked)
    rows = rows_of(study, network, timetable, calls)
    others = other_rows(study, rows)
    parts: dict[str, list[str]] = {train: [] for train in rows["train"]}

    leaves = ((timetable.arc != NONE) & ~blocked)[calls]
    arrives = np.roll(leaves, 1)
    new_start, new_end = leaves & np.roll(blocked[calls], 1), arrives & blocked[calls]
    taken, names = set(timetable.train_ids) - set(parts), []
    for train, starts in zip(rows["train"], leaves & ~arrives, strict=True):
        if starts:
            parts[train].append(unused_id(train, taken))
        names.append(parts[train][-1] if parts[train] else "")
    keeps_start = set(rows["train"][leaves & (timetable.arc_in[calls] == NONE)])

    # Only a last row that is still the last says which train follows.
    rows = assign(rows, timetable.arc[calls] != NONE, next_train="")
    rows = assign(rows, new_start, arrival=math.nan, stop=True, track="")
    rows = assign(rows, new_end, departure=math.nan, stop=True, track="", min_dwell_s=math.nan, coupled_to="")
    rows.loc[new_start, "departure"] = timetable.departure_s[calls][new_start]
    rows.loc[new_end, "arrival"] = timetable.arrival_s[calls][new_end]
    table = joined(TIMETABLE, others, rows.assign(train=names)[leaves | arrives])
    return assign(table, table["next_train"].isin(list(set(parts) - keeps_start)), next_train=""), parts
