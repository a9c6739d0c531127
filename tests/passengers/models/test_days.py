"""What a table of realized rows is taken to mean, and the day that passengers come to expect."""

import numpy as np
import pytest

from railcap.passengers.routing import expected_day, realized_from_times
from railcap_contracts.faults import InputError
from tests.passengers.models.scripts import Script, rows
from tests.studies import train

LINE = Script("A B C D E, B X D", train("T", "A 7:00, B 7:10-7:11, C 7:20, D 7:30, E 7:40"))


def run_of(realized):
    """The stops made, with a bar where the train does not go on."""
    day = realized.timetable

    def clock(time_s):
        return f"{time_s // 3600}:{time_s // 60 % 60:02}"

    words = []
    for call in np.flatnonzero(day.boarding | day.alighting):
        times_s = [day.arrival_s[call]] * int(day.alighting[call]) + [day.departure_s[call]] * int(
            day.boarding[call]
        )
        times = "-".join(dict.fromkeys(map(clock, times_s)))
        words.append(f"{day.point_ids[day.point[call]]} {times}{'' if day.onward[call] else ' |'}")
    return " ".join(words)


@pytest.mark.parametrize(
    ("listed", "run"),
    [
        ("A 7:05", "A 7:05 B 7:15-7:16 C 7:25 D 7:35 E 7:45 |"),
        ("A 7:00, D 7:36", "A 7:00 B 7:12-7:13 C 7:24 D 7:36 E 7:46 |"),
        ("D 7:36", "A 7:00 B 7:12-7:13 C 7:24 D 7:36 E 7:46 |"),
        ("B 7:08-", "A 7:00 B 7:08-7:11 C 7:20 D 7:30 E 7:40 |"),
        ("C skipped", "A 7:00 B 7:10-7:11 D 7:30 E 7:40 |"),
        ("E skipped", "A 7:00 B 7:10-7:11 C 7:20 D 7:30 |"),
        ("D cancelled", "A 7:00 B 7:10-7:11 C 7:20 |"),
        ("A cancelled, C 7:20", "C 7:20 D 7:30 E 7:40 |"),
        ("C cancelled, D 7:30", "A 7:00 B 7:10 | D 7:30 E 7:40 |"),
        ("B 7:10-7:11, X 7:25, C cancelled, D 7:35", "A 7:00 B 7:10-7:11 X 7:25 D 7:35 E 7:45 |"),
        ("B 7:10-7:11, X 7:25, D 7:35", "A 7:00 B 7:10-7:11 X 7:25 D 7:35 E 7:45 |"),
        ("B 7:10-7:15, C cancelled, D cancelled, E cancelled, A 7:25", "A 7:00 B 7:10-7:15 A 7:25 |"),
        ("A cancelled", ""),
    ],
)
def test_rows_may_leave_out_calls_and_times(listed, run):
    realized = LINE.realized(rows("T", listed))
    assert run_of(realized) == run
    assert realized.cancelled.tolist() == [not run]
    assert (realized.timetable.point[realized.call_of] == LINE.timetable.point).all()


def test_a_train_with_no_rows_ran_as_planned_and_one_with_no_plan_was_added():
    realized = LINE.realized(rows("New", "E -8:00, D 8:10-"))
    assert run_of(realized) == "A 7:00 B 7:10-7:11 C 7:20 D 7:30 E 7:40 | E 8:00 D 8:10 |"
    assert realized.timetable.train_ids == ["T", "New"]
    assert not realized.assumptions
    assert LINE.realized(rows("T", "D 7:36")).assumptions[0].count == 4


def test_a_loop_listed_once_is_the_visit_nearest_in_time():
    ring = Script("A B C A", train("T", "A 7:00, B 7:10, C 7:20, A 7:30, B 7:40"))
    assert run_of(ring.realized(rows("T", "B 7:44"))) == "A 7:00 B 7:11 C 7:22 A 7:33 B 7:44 |"
    assert run_of(ring.realized(rows("T", "B 7:39, B 8:09"))) == "A 7:00 B 7:39 C 7:49 A 7:59 B 8:09 |"


def test_the_expected_day_has_the_mean_delay_and_the_stops_of_most_days():
    listed = ("A 7:02, C skipped", "A 7:04, C skipped", "A 7:09, D cancelled")
    expected = expected_day(LINE.realized(rows("T", each)) for each in listed)
    assert run_of(expected) == "A 7:05 B 7:15-7:16 D 7:33 E 7:43 |"
    with pytest.raises(InputError, match="at least one"):
        expected_day([])


def test_a_day_can_be_given_as_times_and_cancelled_trains():
    planned = LINE.timetable
    assert (
        run_of(realized_from_times(planned, planned.event_s + 60))
        == "A 7:01 B 7:11-7:12 C 7:21 D 7:31 E 7:41 |"
    )
    assert realized_from_times(planned, cancelled=np.array([True])).cancelled.all()
