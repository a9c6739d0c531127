"""Setting up the compression problems of all courses at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from railcap.compressor.claims import Claims, gather_claims, stay_passages
from railcap.compressor.courses import Course
from railcap.compressor.halts import keep_order_past_halts
from railcap.compressor.passages import Passages, find_passages
from railcap.compressor.problem import BEGIN_NODE, OCCUPATION, PIECE, Problem
from railcap.compressor.station_tracks import share_station_tracks
from railcap.railway.arrays import NONE, Flags, Ints, offsets, opens_run
from railcap.railway.model import Railway
from railcap.railway.network import Kind
from railcap.railway.separation import BEGIN, daily_order


@dataclass(frozen=True, eq=False)
class Formulation:
    passages: Passages
    problems: list[Problem]
    """One for each course."""
    piece: Ints
    """Per event: the rigid piece of a train's run that it lies in."""

    def node_names(self, railway: Railway, course: int) -> list[str]:
        """The train or shunting move of each of a course's nodes."""
        problem, timetable = self.problems[course], railway.timetable
        calls = np.searchsorted(self.piece, problem.nodes[:, PIECE]) // 2
        names = [timetable.train_ids[train] for train in timetable.train[calls].tolist()]
        # A shunting move has a node of its own, but on the piece of a train that is near.
        claims = problem.claims[problem.claims[:, OCCUPATION] != NONE]
        for claim in claims[railway.occupations.shunt[claims[:, OCCUPATION]] != NONE].tolist():
            names[claim[BEGIN_NODE]] = railway.holder(claim[OCCUPATION])
        return names


