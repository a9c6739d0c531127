"""One thing at a time that passengers do, worked by hand."""

import numpy as np
import pytest

from railcap.passengers.models import (
    Aiming,
    Cells,
    Leg,
    Reason,
    Status,
    assign,
    model_assumptions,
    trace_journey,
    travel,
)
from railcap.passengers.routing import Weights, expected_day
from railcap_contracts.faults import InputError
from tests.passengers.models.scripts import Script, minutes, rows, trains_of
from tests.studies import repeated, seconds, train

SHUTTLE = Script(
    "A B C",
    repeated("Out", "A 7:00, B 7:05, C 7:10", 3, 600),
    repeated("Back", "C 7:03, B 7:08, A 7:13", 3, 600),
)
TWO_WAYS = Script(
    "A B C, A C",
    train("Direct", "A 7:00, C 7:30"),
    train("First", "A 7:05, B 7:10"),
    train("Second", "B 7:15, C 7:25"),
)


@pytest.mark.parametrize(
    ("day", "delay_min", "reason", "last"),
    [
        (rows("Out0", "A cancelled"), 10, Reason.CANCELLED, "Out1"),
        (rows("Out0", "A skipped"), 10, Reason.WAITED, "Out1"),
        (rows("Out0", "A 7:01"), 1, Reason.NONE, "Out0"),
        (rows("Out0", "A 7:00, B 7:09"), 4, Reason.RODE_LONGER, "Out0"),
        (rows("Out0", "B skipped"), 13, Reason.CARRIED_PAST, "Back1"),
        (rows("Out0", "A 6:59, B 7:04"), 10, Reason.WAITED, "Out1"),
        (rows("Out0", "A cancelled") + rows("Relief", "A 7:02, B 7:07"), 2, Reason.CANCELLED, "Relief"),
        (rows("Out0", "A 7:08") + rows("Relief", "A 7:01, B 7:06"), 1, Reason.NONE, "Relief"),
    ],
)
def test_model_3_copes_with_each_way_that_a_train_can_fail(day, delay_min, reason, last):
    trips = SHUTTLE.travel("A B 7:00 1", day)
    assert (minutes(trips), trips.reason[0]) == (delay_min, reason)
    assert trains_of(trips, -1) == [last]
    assert SHUTTLE.trains(trips.blamed_train) == ["Out0"]


def test_a_late_train_takes_those_who_came_for_the_next():
    """Landex table 8.2: 5 min late in a 10 min service, it has 150 passengers and the next has 50."""
    trips = SHUTTLE.travel("A C 7:00-7:20 200", rows("Out1", "A 7:15"))
    loads = trips.loads()
    assert SHUTTLE.calls(np.flatnonzero(loads.aboard)) == ["Out1 A", "Out1 B", "Out2 A", "Out2 B"]
    assert loads.aboard[loads.aboard > 0].tolist() == [150, 150, 50, 50]
    assert minutes(trips) == 100 * 5 - 50 * 5


def test_the_share_who_aim_for_their_train_do_not_catch_the_late_one_before_it():
    """At a headway of 10 min, half aim."""
    trips = SHUTTLE.travel("A C 7:00-7:20 200", rows("Out1", "A 7:15"), aiming=Aiming())
    assert minutes(trips) == 100 * 5 - 25 * 5
    assert Aiming().share(np.array([120, 300, 750, 900, 3600])) == pytest.approx([0.2, 0.2, 0.65, 0.8, 0.8])


def test_nobody_is_dropped():
    script = Script("A B C", repeated("T", "A 23:50, B 24:05", 2, 600))
    trips = script.travel("A B 23:40-24:10 30, A C 23:00 5, B B 23:00 2", rows("T1", "A cancelled"))
    by_status = dict(zip(Status, np.bincount(trips.status, trips.passengers).tolist(), strict=True))
    assert by_status == pytest.approx(
        {
            Status.ARRIVED: 10,
            Status.STRANDED: 10,
            Status.TOO_LATE: 10,
            Status.UNREACHABLE: 5,
            Status.ON_FOOT: 2,
        }
    )
    assert script.trains(trips.blamed_train) == ["T1"]


@pytest.mark.parametrize(
    ("weights", "first"),
    [
        (Weights(), "First"),
        (Weights(change_penalty_s=299), "First"),
        (Weights(change_penalty_s=300), "Direct"),
        (Weights(waiting=2), "Direct"),
        (Weights(changing=2), "Direct"),
        (Weights(riding=1.5, waiting=2, changing=2), "First"),
    ],
)
def test_weights_choose_between_a_direct_train_and_a_faster_change(weights, first):
    (plans,) = TWO_WAYS.assign("A C 7:00 1", weights=[weights]).batches
    assert trains_of(plans, 0) == [first]


@pytest.mark.parametrize(("delay", "last"), [(1, "Second"), (2, "Direct")])
def test_a_weight_on_delay_steers_clear_of_a_late_train(delay, last):
    """It arrives 2 min before the direct one, but 3 min late."""
    trips = TWO_WAYS.travel("A C 7:00 1", rows("Second", "B 7:18"), "1", weights=[Weights(delay=delay)])
    assert trains_of(trips, -1) == [last]


