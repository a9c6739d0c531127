"""What a planner should know about an inferred network."""

from collections import Counter

import numpy as np

from railcap.railway.network import Network
from railcap.registry.inference.headways import LEAST_HEADWAY_S
from railcap.registry.inference.leeway import Leeway
from railcap.registry.inference.tracks import SPARSE_TRAINS, Tracks
from railcap_contracts.study import Study

MOST_NAMED = 5
_TRACK_NAMES = {1: "single", 2: "double"}


def describe_tracks(leeway: Leeway, tracks: Tracks) -> list[str]:
    count = tracks.count
    notes = [
        f"Tracks as first inferred, on links between stations: {np.sum(count == 1):,} single, "
        f"{np.sum(count == 2):,} double, {np.sum(count > 2):,} wider. To correct them, write the study with "
        "`railcap import` and edit links.csv.",
        "Only the source's own trains count. Any freight, empty or other operators' trains come on top.",
    ]
    if sparse := np.count_nonzero((count == 1) & (leeway.trains < SPARSE_TRAINS)):
        notes.append(
            f"Sparse traffic proves nothing. Links with under {SPARSE_TRAINS} trains a day that were first "
            f"taken as single track, and may be double: {sparse:,}."
        )
    if close_calls := tracks.close_calls:
        named = [
            f"{_stretch_name(leeway.network, links)} (taken as {_TRACK_NAMES[count[links[0]]]})"
            for links in close_calls[:MOST_NAMED]
        ]
        more = f"; and {len(close_calls) - MOST_NAMED:,} more" if len(close_calls) > MOST_NAMED else ""
        notes.append(
            f"Check these first, as single and double track fit about equally: {'; '.join(named)}{more}."
        )
    return notes


def describe_times(study: Study, loops: int, bent_trains: int, unplaced_meets: int) -> list[str]:
    timetable, usual_s = study.timetable, study.settings.headway_s
    counts = {
        "Crossing loops added where trains meet between two listed points": loops,
        "Meets that the published times put on single track near a station, shown as conflicts": (
            unplaced_meets
        ),
        f"Links whose headway was first lowered from {usual_s} s to the gap that trains regularly keep, "
        f"but not under {LEAST_HEADWAY_S} s": np.count_nonzero(study.links["headway_s"] < usual_s),
        "Trains whose passing times are adjusted so that they cross, overtake or follow others": bent_trains,
        "Trains that count as coupled to another over a stretch": (
            timetable.loc[timetable["coupled_to"] != "", "train"].nunique()
        ),
    }
    return [f"{text}: {count:,}." for text, count in counts.items() if count]


def _stretch_name(network: Network, links: list[int]) -> str:
    uses = Counter(int(network.arc_from[2 * link + end]) for link in links for end in (0, 1))
    ends = [point for point, count in uses.items() if count == 1] or list(uses)[:1]
    return " – ".join(network.names[point] for point in ends)
