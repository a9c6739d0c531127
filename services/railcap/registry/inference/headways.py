"""The headway that a link's trains show to be possible."""

import numpy as np

from railcap.railway.arrays import Ints, offsets
from railcap.registry.inference.leeway import Leeway

LEAST_HEADWAY_S = 90
REGULAR_TIMES = 4
REGULAR_SHARE = 0.02
"""A gap is regularly kept if it occurs so many times in the day, and after this share of the trains."""
STEP_S = 30


def regular_headways(leeway: Leeway, times_s: Ints, usual_s: int) -> Ints:
    """Per link: the usual headway, or the shorter gap that its trains regularly keep on one track.

    The times must be bent towards the usual headway first, so that only published times make a gap short.
    """
    timetable, runs, links = leeway.timetable, leeway.timetable.runs, len(leeway.trains)
    lanes = np.maximum(leeway.network.tracks // 2, 1)
    rank = np.maximum(REGULAR_TIMES, np.ceil(REGULAR_SHARE * leeway.trains).astype(np.int64))
    headway_s = np.full(links, usual_s)
    for end in (1, 2):
        order = np.lexsort((times_s[2 * runs + end], timetable.arc[runs]))
        arc, at_s = timetable.arc[runs[order]], times_s[2 * runs[order] + end]
        follower = np.minimum(np.arange(len(arc)) + lanes[arc // 2], len(arc) - 1)
        gap_s = at_s[follower] - at_s
        close = (
            (arc[follower] == arc) & (follower - np.arange(len(arc)) == lanes[arc // 2]) & (gap_s < usual_s)
        )
        link, gap_s = arc[close] // 2, gap_s[close]
        starts = offsets(link, links)
        regular = np.flatnonzero(np.diff(starts) >= rank)
        kept_s = gap_s[np.lexsort((gap_s, link))][starts[regular] + rank[regular] - 1]
        headway_s[regular] = np.minimum(headway_s[regular], kept_s // STEP_S * STEP_S)
    return np.maximum(headway_s, min(LEAST_HEADWAY_S, usual_s))
