"""The router and the models on random networks, against a reference that follows one passenger at a time."""

import math
from collections import Counter
from copy import deepcopy
from functools import cache

import numpy as np
import pytest

from railcap.passengers.models import MODELS, Aiming, Cells, Reason, Status, assign, planning, travel
from railcap.passengers.routing import NEVER, Weights, earliest_arrivals, realized_from_times, service_hours
from tests.passengers.models import reference
from tests.passengers.models.reference import TICK_S
from tests.passengers.models.worlds import START_S, STATIONS, World, check_travelled, routes

SEEDS = range(21)
WEIGHTS = [(1, 1, 1, 0), (2, 1, 1.5, 120), (0.5, 1, 3, 0)]


@cache
def case(seed):
    world = World(seed)
    day = world.disturbed()
    return world, day, world.realized(day), world.queries(30), (0, 30, 90)[seed % 3]


@cache
def usual_day(seed):
    usual = World(seed).delayed()
    return usual, case(seed)[0].realized(usual)


def cells(queries, span_s=0):
    origin, destination, time_s = np.array(queries).T
    return Cells(origin, destination, time_s, time_s + span_s, np.full(len(queries), 7.0))


def weighted(waiting, riding, changing, penalty):
    return Weights(waiting, riding, changing, change_penalty_s=penalty)


def trips_of(world, realized, demand, model, threshold_s=90, **options):
    (trips,) = travel(assign(world.timetable, demand), realized, model, threshold_s, **options)
    return trips


def by_train(trips, queries):
    """For each passenger with a planned train: his piece, query, planned route and arrival."""
    planned, arrival_s = routes(trips.plans), np.nan_to_num(trips.arrival_s, nan=math.inf)
    return [
        (piece, queries[cell], planned[plan], arrival_s[piece])
        for piece, (cell, plan) in enumerate(zip(trips.cell, trips.plan, strict=True))
        if planned[plan]
    ]


def test_the_planned_journey_costs_least_then_changes_least_then_leaves_last():
    rides = Counter()
    for seed in SEEDS:
        world, _, _, queries, _ = case(seed)
        group = np.arange(len(queries)) % len(WEIGHTS)
        demand = Cells(**vars(cells(queries)) | {"group": group})
        (plans,) = assign(world.timetable, demand, [weighted(*each) for each in WEIGHTS]).batches
        leave_s = np.where(plans.status == Status.ON_FOOT, plans.ready_s, plans.records["departure_s"])
        waits_s, rides_s = leave_s - plans.ready_s, plans.records["riding_s"]
        changes_s = plans.planned_arrival_s - leave_s - rides_s
        for piece, (cell, route) in enumerate(zip(plans.cell, routes(plans), strict=True)):
            weights = waiting, riding, changing, penalty = WEIGHTS[group[cell]]
            best = reference.best(world.stations, world.planned, *queries[cell], weights=weights)
            if best[0] == math.inf:
                ever = reference.earliest(world.stations, world.planned, *queries[cell][:2], 0) < math.inf
                assert plans.status[piece] == (Status.TOO_LATE if ever else Status.UNREACHABLE)
                continue
            cost = waiting * waits_s[piece] + riding * rides_s[piece] + changing * changes_s[piece]
            cost += penalty * max(len(route) - 1, 0)
            # Walking and one ride both have no change, and walking wins a tie.
            assert (cost, len(route), leave_s[piece]) == best, (seed, cell)
            check_travelled(world, world.planned, route, queries[cell][0], queries[cell][2])
            rides[len(route)] += 1
    assert min(rides[count] for count in range(4)) > 5


def test_all_pairs_have_the_earliest_arrivals_and_their_hours_of_service():
    for seed in SEEDS[:9]:
        world, day, realized, queries, _ = case(seed)
        time_s = queries[0][2]
        expected = [
            [min(reference.earliest(world.stations, day, a, b, time_s), NEVER) for b in range(STATIONS)]
            for a in range(STATIONS)
        ]
        # More origins than are scanned side by side.
        origins = np.arange(70) % STATIONS
        assert earliest_arrivals(realized.timetable, time_s, origins).tolist() == [
            expected[a] for a in origins
        ]

        origin, destination, _ = np.array(queries[:6]).T
        hours = service_hours(world.timetable, origin, destination)
        for a, b, first_s, last_s in zip(origin, destination, *hours, strict=True):
            cost, _, leave_s = reference.best(world.stations, world.planned, a, b, 0)
            if cost == math.inf:
                assert first_s == last_s == -1
            elif world.stations.walk[a][b] == math.inf:
                assert first_s == leave_s
                assert reference.best(world.stations, world.planned, a, b, last_s)[0] < math.inf
                assert reference.best(world.stations, world.planned, a, b, last_s + 1)[0] == math.inf


@pytest.mark.parametrize("model", ["1", "1.5"])
def test_informed_passengers_arrive_as_early_as_they_can(model):
    for seed in SEEDS:
        world, day, realized, queries, _ = case(seed)
        trips = trips_of(world, realized, cells(queries), model)
        for _, (origin, destination, time_s), route, arrival_s in by_train(trips, queries):
            if model == "1.5":
                start = world.planned[route[0][0]][route[0][1]]
                origin, time_s = start.station, start.departure
            assert arrival_s == reference.earliest(world.stations, day, origin, destination, time_s), seed


