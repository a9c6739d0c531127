"""Which track each train takes, where it has a choice (Landex 3.8).

A lane is a track seen in one direction. A two-way link gives each direction half of its tracks; an odd one
is the last lane of both. Trains keep their lane past halts. They avoid conflicts first, then repeat the
choice of the same train an hour earlier, so that a repeating timetable stays one, and else even the load.
"""

from bisect import bisect_left, insort
from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints, components, opens_run, overlapping_pairs
from railcap.railway.blocking import Stairs
from railcap.railway.network import Kind, Network
from railcap.railway.timetable import Timetable
from railcap_contracts.clock import HOUR_S


def lane_counts(network: Network) -> Ints:
    """Per arc."""
    return np.repeat(np.where(network.one_way, network.tracks, (network.tracks + 1) // 2), 2)


def has_shared_lane(network: Network) -> Flags:
    """Per arc: its last lane is also the last of the opposite arc."""
    return np.repeat((network.tracks % 2 == 1) & ~network.one_way, 2)


@dataclass
class _Trip:
    """A train's way over a stretch on which it cannot change tracks."""

    arc: int
    begin_s: int
    end_s: int
    """With the link's clearing time."""
    rivals: Counter[int] = field(default_factory=Counter)
    """The trips that it cannot share a lane with, and at how many places."""
    twin: int = 0
    """How many trips with the very same times come before it."""
    spares_middle: bool = False
    """It takes a track that both directions share only if it must."""
    lane: int = NONE

    def slot(self, shift_s: int = 0) -> tuple[int, ...]:
        return self.arc, self.begin_s + shift_s, self.end_s + shift_s, self.twin


def assign_lanes(network: Network, timetable: Timetable, stairs: Stairs) -> Ints:
    """Per call: the lane on which the train leaves."""
    lane = np.zeros(len(timetable.arc), dtype=np.int64)
    lanes = lane_counts(network)
    runs = timetable.runs[lanes[timetable.arc[timetable.runs]] > 1]
    if not len(runs):
        return lane

    stretch = _stretches(network)
    arc = timetable.arc[runs]
    opens = opens_run(stretch[arc], runs - np.arange(len(runs)))
    trip_of = np.full(len(lane), NONE)
    trip_of[runs] = np.cumsum(opens) - 1
    first, last = runs[opens], runs[np.roll(opens, -1)]
    end_s = timetable.arrival_s[last + 1] + network.clearing_s[timetable.arc[last] // 2]
    columns = (timetable.arc[first], timetable.departure_s[first], end_s)
    trips = [_Trip(*values) for values in np.column_stack(columns).tolist()]
    twins: Counter[tuple[int, ...]] = Counter()
    for trip in trips:
        times = trip.slot()
        trip.twin = twins[times]
        twins[times] += 1
    for one, other in trip_of[_rival_runs(timetable, stairs, runs)].tolist():
        trips[one].rivals[other] += 1
        trips[other].rivals[one] += 1

    by_stretch: dict[int, list[int]] = defaultdict(list)
    for index in sorted(range(len(trips)), key=lambda index: (trips[index].begin_s, trips[index].end_s)):
        by_stretch[stretch[trips[index].arc]].append(index)
    shared = has_shared_lane(network)
    while by_stretch:
        there = by_stretch.pop(min(by_stretch, key=lambda key: by_stretch[key][0]))
        start = trips[there[0]].arc
        if shared[start]:
            _share_middle(trips, there, by_stretch.pop(stretch[start ^ 1], []), lanes[start])
        else:
            _colour(trips, there, lanes[start])

    lane[runs] = np.array([trip.lane for trip in trips])[trip_of[runs]]
    return lane


def _stretches(network: Network) -> Ints:
    """Per arc: a number that it shares with the arcs that follow it past halts."""
    following = network.next_arc
    same_line = np.repeat(network.tracks * 2 + network.one_way, 2)
    joined = (
        (following != NONE)
        & (network.kind[network.arc_to] == Kind.HALT)
        & (same_line == same_line[following])
    )
    return components(len(following), np.flatnonzero(joined), following[joined])


def _rival_runs(timetable: Timetable, stairs: Stairs, runs: Ints) -> Ints:
    """Pairs of runs that would conflict on one lane: their stairs overlap, or one overtakes the other."""
    rows = np.flatnonzero(np.isin(stairs.call, runs))
    close = overlapping_pairs(stairs.step[rows], stairs.begin_s[rows], stairs.end_s[rows] - 1)
    departure_s, arrival_s = timetable.departure_s[runs], timetable.arrival_s[runs + 1]
    slow, fast = overlapping_pairs(timetable.arc[runs], departure_s, arrival_s)
    passes = arrival_s[fast] < arrival_s[slow]
    too_close = stairs.call[rows[np.column_stack(close)]]
    return np.vstack([too_close, runs[np.column_stack([slow[passes], fast[passes]])]])


def _share_middle(trips: list[_Trip], there: list[int], back: list[int], lanes: int) -> None:
    """The middle track follows the tide: it goes to the direction that needs it then, or the busier."""
    sides = [[trips[index] for index in side] for side in (there, back)]
    begins_s = [[trip.begin_s for trip in side] for side in sides]
    needs_s = [[trip.begin_s for trip in side if trip.rivals] for side in sides]

    def near(times_s: list[int], time_s: int, reach_s: int) -> int:
        return bisect_left(times_s, time_s + reach_s) - bisect_left(times_s, time_s - reach_s)

    for side, other in ((0, 1), (1, 0)):
        for trip in sides[side]:
            own_need, other_need = (near(needs_s[each], trip.begin_s, HOUR_S) for each in (side, other))
            own, opposing = (near(begins_s[each], trip.begin_s, HOUR_S // 2) for each in (side, other))
            trip.spares_middle = bool(other_need) or not (own_need or own > opposing - (side == 0))
    _colour(trips, there, lanes)
    _colour(trips, back, lanes, opposing=[trip for trip in sides[0] if trip.lane == lanes - 1])


def _colour(trips: list[_Trip], members: list[int], lanes: int, opposing: Sequence[_Trip] = ()) -> None:
    """Give each member a lane. `opposing` are the trains that come the other way on the last lane."""
    entries_s: list[list[int]] = [[] for _ in range(lanes)]
    chosen: dict[tuple[int, ...], int] = {}

    def cost(trip: _Trip, lane: int) -> tuple[int, bool, bool, int, int]:
        conflicts = sum(places for rival, places in trip.rivals.items() if trips[rival].lane == lane)
        if lane == lanes - 1:
            conflicts += sum(other.begin_s < trip.end_s and trip.begin_s < other.end_s for other in opposing)
        before = bisect_left(entries_s[lane], trip.begin_s + 1)
        return (
            conflicts,
            trip.spares_middle and lane == lanes - 1,
            chosen.get(trip.slot(-HOUR_S)) != lane,
            before - bisect_left(entries_s[lane], trip.begin_s - HOUR_S + 1),
            entries_s[lane][before - 1] if before else -HOUR_S,
        )

    for start in members:
        # Rivals are settled together, so that two slow trains do not take both lanes ahead of a fast one.
        queue = deque([start])
        while queue:
            trip = trips[queue.popleft()]
            if trip.lane == NONE:
                trip.lane = min((cost(trip, lane), lane) for lane in range(lanes))[1]
                insort(entries_s[trip.lane], trip.begin_s)
                chosen[trip.slot()] = trip.lane
                queue.extend(sorted(trip.rivals))
