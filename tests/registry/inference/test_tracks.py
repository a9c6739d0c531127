from dataclasses import replace

import pytest

from tests.registry.inference.timetables import (
    along,
    bare,
    call,
    conflicts,
    infer,
    infer_network,
    kinds,
    notes,
    per_link,
    repeated,
)

LINE = along(A=0, B=5, C=10, D=15, E=20)
UP = "A 6:00, B 6:05, C 6:10, D 6:15, E 6:20"
DOWN = "E 6:00, D 6:05, C 6:10, B 6:15, A 6:20"
CROSSING_AT_C = repeated("up", "A 6:00, B 6:05, C 6:10-6:12, D 6:17, E 6:22", 60, 16) | repeated(
    "down", "E 6:00, D 6:05, C 6:10-6:12, B 6:17, A 6:22", 60, 16
)


def test_meets_spread_along_a_line_mean_double_track():
    study = infer(LINE, repeated("up", UP, 50, 18) | repeated("down", DOWN, 47, 19))
    assert set(per_link(study).values()) == {2}
    assert kinds(study) == {"A": "station", "B": "halt", "C": "halt", "D": "halt", "E": "station"}
    assert set(study.points["assumed"]) == {"kind"}


def test_meets_at_a_station_mean_single_track():
    study = infer(LINE, CROSSING_AT_C)
    assert set(per_link(study).values()) == {1}
    assert kinds(study) == {"A": "station", "B": "halt", "C": "station", "D": "halt", "E": "station"}
    assert conflicts(study) == []
    assert study.points["tracks"].isna().all()
    assert study.links["clearing_s"].isna().all()


def test_a_busy_line_is_double_also_where_no_trains_meet():
    trains = repeated("up", UP, 15, 70) | repeated("down", DOWN, 15, 70)
    assert set(per_link(infer(LINE, trains)).values()) == {2}


def test_a_double_line_runs_on_as_a_single_branch():
    places = LINE | along(F=26, G=32)
    trains = repeated("up", UP, 23, 40) | repeated("down", DOWN, 21, 44)
    trains |= repeated("out", "E 6:00, F 6:06, G 6:12", 60, 15) | repeated(
        "in", "G 6:30, F 6:36, E 6:42", 60, 15
    )
    assert per_link(infer(places, trains)) == {"AB": 2, "BC": 2, "CD": 2, "DE": 2, "EF": 1, "FG": 1}


def test_sparse_traffic_is_said_to_prove_nothing():
    study = infer(LINE, {"only": UP})
    assert set(per_link(study).values()) == {1}
    assert "Sparse traffic proves nothing" in notes(study)
    assert "Sparse" not in notes(infer(LINE, CROSSING_AT_C))


def test_a_close_call_is_named():
    # Sixty-four trains that never come near each other say nothing either way.
    trains = repeated("up", "A 5:00, B 5:05", 10, 32) | repeated("down", "B 14:00, A 14:05", 10, 32)
    assert "single and double track fit about equally: A – B" in notes(infer(along(A=0, B=5), trains))


def test_a_few_meets_at_one_place_mean_a_loop_that_the_source_omits():
    trains = repeated("up", "A 6:00, B 6:30", 180, 5) | repeated("down", "B 6:06, A 6:36", 180, 5)
    study = infer(along(A=0, B=30), trains)
    (loop,) = study.points.query("id not in ['A', 'B']").itertuples()
    assert (loop.name, loop.kind) == ("Loop between A and B", "station")
    assert "id" in loop.assumed.split()
    # They would meet at 6:18, three fifths of the way along 33 km.
    assert study.links["length_km"].tolist() == pytest.approx([19.8, 13.2], abs=0.01)
    assert study.links["tracks"].tolist() == [1, 1]
    up, down = call(study, "up0", loop.id), call(study, "down0", loop.id)
    assert not up.stop
    assert {"arrival", "departure"} <= set(up.assumed.split())
    assert min(up.departure - down.arrival, down.departure - up.arrival) >= 60
    assert conflicts(study) == []


def test_a_night_train_meets_the_next_mornings_first_train():
    study = infer(along(A=0, B=40), {"night": "A 29:00, B 29:40", "morning": "B 5:00, A 5:40"})
    assert len(study.points) == 3
    assert conflicts(study) == []


def test_a_meet_just_outside_a_station_adds_no_loop_and_is_counted():
    study = infer(along(A=0, B=15, C=30), {"up": "A 6:00, B 6:15, C 6:30", "down": "C 6:02, B 6:17, A 6:32"})
    assert kinds(study) == {"A": "station", "B": "station", "C": "station"}
    assert "near a station, shown as conflicts: 1." in notes(study)


