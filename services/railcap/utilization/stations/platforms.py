"""The trains on a point's tracks."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.model import Railway
from railcap_contracts.clock import DAY_S


@dataclass(frozen=True, eq=False)
class Stands:
    """A stay on a track. One that changes tracks is on each of them only as it arrives or leaves."""

    call: Ints
    leaves_as: Ints
    track: Ints
    """Its place in the route choice's `track_names`; 0 if it is not known."""
    set_s: Ints
    arrival_s: Ints
    departure_s: Ints
    freed_s: Ints
    """The departure, or later if a route through is held for longer."""
    assumed: Flags


def stands_at(railway: Railway, point: int, calls: Ints) -> Stands:
    """`calls` begin the point's stays."""
    timetable, choice = railway.timetable, railway.interlocking.choice
    leaves_as = railway.stays.leaves_as[calls]
    arrival_s, departure_s = timetable.arrival_s[calls], timetable.departure_s[leaves_as]
    lead_s, through_s = np.zeros((2, len(calls)), dtype=np.int64)
    if table := railway.interlocking.tables.get(point):
        leads_s = np.array([*(0 if route.through else route.occupation_s for route in table.routes), 0])
        lead_s = leads_s[choice.route_in[calls]] * ~timetable.coupled[calls - 1]
        throughs_s = np.array([*(route.occupation_s if route.through else 0 for route in table.routes), 0])
        through_s = throughs_s[choice.route_in[calls]]

    moved = choice.track_in[calls] != choice.track_out[calls]
    arriving = (calls, np.where(moved, calls, leaves_as), choice.track_in[calls], arrival_s - lead_s)
    leaving = (leaves_as, leaves_as, choice.track_out[calls], *[departure_s] * 3)
    call, last, track, set_s, comes_s, goes_s = np.hstack(
        [
            np.array([*arriving, arrival_s, np.where(moved, arrival_s, departure_s)]),
            np.array(leaving)[:, moved],
        ]
    )
    stay = railway.stays.arrived_as[call]
    freed_s = np.maximum(goes_s, comes_s + np.append(through_s, np.zeros(moved.sum(), dtype=np.int64)))
    assumed = choice.assumed[stay] & ~choice.track_given[stay]
    return Stands(call, last, track, set_s, comes_s, goes_s, freed_s, assumed)


def movement_times_s(railway: Railway, calls: Ints) -> Ints:
    """Of each arrival and departure. Coupled portions are one train."""
    timetable, leaves_as = railway.timetable, railway.stays.leaves_as[calls]
    comes = (timetable.arc_in[calls] != NONE) & ~timetable.coupled[calls - 1]
    goes = (timetable.arc[leaves_as] != NONE) & ~timetable.coupled[leaves_as]
    return np.append(timetable.arrival_s[calls[comes]], timetable.departure_s[leaves_as[goes]])


def touching(begin_s: Ints, end_s: Ints, start_s: int, window_s: int) -> tuple[Ints, Ints]:
    """Each span that reaches into the window, with the whole days that move it there."""
    if not len(begin_s):
        return begin_s, begin_s
    first, last = (start_s - end_s.max()) // DAY_S, (start_s + window_s - begin_s.min()) // DAY_S
    days_s = DAY_S * np.arange(first, last + 1)[:, None]
    ends_inside = (end_s + days_s > start_s) | (begin_s + days_s >= start_s)
    day, span = np.nonzero(ends_inside & (begin_s + days_s < start_s + window_s))
    return span, days_s[day, 0]


def covered_s(begin_s: Ints, end_s: Ints, starts_s: Ints, window_s: int) -> Ints:
    """For each window: the sum of the parts of the spans that lie in it."""
    span, days_s = touching(begin_s, end_s, int(starts_s.min()), int(np.ptp(starts_s)) + window_s)

    def passed_s(times_s: Ints) -> Ints:
        """The time since each of them, summed: at the window's end, less at its start."""
        times_s, edges_s = np.sort(times_s[span] + days_s), np.array([starts_s, starts_s + window_s])
        count = np.searchsorted(times_s, edges_s)
        at_start, at_end = count * edges_s - np.append(0, np.cumsum(times_s))[count]
        return np.asarray(at_end - at_start)

    return passed_s(begin_s) - passed_s(end_s)


def most_at_once(arrival_s: Ints, departure_s: Ints, start_s: int, window_s: int) -> int:
    """A train is there in the second that it arrives, even if it only passes."""
    span, days_s = touching(arrival_s, departure_s, start_s, window_s)
    comes_s = np.sort(arrival_s[span] + days_s)
    gone_s = np.sort(np.maximum(departure_s, arrival_s + 1)[span] + days_s)
    return int((np.arange(1, len(span) + 1) - np.searchsorted(gone_s, comes_s, side="right")).max(initial=0))
