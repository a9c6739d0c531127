"""Where trains cross and overtake, and so in which order they take each track.

The result is a list of gaps: one train's event must come so long after another's.
"""

from dataclasses import dataclass, field

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints, overlapping_pairs
from railcap.registry.inference.leeway import Leeway
from railcap.registry.inference.meets import find_opposing
from railcap.registry.inference.overtakings import Overtaking, Shared

KNOWN_STATION_S = 180
"""A meet moves this much further to reach a point where trains already turn or cross."""
SHORTFALL_WEIGHT = 5
"""A second that a meet lacks counts as this many that it is moved."""
NEARBY_S = 20 * 60
"""Opposing trains further apart on a link than this are not brought together by bending their times."""


@dataclass(frozen=True, eq=False)
class Order:
    is_station: Flags
    """Per point: trains turn, cross or overtake there."""
    following: Ints
    """Rows of two events at one end of a link, of trains on one track in one direction, and the arc."""
    opposing: Ints
    """Rows of a train's arrival from single track and an opposing train's departure onto it."""


@dataclass
class _Gaps:
    rows: list[tuple[int, int]] = field(default_factory=list)
    settled: set[tuple[int, int]] = field(default_factory=set)
    """Pairs of calls whose order on their link the rows give, whatever their spread times say."""

    def unsettled(self, one: Ints, other: Ints, calls: int) -> Flags:
        settled = np.array(list(self.settled), np.int64).reshape(-1, 2)
        keys = settled.min(axis=1) * calls + settled.max(axis=1)
        return ~np.isin(np.minimum(one, other) * calls + np.maximum(one, other), keys)


def find_order(leeway: Leeway, stretches: list[Shared], clearing_s: int) -> Order:
    is_station = _shown_stations(leeway)
    opposing = _opposing_gaps(leeway, is_station, clearing_s)
    return Order(is_station, _following_gaps(leeway, stretches, is_station), opposing)


def _shown_stations(leeway: Leeway) -> Flags:
    """Where trains start, end, reverse, join or part, the line changes, or published times show a meet."""
    network, timetable, arc = leeway.network, leeway.timetable, leeway.own_arc
    arc_in = np.roll(arc, 1)
    is_station = network.link_count > 2
    is_station[timetable.point[((arc == NONE) != (arc_in == NONE)) | (arc ^ 1 == arc_in)]] = True
    is_station[network.arc_from[np.repeat(network.tracks, 2) != network.widest_link[network.arc_from]]] = True

    calls = np.flatnonzero(leeway.published & (network.widest_link[timetable.point] == 1))
    pairs = overlapping_pairs(
        timetable.point[calls], timetable.arrival_s[calls], timetable.departure_s[calls]
    )
    one, other = calls[pairs[0]], calls[pairs[1]]
    is_station[timetable.point[one[arc[one] ^ 1 == arc_in[other]]]] = True
    return is_station


def _opposing_gaps(leeway: Leeway, is_station: Flags, clearing_s: int) -> Ints:
    timetable = leeway.timetable
    pairs = find_opposing(leeway, NEARBY_S, leeway.network.tracks == 1)
    at_start_s, at_end_s = pairs.overlap_s
    # Trains that are both at a point at once meet there, and so do those that overlap on the link.
    dwell_s = timetable.departure_s - timetable.arrival_s
    meet = (at_start_s + dwell_s[pairs.out] + dwell_s[pairs.back + 1] >= 0) & (
        at_end_s + dwell_s[pairs.out + 1] + dwell_s[pairs.back] >= 0
    )
    gaps, crossings = _Gaps(), _Crossings(leeway, is_station, clearing_s)
    # The meets with the least choice go first, and make the stations that the others prefer.
    leeway_s = (pairs.overlap_s - pairs.least_overlap_s).sum(axis=0)
    for n in np.flatnonzero(meet)[np.argsort(leeway_s[meet], kind="stable")].tolist():
        if (out := int(pairs.out[n]), back := int(pairs.back[n])) not in gaps.settled:
            crossings.place(out, back, gaps)

    apart = pairs.where(gaps.unsettled(pairs.out, pairs.back, len(timetable.arc)))
    out_first = apart.overlap_s[1] < apart.overlap_s[0]
    first, second = np.where(out_first, apart.out, apart.back), np.where(out_first, apart.back, apart.out)
    return np.vstack(
        [np.array(gaps.rows, np.int64).reshape(-1, 2), np.column_stack([2 * first + 2, 2 * second + 1])]
    )


