"""A timetable with another supplement must be one that can be run."""

import pytest

from railcap.passengers.advice.retiming import held_supplement_pct, retime
from railcap.railway.conflicts import find_conflicts
from railcap.railway.dispatch import operation_of
from railcap.railway.model import compile_railway
from railcap.runtime.plugins import load_plugins
from tests.studies import line, seconds, study, train

FIXED_ORDER = load_plugins().dispatcher("fixed-order")


def times(retimed, name):
    rows = retimed.study.timetable.query("train == @name")
    return rows[["arrival", "departure"]].to_numpy().ravel().tolist()[1:-1]


def clock(text):
    return [seconds(each) for each in text.split()]


@pytest.mark.parametrize(
    ("pct", "expected"), [(0, "7:01 7:11 7:13 7:23 7:23 7:33"), (20, "6:59 7:11 7:13 7:25 7:25 7:37")]
)
def test_a_train_keeps_its_dwells_its_least_running_times_and_its_time_at_its_busiest_point(pct, expected):
    rows = train("T", "A 7:00, B 7:11-7:13, D 7:35") + train("U", "B 9:00, E 9:11")
    present = study(line("A B C D") + line("B E"), rows, supplement_pct=10)
    retimed = retime(present, pct, FIXED_ORDER)
    assert times(retimed, "T") == clock(expected)
    assert retimed.study.timetable["stop"].tolist()[:4] == [True, True, False, True]
    assert operation_of(retimed.study).least_s.tolist() == operation_of(present).least_s.tolist()
    assert (retimed.moved_trains, held_supplement_pct(retimed.study)) == (0, pct)


def test_a_turn_round_that_no_longer_fits_puts_the_next_train_later():
    rows = train("Out", "A 7:00, B 7:20", next_train="Back") + train("Back", "B 7:26, A 7:46")
    retimed = retime(study(line("A B"), rows), 10, FIXED_ORDER)
    # Out now ends at 7:22, and the turn takes 5 min. Back would have left at 7:24 to be at A as before.
    assert times(retimed, "Back") == clock("7:27 7:49")
    assert (retimed.moved_trains, retimed.greatest_move_s) == (1, 180)


def test_trains_that_would_meet_on_single_track_wait_for_each_other():
    rows = train("Up", "A 7:00, B 7:20") + train("Down", "B 7:21, A 7:41")
    retimed = retime(study(line("A B", tracks=1), rows), 10, FIXED_ORDER)
    assert times(retimed, "Down") == clock("7:23 7:45")
    assert find_conflicts(compile_railway(retimed.study)) == []


def test_slower_trains_hold_their_blocks_longer_and_are_put_further_apart():
    def two_trains(gap_s):
        rows = train("First", "A 7:00, B 7:10") + train("Second", "A 7:00, B 7:10", gap_s)
        return study(line("A B", blocks=4, speed_kmh=100), rows)

    (conflict,) = find_conflicts(compile_railway(two_trains(100)))
    retimed = retime(two_trains(100 + conflict.shortfall_s), 20, FIXED_ORDER)
    assert (retimed.moved_trains, retimed.new_conflicts) == (1, 0)
    assert find_conflicts(compile_railway(retimed.study)) == []
