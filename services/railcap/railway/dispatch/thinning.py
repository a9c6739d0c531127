"""Leaving out the blocks that can never be the one that holds a train up."""

from collections import defaultdict

import numpy as np

from railcap.railway.arrays import Flags, offsets
from railcap.railway.dispatch.claims import Claims
from railcap.railway.dispatch.records import ALONG, Records
from railcap.railway.model import Railway
from railcap.railway.resources import Use

_LONGEST_BLOCKS = 3
"""How many of a link's blocks the others are held against."""


def without_idle_blocks(railway: Railway, made: Claims, events: Records, excusing: bool) -> Claims:
    """The claims are grouped by resource, and a track's blocks have the same trains in the same order."""
    given, bounds = railway.resources, offsets(made.claims["resource"], len(made.resources))
    on = made.resources["on"]
    tracks: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for block in np.flatnonzero((given.use[on] == Use.BLOCK) & (np.diff(bounds) > 0)).tolist():
        takes = made.claims["take"][bounds[block] : bounds[block + 1]]
        tracks[given.arc[on[block]], hash(takes.tobytes())].append(block)

    idle = np.zeros(len(made.resources), dtype=bool)
    for blocks in tracks.values():
        if len(blocks) > 1:
            held = np.stack([made.claims[bounds[block] : bounds[block + 1]] for block in blocks])
            idle[blocks] = _outdone(held, events, excusing) & (made.resources["role"][blocks] == ALONG)
    kept = ~idle[made.claims["resource"]]
    return Claims(made.claims[kept], made.resources, made.occupation[kept])


def _outdone(held: Records, events: Records, excusing: bool) -> Flags:
    """Per block: for any two trains and delays, another block keeps them at least as far apart."""
    begin_s, end_s, free = held["begin_s"], held["end_s"], held["free"]
    outdone, needed = np.zeros((2, len(held)), dtype=bool)
    for longer in np.argsort((begin_s - end_s).sum(axis=1))[:_LONGEST_BLOCKS]:
        # A conflict that the plan has there is excused, and so says nothing about the other blocks.
        if outdone[longer] or (excusing and (end_s[longer, :-1] > begin_s[longer, 1:]).any()):
            continue
        needed[longer] = True
        soonest_end_s = end_s[longer] - (events["spare_s"][free[longer]] - events["spare_s"][free])
        excess_s = (end_s - soonest_end_s).max(axis=1) + (begin_s[longer] - begin_s).max(axis=1)
        outdone |= (excess_s <= 0) & (free <= free[longer]).all(axis=1) & ~needed
    return np.asarray(outdone)
