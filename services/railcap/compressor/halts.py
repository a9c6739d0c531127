"""Trains cannot change order at a halt, so they keep one order from a station to the next.

That changes nothing in a timetable with no conflicts. In one whose trains meet or overtake between stations,
the order link by link could never be kept, and the figure would miss the time that they must wait.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from railcap.compressor.claims import Claims
from railcap.compressor.courses import Course
from railcap.compressor.passages import Passages
from railcap.railway.arrays import NONE
from railcap.railway.model import Railway
from railcap.railway.network import Kind
from railcap.railway.resources import Use
from railcap.railway.separation import ORDER, TIE


def keep_order_past_halts(
    railway: Railway, courses: Sequence[Course], passages: Passages, claims: Claims
) -> Claims:
    """The claims between two stations, ordered by when their trains left the first."""
    timetable, held = railway.timetable, railway.occupations
    at_station = railway.network.kind[timetable.point] == Kind.STATION
    runs_on = (passages.leaving == np.roll(passages.leaving, 1)) & (passages.leaving != NONE) & ~at_station
    calls = np.arange(len(runs_on))
    first_call = np.maximum.accumulate(np.where(runs_on, 0, calls))
    last_call = np.minimum.accumulate(np.where(runs_on, len(calls), calls)[::-1])[::-1]

    # Where trains start or end at a halt, or have tracks to choose from, there is no one order.
    has_one_order = np.array([not course.multiple_track for course in courses], dtype=bool)
    ends = np.array([len(course.arcs) for course in courses], dtype=np.int64)[passages.course]
    for call, place in (
        (passages.first_call, passages.first_place),
        (passages.last_call, passages.last_place),
    ):
        has_one_order[passages.course[~at_station[call] & (place > 0) & (place < ends)]] = False

    rows = np.flatnonzero(has_one_order[claims.course] & (claims.passage != NONE))
    call, use = (
        held.call[claims.occupation[rows]],
        railway.resources.use[held.resource[claims.occupation[rows]]],
    )
    between = ~claims.at_point[rows] | ((use == Use.PLATFORM) & runs_on[call])
    rows, call = rows[between], call[between]

    matrix = claims.matrix.copy()
    matrix[rows, ORDER] = timetable.departure_s[first_call[call]]
    matrix[rows, TIE] = timetable.arrival_s[last_call[call + 1]] - matrix[rows, ORDER]
    return replace(claims, matrix=matrix)
