"""Send the planned journeys through a realized day, by one of the models of Landex 8.2."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from railcap.passengers.models.causes import blame
from railcap.passengers.models.informed import from_platform
from railcap.passengers.models.keeping import keep_route
from railcap.passengers.models.pieces import Trips
from railcap.passengers.models.planning import Assignment
from railcap.passengers.models.reacting import react
from railcap.passengers.models.records import ARRIVED, AS_PLANNED, FULL, MOST_LEGS, STRANDED, TRIP, Sheet
from railcap.passengers.routing.realized import Realized, expected_day
from railcap.passengers.routing.router import Records, Router, lay_out, prices_of
from railcap.passengers.routing.search import search
from railcap.railway.arrays import NONE, Floats, Ints
from railcap.railway.kernels import kernel
from railcap_contracts.passengers import THRESHOLD_S

MODELS = ("1", "1.5", "2", "3")
_FORESEEING, _INFORMED_AT_STATION, _EXPECTING, _REACTING = range(len(MODELS))


class _Batch(NamedTuple):
    plans: Records
    legs: Records
    routes: Records
    """The legs, on the calls of the day."""
    aiming: Floats
    """Per plan: the share who come just in time for it."""
    call_of: Ints
    model: int
    threshold_s: int


def travel(
    assignment: Assignment,
    realized: Realized,
    model: str = "3",
    threshold_s: int = THRESHOLD_S,
    expected: Realized | None = None,
    progress: Callable[[float], None] | None = None,
) -> Iterator[Trips]:
    """The trips of each batch of plans. Model 2 plans for the `expected` day: by default, this one."""
    for each in (realized, expected or realized):
        if not np.array_equal(each.planned.event_s, assignment.timetable.event_s):
            raise ValueError("The day belongs to another timetable than the assignment.")
    number = MODELS.index(model)
    day, scan = lay_out(realized)
    # Model 2 chooses on the expected day, and the others on the day itself.
    known, scan = lay_out(expected_day([expected or realized])) if number == _EXPECTING else (day, scan)
    prices = [prices_of(weights) for weights in assignment.weights]
    aiming = assignment.aiming if number == _REACTING else None
    sheet = Sheet(TRIP, 3 * max(map(len, assignment.batches), default=0))
    for done, plans in enumerate(assignment.batches, 1):
        legs = plans.leg_records
        routes = realized.call_of[legs.view(np.int32)].astype(np.int32).view(legs.dtype)
        share = aiming.share(plans.records["headway_s"]) if aiming else np.zeros(len(plans))
        batch = _Batch(plans.records, legs, routes, share, realized.call_of, number, int(threshold_s))
        first = 0
        for group, destination, end in plans.searches:
            known = known._replace(prices=prices[group])
            day = day._replace(prices=prices[group])
            search(known, scan, destination)
            day.stations["to_go_s"] = known.stations["to_go_s"]
            sheet.fill(_travel, day, known, batch, destination, first, end)
            first = end
        yield Trips(realized.timetable, *sheet.take(), plans, realized)
        if progress:
            progress(done / len(assignment.batches))


@kernel
def _travel(
    day: Router,
    known: Router,
    batch: _Batch,
    destination: int,
    first: int,
    end: int,
    trips: Records,
    count: int,
    legs: Records,
    leg_count: int,
) -> tuple[int, int]:
    """Each plan is cut further wherever those who come later fare differently."""
    for number in range(first, end):
        plan = batch.plans[number]
        route, origin = batch.routes[plan.first_leg : plan.end_leg], plan.origin
        from_s, span_s = plan.from_s, plan.until_s - plan.from_s
        aiming = batch.aiming[number] if plan.status == ARRIVED else 0.0
        aims = aiming > 0
        while True:
            if count == len(trips) or leg_count + MOST_LEGS > len(legs):
                return FULL, FULL
            trip = trips[count]
            count += 1
            trip.plan, trip.status, trip.reason = number, plan.status, AS_PLANNED
            trip.first_leg = trip.end_leg = leg_count
            trip.arrival_s = trip.replanned_s = np.nan
            trip.replanned_at = trip.blamed_train = trip.missed_from = trip.missed_to = NONE
            until_s = plan.until_s
            if plan.status != ARRIVED:
                trip.arrival_s = plan.arrival_s
            elif batch.model == _REACTING:
                leave_s = float(plan.departure_s)
                start_s, end_s = (leave_s, leave_s) if aims else (from_s, until_s)
                end_s = react(day, route, origin, destination, start_s, end_s, batch.threshold_s, trip, legs)
                until_s = until_s if aims else end_s
            elif batch.model == _INFORMED_AT_STATION:
                own = day.calls[route[0].board]
                due_s = float(own.due_departure_s)
                from_platform(day, own.station, due_s, due_s, 0, trip, legs)
            else:
                until_s = from_platform(known, origin, from_s, until_s, 0, trip, legs)
                if batch.model == _EXPECTING:
                    # With no journey to expect, they try the planned one.
                    if np.isnan(trip.arrival_s):
                        for leg in range(plan.first_leg, plan.end_leg):
                            legs[trip.end_leg] = batch.legs[leg]
                            trip.end_leg += 1
                    if trip.end_leg > trip.first_leg:
                        until_s = keep_route(
                            day, known.calls, batch.call_of, origin, from_s, until_s, trip, legs
                        )
            if plan.status == ARRIVED and not trip.arrival_s <= plan.arrival_s:
                trip.status = STRANDED if np.isnan(trip.arrival_s) else ARRIVED
                blame(day, route, trip, legs)

            share = aiming if aims else (1 - aiming) * ((until_s - from_s) / span_s if span_s else 1.0)
            trip.from_s, trip.until_s, trip.passengers = from_s, until_s, plan.passengers * share
            leg_count = trip.end_leg
            if aims and aiming < 1:
                aims = False
            elif until_s < plan.until_s:
                from_s = until_s
            else:
                break
    return count, leg_count
