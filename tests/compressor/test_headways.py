import numpy as np

from railcap.compressor.courses import lay_out_courses
from railcap.compressor.headways import headway_matrix
from railcap.compressor.passages import find_passages
from railcap.railway.model import compile_railway
from railcap_contracts.capacity import Section
from tests.studies import line, study, train


def headways_min(given, points="A B C"):
    """Of the trains in the order that they enter."""
    railway = compile_railway(given)
    courses = lay_out_courses(railway.network, [Section(points=tuple(points.split()))])
    passages = find_passages(railway, courses, 3600)
    return (headway_matrix(railway, courses[0], passages, np.flatnonzero(passages.course == 0)) / 60).tolist()


def test_a_fast_train_behind_a_slow_one_waits_out_the_difference():
    rows = train("slow", "A 7:00, C 7:20") + train("fast", "A 8:00, C 8:12")
    assert headways_min(study(line("A B C"), rows)) == [[3, 11], [3, 3]]


def test_on_single_track_an_opposing_train_waits_for_the_whole_run_and_the_clearing():
    rows = train("up", "A 7:00, C 7:20") + train("down", "C 8:00, A 8:12")
    assert headways_min(study(line("A B C", tracks=1), rows)) == [[3, 21], [13, 3]]


def test_a_partial_run_is_timed_from_its_own_entry():
    rows = (
        train("whole", "A 7:00, C 7:20") + train("late", "B 8:00, C 8:10") + train("early", "A 9:00, B 9:10")
    )
    assert headways_min(study(line("A B C"), rows)) == [[3, 13, 3], [-7, 3, 0], [3, 0, 3]]


def test_trains_on_two_tracks_side_by_side_do_not_wait_for_each_other():
    rows = train("slow", "A 7:00, B 7:20") + train("fast", "A 7:01, B 7:10")
    assert headways_min(study(line("A B", tracks=4), rows), "A B") == [[3, 0], [0, 3]]


def test_the_wait_to_be_overtaken_is_no_part_of_a_train():
    rows = train("slow", "A 7:00, B 7:10-7:20, C 7:30") + train("fast", "A 7:08, (B) 7:14, C 7:20")
    assert headways_min(study(line("A B C"), rows, min_dwell_s=60)) == [[3, 12], [3, 3]]


def test_a_train_that_stands_at_a_halt_keeps_the_next_one_out():
    rows = train("stopper", "A 7:00, B 7:10-7:15, C 7:25")
    assert headways_min(study(line("A B C"), rows, {"B": {"kind": "halt"}})) == [[5]]
