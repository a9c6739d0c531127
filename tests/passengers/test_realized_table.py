"""Realized timetables as users write them."""

import pytest

from railcap_contracts.faults import InputError
from tests.passengers.branch import HEADER, branch, columns, days_of, report
from tests.studies import line, train
from tests.study_files import assert_fault, faults_of

NIGHT = branch(
    train("007", "A 23:50, B 23:58, C 24:10") + train("9", "A 24:20, B 24:28, C 24:40"),
    ["A C 23:45 23:45 1", "A C 24:15 24:15 1"],
)


@pytest.mark.parametrize(
    ("rows", "place", "words"),
    [
        ("Main1,Bb,7:14,7:14,", (2, "point"), "no point 'Bb'"),
        ("Main1,,7:14,7:14,", (2, "point"), "only to cancel a whole train"),
        ("main 1,A,,7:09,\nmain 1,B,7:15,,", (2, "train"), "but one called 'Main1'"),
        ("Mian1,,,,cancelled", (2, "train"), "to cancel; did you mean 'Main1'"),
        ("Mian1,B,7:15,7:15,", (2, "train"), "needs times at two points; did you mean 'Main1'"),
        ("Main1,B,7:15,7:14,", (2, "departure"), "7:14 is before the arrival at 7:15"),
        ("Main1,A,,7:20,\nMain2,A,,7:28,\nMain1,B,7:19,,", (4, "arrival"), "at the point before at 7:20"),
        ("Main1,B,7:15,7:15,\nMain1,B,7:15,7:15,", (3, "point"), "in its row before too"),
        ("Main1,,,,cancelled\nMain1,B,7:15,,", (2, "status"), "it runs in other rows"),
    ],
)
def test_a_fault_is_named_with_its_place(rows, place, words):
    assert_fault(faults_of(days_of, f"{HEADER},status\n{rows}\n"), ("day.csv", *place), words)


def test_an_id_that_lost_its_zeros_is_no_added_train():
    with pytest.raises(InputError, match="one called '007'"):
        days_of(f"{HEADER}\n7,A,,23:52\n7,C,24:12,\n", NIGHT)


def test_an_added_train_carries_passengers_and_its_likeness_is_pointed_out():
    found = report(
        f"{HEADER}\nMain1b,A,,7:03\nMain1b,B,7:09,7:09\nMain1b,C,7:13,\n", model="1", train=["Main1b"]
    )
    assert found.notes == ("Not in the plan, so taken as added: Main1b (did you mean 'Main1'?)",)
    assert found.delay_min == -16 * 5
    assert columns(found.loads, "planned_s", "realized_load") == [(None, 6), (None, 16), (None, 0)]


@pytest.mark.parametrize(
    ("rows", "delay_min"),
    [
        ("007,A,,23:54\n007,B,0:02,0:02\n007,C,0:14,", 4),
        ("007,A,,0:01", 11),
        ("9,C,0:43,", 3),
        ("9,C,24:43,", 3),
        ("X,A,,23:46\nX,C,0:05,", -5),
    ],
)
def test_times_after_midnight_belong_to_the_service_day(rows, delay_min):
    assert report(f"{HEADER}\n{rows}\n", NIGHT, model="1").delay_min == delay_min


def test_a_table_without_rows_is_a_day_as_planned():
    found = report(f"{HEADER}\n")
    assert (found.realized, found.punctuality_pct, found.delay_min) == (True, 100, 0)


def test_the_last_delay_is_carried_on_and_that_is_stated():
    found = report(f"{HEADER}\nMain1,A,,7:11\n")
    assert found.delay_min == 16 * 3
    assert [each.count for each in found.assumptions if each.table == "realized"] == [2]


def test_a_train_far_from_its_plan_is_pointed_out():
    (note,) = report(f"{HEADER}\nMain1,A,,6:08\nMain1,B,6:14,6:14\nMain1,C,6:18,\n").notes
    assert note == "Over 15 minutes early (check the date, the time zone and the ids): Main1"


def test_one_date_is_chosen():
    text = f"{HEADER},date\nFeeder,D,,7:10,2026-03-02\nFeeder,D,,7:03,2026-03-03\n"
    assert [day.date for day in days_of(text, day="2026-03-03")] == ["2026-03-03"]
    with pytest.raises(InputError, match="it has 2026-03-02, 2026-03-03"):
        days_of(text, day="2026-03-04")
    assert_fault(
        faults_of(days_of, text + "Main1,A,,7:09,\n"), ("day.csv", 4, "date"), "other rows have a date"
    )


def test_a_count_on_a_loop_belongs_to_its_own_call():
    loop = branch(
        train("Ring", "A 7:00, B 7:10, C 7:20, D 7:30, B 7:40"), ["A C 7:00 7:00 1"], line("A B C D B")
    )
    text = f"{HEADER},alighted\nRing,B,7:10,7:10,2\nRing,D,7:30,7:30,\nRing,B,7:45,,3\n"
    found = report(text, loop, model="0-counted")
    assert (found.passengers, found.delay_min) == (5, 3 * 5)
