"""What trains do while they are at a point: dwell, turn round, cross and overtake.

A stay lasts from an arrival to the departure of the same vehicles. That is one call, or at a turn-round
the last call of one train and the first of the next. Its figures stand at the call that it begins with.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints, overlapping_pairs
from railcap.railway.network import Kind, Network
from railcap.railway.timetable import Timetable
from railcap_contracts.clock import HOUR_S
from railcap_contracts.study import Study

LONGEST_ASSUMED_TURN_S = HOUR_S


@dataclass(frozen=True, eq=False)
class Stays:
    calls: Ints
    """The calls that begin a stay on a track of its own."""

    # Per call
    arrived_as: Ints
    """The call that this call's stay begins with."""
    leaves_as: Ints
    """The call that this call's stay ends with."""
    planned_s: Ints
    least_s: Ints
    """The minimum dwell or turn-round time. Never more than is planned."""
    turns: Flags
    """The train reverses, or its vehicles form another."""
    turn_assumed: Flags
    """The study names no next train, but one was found."""
    overtaken: Flags
    crossed: Flags
    outlasts: Flags
    """Another train comes and goes meanwhile."""

    # Per point
    tracks: Ints
    """How many trains it holds at once, if it is a station."""

    crossing_pairs: tuple[Ints, Ints]


def compile_stays(study: Study, network: Network, timetable: Timetable) -> Stays:
    every_call = np.arange(len(timetable.point))
    leaves_as = every_call.copy()
    _add_given_turns(study, timetable, leaves_as)
    given = leaves_as.copy()
    _add_turns_at_halts(network, timetable, leaves_as)
    forms_next = leaves_as != every_call
    arrived_as = every_call.copy()
    arrived_as[leaves_as[forms_next]] = every_call[forms_next]

    arc_in, arc_out = timetable.arc_in, timetable.arc[leaves_as]
    comes_alone = (arc_in != NONE) & ~np.roll(timetable.coupled, 1)
    goes_alone = (arc_out != NONE) & ~timetable.coupled[leaves_as]
    calls = np.flatnonzero((arrived_as == every_call) & (comes_alone | goes_alone))

    arrival_s, departure_s = timetable.arrival_s, timetable.departure_s[leaves_as]
    given_s = np.append(study.timetable["min_dwell_s"].to_numpy(dtype=float), np.nan)[timetable.row]
    default_s = np.where(forms_next, study.settings.min_turn_s, study.settings.min_dwell_s)
    least_s = np.minimum(np.where(np.isnan(given_s), default_s, given_s), departure_s - arrival_s)

    first, second = overlapping_pairs(timetable.point[calls], arrival_s[calls], departure_s[calls])
    first, second = calls[first], calls[second]
    nested = (arrival_s[first] < arrival_s[second]) & (departure_s[second] < departure_s[first])
    same_way = (arc_in[first] == arc_in[second]) & (arc_out[first] == arc_out[second])
    overtakes = nested & same_way & comes_alone[first] & goes_alone[first]

    def waits_for(waiting: Ints, coming: Ints) -> Flags:
        opposed = goes_alone[waiting] & comes_alone[coming] & (arc_out[waiting] ^ 1 == arc_in[coming])
        return np.asarray(opposed & network.single_track[arc_out[waiting] // 2])

    crosses = waits_for(first, second) | waits_for(second, first)
    crosses &= (arc_in[first] != arc_in[second]) & (arc_out[first] != arc_out[second])

    needed = np.zeros(len(network.point_ids), dtype=np.int64)
    others = np.bincount(second[departure_s[first] > arrival_s[second]], minlength=len(every_call))
    np.maximum.at(needed, timetable.point, others + 1)
    assumed_tracks = np.maximum(network.widest_link + 1, needed)

    return Stays(
        calls=calls,
        arrived_as=arrived_as,
        leaves_as=leaves_as,
        planned_s=departure_s - arrival_s,
        least_s=least_s.astype(np.int64),
        turns=forms_next | ((arc_in != NONE) & (arc_in ^ 1 == arc_out)),
        turn_assumed=leaves_as != given,
        overtaken=np.isin(every_call, first[overtakes]),
        crossed=np.isin(every_call, [first[crosses], second[crosses]]),
        outlasts=np.isin(every_call, first[nested]),
        tracks=np.where(network.given_tracks > 0, network.given_tracks, assumed_tracks),
        crossing_pairs=(first[crosses], second[crosses]),
    )


def _add_given_turns(study: Study, timetable: Timetable, leaves_as: Ints) -> None:
    named = study.timetable[study.timetable["next_train"] != ""]
    if named.empty:
        return
    number = {train_id: train for train, train_id in enumerate(timetable.train_ids)}
    arriving = timetable.last_call[[number[train_id] for train_id in named["train"].tolist()]]
    leaves_as[arriving] = timetable.first_call[
        [number[train_id] for train_id in named["next_train"].tolist()]
    ]


def _add_turns_at_halts(network: Network, timetable: Timetable, leaves_as: Ints) -> None:
    """A halt has no siding, so a train that ends there is taken to be the next one that starts back."""
    ends = timetable.last_call[leaves_as[timetable.last_call] == timetable.last_call]
    starts = np.setdiff1d(timetable.first_call[:-1], leaves_as[timetable.last_call])
    at_halt = (network.kind[timetable.point] == Kind.HALT) & timetable.stop
    moves = [(timetable.arrival_s[call], False, call) for call in ends[at_halt[ends]]]
    moves += [(timetable.departure_s[call], True, call) for call in starts[at_halt[starts]]]

    waiting: dict[int, list[int]] = defaultdict(list)
    for time_s, leaves, call in sorted(moves):
        if not leaves:
            waiting[timetable.arc_in[call] ^ 1].append(call)
            continue
        queue = waiting[timetable.arc[call]]
        queue[:] = [
            end
            for end in queue
            if time_s - timetable.arrival_s[end] <= LONGEST_ASSUMED_TURN_S
            and timetable.train[end] != timetable.train[call]
        ]
        if queue:
            leaves_as[queue.pop(0)] = call
