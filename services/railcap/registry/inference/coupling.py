"""Portions that run coupled, and trains that are listed twice: two ids, one train on the track."""

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Ints, opens_run, overlapping_pairs
from railcap.registry.inference.listed import Listed

LONG_HOP_S = 15 * 60
"""On parallel tracks two trains can share one short hop's times by chance, but hardly a long one's."""


def find_leaders(listed: Listed) -> Ints:
    """Per listed row: the train that this one is part of as far as its next row, or NONE.

    Of trains with the same times over a stretch, the one with the longest run leads.
    """
    hops, leaders = listed.hops, np.full(len(listed.row), NONE)
    keys = (listed.point[hops], listed.point[hops + 1], listed.departure_s[hops], listed.arrival_s[hops + 1])
    groups = pd.DataFrame(np.column_stack(keys)).groupby([0, 1, 2, 3], sort=False)
    same_times = np.asarray(groups.ngroup(), np.int64)
    running_s = listed.arrival_s[hops + 1] - listed.departure_s[hops]
    one, other = (hops[side] for side in overlapping_pairs(same_times, running_s, running_s))
    trains = len(listed.train_ids)
    rank = np.argsort(np.argsort(-np.bincount(listed.train[hops], running_s, trains), kind="stable"))
    leads = rank[listed.train[one]] < rank[listed.train[other]]
    two_trains = listed.train[one] != listed.train[other]
    follower, leader = np.where(leads, other, one)[two_trains], np.where(leads, one, other)[two_trains]
    if not len(follower):
        return leaders

    # Along one stretch both trains' rows go up by one with each hop.
    order = np.lexsort((follower, leader - follower))
    follower, leader = follower[order], leader[order]
    stretch = np.cumsum(opens_run(leader - follower, follower - np.arange(len(follower)))) - 1
    is_whole_run = np.bincount(listed.train[hops], minlength=trains)[listed.train[follower]] == 1
    is_long = listed.arrival_s[follower + 1] - listed.departure_s[follower] >= LONG_HOP_S
    coupled = (np.bincount(stretch)[stretch] > 1) | is_whole_run | is_long

    best = np.full(len(leaders), trains)
    np.minimum.at(best, follower[coupled], rank[listed.train[leader[coupled]]])
    return np.asarray(np.append(np.argsort(rank), NONE)[best])