def test_an_express_passes_where_the_stopping_train_waits_for_it():
    # Spread by distance the express would pass B at 7:08, before the stopping train is in.
    trains = {"stopper": "C 6:50, B 7:08:30-7:12, A 7:22", "express": "A 7:00, C 7:24"}
    study = infer(along(A=0, B=10, C=30), trains)
    assert kinds(study)["B"] == "station"
    passing = call(study, "express", "B")
    assert passing.arrival == passing.departure == 7 * 3600 + 9 * 60 + 30
    assert conflicts(study) == []


def test_an_overtaking_goes_to_the_station_where_the_slow_train_waits():
    trains = {"slow": "A 7:00, B 7:08, C 7:16-7:24, D 7:32, E 7:40", "fast": "A 7:07, E 7:27"}
    study = infer(along(A=0, B=8, C=16, D=24, E=32), trains)
    assert [point for point, kind in kinds(study).items() if kind == "station"] == ["A", "C", "E"]
    assert 7 * 3600 + 19 * 60 <= call(study, "fast", "C").arrival <= 7 * 3600 + 21 * 60
    assert conflicts(study) == []


def test_an_express_does_not_run_through_the_train_ahead():
    # Spread by distance the express would pass B at 7:13, before the stopping train has left.
    trains = {"slow": "A 7:00, B 7:14, C 7:20", "fast": "A 7:06, C 7:27"}
    study = infer(along(A=0, B=5, C=15), trains)
    assert call(study, "fast", "B").arrival == 7 * 3600 + 17 * 60
    assert kinds(study)["B"] == "halt"
    assert conflicts(study) == []


def test_frequent_overtakings_mean_four_tracks():
    trains = repeated("slow", "A 6:00, B 6:07, C 6:14, D 6:21, E 6:28", 20, 45)
    trains |= repeated("fast", "A 6:04, E 6:17", 17, 50)
    assert set(per_link(infer(LINE, trains)).values()) == {4}


def test_a_metro_stays_double_however_busy():
    study = infer(LINE, repeated("up", UP, 1.75, 200))
    assert set(per_link(study).values()) == {2}
    assert set(per_link(study, "headway_s").values()) == {90}


@pytest.mark.parametrize(
    ("second_train", "times", "headway_s"),
    [("6:05", 10, 180), ("6:02", 10, 120), ("6:02:30", 10, 150), ("6:01", 10, 90), ("6:02", 2, 180)],
)
def test_the_headway_is_lowered_to_the_gap_that_is_regularly_kept(second_train, times, headway_s):
    trains = repeated("first", "A 6:00, B 6:10", 60, 10)
    trains |= repeated("second", f"A {second_train}, B {second_train.replace('6:0', '6:1')}", 60, times)
    assert per_link(infer(along(A=0, B=10), trains), "headway_s") == {"AB": headway_s}


def test_spread_passing_times_do_not_lower_the_headway():
    # Spread by distance the express would pass B two minutes after the stopping train.
    trains = repeated("slow", "A 7:00, B 7:11, C 7:20", 60, 10) | repeated("fast", "A 7:06, C 7:27", 60, 10)
    assert set(per_link(infer(along(A=0, B=5, C=15), trains), "headway_s").values()) == {180}


def test_branch_points_and_reversals_are_stations():
    places = along(A=0, B=5, C=10) | {"N": (9, 4)}
    study = infer(places, {"1": "A 7:00, B 7:05, C 7:10-7:15, B 7:20, A 7:25", "2": "A 8:00, B 8:05, N 8:10"})
    assert set(kinds(study).values()) == {"station"}


def test_a_kind_that_the_source_gives_is_kept():
    study = bare(LINE, {"only": UP})
    points = study.points.assign(kind=["halt", "junction", "station", "", ""])
    inferred = infer_network(replace(study, points=points)).points
    assert inferred["kind"].tolist() == ["halt", "junction", "station", "halt", "station"]
    assert inferred["assumed"].tolist() == ["", "", "", "kind", "kind"]


@pytest.mark.parametrize(("meets", "points"), [(3, 2), (12, 3)])
def test_meets_two_minutes_from_a_station_need_to_be_regular_to_show_a_loop(meets, points):
    trains = repeated("up", "A 6:00, B 6:20", 60, meets) | repeated("down", "B 6:16, A 6:36", 60, meets)
    study = infer(along(A=0, B=15), trains)
    assert set(per_link(study).values()) == {1}
    assert len(study.points) == points
