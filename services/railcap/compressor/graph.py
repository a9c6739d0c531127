"""The constraint graph of one window: its trains, repeated, in their planned order."""

import numpy as np

from railcap.compressor.problem import (
    ARRIVES,
    ARRIVING,
    AT_END,
    AT_POINT,
    BEGIN_NODE,
    CALL,
    COUNTS,
    DEPARTS,
    END_NODE,
    FIRST_CLAIM,
    LEAST,
    LEAVING,
    MOVER,
    OWNER,
    PERIODS,
    POINT,
    SECOND_CLAIM,
    SOURCE,
    STAY,
    SUCCESSOR,
    TARGET,
    WEIGHT,
    Problem,
)
from railcap.railway.arrays import NONE, Ints
from railcap.railway.kernels import kernel
from railcap.railway.separation import (
    BEGIN,
    CAPACITY,
    END,
    FIRST,
    FROM_END,
    LEAD,
    ORDER,
    REPEATS,
    RESOURCE,
    SECOND,
    lap,
    separate,
)
from railcap_contracts.clock import DAY_S

OUTSIDE = 1
"""In place of a mover's offset, which is whole days: it is not in the window."""
_CLAIM = END + 1
"""The column in which a chosen claim keeps its row in the problem."""


@kernel
def day_offsets(movers: Ints, start_s: int, window_s: int) -> Ints:
    """The whole days that move each mover into the window, as the day repeats; or OUTSIDE."""
    offset_s = np.empty(len(movers), dtype=np.int64)
    for mover in range(len(movers)):
        after_s = movers[mover, COUNTS] - start_s
        within_s = lap(after_s, DAY_S)[1]
        offset_s[mover] = within_s - after_s if within_s < window_s else OUTSIDE
    return offset_s


@kernel
def window_graph(problem: Problem, offset_s: Ints, window_s: int) -> tuple[Ints, int]:
    """The edges, and the shortest period from the window's length up with which the plan could repeat."""
    claims = problem.claims
    held, period_s = _choose_claims(claims, offset_s)
    edges = np.empty((len(held) + 2 * len(problem.joints) + 3 * len(problem.handovers), 8), dtype=np.int64)
    count, turn_s = _add_stays(problem, offset_s, window_s, edges, len(held))

    period_s = max(window_s, period_s, turn_s) if window_s < DAY_S else window_s
    while True:
        separations = separate(held, period_s)
        needed_s = _period_needed(held, separations, period_s)
        if needed_s == period_s or window_s == DAY_S:
            break
        period_s = needed_s

    for edge in range(len(held)):
        first, second = held[separations[edge, FIRST], _CLAIM], held[separations[edge, SECOND], _CLAIM]
        edges[edge, SOURCE] = claims[first, END_NODE if separations[edge, FROM_END] else BEGIN_NODE]
        edges[edge, TARGET] = claims[second, BEGIN_NODE]
        edges[edge, WEIGHT], edges[edge, PERIODS] = separations[edge, LEAD], separations[edge, REPEATS]
        edges[edge, FIRST_CLAIM], edges[edge, SECOND_CLAIM] = first, second
        edges[edge, AT_END], edges[edge, STAY] = separations[edge, FROM_END], NONE
    return edges[:count], period_s


@kernel
def _choose_claims(claims: Ints, offset_s: Ints) -> tuple[Ints, int]:
    """The window's claims, and the period under which the next repetition would get in among them.

    On the line it may do that only where the next real trains do.
    """
    held = np.empty((len(claims), _CLAIM + 1), dtype=np.int64)
    count = period_s = row = 0
    while row < len(claims):
        low, chosen, stretches, was_in = row, count, 0, False
        while row < len(claims) and claims[row, RESOURCE] == claims[low, RESOURCE]:
            days_s = offset_s[claims[row, MOVER]]
            if days_s != OUTSIDE:
                for column in range(ORDER):
                    held[count, column] = claims[row, column]
                for column in (ORDER, BEGIN, END):
                    held[count, column] = claims[row, column] + days_s
                held[count, _CLAIM] = row
                count += 1
                stretches += not was_in
            was_in = days_s != OUTSIDE
            row += 1
        # The day is a circle: a stretch at its end runs on into one at its start.
        stretches -= was_in and offset_s[claims[low, MOVER]] != OUTSIDE
        if count > chosen and stretches <= 1 and not claims[low, AT_POINT]:
            first_s = last_s = held[chosen, ORDER]
            for place in range(chosen, count):
                first_s, last_s = min(first_s, held[place, ORDER]), max(last_s, held[place, ORDER])
            period_s = max(period_s, last_s - first_s)
    return held[:count], period_s


