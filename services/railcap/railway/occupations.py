"""Occupations: a train holds a resource from one time to another.

Compression, conflict detection and path search all read this one table, so they agree on what a conflict is.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from railcap.railway.arrays import NONE, Ints, opens_run, ranges
from railcap.railway.blocking import Stairs, Steps, build_stairs, lay_out_steps
from railcap.railway.junctions import flat_crossings
from railcap.railway.lanes import assign_lanes, has_shared_lane, lane_counts
from railcap.railway.moves import Interlocking
from railcap.railway.network import Kind, Network, Signalling
from railcap.railway.resources import Resources, Use
from railcap.railway.stays import Stays
from railcap.railway.switch_areas import switch_areas
from railcap.railway.timetable import Timetable
from railcap_contracts.study import StudySettings


@dataclass(frozen=True, eq=False)
class Occupations:
    resource: Ints
    call: Ints
    """The call that the train leaves from, for a link, or that its stay begins with, for a point.

    A route out has the call that it leaves from, and shunting that of the nearest train at its point.
    """
    begin_s: Ints
    end_s: Ints
    full_end_s: Ints
    """Later than `end_s` where the next train is the same vehicles, to which no margin is kept."""
    begin_event: Ints
    end_event: Ints
    """The events that the two times move with."""
    order_s: Ints
    """Sets the order on the resource. On a link it is the time of entry: trains leave as they entered."""
    tie: Ints
    """Settles the order of equal times."""
    side: Ints
    """Trains of one side may hold the resource together. NONE where no two may."""
    move: Ints
    """The move, where a route is held; else NONE."""
    shunt: Ints
    """The place in the study's shunting table, or NONE for a train's occupation."""

    # Per call: the first and last step of the run that leaves it, or NONE
    entry: Ints
    exit: Ints


class _Tables:
    """Collects resources and occupations, a batch at a time."""

    def __init__(self) -> None:
        self.resources: dict[str, list[NDArray[Any]]] = defaultdict(list)
        self.occupations: dict[str, list[NDArray[Any]]] = defaultdict(list)
        self.count = 0

    def add_resources(self, **columns: ArrayLike) -> int:
        """Returns the number of the first."""
        defaults = {"capacity": 1, "point": NONE, "arc": NONE, "from_m": 0.0, "to_m": 0.0}
        name = np.array(columns.get("name", ""), dtype=object)
        added = self._add(self.resources, defaults | columns | {"name": name})
        self.count += added
        return self.count - added

    def hold(self, **columns: ArrayLike) -> None:
        defaults = {"side": NONE, "order_s": columns["begin_s"], "end_event": columns["begin_event"]}
        self._add(self.occupations, defaults | {"move": NONE, "shunt": NONE} | columns)

    @staticmethod
    def _add(table: dict[str, list[NDArray[Any]]], columns: dict[str, Any]) -> int:
        for name, values in zip(columns, np.broadcast_arrays(*columns.values()), strict=True):
            table[name].append(values)
        return len(table[name][-1])


def build_occupations(
    network: Network, timetable: Timetable, stays: Stays, interlocking: Interlocking, settings: StudySettings
) -> tuple[Resources, Occupations]:
    steps = lay_out_steps(network, settings.blocking)
    stairs = build_stairs(network, timetable, stays, steps, settings.blocking)
    lane = assign_lanes(network, timetable, stairs)

    tables = _Tables()
    _add_steps(tables, network, timetable, steps, stairs, lane)
    _add_shared_tracks(tables, network, timetable, stairs, lane)
    _add_platforms(tables, network, timetable, stays, lane)
    _add_switch_areas(tables, network, timetable, interlocking, settings)
    _add_routes(tables, stays, interlocking)
    _add_stands(tables, timetable, stays, interlocking)

    entry, exit_ = np.full((2, len(lane)), NONE)
    entry[timetable.runs], exit_[timetable.runs] = stairs.ends(timetable.runs)
    resources = Resources(**{name: np.concatenate(parts) for name, parts in tables.resources.items()})
    columns = {name: np.concatenate(parts) for name, parts in tables.occupations.items()}
    occupations = Occupations(**columns, full_end_s=columns["end_s"].copy(), entry=entry, exit=exit_)
    _excuse_own_vehicles(resources, occupations, timetable, stays)
    return resources, occupations


def _run_tie(timetable: Timetable) -> Ints:
    """Of two trains that enter a link together, the first is the first to arrive, and then to go on."""
    arrival_s, onward_s = np.roll(timetable.arrival_s, -1), np.roll(timetable.departure_s, -1)
    return ((arrival_s - timetable.departure_s) << 24) + onward_s - arrival_s


def _add_steps(
    tables: _Tables, network: Network, timetable: Timetable, steps: Steps, stairs: Stairs, lane: Ints
) -> None:
    step_arc = np.repeat(np.arange(len(network.arc_from)), np.diff(steps.first))
    lanes = lane_counts(network)[step_arc]
    _, step = ranges(lanes, lanes)
    use = np.where(steps.from_m == 0, Use.ENTRY, Use.EXIT)
    use[network.signalling[step_arc] != Signalling.HEADWAY] = Use.BLOCK
    first = tables.add_resources(
        use=use[step], arc=step_arc[step], from_m=steps.from_m[step], to_m=steps.to_m[step]
    )
    tables.hold(
        resource=first + (np.cumsum(lanes) - lanes)[stairs.step] + lane[stairs.call],
        call=stairs.call,
        begin_s=stairs.begin_s,
        end_s=stairs.end_s,
        begin_event=2 * stairs.call + 1,
        end_event=stairs.end_event,
        order_s=timetable.departure_s[stairs.call],
        tie=_run_tie(timetable)[stairs.call],
    )


def _add_shared_tracks(
    tables: _Tables, network: Network, timetable: Timetable, stairs: Stairs, lane: Ints
) -> None:
    """With signals, a direction holds the track from its first blocking time to its last."""
    arc = timetable.arc[timetable.runs]
    shared = has_shared_lane(network)[arc] & (lane[timetable.runs] == lane_counts(network)[arc] - 1)
    runs, arc = timetable.runs[shared], arc[shared]
    links, track = np.unique(arc // 2, return_inverse=True)
    first = tables.add_resources(use=Use.TRACK, arc=2 * links, to_m=network.length_km[links] * 1000)
    entry, exit_ = stairs.ends(runs)
    signalled, cleared_s = (
        network.signalled[arc // 2],
        timetable.arrival_s[runs + 1] + network.track_margin_s[arc // 2],
    )
    blocked = signalled & (stairs.end_s[exit_] > cleared_s)
    tables.hold(
        resource=first + track,
        call=runs,
        begin_s=np.where(signalled, stairs.begin_s[entry], timetable.departure_s[runs]),
        end_s=np.where(blocked, stairs.end_s[exit_], cleared_s),
        begin_event=2 * runs + 1,
        end_event=np.where(blocked, stairs.end_event[exit_], 2 * (runs + 1)),
        order_s=timetable.departure_s[runs],
        tie=_run_tie(timetable)[runs],
        side=arc % 2,
    )


def _add_platforms(tables: _Tables, network: Network, timetable: Timetable, stays: Stays, lane: Ints) -> None:
    """A station's tracks are one pool, as are those of a line end. Elsewhere a train stands on its lane."""
    calls = stays.calls
    point, leaves = timetable.point[calls], stays.leaves_as[calls]
    is_station = network.kind == Kind.STATION
    one_track = network.runs_through & (network.widest_link == 1)
    one_track[network.arc_from[np.repeat(network.one_way, 2)]] = False
    pooled = is_station | (network.link_count == 1) | one_track

    previous_arc = np.arange(len(network.arc_from)) ^ 1
    previous_arc[network.next_arc[network.next_arc != NONE]] = np.flatnonzero(network.next_arc != NONE)
    starts = timetable.arc_in[calls] == NONE
    arc = np.where(starts, previous_arc[timetable.arc[calls]], timetable.arc_in[calls])
    own_lane = arc * network.tracks.max() + np.where(starts, lane[calls], lane[calls - 1])
    _, sample, platform = np.unique(
        np.where(pooled[point], -1 - point, own_lane), return_index=True, return_inverse=True
    )

    capacity = np.where(is_station, stays.tracks, np.where(pooled, network.widest_link, 1))
    first = tables.add_resources(use=Use.PLATFORM, point=point[sample], capacity=capacity[point[sample]])
    running_s = np.where(starts, 0, timetable.arrival_s[calls] - timetable.departure_s[calls - 1])
    tables.hold(
        resource=first + platform,
        call=calls,
        begin_s=timetable.arrival_s[calls],
        end_s=timetable.departure_s[leaves],
        begin_event=2 * calls,
        end_event=2 * leaves + 1,
        tie=(stays.planned_s[calls] << 24) - running_s,
    )


