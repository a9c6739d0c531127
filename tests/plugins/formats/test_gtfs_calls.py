"""Stations, stop times, frequencies and blocks."""

import pytest

from tests.plugins.formats.gtfs_feeds import FILES, STOP_TIMES, faults, notes, read, runs, trips

STOPS = "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station"
PLATFORMS = f"{STOPS}\nA,Aby,50,10,1,\nA1,Aby 1,50,10,0,A\nA2,Aby 2,50,10,0,A\nB,Bury,50.1,10,0,"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs,exact_times"
UNTIMED_B = FILES["stop_times"].replace("7:10:00,7:11:00", ",")


def successors(study):
    return dict(study.timetable.loc[study.timetable["next_train"] != "", ["train", "next_train"]].to_numpy())


def test_platforms_are_their_parent_station():
    study = read(stops=PLATFORMS, **trips("1,r,week: A1 7:00, B 7:10", "2,r,week: B 8:00, A2 8:10"))
    assert runs(study) == {"1": "A 7:00, B 7:10", "2": "B 8:00, A 8:10"}
    assert study.points["name"].tolist() == ["Aby", "Bury"]


@pytest.mark.parametrize(
    ("first", "second", "points"),
    [
        ("Aby,50,10,0,", "Aby,50.001,10,0,", 2),
        ("Aby Northbound,50,10,0,", "Aby (Platform 2),50.001,10,0,", 2),
        ("Aby up,50,10,0,unlisted", "Aby down,50,10,0,unlisted", 2),
        ("Aby,50,10,0,", "Aby,50.01,10,0,", 3),
        ("Aby,50,10,0,", "Aby East,50,10,0,", 3),
        ("Aby,50,10,1,", "Aby,50.001,10,1,", 3),
    ],
)
def test_a_station_listed_twice_is_one_point_and_a_namesake_is_not(first, second, points):
    stops = f"{STOPS}\nA,{first}\nA_N,{second}\nB,Bury,50.1,10,0,"
    study = read(stops=stops, **trips("1,r,week: A 7:00, B 7:10", "2,r,week: B 8:00, A_N 8:10"))
    assert len(study.points) == points
    assert set(study.timetable["point"]) == set(study.points["id"])


def test_a_transfer_rule_on_a_parent_or_its_platforms_holds_for_the_point():
    files = trips("1,r,week: A1 7:00, B 7:10") | {"stops": PLATFORMS}
    header = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id"
    for rule in ("A,A,2,240,", "A1,A2,2,240,"):
        points = read(**files, transfers=f"{header}\n{rule}\nA,B,2,900,\nB,B,2,600,1").points
        assert points["min_transfer_s"].fillna(-1).tolist() == [240, -1]


def test_zero_zero_is_no_place_and_a_parent_takes_its_platforms_place():
    stops = PLATFORMS.replace("A,Aby,50,10", "A,Aby,,").replace("50.1,10", "0,0")
    points = read(stops=stops, **trips("1,r,week: A1 7:00, B 7:10")).points
    assert points["lat"].fillna(-1).tolist() == [50, -1]


def test_a_change_of_platform_is_one_call():
    study = read(stops=PLATFORMS, **trips("1,r,week: B 7:00, A1 7:10, A2 7:15, B 7:25"))
    assert runs(study) == {"1": "B 7:00, A 7:10-7:15, B 7:25"}


def test_a_loop_calls_at_a_station_twice():
    assert runs(read(**trips("1,r,week: A 7:00, B 7:10, C 7:20, A 7:30"))) == {
        "1": "A 7:00, B 7:10, C 7:20, A 7:30"
    }


def test_a_trip_that_goes_nowhere_is_left_out():
    files = trips("1,r,week: A 7:00, B 7:10", "2,r,week: A 7:00")
    study = read(**files | {"trips": files["trips"] + "\n3,r,week"})
    assert list(runs(study)) == ["1"]
    assert "fewer than two stations: 2 trips" in notes(study)


