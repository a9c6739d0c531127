"""The facts about each point from which a rule set decides where line sections end."""

from collections import defaultdict

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.model import Railway
from railcap.railway.network import KIND_NAMES, Kind
from railcap_contracts.rules import PointFacts


def gather_facts(railway: Railway) -> dict[int, PointFacts]:
    """For each point through which the line runs on. Where it branches or ends, a section must end too."""
    network, timetable, stays = railway.network, railway.timetable, railway.stays
    points = len(network.point_ids)

    def times_by_point(chosen: Flags, times_s: Ints) -> dict[int, list[int]]:
        grouped = defaultdict(list)
        for point, time_s in sorted(np.column_stack([timetable.point[chosen], times_s[chosen]]).tolist()):
            grouped[point].append(time_s)
        return grouped

    reverses = stays.turns & (timetable.arc != NONE)
    starts_s = times_by_point((timetable.arc_in == NONE) | reverses, timetable.departure_s)
    ends_s = times_by_point((timetable.arc == NONE) | reverses, timetable.arrival_s)
    overtakings = np.bincount(timetable.point[stays.overtaken], minlength=points).tolist()
    crossings = np.bincount(timetable.point[stays.crossed], minlength=points).tolist()

    arcs = np.flatnonzero(network.next_arc != NONE)
    changes = network.line_tracks[arcs // 2] != network.line_tracks[network.next_arc[arcs] // 2]
    track_change = set(network.arc_to[arcs[changes]].tolist())

    return {
        point: PointFacts(
            id=network.point_ids[point],
            kind=KIND_NAMES[network.kind[point]],
            junction=bool(network.kind[point] == Kind.JUNCTION),
            track_change=point in track_change,
            starts_s=tuple(starts_s[point]),
            ends_s=tuple(ends_s[point]),
            overtakings=overtakings[point],
            crossings=crossings[point],
        )
        for point in np.flatnonzero(network.runs_through).tolist()
    }