def test_model_2_keeps_the_route_that_is_best_on_the_expected_day():
    compared = 0
    for seed in SEEDS:
        world, day, realized, queries, _ = case(seed)
        usual, expected = usual_day(seed)
        chosen = trips_of(world, expected, cells(queries), "1")
        trips = trips_of(world, realized, cells(queries), "2", expected=expected)
        chosen_routes = routes(chosen)
        for piece, query, route, arrival_s in by_train(trips, queries):
            if chosen.status[piece] == Status.ARRIVED:
                route = chosen_routes[piece]
            assert arrival_s == reference.keep_route(world.stations, usual, day, route, *query), seed
            compared += 1
    assert compared > 250


def test_model_3_does_what_a_passenger_does_who_goes_by_the_clock():
    reasons = Counter()
    for seed in SEEDS:
        world, day, realized, queries, threshold_s = case(seed)
        trips = trips_of(world, realized, cells(queries), "3", threshold_s)
        announced, travelled = world.planned + day[len(world.planned) :], routes(trips)
        for piece, (origin, destination, time_s), route, arrival_s in by_train(trips, queries):
            passenger = reference.Passenger(
                world.stations, announced, day, len(world.planned), destination, threshold_s
            )
            replanned_s = None if trips.reason[piece] == Reason.NONE else trips.replanned_s[piece]
            assert (arrival_s, replanned_s) == passenger.travel(route, origin, time_s), (seed, piece)
            check_travelled(world, day, travelled[piece], origin, time_s)
            reasons[Reason(trips.reason[piece])] += 1
    assert set(reasons) == set(Reason)


def test_model_3_uses_nothing_from_the_future_before_it_plans_again():
    compared = 0
    for seed in SEEDS:
        world, day, realized, queries, threshold_s = case(seed)
        now_s, other = START_S + 20 * TICK_S, deepcopy(day)
        for run in other[: len(world.planned)]:
            more_s = world.ticks(0, 20)
            for call in run:
                call.arrival += more_s * (call.arrival > now_s)
                call.departure += more_s * (call.departure > now_s)
        pasts = []
        for each in (realized, world.realized(other)):
            trips = trips_of(world, each, cells(queries), "3", threshold_s)
            board, _, piece = trips.legs
            left_s = each.timetable.departure_s[board]
            unplanned = ~(left_s >= trips.replanned_s[piece]) & (left_s <= now_s)
            replanned = [
                (n, trips.reason[n], at_s) for n, at_s in enumerate(trips.replanned_s) if at_s <= now_s
            ]
            pasts.append((replanned, piece[unplanned].tolist(), board[unplanned].tolist()))
        assert pasts[0] == pasts[1], seed
        compared += len(pasts[0][0])
    assert compared > 25


@pytest.mark.parametrize("model", MODELS)
def test_even_demand_fares_as_its_passengers_do_one_by_one(model):
    """All times are whole ticks, so the passenger in the middle of each tick stands for it exactly."""
    for seed in SEEDS:
        world, _, realized, queries, threshold_s = case(seed)
        expected = usual_day(seed)[1] if model == "2" else None
        ticks = 20
        singles = [(a, b, t + n * TICK_S + TICK_S // 2) for a, b, t in queries for n in range(ticks)]
        sums = []
        for demand, each in ((cells(queries, ticks * TICK_S), 1), (cells(singles), ticks)):
            trips = trips_of(world, realized, demand, model, threshold_s, expected=expected)
            figures = [
                trips.delay_s,
                trips.planned_time_s,
                np.bincount(trips.legs.piece, minlength=len(trips)),
                trips.reason,
            ]
            figures += [trips.status == status for status in Status]
            sums.append(
                [np.bincount(trips.cell // each, np.nan_to_num(x) * trips.passengers / each) for x in figures]
            )
        np.testing.assert_allclose(*sums, atol=1e-6, err_msg=str(seed))


@pytest.mark.parametrize("model", MODELS)
def test_no_delays_in_no_delays_out(model):
    for seed in SEEDS:
        world, _, _, queries, threshold_s = case(seed)
        for weights in (Weights(), Weights(2, 1, 2.5, 2, 120)):
            assignment = assign(
                world.timetable, cells(queries, 600), [weights], Aiming() if seed % 2 else None
            )
            (trips,) = travel(assignment, realized_from_times(world.timetable), model, threshold_s)
            assert not np.nan_to_num(trips.delay_s).any(), seed
            assert not trips.reason.any() and Status.STRANDED not in trips.status
            np.testing.assert_allclose(trips.loads().aboard, assignment.loads().aboard, atol=1e-5)


def test_model_1_is_never_later_than_another():
    for seed in SEEDS:
        world, _, realized, queries, threshold_s = case(seed)
        first, *others = (
            np.nan_to_num(
                trips_of(world, realized, cells(queries), model, threshold_s).arrival_s, nan=math.inf
            )
            for model in MODELS
        )
        assert all((first <= other).all() for other in others), seed


@pytest.mark.parametrize("model", MODELS)
def test_every_passenger_is_accounted_for_whatever_the_batches(model, monkeypatch):
    monkeypatch.setattr(planning, "BATCH", 20)
    for seed in SEEDS:
        world, _, realized, queries, threshold_s = case(seed)
        assignment = assign(world.timetable, cells(queries, 1200), aiming=Aiming())
        batches = list(travel(assignment, realized, model, threshold_s))
        assert len(batches) > 1
        np.testing.assert_allclose(sum(np.bincount(b.cell, b.passengers, len(queries)) for b in batches), 7)
        for trips in batches:
            arrives = np.isin(trips.status, [Status.ARRIVED, Status.ON_FOOT])
            assert (np.isnan(trips.arrival_s) != arrives).all()
            is_late = (trips.delay_s > 0) | (trips.status == Status.STRANDED)
            assert ((trips.blamed_train != -1) == is_late).all()
            aboard = trips.loads().aboard
            assert aboard.min() >= 0 and not aboard[~realized.timetable.onward].any()
