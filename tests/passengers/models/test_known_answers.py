"""The worked cases of Landex's chapter 10, with the sums that their inputs give."""

import pytest

from railcap.passengers.models import Reason
from tests.passengers.models.scripts import Script, minutes, rows
from tests.studies import repeated, train


@pytest.mark.parametrize(
    ("leave", "planned_min"), [((0, 2, 4, 8, 10, 12, 16, 18), 1080), ((0, 2, 5, 8, 10, 12, 15, 18), 1060)]
)
def test_case_1_even_headways_shorten_the_wait(leave, planned_min):
    trains = [repeated(f"S{at}-", f"A 7:{at}, B 7:{at + 4}", 2, 1200) for at in leave]
    assert Script("A B", *trains).assign("A B 7:00-7:20 200").planned_time_s == pytest.approx(
        planned_min * 60
    )


@pytest.mark.parametrize(("feeder", "delay_min"), [("D 7:09, B 7:13", 0), ("D 7:10, B 7:14", 20)])
def test_case_2_a_lost_connection_costs_a_headway(feeder, delay_min):
    script = Script(
        "A B C, D B", train("Feeder", "D 7:02, B 7:06"), repeated("Main", "A 7:08, B 7:14, C 7:18", 2, 1200)
    )
    trips = script.travel("D C 7:02 10", rows("Feeder", feeder))
    assert minutes(trips, trips.planned_time_s) == 160
    assert minutes(trips) == 10 * delay_min
    assert script.calls(trips.records["missed_from"], trips.records["missed_to"]) == (
        ["Feeder B", "Main0 B"] if delay_min else []
    )
    assert script.trains(trips.blamed_train) == (["Feeder"] if delay_min else [])


@pytest.mark.parametrize(("model", "delay_min"), [("1", 5), ("1.5", 5), ("3", 7)])
def test_case_3_only_the_optimistic_models_foresee_the_delay(model, delay_min):
    script = Script(
        "A B D E, B C E",
        train("II", "A 7:05, B 7:07, D 7:10, E 7:20"),
        train("I", "A 7:10, B 7:12, C 7:16, E 7:25"),
    )
    trips = script.travel("A E 7:05 1", rows("II", "A 7:05, B 7:07, D 7:10-7:17, E 7:27"), model=model)
    assert minutes(trips) == delay_min


@pytest.mark.parametrize(("threshold_s", "delay_min"), [(0, 25), (60, 25), (61, 35), (90, 35), (660, 35)])
def test_the_blockage_costs_ten_minutes_more_with_a_threshold_over_a_minute(threshold_s, delay_min):
    """Section 10.3.2. Back from D at 30 or 40, at E ten minutes later, and by service I at 44 or 54."""
    script = Script(
        "A B D E, B C E",
        repeated("I", "E 7:04, C 7:13, B 7:17, A 7:19", 7, 600),
        repeated("II", "E 7:19, D 7:29, B 7:32, A 7:34", 4, 600),
        train("Out", "A 7:25, B 7:27, D 7:30, E 7:40"),
    )
    day = rows("Out", "A cancelled, D 7:30, E 7:40") + rows("Turned", "D 7:40, E 7:50")
    for number in range(4):
        day += rows(f"II{number}", "B cancelled")
    trips = script.travel("E A 7:19 1", day, threshold_s=threshold_s)
    assert minutes(trips) == delay_min
    assert trips.reason.tolist() == [Reason.ENDED_EARLY]
    assert script.trains(trips.blamed_train) == ["II0"]


CASE_4 = """
    A B 7:00 10, A C 7:00 5, A D 7:00 5, A E 7:00 200, B E 7:07 16, B E 7:45 4, B C 7:15 5, B C 7:45 5,
    B D 7:15 5, B D 7:45 5, C D 7:30 5, C D 8:00 5, C E 7:30 10, C E 8:00 10, D E 7:45 10, D E 8:15 10"""


@pytest.mark.parametrize(
    ("day", "delay_min"),
    [
        (rows("IC", "A 7:10, B 7:17, E 7:47") + rows("L0", "B 7:22, C 7:37, D 7:52, E 8:07"), 2575),
        (rows("IC", "A 7:10, B 7:17-7:20, E 8:05"), 6368),
        (rows("IC", "A 7:10, B 7:17-7:20, C 7:35 stop, D 7:50 stop, E 8:05"), 6368 - 5 * 25 - 5 * 25),
    ],
    ids=["local waits", "local first", "extra stops"],
)
def test_case_4_the_local_should_wait(day, delay_min):
    """With extra stops, those from A reach C and D at 35 and 50: 5 min after their planned local.

    The thesis counts 18 and 23 min, from the intercity's passing times, which would give 6,273.
    """
    script = Script(
        "A B C D E",
        train("IC", "A 7:00, B 7:07, (C) 7:17, (D) 7:27, E 7:37"),
        repeated("L", "B 7:15, C 7:30, D 7:45, E 8:00", 2, 1800),
    )
    trips = script.travel(CASE_4, day)
    assert trips.passengers.sum() == 310
    assert minutes(trips) == delay_min


CASE_5 = {"A": (20, 20, 40, 20, 20, 400), "B": (10, 20, 10, 10, 20), "C": (20, 10, 10, 20), "D": (20, 20, 40)}
CASE_5 |= {"E": (10, 20), "F": (20,)}


@pytest.mark.parametrize(
    ("other", "planned_min"),
    [
        ("A 7:07, G 7:14", 8740),
        ("A 7:07, G 7:15", 9020),
        ("A 7:07, D 7:12, G 7:15", 8720),
        ("A 7:05, B 7:07, C 7:09, D 7:12, E 7:14, F 7:16, G 7:18", 9310),
    ],
    ids=["unhindered", "slowed", "extra stop", "homogenized"],
)
def test_case_5_an_extra_stop_beats_a_slower_run(other, planned_min):
    slow = "A 7:00, B 7:02, C 7:04, D 7:07, E 7:09, F 7:11, G 7:13"
    runs = [
        train(f"{name}{n}", calls, n * 600)
        for name, calls in (("Slow", slow), ("Other", other))
        for n in range(-2, 8)
    ]
    demand = ", ".join(
        f"{origin} {destination} 7:00-8:00 {passengers}"
        for origin, row in CASE_5.items()
        for destination, passengers in zip("ABCDEFG"[-len(row) :], row, strict=True)
    )
    assert Script("A B C D E F G", *runs).assign(demand).planned_time_s == pytest.approx(planned_min * 60)
