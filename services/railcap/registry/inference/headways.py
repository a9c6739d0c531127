"""The headway that a link's trains show to be possible."""

import numpy as np

from railcap.railway.arrays import Ints, offsets
from railcap.registry.inference.leeway import Leeway

LEAST_HEADWAY_S = 90
REGULAR_TIMES = 4
REGULAR_SHARE = 0.02
"""A gap is regularly kept if it occurs so many times in the day, and after this share of the trains."""
CLOSE_S = 120
CLOSE_SHARE = 0.06
"""Rounding to the minute makes some gaps of one minute on any busy line, so a gap that close needs more."""
STEP_S = 30


def regular_headways(leeway: Leeway, times_s: Ints, usual_s: int) -> Ints:
    """Per link: the usual headway, or the shorter gap that its trains regularly keep on one track.

    The times must be bent towards the usual headway first, so that only published times make a gap short.
    """
    timetable, runs, links = leeway.timetable, leeway.timetable.runs, len(leeway.trains)
    lanes = leeway.lanes
    headway_s = np.full(links, usual_s)
    for end in (1, 2):
        order = np.lexsort((times_s[2 * runs + end], timetable.arc[runs]))
        arc, at_s = timetable.arc[runs[order]], times_s[2 * runs[order] + end]
        follower = np.minimum(np.arange(len(arc)) + lanes[arc // 2], len(arc) - 1)
        gap_s = at_s[follower] - at_s
        close = (
            (arc[follower] == arc) & (follower - np.arange(len(arc)) == lanes[arc // 2]) & (gap_s < usual_s)
        )
        vague = leeway.gives_one_time[runs[order] + end - 1]
        close &= ~vague & ~vague[follower]
        link, gap_s = arc[close] // 2, gap_s[close]
        starts, sorted_s = offsets(link, links), gap_s[np.lexsort((gap_s, link))] // STEP_S * STEP_S
        for share, least_s in ((REGULAR_SHARE, CLOSE_S), (CLOSE_SHARE, 0)):
            rank = np.maximum(REGULAR_TIMES, np.ceil(share * leeway.trains).astype(np.int64))
            regular = np.flatnonzero(np.diff(starts) >= rank)
            kept_s = np.maximum(sorted_s[starts[regular] + rank[regular] - 1], least_s)
            headway_s[regular] = np.minimum(headway_s[regular], kept_s)
    return headway_s.clip(min(LEAST_HEADWAY_S, usual_s))