def _add_switch_areas(
    tables: _Tables,
    network: Network,
    timetable: Timetable,
    interlocking: Interlocking,
    settings: StudySettings,
) -> None:
    def hold(resource: ArrayLike, events: Ints, side: ArrayLike) -> None:
        calls, begin_s = events // 2, timetable.event_s[events]
        end_s = begin_s + network.point_clearing_s[timetable.point[calls]]
        tables.hold(
            resource=resource, call=calls, begin_s=begin_s, end_s=end_s, begin_event=events, tie=0, side=side
        )

    keep_right = settings.running_side == "right"
    for point, events in flat_crossings(network, timetable, keep_right, interlocking.tables):
        hold(tables.add_resources(use=Use.CROSSING, point=[point]), events, NONE)

    arrivals = timetable.runs + 1
    arrivals = arrivals[~network.parallel_entry[timetable.point[arrivals]]]
    points, approach = np.unique(timetable.point[arrivals], return_inverse=True)
    hold(
        tables.add_resources(use=Use.APPROACH, point=points) + approach,
        2 * arrivals,
        timetable.arc_in[arrivals],
    )


def _add_routes(tables: _Tables, stays: Stays, interlocking: Interlocking) -> None:
    moves = interlocking.moves
    for point in interlocking.tables:
        for name, own, held_s, side in switch_areas(interlocking, point):
            event = moves.event[own]
            until_departure = held_s == moves.standing_s[own]
            tables.hold(
                resource=tables.add_resources(use=Use.CROSSING, point=[point], name=name),
                call=event // 2,
                begin_s=moves.begin_s[own],
                end_s=moves.begin_s[own] + held_s,
                begin_event=event,
                end_event=np.where(until_departure, 2 * stays.leaves_as[event // 2] + 1, event),
                tie=0,
                side=side,
                move=own,
                shunt=moves.shunt[own],
            )


def _add_stands(tables: _Tables, timetable: Timetable, stays: Stays, interlocking: Interlocking) -> None:
    """Portions that are joined or split share their track, so they are left out."""
    choice, calls = interlocking.choice, stays.calls
    calls = calls[choice.track_given[calls] & (choice.track_in[calls] == choice.track_out[calls])]
    calls = calls[~timetable.coupled[calls - 1] & ~timetable.coupled[stays.leaves_as[calls]]]
    names = np.array([f"track {name}" for name in choice.track_names], dtype=object)
    stands, stand = np.unique(
        timetable.point[calls] * len(names) + choice.track_in[calls], return_inverse=True
    )
    first = tables.add_resources(use=Use.STAND, point=stands // len(names), name=names[stands % len(names)])
    tables.hold(
        resource=first + stand,
        call=calls,
        begin_s=timetable.arrival_s[calls],
        end_s=timetable.departure_s[stays.leaves_as[calls]],
        begin_event=2 * calls,
        end_event=2 * stays.leaves_as[calls] + 1,
        tie=stays.planned_s[calls],
    )


def _excuse_own_vehicles(
    resources: Resources, occupations: Occupations, timetable: Timetable, stays: Stays
) -> None:
    """A train keeps no margin to itself, nor to the train that it forms."""
    order = np.lexsort((occupations.tie, occupations.order_s, occupations.resource))
    follows = ~opens_run(occupations.resource[order])[1:]
    before, after = order[:-1][follows], order[1:][follows]
    train, next_train = (
        timetable.train[occupations.call],
        timetable.train[stays.leaves_as[timetable.last_call]],
    )
    own = (train[before] == train[after]) | (next_train[train[before]] == train[after])
    use = resources.use[occupations.resource[before]]
    own &= (use != Use.PLATFORM) & (use != Use.STAND)
    own &= (occupations.shunt[before] == NONE) & (occupations.shunt[after] == NONE)
    before, after = before[own], after[own]

    # A track must be free for the way back even when the turn-round is cut to its minimum.
    stay = occupations.end_event[before] // 2
    turning = (use[own] == Use.TRACK) & (occupations.end_event[before] % 2 == 0) & stays.turns[stay]
    needed_s = occupations.begin_s[after] - turning * (stays.planned_s - stays.least_s)[stay]
    end_s = occupations.end_s
    end_s[before] = np.minimum(end_s[before], np.maximum(needed_s, occupations.begin_s[before]))
