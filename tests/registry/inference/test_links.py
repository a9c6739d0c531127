import pytest

from tests.registry.inference.timetables import along, bare, call, infer, infer_network, links, per_link

LINE = along(A=0, B=5, C=10, D=15)
STOPPER = "A 7:00, B 7:05, C 7:10, D 7:15"


def test_expresses_share_the_stopping_trains_links():
    study = infer(LINE, {"stopper": STOPPER, "express": "D 9:00, A 9:09", "semi": "A 8:00, C 8:07, D 8:12"})
    assert per_link(study, "length_km") == pytest.approx({"AB": 5.5, "BC": 5.5, "CD": 5.5}, abs=0.002)
    assert set(study.links["assumed"]) == {"length_km tracks headway_s"}


def test_an_express_shares_links_that_no_single_train_runs_in_full():
    trains = {"west": "A 7:00, B 7:05", "east": "B 8:00, C 8:05, D 8:10", "express": "A 9:00, D 9:10"}
    assert links(infer(LINE, trains)) == {"AB", "BC", "CD"}


def test_skip_stop_trains_give_the_link_that_none_of_them_lists():
    assert links(infer(LINE, {"1": "A 7:00, B 7:05, D 7:13", "2": "A 8:00, C 8:08, D 8:13"})) == {
        "AB",
        "BC",
        "CD",
    }


def test_an_express_follows_a_winding_line_that_a_stopping_train_shows():
    horseshoe = {"A": (0, 0), "B": (0, 6), "C": (7, 6), "D": (7, 0)}
    assert links(infer(horseshoe, {"stopper": STOPPER, "express": "A 8:00, D 8:13"})) == {"AB", "BC", "CD"}


def test_a_cut_off_stays_where_nothing_shows_that_its_trains_go_round():
    horseshoe = {"A": (0, 0), "B": (0, 6), "C": (7, 6), "D": (7, 0)}
    trains = {"1": "A 7:00, B 7:05, C 7:10", "2": "C 7:30, D 7:35", "direct": "A 8:00, D 8:07"}
    assert links(infer(horseshoe, trains)) == {"AB", "BC", "CD", "AD"}


def test_a_high_speed_line_beside_a_slow_one_stays():
    trains = {"slow": "A 7:00, B 7:30, C 8:00, D 8:30", "fast": "A 9:00, D 9:25"}
    assert "AD" in links(infer(along(A=0, B=30, C=60, D=90), trains))


def test_parallel_routes_with_their_own_stations_stay():
    places = {"A": (0, 0), "N": (8, 5), "S": (12, -5), "Z": (20, 0)}
    study = infer(places, {"north": "A 7:00, N 7:08, Z 7:18", "south": "A 8:00, S 8:10, Z 8:18"})
    assert links(study) == {"AN", "NZ", "AS", "SZ"}


def test_a_ring_line_stays_a_ring():
    places = {"A": (0, 0), "B": (4, 0), "C": (2, 3)}
    study = infer(places, {"round": "A 7:00, B 7:05, C 7:10, A 7:15, B 7:20, C 7:25"})
    assert links(study) == {"AB", "BC", "AC"}


def test_the_third_side_of_a_triangle_stays():
    places = {"W": (-2, 0), "M": (0, 0.5), "E": (1, 0), "N": (0, 3)}
    trains = {"1": "W 7:00, M 7:03, N 7:06", "2": "E 8:00, M 8:02, N 8:05", "3": "W 9:00, E 9:04"}
    assert links(infer(places, trains)) == {"MW", "EM", "MN", "EW"}


def test_trains_do_not_reverse_at_a_station_that_they_pass():
    places = {"V": (-20, 0), "W": (-2, 0), "M": (0, 3), "E": (2, 0), "F": (20, 0), "N": (0, 9)}
    trains = {
        "1": "V 7:00, W 7:15, M 7:19, N 7:25",
        "2": "F 8:00, E 8:15, M 8:19, N 8:25",
        "express": "V 9:00, F 9:28",
    }
    assert links(infer(places, trains)) == {"VW", "MW", "MN", "EM", "EF", "EW"}


def test_an_express_takes_the_route_of_its_own_line():
    places = {"A": (0, 0), "N": (10, 4), "S": (10, -6), "Z": (20, 0)}
    trains = {
        "north/1": "A 7:00, N 7:10, Z 7:20",
        "south/1": "A 8:00, S 8:11, Z 8:22",
        "south/express": "Z 9:00, A 9:18",
        "north/express": "Z 10:00, A 10:17",
    }
    study = infer(places, trains)
    passing = call(study, "south/express", "S")
    assert (passing.stop, passing.arrival, passing.line) == (False, 9 * 3600 + 9 * 60, "south")
    assert len(study.timetable) == 11


def test_without_coordinates_lengths_come_from_running_times():
    study = infer(dict.fromkeys("ABCD"), {"stopper": STOPPER, "express": "A 8:00, D 8:09"})
    assert per_link(study, "length_km") == {"AB": 5, "BC": 5, "CD": 5}


def test_an_express_quicker_than_one_of_its_links_gets_no_link():
    trains = {"stopper": "A 7:00, B 7:02, C 7:12", "express": "A 8:00, C 8:09"}
    assert links(infer(dict.fromkeys("ABC"), trains)) == {"AB", "BC"}


def test_coordinates_that_no_train_could_reach_are_not_believed():
    study = infer(LINE | {"B": (5, 900)}, {"stopper": STOPPER, "express": "A 8:00, D 8:10"})
    assert per_link(study, "length_km") == pytest.approx({"AB": 5, "BC": 5, "CD": 5.5}, abs=0.002)


def test_a_study_with_links_or_without_trains_is_left_alone():
    for study in (infer(LINE, {"stopper": STOPPER}), bare(LINE, {})):
        assert infer_network(study) is study