def formulate(railway: Railway, courses: Sequence[Course], window_s: int) -> Formulation:
    timetable, stays = railway.timetable, railway.stays
    passages = find_passages(railway, courses, window_s)
    claims = keep_order_past_halts(railway, courses, passages, gather_claims(railway, passages))
    claims = _with_order_at_ends(share_station_tracks(railway, passages, claims), courses, passages)
    mover_course, movers, claim_mover, passage_mover = _movers(railway, passages, claims)

    # Only these dwells may be cut. A visitor's is cut whenever it is long, as its cause lies elsewhere.
    at_station = railway.network.kind[timetable.point] == Kind.STATION
    may_cut = stays.turns | (at_station & (stays.overtaken | stays.crossed))
    breaks = np.column_stack([timetable.arc_in == NONE, (may_cut | stays.outlasts)[stays.arrived_as]]).ravel()
    piece, pieces = np.cumsum(breaks) - 1, len(breaks)

    def ends(stay: Ints) -> tuple[Ints, Ints]:
        return 2 * stay, 2 * stays.leaves_as[stay] + 1

    stay = stays.arrived_as[np.append(claims.begin_event, claims.end_event) // 2]
    bends = np.not_equal(*piece[np.array(ends(np.arange(len(timetable.arc))))])[stay]
    bends &= np.tile(claims.shunt == NONE, 2)
    joint_mover, joint_stay = np.divmod(
        np.unique(np.tile(claim_mover, 2)[bends] * pieces + stay[bends]), pieces
    )

    comes, goes = (side[stays.calls] for side in stay_passages(railway, passages))
    course_of = np.append(passages.course, NONE)
    # Only a train that goes back over the same track holds up the line; round a ring it is just the next.
    arc_in, arc_out = timetable.arc_in[stays.calls], timetable.arc[stays.leaves_as[stays.calls]]
    hands_over = (comes != goes) & (course_of[comes] == course_of[goes]) & (arc_in ^ 1 == arc_out)
    hands_over &= railway.network.single_track[arc_in // 2]
    turn, giver, taker = (
        stays.calls[hands_over],
        passage_mover[comes[hands_over]],
        passage_mover[goes[hands_over]],
    )

    wanted = [
        (claim_mover, claims.begin_event),
        (claim_mover, claims.end_event),
        *((joint_mover, event) for event in ends(joint_stay)),
        *((giver, event) for event in ends(turn)),
        (taker, ends(turn)[1]),
    ]
    keys = [mover * pieces + piece[event] for mover, event in wanted]
    node_keys = np.unique(np.concatenate([key[opens_run(key)[: len(key)]] for key in keys]))
    node_mover, node_piece = np.divmod(node_keys, pieces)

    first_mover, first_node = (
        offsets(mover_course, len(courses)),
        offsets(mover_course[node_mover], len(courses)),
    )
    local_mover = np.arange(len(movers)) - first_mover[mover_course]
    begin_node, end_node, *stay_nodes, successor = (
        np.searchsorted(node_keys, key) - first_node[mover_course[mover]]
        for key, (mover, _) in zip(keys, wanted, strict=True)
    )

    def joints(stay: Ints, nodes: Sequence[Ints], cut: Flags) -> list[Ints]:
        least_s = np.where(cut, stays.least_s[stay], stays.planned_s[stay])
        return [stay, *nodes, *timetable.event_s[np.array(ends(stay))], least_s]

    def by_course(mover: Ints, columns: Sequence[Ints]) -> list[Ints]:
        course, matrix = mover_course[mover], np.column_stack(columns)
        if (course[1:] < course[:-1]).any():
            matrix = matrix[np.argsort(course, kind="stable")]
        bounds = offsets(course, len(courses)).tolist()
        return [matrix[bounds[index] : bounds[index + 1]] for index in range(len(courses))]

    _, enters_s, passage = movers.T
    starts_s = np.maximum(timetable.event_s[breaks][node_piece], enters_s[node_mover])
    cut = may_cut[joint_stay] | (passage[joint_mover] == NONE)
    parts = (
        by_course(
            claim_mover,
            [
                claims.matrix,
                local_mover[claim_mover],
                begin_node,
                end_node,
                claims.occupation,
                claims.at_point.astype(np.int64),
            ],
        ),
        by_course(np.arange(len(movers)), [movers]),
        by_course(node_mover, [local_mover[node_mover], node_piece, starts_s]),
        by_course(joint_mover, joints(joint_stay, stay_nodes[:2], cut)),
        by_course(giver, [*joints(turn, stay_nodes[2:], may_cut[turn]), successor, timetable.point[turn]]),
    )
    return Formulation(passages, [Problem(*matrices) for matrices in zip(*parts, strict=True)], piece)


def _with_order_at_ends(claims: Claims, courses: Sequence[Course], passages: Passages) -> Claims:
    """On more than two tracks, trains keep their order at both ends of the section (Landex 3.8)."""
    last_place = np.array(
        [len(course.arcs) if course.multiple_track else NONE for course in courses], dtype=np.int64
    )
    end = last_place[passages.course]
    backward = passages.last_place < passages.first_place
    enters = np.flatnonzero((end != NONE) & (passages.first_place == np.where(backward, end, 0)))
    exits = np.flatnonzero((end != NONE) & (passages.last_place == np.where(backward, 0, end)))
    passage = np.append(enters, exits)
    if not len(passage):
        return claims

    course, none = passages.course[passage], np.full(len(passage), NONE)
    event = np.append(2 * passages.first_call[enters] + 1, 2 * passages.last_call[exits])
    time_s = np.append(passages.enter_s[enters], passages.exit_s[exits])
    # Of two trains that enter together the faster is first; of two that leave together, the slower.
    tie = (passages.exit_s - passages.enter_s)[passage] * np.where(event % 2, 1, -1)
    resource = -1 - 4 * course - 2 * backward[passage] - event % 2
    matrix = np.column_stack([resource, np.ones_like(none), none, tie, time_s, time_s, time_s])
    order = daily_order(matrix, event)
    added = Claims(course, none, matrix, passage, event, event, np.zeros(len(passage), dtype=bool), none)
    return Claims(
        *(np.concatenate([vars(claims)[name], column[order]]) for name, column in vars(added).items())
    )


def _movers(railway: Railway, passages: Passages, claims: Claims) -> tuple[Ints, Ints, Ints, Ints]:
    """The movers by course and time: their course, their matrix, and the mover of each claim and passage."""
    timetable = railway.timetable
    calls, points = len(timetable.arc), len(railway.network.point_ids)
    holders = calls + len(railway.interlocking.shunt_names)
    stay = railway.stays.arrived_as[claims.begin_event // 2]
    visits = claims.passage == NONE
    visitors, sample, visitor = np.unique(
        (claims.course * holders + np.where(claims.shunt == NONE, stay, calls + claims.shunt))[visits],
        return_index=True,
        return_inverse=True,
    )
    sample = np.flatnonzero(visits)[sample]
    visitor_course, visitor_stay = claims.course[sample], stay[sample]
    comes_s = np.where(
        claims.shunt[sample] == NONE, timetable.arrival_s[visitor_stay], claims.matrix[sample, BEGIN]
    )

    # A visitor counts with the own trains that it meets, which entered the course some time before.
    own = np.flatnonzero(~visits & claims.at_point)
    places, place = np.unique(
        np.append(
            claims.course[own] * points + timetable.point[stay[own]],
            visitor_course * points + timetable.point[visitor_stay],
        ),
        return_inverse=True,
    )
    lag_s = timetable.event_s[claims.begin_event[own]] - passages.counts_s[claims.passage[own]]
    total_s, samples = (np.bincount(place[: len(own)], weights, len(places)) for weights in (lag_s, None))
    mean_lag_s = np.rint(total_s / np.maximum(samples, 1)).astype(np.int64)
    visitor_s = comes_s - mean_lag_s[place[len(own) :]]

    course = np.append(passages.course, visitor_course)
    counts_s, enters_s = np.append(passages.counts_s, visitor_s), np.append(passages.enter_s, visitor_s)
    passage = np.append(np.arange(len(passages.course)), np.full(len(visitors), NONE))
    order = np.lexsort((counts_s, course))
    mover = np.argsort(order)
    claim_mover = mover[claims.passage]
    claim_mover[visits] = mover[len(passages.course) + visitor]
    return (
        course[order],
        np.column_stack([counts_s, enters_s, passage])[order],
        claim_mover,
        mover[: len(passages.course)],
    )
