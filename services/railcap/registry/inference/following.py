"""The order of trains that go the same way, and where it changes."""

import numpy as np

from railcap.railway.arrays import Flags, Ints
from railcap.registry.inference.gaps import KNOWN_STATION_S, NEARBY_S, SHORTFALL_WEIGHT, Gaps
from railcap.registry.inference.leeway import Leeway
from railcap.registry.inference.overtakings import WAIT_S, Overtaking, find_shared_stretches


def following_gaps(leeway: Leeway, is_station: Flags) -> Ints:
    """Rows of two trains' events at one end of a link, the second following on the same track, and the link.

    Each point where a train is overtaken is marked as a station.
    """
    timetable = leeway.timetable
    lanes = leeway.lanes[timetable.arc // 2]
    gaps = _where_order_changes(leeway, lanes, is_station)
    rows = [gaps.as_array()]
    for end in (1, 2):
        time_s = timetable.event_s[2 * timetable.runs + end]
        runs = timetable.runs[np.lexsort((time_s, timetable.arc[timetable.runs]))]
        # The next train on the same track; and the one after, in case the next is settled otherwise.
        for further in (0, 1):
            place = np.arange(len(runs)) + lanes[runs] + further
            one, other = runs[place < len(runs)], runs[place[place < len(runs)]]
            follows = timetable.arc[one] == timetable.arc[other]
            follows &= timetable.train[one] != timetable.train[other]
            follows &= timetable.event_s[2 * other + end] - timetable.event_s[2 * one + end] < NEARBY_S
            one, other = one[follows], other[follows]
            kept = gaps.unsettled(one, other) | (lanes[one] > 1)
            rows.append(np.column_stack([2 * one + end, 2 * other + end, timetable.arc[one] // 2])[kept])
    return np.vstack(rows)


def _where_order_changes(leeway: Leeway, lanes: Ints, is_station: Flags) -> Gaps:
    gaps = Gaps()
    for stretch in find_shared_stretches(leeway):
        if (lanes[stretch.events.start // 2 : stretch.events.stop // 2] > 1).all():
            continue
        # The order turns after each of these events of the train that enters first.
        turns = [
            _last_event_ahead(leeway, overtaking, lanes, is_station)
            + (0 if overtaking.offset == stretch.offset else overtaking.offset)
            for overtaking in stretch.overtakings
        ]
        for event in stretch.events:
            call, other = (event - 1) // 2, event + stretch.offset
            gaps.settled.add((call, call + stretch.offset // 2))
            if lanes[call] == 1:
                first, second = (other, event) if sum(turn < event for turn in turns) % 2 else (event, other)
                gaps.rows.append((first, second, leeway.timetable.arc[call] // 2))
    return gaps


def _last_event_ahead(leeway: Leeway, overtaking: Overtaking, lanes: Ints, is_station: Flags) -> int:
    """Choose where the slow train is overtaken: on a further track if there is one, else at a point."""
    departures = range(overtaking.ahead | 1, overtaking.behind, 2)
    wide = [event for event in departures if lanes[event // 2] > 1]
    if wide or not overtaking.calls:
        return min(wide or departures, key=lambda event: abs(event - overtaking.swap))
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
        return int(SHORTFALL_WEIGHT * min(room_s, WAIT_S) - moved_s + known_s)

    chosen = max(overtaking.calls, key=fitness_s)
    is_station[timetable.point[chosen]] = True
    return 2 * chosen