@kernel
def _period_needed(held: Ints, separations: Ints, period_s: int) -> int:
    """The next period that could free the window's trains of conflicts with their own repetitions."""
    needed_s = period_s
    for edge in range(len(separations)):
        first, second = separations[edge, FIRST], separations[edge, SECOND]
        lead_s, repeats = separations[edge, LEAD], separations[edge, REPEATS]
        if lead_s <= repeats * period_s:
            continue
        if repeats > 0:
            needed_s = max(needed_s, -(-lead_s // repeats))
        elif repeats < 0:
            # A repetition is too close ahead, and gets closer: it must go behind.
            needed_s = max(needed_s, period_s + 1, -((held[second, ORDER] - held[first, ORDER]) // repeats))
        elif held[second, CAPACITY] > 1 and _has_room_alone(held, second):
            # The station is full only because a repetition stands on one of its tracks.
            needed_s = max(needed_s, period_s + lead_s)
    return needed_s


@kernel
def _has_room_alone(held: Ints, row: int) -> bool:
    """Whether a train finds a track free among the window's own trains, with no repetition."""
    present = 0
    for other in range(len(held)):
        if other != row and held[other, RESOURCE] == held[row, RESOURCE]:
            present += held[other, BEGIN] <= held[row, BEGIN] < held[other, END]
    return bool(present < held[row, CAPACITY])


@kernel
def _add_stays(problem: Problem, offset_s: Ints, window_s: int, edges: Ints, count: int) -> tuple[int, int]:
    """Add dwells and turn-rounds. Returns the new count, and the period that the turn-rounds need."""
    joints, handovers, nodes = problem.joints, problem.handovers, problem.nodes
    now = np.int64(0).item()  # Not a literal, for which numba would compile `_add` once more.
    for joint in joints:
        if offset_s[nodes[joint[ARRIVING], OWNER]] != OUTSIDE:
            cut_s = joint[DEPARTS] - joint[ARRIVES] - joint[LEAST]
            count = _add(edges, count, joint[ARRIVING], joint[LEAVING], -cut_s, now, joint[CALL])
            count = _add(edges, count, joint[LEAVING], joint[ARRIVING], now, now, joint[CALL])
            edges[count - 1, AT_END] = 1

    period_s = 0
    replaced = np.zeros(len(handovers), dtype=np.int64)
    for turn in handovers:
        days_s = offset_s[nodes[turn[ARRIVING], OWNER]]
        if days_s == OUTSIDE:
            continue
        successor, late_s, periods = turn[SUCCESSOR], now, now
        if offset_s[nodes[successor, OWNER]] != days_s:
            # The next train is outside: the repetition of a train that came from outside stands in for it.
            stand_in, departs_s = _stand_in(problem, offset_s, turn[POINT], replaced)
            if stand_in == NONE:
                continue
            successor, late_s = handovers[stand_in, SUCCESSOR], turn[DEPARTS] + days_s - departs_s
            periods = max(1, (2 * late_s + window_s) // (2 * window_s))
        if late_s == periods * window_s:
            count = _add(edges, count, turn[LEAVING], successor, late_s, periods, turn[CALL])
            count = _add(edges, count, successor, turn[LEAVING], -late_s, -periods, turn[CALL])
        else:
            lead_s = late_s + turn[ARRIVES] + turn[LEAST] - turn[DEPARTS]
            count = _add(edges, count, turn[ARRIVING], successor, lead_s, periods, turn[CALL])
            period_s = max(period_s, -(-lead_s // periods))
    return count, period_s


@kernel
def _stand_in(problem: Problem, offset_s: Ints, point: int, replaced: Ints) -> tuple[int, int]:
    """The first free handover at a point from outside the window into it, and when its train leaves."""
    first, first_s = NONE, 0
    for index in range(len(problem.handovers)):
        turn = problem.handovers[index]
        days_s = offset_s[problem.nodes[turn[SUCCESSOR], OWNER]]
        from_outside = days_s != OUTSIDE and offset_s[problem.nodes[turn[ARRIVING], OWNER]] != days_s
        free = from_outside and turn[POINT] == point and not replaced[index]
        if free and (first == NONE or turn[DEPARTS] + days_s < first_s):
            first, first_s = index, turn[DEPARTS] + days_s
    if first != NONE:
        replaced[first] = 1
    return first, first_s


@kernel
def _add(edges: Ints, count: int, source: int, target: int, weight_s: int, periods: int, call: int) -> int:
    edges[count, SOURCE], edges[count, TARGET] = source, target
    edges[count, WEIGHT], edges[count, PERIODS] = weight_s, periods
    edges[count, FIRST_CLAIM] = edges[count, SECOND_CLAIM] = NONE
    edges[count, AT_END], edges[count, STAY] = 0, call
    return count + 1
