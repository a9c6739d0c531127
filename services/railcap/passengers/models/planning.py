"""Assign demand to its best journeys in the planned timetable, cutting each cell at their departures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from railcap.passengers.models.cells import Aiming, Cells
from railcap.passengers.models.pieces import Loads, Plans
from railcap.passengers.models.records import (
    ARRIVED,
    FULL,
    MOST_LEGS,
    ON_FOOT,
    PLAN,
    TOO_LATE,
    UNREACHABLE,
    Sheet,
)
from railcap.passengers.routing.realized import realized_from_times
from railcap.passengers.routing.router import Records, Router, Weights, lay_out, prices_of
from railcap.passengers.routing.search import WALK_THERE, first_train, follow, search, set_out, walk_between
from railcap.passengers.routing.timetable import LATEST_S, NEVER, PassengerTimetable
from railcap.railway.arrays import NONE, Floats, Ints, opens_run
from railcap.railway.kernels import inner_kernel, kernel
from railcap_contracts.faults import InputError

BATCH = 25_000
"""A batch is closed after the destination that brings it to so many pieces."""
_EARLIEST_ARRIVAL = (Weights(),)


@dataclass(frozen=True, eq=False)
class Assignment:
    """It serves for any number of realized days, also at once."""

    timetable: PassengerTimetable
    cells: Cells
    weights: tuple[Weights, ...]
    aiming: Aiming | None
    batches: tuple[Plans, ...]

    @property
    def planned_time_s(self) -> float:
        """The sum over those who have a journey, from when they are ready."""
        return float(sum(np.nansum(plans.passengers * plans.planned_time_s) for plans in self.batches))

    def loads(self) -> Loads:
        return sum((plans.loads() for plans in self.batches), Loads.none(self.timetable))


def assign(
    timetable: PassengerTimetable,
    cells: Cells,
    weights: Sequence[Weights] = _EARLIEST_ARRIVAL,
    aiming: Aiming | None = None,
    progress: Callable[[float], None] | None = None,
) -> Assignment:
    origin, destination, from_s, until_s = (
        np.array(each, dtype=np.int64)
        for each in (cells.origin, cells.destination, cells.from_s, cells.until_s)
    )
    group = np.broadcast_to(cells.group, origin.shape)
    _check(len(timetable.station_ids), origin, destination, from_s, until_s)
    columns = (origin, from_s, until_s, np.array(cells.passengers, dtype=float))
    # Cells of one time use the same trains, which then stay in the processor's cache.
    order = np.lexsort((origin, from_s, destination, group))
    bounds = [*np.flatnonzero(opens_run(group[order], destination[order])).tolist(), len(order)]

    router, scan = lay_out(realized_from_times(timetable))
    prices = [prices_of(each) for each in weights]
    longest_s = aiming.high_headway_s if aiming else 0
    sheet, batches, searches = Sheet(PLAN, min(8 * len(order), 2 * BATCH)), [], []
    for first, end in pairwise(bounds):
        whose, where = int(group[order[first]]), int(destination[order[first]])
        router = router._replace(prices=prices[whose])
        search(router, scan, where)
        sheet.fill(_plan, router, where, order[first:end], columns, longest_s)
        searches.append((whose, where, sheet.count))
        if sheet.count >= BATCH or end == len(order):
            batches.append(Plans(timetable, *sheet.take(), tuple(searches)))
            searches.clear()
            if progress:
                progress(end / len(order))
    return Assignment(timetable, cells, tuple(weights), aiming, tuple(batches))


def _check(stations: int, origin: Ints, destination: Ints, from_s: Ints, until_s: Ints) -> None:
    """Kernels do not check their indexes."""
    if any(((ends < 0) | (ends >= stations)).any() for ends in (origin, destination)):
        raise InputError("Demand names a station that the timetable does not have.")
    if ((from_s > until_s) | (from_s < -LATEST_S) | (until_s > LATEST_S)).any():
        raise InputError("Demand must have times within the service day, and not end before it starts.")


@inner_kernel
def _headway_s(router: Router, origin: int, leave_s: int, longest_s: int) -> int:
    """Since the best journey before the one that leaves now, but at most `longest_s`."""
    before_s = leave_s - longest_s
    while before_s < leave_s:
        other_s = first_train(router, origin, before_s + 1, before_s + 1)[2]
        if other_s >= leave_s:
            break
        before_s = other_s
    return leave_s - before_s


@kernel
def _plan(
    router: Router,
    destination: int,
    cells: Ints,
    columns: tuple[Ints, Ints, Ints, Floats],
    longest_s: int,
    plans: Records,
    count: int,
    legs: Records,
    leg_count: int,
) -> tuple[int, int]:
    origins, starts_s, ends_s, passengers = columns
    for cell in cells:
        origin, from_s, end_s = origins[cell], float(starts_s[cell]), float(ends_s[cell])
        span_s = end_s - from_s
        while True:
            if count == len(plans) or leg_count + MOST_LEGS > len(legs):
                return FULL, FULL
            plan = plans[count]
            count += 1
            board, until_s = set_out(router, origin, from_s, end_s, 0)
            if origin == destination:
                board, until_s = WALK_THERE, end_s
            plan.cell, plan.origin, plan.from_s, plan.until_s = cell, origin, from_s, until_s
            plan.passengers = passengers[cell] * ((until_s - from_s) / span_s if span_s else 1.0)
            plan.first_leg, plan.departure_s, plan.headway_s, plan.reason = leg_count, 0, 0, 0
            plan.riding_s, plan.last_train = 0, NONE
            if board == WALK_THERE:
                plan.status = ON_FOOT
                plan.arrival_s = (from_s + until_s) / 2 + router.stations[origin].to_go_s
            elif board == NONE:
                plan.status = (
                    UNREACHABLE if first_train(router, origin, -NEVER, -NEVER)[1] == NONE else TOO_LATE
                )
                plan.arrival_s = np.nan
            else:
                first = router.calls[board]
                leave_s = first.departure_s - walk_between(
                    router.stations, router.walks, origin, first.station
                )
                leg_count, plan.arrival_s = follow(router, board, legs, leg_count)
                plan.status, plan.departure_s = ARRIVED, leave_s
                for leg in range(plan.first_leg, leg_count):
                    start, end = router.calls[legs[leg].board], router.calls[legs[leg].alight]
                    plan.riding_s += end.arrival_s - start.departure_s
                    plan.last_train = end.train
                plan.headway_s = _headway_s(router, origin, leave_s, longest_s)
            plan.end_leg = leg_count
            if until_s >= end_s:
                break
            from_s = until_s
    return count, leg_count
