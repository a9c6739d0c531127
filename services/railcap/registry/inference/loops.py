"""Crossing loops that the timetable uses and does not list."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from statistics import median

import numpy as np
import pandas as pd

from railcap.registry.inference.leeway import Leeway
from railcap.registry.inference.meets import Opposing, find_opposing
from railcap_contracts.study import Study
from railcap_contracts.tables import POINTS

LOOP_SPREAD_S = 180
"""Meets this close in running time are at one place: whichever train waits there seems slow on both sides."""
LOOP_SPREAD_SHARE = 0.12
"""On a long link, so are meets this share of it apart."""
LEAST_CLEARANCE_S = 180
"""Meets less running time than this from a station are at the station, whose loop may reach that far."""
REGULAR_MEETS = 8
"""With so many meets a day at one place, half of that clearance shows a loop."""


def meeting_places(meets: Opposing) -> dict[int, list[list[int]]]:
    """Per link: the numbers of the meets at each place, in order along it."""
    places: dict[int, list[list[int]]] = defaultdict(list)
    spread = np.maximum(LOOP_SPREAD_S / np.maximum(meets.leeway.running_s, 1), LOOP_SPREAD_SHARE).tolist()
    links, shares = meets.link.tolist(), meets.share.tolist()
    for meet in np.lexsort((meets.share, meets.link)).tolist():
        link = links[meet]
        if not places[link] or shares[meet] - shares[places[link][-1][0]] > spread[link]:
            places[link].append([])
        places[link][-1].append(meet)
    return places


def shows_a_loop(meets: Opposing, place: list[int]) -> bool:
    """Whether a meeting place is clear of the stations at its link's ends."""
    # Each train runs half of the overlap, between the station and the meeting place.
    clearance_s = median(meets.least_overlap_s[:, place].min(axis=0).tolist()) / 2
    return bool(clearance_s >= LEAST_CLEARANCE_S / (2 if len(place) >= REGULAR_MEETS else 1))


def _loop_places(study: Study, leeway: Leeway) -> dict[int, list[float]]:
    """Per link that needs loops: where they are, as shares of its length."""
    opposing = find_opposing(leeway, 0, (study.links["tracks"] == 1).to_numpy())
    meets = opposing.where(opposing.on_the_link)
    loops = defaultdict(list)
    for link, places in meeting_places(meets).items():
        for place in places:
            if shows_a_loop(meets, place):
                loops[link].append(median(meets.share[place]))
    return loops


def with_loops(study: Study, leeway: Leeway) -> Study:
    """Cut single-track links at each place where trains meet far from both ends."""
    places = _loop_places(study, leeway)
    if not places:
        return study
    network, taken = leeway.network, set(leeway.network.point_ids)
    loops, parts = [], []
    for link, shares in places.items():
        start, end = network.arc_from[2 * link], network.arc_to[2 * link]
        cuts = [(network.point_ids[start], 0.0)]
        for number, share in enumerate(shares, start=1):
            loop_id = f"{network.point_ids[start]}~loop{number}~{network.point_ids[end]}"
            while loop_id in taken:
                loop_id += "~"
            title = "Loop" if len(shares) == 1 else f"Loop {number}"
            lat, lon = (round(x[start] + share * (x[end] - x[start]), 5) for x in (network.lat, network.lon))
            loops.append(
                (loop_id, f"{title} between {network.names[start]} and {network.names[end]}", lat, lon)
            )
            cuts.append((loop_id, share))
        cuts.append((network.point_ids[end], 1.0))
        for (before, begins), (after, ends) in pairwise(cuts):
            parts.append(
                (link, before, after, max(round((ends - begins) * network.length_km[link], 3), 0.001))
            )

    points = pd.DataFrame(loops, columns=["id", "name", "lat", "lon"])
    points = POINTS.frame(points.assign(kind="station", assumed="id lat lon kind"))
    pieces = pd.DataFrame(parts, columns=["link", "from", "to", "length_km"]).set_index("link")
    links = study.links.reset_index(drop=True)
    cut = links.loc[pieces.index].assign(**{column: pieces[column].array for column in pieces.columns})
    return replace(
        study,
        points=pd.concat([study.points, points], ignore_index=True),
        links=pd.concat([links.drop(index=list(places)), cut]).sort_index(kind="stable"),
    )