class _Crossings:
    def __init__(self, leeway: Leeway, is_station: Flags, clearing_s: int) -> None:
        arc = leeway.own_arc
        self._single_arc = np.where(leeway.network.tracks[arc // 2] == 1, arc, NONE)
        self._leeway, self._is_station, self._clearing_s = leeway, is_station, clearing_s

    def place(self, out: int, back: int, gaps: _Gaps) -> None:
        """Choose the point for a meet on the link that these calls lead onto."""
        # At every point that both pass, the numbers of their calls have the same sum.
        total, first, last = out + back + 1, out, out + 1
        while self._shares(first - 1, total) and self._shortfall_s(first, total) == 0:
            first -= 1
        while self._shares(last, total) and self._shortfall_s(last, total) == 0:
            last += 1
        chosen = min(range(first, last + 1), key=lambda call: self._cost_s(call, total))
        self._is_station[self._leeway.timetable.point[chosen]] = True
        for call in range(first - 1, last + 1):
            if self._shares(call, total):
                other = total - call - 1
                gaps.settled.add((call, other))
                gaps.rows.append(
                    (2 * call + 2, 2 * other + 1) if call < chosen else (2 * other + 2, 2 * call + 1)
                )

    def _shares(self, call: int, total: int) -> bool:
        """The link after this call is single track that the other train runs the other way."""
        return bool(self._single_arc[call] ^ 1 == self._single_arc[total - call - 1])

    def _waits(self, call: int, total: int) -> list[tuple[int, int]]:
        """For a meet at this call: each arrival that a departure must wait for."""
        other = total - call
        sides = ((call - 1, (2 * call, 2 * other + 1)), (call, (2 * other, 2 * call + 1)))
        return [events for before, events in sides if self._shares(before, total)]

    def _shortfall_s(self, call: int, total: int, gap_s: int = 0) -> int:
        earliest_s, latest_s = self._leeway.earliest_s, self._leeway.latest_s
        return max(
            0, *(int(earliest_s[one] + gap_s - latest_s[other]) for one, other in self._waits(call, total))
        )

    def _cost_s(self, call: int, total: int) -> int:
        timetable = self._leeway.timetable
        moved_s = max(
            0,
            *(
                int(timetable.event_s[one] - timetable.event_s[other])
                for one, other in self._waits(call, total)
            ),
        )
        lacks_s = self._shortfall_s(call, total, self._clearing_s)
        return (
            moved_s
            + SHORTFALL_WEIGHT * lacks_s
            + (0 if self._is_station[timetable.point[call]] else KNOWN_STATION_S)
        )


def _following_gaps(leeway: Leeway, stretches: list[Shared], is_station: Flags) -> Ints:
    timetable = leeway.timetable
    lanes = np.maximum(leeway.network.tracks // 2, 1)[timetable.arc // 2]
    gaps = _Gaps()
    for stretch in stretches:
        if (lanes[stretch.events.start // 2 : stretch.events.stop // 2] > 1).all():
            continue
        # The order turns after each of these events of the train that enters first.
        turns = [
            _last_event_ahead(leeway, each, lanes, is_station)
            + (each.offset if each.offset != stretch.offset else 0)
            for each in stretch.overtakings
        ]
        for event in stretch.events:
            call, other = (event - 1) // 2, event + stretch.offset
            gaps.settled.add((call, call + stretch.offset // 2))
            if lanes[call] == 1:
                gaps.rows.append(
                    (other, event) if sum(turn < event for turn in turns) % 2 else (event, other)
                )

    rows = [np.array(gaps.rows, np.int64).reshape(-1, 2)]
    for end in (1, 2):
        runs = timetable.runs[
            np.lexsort((timetable.event_s[2 * timetable.runs + end], timetable.arc[timetable.runs]))
        ]
        # The next train on the same track; and the one after, in case the next is settled otherwise.
        for further in (0, 1):
            place = np.arange(len(runs)) + lanes[runs] + further
            one, other = runs[place < len(runs)], runs[place[place < len(runs)]]
            follows = (timetable.arc[one] == timetable.arc[other]) & (
                timetable.train[one] != timetable.train[other]
            )
            follows &= timetable.event_s[2 * other + end] - timetable.event_s[2 * one + end] < NEARBY_S
            one, other = one[follows], other[follows]
            kept = gaps.unsettled(one, other, len(lanes)) | (lanes[one] > 1)
            rows.append(2 * np.column_stack([one, other])[kept] + end)
    events = np.vstack(rows)
    return np.column_stack([events, timetable.arc[(events[:, 0] - 1) // 2]])


def _last_event_ahead(leeway: Leeway, overtaking: Overtaking, lanes: Ints, is_station: Flags) -> int:
    """Choose where the slow train is overtaken: on a further track if there is one, else at a point."""
    wide = [event for event in range(overtaking.ahead | 1, overtaking.behind, 2) if lanes[event // 2] > 1]
    if wide or not overtaking.calls:
        return min(wide or [overtaking.ahead], key=lambda event: abs(event - overtaking.swap))
    timetable, earliest_s, latest_s = leeway.timetable, leeway.earliest_s, leeway.latest_s

    def fitness_s(call: int) -> int:
        arrival, departure, fast = 2 * call, 2 * call + 1, overtaking.offset
        room_s = min(
            latest_s[arrival + fast] - earliest_s[arrival],
            latest_s[departure] - earliest_s[departure + fast],
            (latest_s[departure] - earliest_s[arrival]) // 2,
        )
        moved_s = abs(timetable.event_s[arrival + fast] - timetable.event_s[arrival])
        known_s = KNOWN_STATION_S if is_station[timetable.point[call]] else 0
        return int(SHORTFALL_WEIGHT * min(room_s, KNOWN_STATION_S) - moved_s + known_s)

    chosen = max(overtaking.calls, key=fitness_s)
    is_station[timetable.point[chosen]] = True
    return 2 * chosen
