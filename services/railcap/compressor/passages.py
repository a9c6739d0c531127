"""Passages: a train's unbroken run over a course, and the time at which it counts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from railcap.compressor.courses import Course
from railcap.railway.arrays import NONE, Ints, components, opens_run, overlapping_pairs
from railcap.railway.model import Railway
from railcap.railway.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Passages:
    """Sorted by course, then by the time they count at."""

    course: Ints
    first_call: Ints
    last_call: Ints
    first_place: Ints
    last_place: Ints
    """Where among the course's points it starts and ends. Against the course, they fall."""
    enter_s: Ints
    exit_s: Ints
    counts_s: Ints
    """When it enters, or when the first of the trains that it is tied to does."""

    leaving: Ints
    """Per call: the passage that leaves it, or NONE."""


def find_passages(railway: Railway, courses: Sequence[Course], window_s: int) -> Passages:
    timetable = railway.timetable
    course_of, from_place, step = np.full((3, len(railway.network.arc_from)), NONE)
    for index, course in enumerate(courses):
        for place, arc in enumerate(course.arcs):
            course_of[arc], from_place[arc], step[arc] = index, place, 1
            if course.both_ways:
                course_of[arc ^ 1], from_place[arc ^ 1], step[arc ^ 1] = index, place + 1, -1

    runs = timetable.runs[course_of[timetable.arc[timetable.runs]] != NONE]
    arc, count = timetable.arc[runs], np.arange(len(runs))
    opens = opens_run(course_of[arc], runs - count, step[arc], from_place[arc] - step[arc] * count)
    closes = np.roll(opens, -1)
    course_index, first_call, last_call = course_of[arc[opens]], runs[opens], runs[closes] + 1
    first_place, last_place = from_place[arc[opens]], (from_place + step)[arc[closes]]
    enter_s, exit_s = timetable.departure_s[first_call], timetable.arrival_s[last_call]

    one, other = overlapping_pairs(course_index, enter_s, exit_s)
    tied = _change_order(timetable, first_call, first_place, last_place, one, other)
    counts_s = _counts_s(enter_s, components(len(enter_s), one[tied], other[tied]), window_s)

    order = np.lexsort((enter_s, counts_s, course_index))
    leaving = np.full(len(timetable.arc), NONE)
    leaving[runs] = np.argsort(order)[np.cumsum(opens) - 1]
    columns = (course_index, first_call, last_call, first_place, last_place, enter_s, exit_s, counts_s)
    return Passages(*[*(column[order] for column in columns), leaving])


def _change_order(
    timetable: Timetable, first_call: Ints, first_place: Ints, last_place: Ints, one: Ints, other: Ints
) -> Ints:
    """The pairs that overtake or cross: their order differs at the two ends of the track that they share."""
    lowest, highest = np.minimum(first_place, last_place), np.maximum(first_place, last_place)
    low, high = np.maximum(lowest[one], lowest[other]), np.minimum(highest[one], highest[other])
    sharing = np.flatnonzero(low < high)

    def lead_s(place: Ints, at_low_end: bool) -> Ints:
        times_s = []
        for passage in (one[sharing], other[sharing]):
            call = first_call[passage] + np.abs(place[sharing] - first_place[passage])
            leaves = (first_place[passage] < last_place[passage]) == at_low_end
            times_s.append(timetable.event_s[2 * call + leaves])
        return np.asarray(times_s[1] - times_s[0])

    return np.asarray(sharing[lead_s(low, True) * lead_s(high, False) < 0])


def _counts_s(enter_s: Ints, group: Ints, window_s: int) -> Ints:
    """Tied trains count with the first of them, unless their ties chain on beyond one window."""
    first_s, last_s = enter_s.copy(), enter_s.copy()
    np.minimum.at(first_s, group, enter_s)
    np.maximum.at(last_s, group, enter_s)
    return np.where((last_s - first_s)[group] < window_s, first_s[group], enter_s)
