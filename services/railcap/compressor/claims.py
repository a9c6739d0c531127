"""Claims: the occupations that take part in each course's compression, and who makes them.

A course takes in every resource that its own trains hold on its links and at its points, and where it ends
at a plain junction, the mouth of the line that they run on to or come from. A train of another route that
holds one of these is a visitor, which moves on its own at each point that it touches. So is a shunting move.
"""

from dataclasses import dataclass

import numpy as np

from railcap.compressor.passages import Passages
from railcap.railway.arrays import NONE, Flags, Ints, Lookup
from railcap.railway.model import Railway
from railcap.railway.network import Kind
from railcap.railway.resources import Use
from railcap.railway.separation import daily_order, occupation_matrix


@dataclass(frozen=True, eq=False)
class Claims:
    """Sorted by course, resource and time of day."""

    course: Ints
    occupation: Ints
    matrix: Ints
    """The occupations, in the columns of `separation`."""
    passage: Ints
    """NONE for a visitor's."""
    begin_event: Ints
    end_event: Ints
    at_point: Flags
    """It belongs to a stay, and not to a run along the course."""
    shunt: Ints
    """NONE unless it is a shunting move's."""


def stay_passages(railway: Railway, passages: Passages) -> tuple[Ints, Ints]:
    """Per call: the passages on which its stay's train arrives and leaves, or NONE."""
    stays = railway.stays
    return np.roll(passages.leaving, 1)[stays.arrived_as], passages.leaving[stays.leaves_as]


def gather_claims(railway: Railway, passages: Passages) -> Claims:
    resources, held = railway.resources, railway.occupations
    course_of = np.append(passages.course, NONE)
    arriving, leaving = stay_passages(railway, passages)
    course, resource, at_far_end = _resources_in_use(railway, passages, arriving, leaving)

    matrix = occupation_matrix(resources, held)
    order = daily_order(matrix, held.call)
    used, rank = Lookup(held.resource[order]).join(resource)
    course, occupation = course[used], order[rank]

    call, on_link = held.call[occupation], resources.arc[resource[used]] != NONE
    along = on_link & (course_of[passages.leaving[call]] == course)
    # A run that is not along the course moves with its train's stay at the course's point.
    beside = on_link & ~along
    begin_event = np.where(beside, 2 * call + 1 + at_far_end[used], held.begin_event[occupation])
    end_event = np.where(beside, begin_event, held.end_event[occupation])

    comes, goes = arriving[begin_event // 2], leaving[begin_event // 2]
    comes_here, goes_here = course_of[comes] == course, course_of[goes] == course
    passage = np.where(
        goes_here & (~comes_here | (begin_event % 2 == 1)), goes, np.where(comes_here, comes, NONE)
    )
    shunt = held.shunt[occupation]
    passage[shunt != NONE] = NONE
    return Claims(course, occupation, matrix[occupation], passage, begin_event, end_event, ~along, shunt)


def _at_points(railway: Railway) -> tuple[Ints, Ints]:
    """The occupations at a point that count for the course that a train arrives on, and that it leaves on."""
    network, resources, held = railway.network, railway.resources, railway.occupations
    use = resources.use[held.resource]
    own = np.flatnonzero((use >= Use.PLATFORM) & (held.shunt == NONE))
    use, point = use[own], resources.point[held.resource[own]]
    # At a line's end trains may change between the tracks (Landex 3.6), so only their pool counts.
    counts = (use != Use.STAND) | (network.link_count[point] > 1)

    # At a station a route out lies beyond the exit signal, and a route in before the track.
    move = np.where(network.kind[point] == Kind.STATION, held.move[own], NONE)
    moves = railway.interlocking.moves
    way_out = np.append(moves.event % 2 == 1, False)[move]
    way_in = np.append(moves.begin_s < moves.time_s, False)[move] | (use == Use.APPROACH)
    return own[counts & ~way_out], own[counts & ~way_in]


def _resources_in_use(
    railway: Railway, passages: Passages, arriving: Ints, leaving: Ints
) -> tuple[Ints, Ints, Flags]:
    """Each course and resource, and whether the course meets that resource's link at its far end."""
    network, timetable, held = railway.network, railway.timetable, railway.occupations
    on_link = np.flatnonzero(railway.resources.use[held.resource] <= Use.TRACK)
    on_arriving, on_leaving = _at_points(railway)

    plain_junction = (network.kind != Kind.STATION) & ~network.runs_through & (network.link_count > 2)
    calls = np.flatnonzero(plain_junction[timetable.point])
    merges, diverges = calls[held.entry[calls] != NONE], calls[held.exit[calls - 1] != NONE]

    passage, occupation = np.hstack(
        [
            [passages.leaving[held.call[on_link]], on_link],
            [arriving[held.call[on_arriving]], on_arriving],
            [leaving[held.call[on_leaving]], on_leaving],
            [arriving[merges], held.entry[merges]],
            [leaving[diverges], held.exit[diverges - 1]],
        ]
    )
    at_far_end = np.arange(len(passage)) >= len(passage) - len(diverges)
    own = np.flatnonzero(passage != NONE)
    course, resource = passages.course[passage[own]], held.resource[occupation[own]]
    first = np.unique(course * len(railway.resources.use) + resource, return_index=True)[1]
    # In the order of first use, which the order of the study's rows has no say in.
    first = first[np.lexsort((first, held.call[occupation[own[first]]], course[first]))]
    return course[first], resource[first], at_far_end[own[first]]
