"""Station tracks, rings and conflicts between stations, by hand."""

import pytest

from tests.compressor.figures import figure
from tests.studies import line, repeated, study, train

STANDING = repeated("stands", "A 5:00, B 5:10-5:20, C 5:30", 15, 1200)


@pytest.mark.parametrize("opposing", [3, 6, 9])
@pytest.mark.parametrize(("tracks", "occupation_s"), [(2, 1800), (3, 900), (4, 600), (9, 540)])
def test_trains_queue_for_the_tracks_that_the_other_direction_leaves(opposing, tracks, occupation_s):
    # Three trains stand for 600 s each on all tracks but one, and can be no closer than the headway.
    rows = STANDING + repeated("passes", "C 5:01, (B) 5:11, A 5:21", 5 * opposing, 3600 // opposing)
    given = study(line("A B C"), rows, {"B": {"tracks": tracks}})
    assert figure(given, "A C").occupation_s == occupation_s
    assert figure(given, "C A").occupation_s == opposing * 180


def test_arrivals_that_take_no_time_do_not_hold_up_departures():
    rows = repeated("up", "A 5:00, B 5:10, C 5:12", 15, 1200) + repeated(
        "down", "C 5:14, B 5:16, A 5:26", 15, 1200
    )
    given = study(line("A B") + line("B C", tracks=1), rows, sections=[{"from": "A", "to": "C"}])
    assert figure(given, "A C").occupation_s == 6 * (120 + 60)


@pytest.mark.parametrize("kind", ["station", "halt"])
def test_vehicles_that_lap_a_ring_use_only_their_headways(kind):
    laps = repeated("x", "C 5:00, D 5:05, A 5:10, B 5:15, C 5:19", 15, 1200, next_train="x{next}")
    laps += repeated("y", "C 5:10, D 5:15, A 5:20, B 5:25, C 5:29", 15, 1200, next_train="y{next}")
    points = {point: {"kind": "halt"} for point in "ABD"} | {"C": {"kind": kind}}
    row = figure(study(line("A B C D A", one_way=True), laps, points), "C C")
    assert (row.trains, row.occupation_s) == (6, 6 * 180)


def test_a_shuttle_is_limited_by_its_turn_rounds():
    rows = repeated("out", "A 5:00, B 5:10", 10, 1800, next_train="back{n}")
    rows += repeated("back", "B 5:15, A 5:25", 10, 1800, next_train="out{next}")
    row = figure(study(line("A B", tracks=1), rows), "A B")
    assert (row.occupation_s, row.limiting_place) == (3600, "the same vehicles turning at both ends")


def test_trains_that_meet_between_stations_must_wait_for_each_other():
    rows = repeated("up", "A 5:00, H 5:10, B 5:20", 10, 1800) + repeated(
        "down", "B 5:02, H 5:12, A 5:22", 10, 1800
    )
    row = figure(study(line("A H B", tracks=1), rows, {"H": {"kind": "halt"}}), "A B")
    assert (row.occupation_s, row.order_kept, row.level) == (4 * (1200 + 60), True, "over")


def test_a_night_train_does_not_make_the_morning_peak_the_next_days():
    rows = train("night", "A 30:40, B 30:50") + repeated("morning", "A 6:45, B 6:55", 11, 300)
    assert figure(study(line("A B"), rows), "A B", "peak").start_s == 6 * 3600 + 40 * 60


def test_a_turn_round_that_leads_out_of_the_window_keeps_the_clearing_time():
    rows = train("t", "A 7:00, B 7:10", next_train="r") + train("r", "B 7:25, A 7:35", next_train="t2")
    given = study(line("A B", tracks=1), rows + train("t2", "A 9:00, B 9:10"))
    assert figure(given, "A B").occupation_s == 600 + 300 + 600 + 60