def test_model_2_avoids_a_connection_that_is_lost_on_average_even_when_it_holds():
    days = [TWO_WAYS.realized(rows("First", f"A {time}")) for time in ("7:05", "7:15")]
    trips = TWO_WAYS.travel("A C 7:00 1", [], "2", expected=expected_day(days))
    assert (minutes(trips), trains_of(trips, 0)) == (5, ["Direct"])


def test_a_change_takes_the_time_of_its_station_between_any_of_its_parts():
    trains = train("In", "A 7:00, B 7:10"), repeated("On", "Low 7:12, C 7:20", 3, 120)
    points = {"Low": {"station": "B"}, "B": {"min_transfer_s": 240}}
    script = Script("A B, Low C", *trains, points=points)
    (plans,) = script.assign("A C 7:00 1").batches
    assert trains_of(plans, -1) == ["On1"]
    assert script.timetable.station_ids == ["A", "B", "C"]
    assert script.timetable.assumptions[0].count == 2


def test_nobody_rides_freight_trains_or_uses_a_stop_that_is_closed_to_them():
    closed = train("Closed", "A 7:05, B 7:10, C 7:15")
    closed[1] |= {"boarding": False, "alighting": False}
    freight = train("Goods", "A 7:00, B 7:05, C 7:10", category="Freight")
    script = Script("A B C", freight, closed, train("Open", "A 7:10, B 7:15, C 7:20"))
    (plans,) = script.assign("A B 7:00 1, A C 7:00 1, B C 7:00 1").batches
    assert trains_of(plans, 0) == ["Open", "Closed", "Open"]


def test_a_change_is_made_at_the_first_station_that_allows_it():
    """To ride on to C and come back would arrive as early."""
    script = Script(
        "A B C, B D", train("In", "A 7:00, B 7:05, C 7:07"), train("Out", "C 7:10, B 7:12, D 7:20")
    )
    (plans,) = script.assign("A D 7:00 1").batches
    assert script.calls(plans.legs.alight) == ["In B", "Out D"]


def test_one_journey_is_traced_with_its_walks():
    trains = train("In", "A 7:00, B 7:10", line="1"), repeated("On", "C 7:15, D 7:25", 2, 600, line="2")
    script = Script("A B, X C D E", *trains, walks=[("B", "X", 100), ("X", "C", 200), ("E", "D", 60)])
    a, b, c, d, e = map(script.timetable.station_ids.index, "ABCDE")
    journey = trace_journey(script.realized(rows("In", "A 7:01")), a, e, seconds("6:55"))

    def legs(*scripted):
        return tuple(Leg(*leg[:4], *map(seconds, leg[4].split())) for leg in scripted)

    assert journey.planned == legs(
        ("In", "1", a, b, "7:00 7:10"),
        (None, "", b, c, "7:10 7:15"),
        ("On0", "2", c, d, "7:15 7:25"),
        (None, "", d, e, "7:25 7:26"),
    )
    assert journey.travelled[2:] == legs(("On1", "2", c, d, "7:25 7:35"), (None, "", d, e, "7:35 7:36"))
    assert (journey.reason, journey.blamed_train) == (Reason.MISSED_CONNECTION, "In")
    assert (journey.replanned_s, journey.replanned_at) == (seconds("7:16:30"), c)
    assert journey.arrival_s - journey.planned_arrival_s == 600


def test_a_large_cell_outgrows_its_room():
    script = Script("A B", repeated("T", "A 7:00, B 7:05", 60, 60))
    trips = script.travel("A B 7:00-7:59 59", [])
    assert trips.passengers.tolist() == pytest.approx([1] * 59)
    assert minutes(trips, trips.planned_time_s) == 59 * 5.5


def test_no_demand_gives_no_trips():
    assignment = assign(SHUTTLE.timetable, Cells(*np.zeros((5, 0), dtype=np.int64)))
    assert assignment.planned_time_s == 0 and not assignment.loads().aboard.any()
    assert list(travel(assignment, SHUTTLE.realized([]))) == []


def test_the_assumptions_name_the_threshold_and_the_curve():
    assignment = SHUTTLE.assign("A B 7:00 1", aiming=Aiming())
    texts = " ".join(each.text for each in model_assumptions(assignment, "3", 45))
    assert "again 45 s after" in texts and "from 20% at a headway of 5 min to 80% at 15 min" in texts


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: assign(SHUTTLE.timetable, Cells(*np.array([[0], [99], [0], [0], [1]]))), "station"),
        (lambda: SHUTTLE.assign("A B 8:00-7:00 1"), "end before"),
        (lambda: SHUTTLE.travel("A B 7:00 1", rows("Out0", "A 999999:00")), "years"),
    ],
)
def test_bad_input_is_refused(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()


def test_a_timetable_with_nothing_to_ride_leaves_everybody_unreachable():
    script = Script("A B", train("Goods", "A 7:00, B 7:05", category="freight"))
    assert script.travel("A B 7:00-8:00 5", rows("Goods", "A 7:10")).status.tolist() == [Status.UNREACHABLE]
