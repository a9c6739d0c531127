"""Sharing a station's tracks between a course's trains and the others.

Trains that come from different sides stand on different tracks and keep no order among themselves, so only
the trains of one *queue* wait for each other: those of one direction, or of both where they share a single
track. A queue has the tracks that the other trains leave it in their busiest hour, and never fewer than it
uses in the plan.
"""

from dataclasses import replace

import numpy as np

from railcap.compressor.claims import Claims, stay_passages
from railcap.compressor.passages import Passages
from railcap.railway.arrays import NONE, Ints, Lookup, opens_run, overlapping_pairs
from railcap.railway.model import Railway
from railcap.railway.separation import CAPACITY, RESOURCE
from railcap_contracts.clock import HOUR_S


def share_station_tracks(railway: Railway, passages: Passages, claims: Claims) -> Claims:
    """The claims, with each pool of tracks replaced by the queues of the course's own trains."""
    pooled = claims.matrix[:, CAPACITY] > 1
    rows = np.flatnonzero(pooled & (claims.passage != NONE))
    keys = np.column_stack([claims.course[rows], _queue_keys(railway, passages, claims, rows)])
    order = np.lexsort(keys.T[::-1])
    rows, opens = rows[order], opens_run(*keys[order].T)[: len(rows)]
    queue = np.cumsum(opens) - 1

    matrix = claims.matrix.copy()
    matrix[rows, CAPACITY] = _tracks(railway, claims.occupation[rows], queue, claims.occupation[rows[opens]])[
        queue
    ]
    matrix[rows, RESOURCE] = len(railway.resources.use) + queue
    kept = np.append(np.flatnonzero(~pooled), rows)
    kept = kept[np.argsort(claims.course[kept], kind="stable")]
    columns = vars(replace(claims, matrix=matrix))
    return Claims(**{name: column[kept] for name, column in columns.items()})


def _queue_keys(railway: Railway, passages: Passages, claims: Claims, rows: Ints) -> Ints:
    """Within a course: the station's place along it, and the direction unless the track is single."""
    timetable, stay = railway.timetable, railway.occupations.call[claims.occupation[rows]]
    passage, leaves_as = claims.passage[rows], railway.stays.leaves_as[stay]
    course_of = np.append(passages.course, NONE)
    comes, goes = (course_of[side[stay]] == claims.course[rows] for side in stay_passages(railway, passages))

    backward = passages.last_place[passage] < passages.first_place[passage]
    along = np.where(comes, stay, leaves_as) - passages.first_call[passage]
    place = passages.first_place[passage] + np.where(backward, -along, along)
    single_track = railway.network.single_track
    single = (
        comes & single_track[timetable.arc_in[stay] // 2] | goes & single_track[timetable.arc[leaves_as] // 2]
    )
    return np.asarray(3 * place + np.where(single, 0, 1 + backward))


def _tracks(railway: Railway, members: Ints, queue: Ints, samples: Ints) -> Ints:
    """Per queue, given the occupations in each and one sample of each."""
    held, timetable = railway.occupations, railway.timetable
    first, second = overlapping_pairs(queue, held.begin_s[members], held.end_s[members])
    waiting = second[held.end_s[members[first]] > held.begin_s[members[second]]]
    used = np.ones(len(samples), dtype=np.int64)
    np.maximum.at(used, queue, np.bincount(waiting, minlength=len(queue)) + 1)

    # A train that starts or ends with no known time at the platform takes no track from anybody.
    ends_there = (timetable.arc_in == NONE) | (timetable.arc == NONE)
    present = np.flatnonzero((held.end_s > held.begin_s) | ~ends_there[held.call])
    present = present[railway.resources.capacity[held.resource[present]] > 1]
    present = present[np.argsort(held.begin_s[present], kind="stable")]
    of_queue, others = Lookup(held.resource[present]).join(held.resource[samples])
    others = present[others]
    outside = ~np.isin(of_queue * len(held.call) + others, queue * len(held.call) + members, kind="sort")
    of_queue, others = of_queue[outside], others[outside]

    begin_s = (of_queue << 32) + held.begin_s[others]
    total_s = np.append(0, np.cumsum(np.minimum(held.end_s - held.begin_s, HOUR_S)[others]))
    hour_s = total_s[np.searchsorted(begin_s, begin_s + HOUR_S)] - total_s[:-1]
    taken = np.zeros(len(samples), dtype=np.int64)
    np.maximum.at(taken, of_queue, np.maximum(-(-hour_s // HOUR_S), 1))

    tracks = railway.resources.capacity[held.resource[samples]]
    return np.asarray(np.minimum(np.maximum(tracks - taken, used), tracks))