def test_rows_out_of_order_are_sorted_and_keep_their_numbers():
    study = read(stop_times=f"{STOP_TIMES}\n007,7:40:00,7:40:00,C,100\n007,7:00:00,,A,5\n007,,7:10:00,B,20")
    assert runs(study) == {"007": "A 7:00, B 7:10, C 7:40"}
    assert study.timetable["sequence"].tolist() == [5, 20, 100]
    assert study.timetable.index.tolist() == [3, 4, 2]


def test_times_run_past_midnight_for_days():
    assert runs(read(**trips("1,r,week: A 23:50, B 24:10, C 57:40"))) == {"1": "A 23:50, B 24:10, C 57:40"}


def test_a_clock_that_wraps_at_midnight_runs_on():
    study = read(**trips("1,r,week: A 23:58, B 00:04, C 00:30", "2,r,week: A 0:10, B 0:20"))
    assert runs(study) == {"1": "A 23:58, B 24:04, C 24:30", "2": "A 0:10, B 0:20"}


def test_zero_running_times_are_accepted():
    assert runs(read(**trips("1,r,week: A 7:00, B 7:00"))) == {"1": "A 7:00, B 7:00"}


def test_empty_times_are_spread_by_distance_and_marked():
    study = read(stop_times=UNTIMED_B)
    # B lies a quarter of the way.
    assert runs(study) == {"007": "A 7:00, B 7:10, C 7:40"}
    assert study.timetable["assumed"].tolist() == ["", "arrival departure", ""]


def test_the_feeds_own_distances_come_first():
    rows = zip(UNTIMED_B.splitlines(), ("shape_dist_traveled", 0, 30, 40), strict=True)
    assert "B 7:30" in runs(read(stop_times="\n".join(f"{row},{km}" for row, km in rows)))["007"]


def test_without_distances_empty_times_are_spread_evenly():
    assert "B 7:20" in runs(read(stop_times=UNTIMED_B, stops="stop_id\nA\nB\nC"))["007"]


def test_a_stop_without_boarding_or_alighting_is_still_a_stop():
    rows = zip(
        FILES["stop_times"].splitlines(), ("pickup_type,drop_off_type", ",1", "1,1", "3,0"), strict=True
    )
    timetable = read(stop_times="\n".join(map(",".join, rows))).timetable
    assert timetable["boarding"].tolist() == [True, False, True]
    assert timetable["alighting"].tolist() == [False, False, True]
    assert timetable["stop"].fillna(True).all()


def test_frequencies_repeat_a_trip_up_to_but_not_at_their_end():
    study = read(frequencies=f"{FREQUENCIES}\n007,9:00:00,10:00:00,1800,1\n007,10:00:00,10:10:00,1200,")
    assert runs(study) == {
        "007_09:00:00": "A 9:00, B 9:10-9:11, C 9:40",
        "007_09:30:00": "A 9:30, B 9:40-9:41, C 10:10",
        "007_10:00:00": "A 10:00, B 10:10-10:11, C 10:40",
    }
    assert study.timetable["assumed"].tolist() == [""] * 6 + ["arrival departure"] * 3


@pytest.mark.parametrize(
    ("row", "cause"), [("9:00:00,10:00:00,0", "must be more than 0"), ("23:00:00,1:00:00,600", "as 25:00")]
)
def test_impossible_frequencies(row, cause):
    assert cause in faults(frequencies=f"{FREQUENCIES}\n007,{row},1")[0]


def test_a_block_links_trips_only_where_one_starts_at_the_others_end():
    files = trips(
        "back,r,week,b1: B 7:20, A 7:30",
        "out,r,week,b1: A 7:00, B 7:10",
        "elsewhere,r,week,b1: C 9:00, B 9:30",
        "too-early,r,week,b1: B 9:20, A 9:30",
        "no-block,r,week,: A 7:35, B 7:45",
        "nor-this,r,week,: B 7:50, A 8:00",
        columns="trip_id,route_id,service_id,block_id",
    )
    assert successors(read(**files)) == {"out": "back"}


def test_linked_trips_share_their_vehicles():
    files = trips("1,r,week: A 7:00, B 7:10", "2,r,week: B 7:20, C 7:50")
    study = read(**files, transfers="from_trip_id,to_trip_id,transfer_type\n1,2,4\n2,gone,5")
    assert successors(study) == {"1": "2"}
