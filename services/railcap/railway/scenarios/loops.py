"""Adding a loop: a halt becomes a station, or a new station divides a link."""

import math
from bisect import bisect_right
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from railcap.railway.motion import fit_motion
from railcap.railway.network import Kind, Network, Signalling, compile_network
from railcap.railway.scenarios.calls import calls_of_trains, on_links, other_rows, passes_after, rows_of
from railcap.railway.scenarios.frames import assign, joined, on_arcs
from railcap.railway.scenarios.lines import equal_blocks_km
from railcap.railway.scenarios.names import count, find_point, find_way, refuse
from railcap.railway.timetable import compile_timetable
from railcap_contracts.scenario import AddLoop
from railcap_contracts.study import Study
from railcap_contracts.tables import ALIGNMENT, LINKS, POINTS, SIGNALS, TIMETABLE

_SHORTEST_LINK_KM = 0.001


def add_loop(study: Study, change: AddLoop) -> tuple[Study, str]:
    network, where = compile_network(study), ""
    if change.from_ and change.to:
        way = find_way(network, change.from_, change.to)
        km = change.km or way.km[-1] / 2
        place = min(bisect_right(way.km, km), len(way.arcs)) - 1
        arc, from_km, to_km = way.arcs[place], km - way.km[place], way.km[place + 1] - km
        refuse(
            {
                f"there is a point {change.at!r} already; to give it a loop, leave out from and to": change.at
                in (*network.point_ids, *network.names),
                f"km {km:g} is not between two points of {way}, which is {way.km[-1]:g} km": min(
                    from_km, to_km
                )
                < _SHORTEST_LINK_KM,
            }
        )
        study = _divide_link(study, network, arc // 2, round(to_km if arc % 2 else from_km, 6), change.at)
        network, where = compile_network(study), f", at km {km:g} of {way},"

    point = find_point(network, change.at)
    name = network.names[point]
    refuse(
        {
            f"{name} is a station already; set its tracks with change_point": network.kind[point]
            == Kind.STATION
        }
    )
    tracks = change.tracks or int(network.widest_link[point]) + 1
    values: dict[str, Any] = {"length_m": change.length_m} if change.length_m else {}
    if not network.runs_through[point] and network.link_count[point] > 2:
        # A station would otherwise get a flyover by default.
        values["flyover"] = bool(network.flyover[point])
    points = assign(study.points, [point], kind="station", tracks=tracks, crossover=True, **values)
    done = f"{name}{where} is a station with {count(tracks, 'track')}; no train is retimed to use it"
    return replace(study, points=points), done


def _divide_link(study: Study, network: Network, link: int, km: float, new: str) -> Study:
    """Put a halt that no train stops at `km` from the link's `from`."""
    row = study.links.iloc[link]
    start, end, length_km = row["from"], row["to"], float(row["length_km"])
    rest_km, ends = round(length_km - km, 6), [network.arc_from[2 * link], network.arc_to[2 * link]]
    lat, lon = (float(np.interp(km, [0, length_km], degrees[ends])) for degrees in (network.lat, network.lon))
    point = {
        "id": new,
        "kind": "halt",
        "lat": lat,
        "lon": lon,
        "assumed": "" if math.isnan(lat) else "lat lon",
    }
    halves = study.links.iloc[[link, link]].assign(to=[new, end], length_km=[km, rest_km], blocks=math.nan)
    halves["from"] = [start, new]

    signals, alignment, routes, sections = study.signals, study.alignment, study.routes, study.sections
    for arc, near, far, cut_km in ((2 * link, start, end, km), (2 * link + 1, end, start, rest_km)):
        if network.arc_open[arc] and network.signalling[arc] in (Signalling.FIXED, Signalling.CAB):
            # The signals stay where they stand, and each part has one at its start.
            places_km = (*equal_blocks_km(network, arc), 0, cut_km)
            signals = joined(SIGNALS, signals, [{"from": near, "to": far, "km": at} for at in places_km])
        signals = _divide_rows(signals, near, far, cut_km, new).drop_duplicates(["from", "to", "km"])
        holding = alignment[on_arcs(alignment, {(near, far)}) & (alignment["km"] < cut_km)].nlargest(1, "km")
        alignment = joined(ALIGNMENT, alignment, holding.assign(km=cut_km))
        alignment = _divide_rows(alignment, near, far, cut_km, new).drop_duplicates(["from", "to", "km"])
        for side in ("from", "to"):
            routes = routes.assign(
                **{side: routes[side].mask(on_arcs(routes, {(near, far)}, "point", side), new)}
            )
        direct = on_arcs(sections, {(near, far)}) & (sections["via"] == "")
        sections = assign(sections, direct | on_arcs(sections, {(near, far)}, end="via"), via=new)

    return replace(
        study,
        points=joined(POINTS, study.points, [point]),
        links=joined(LINKS, study.links.iloc[:link], halves, study.links.iloc[link + 1 :]),
        signals=signals,
        alignment=alignment,
        routes=routes,
        sections=sections,
        timetable=_with_passes(study, network, link, km, new),
    )


def _divide_rows(frame: pd.DataFrame, near: str, far: str, cut_km: float, new: str) -> pd.DataFrame:
    """Rows that count kilometres from `near`, shared out between the link's two parts."""
    on_link = on_arcs(frame, {(near, far)})
    beyond = on_link & (frame["km"] >= cut_km).to_numpy()
    frame = assign(frame, on_link & ~beyond, to=new)
    return assign(frame, beyond, **{"from": new, "km": (frame["km"][beyond] - cut_km).round(6).to_numpy()})


def _with_passes(study: Study, network: Network, link: int, km: float, new: str) -> pd.DataFrame:
    """Each train passes the new point when its motion takes it there."""
    timetable = compile_timetable(study, network)
    over = on_links(timetable, [link])
    rows, runs = rows_of(study, network, timetable, calls_of_trains(timetable, over)), np.flatnonzero(over)
    along_m = 1000 * np.where(timetable.arc[runs] % 2, network.length_km[link] - km, km)
    running_s = fit_motion(network, timetable, study.settings.blocking).time_to(runs, along_m)
    time_s = timetable.departure_s[runs] + np.rint(running_s)
    passes = passes_after(rows.loc[runs], new, time_s)
    return joined(TIMETABLE, other_rows(study, rows), pd.concat([rows, passes]).sort_index(kind="stable"))
