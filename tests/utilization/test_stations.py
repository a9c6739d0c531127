"""Stations, against Landex's tables 4.2 to 4.5 and hand calculations."""

from dataclasses import replace

import pytest

from railcap.utilization.stations import Stations, analyse_stations
from railcap_contracts.faults import InputError
from railcap_contracts.tables import ROUTES
from tests.compressor.figures import rules_of
from tests.layouts import (
    alternating,
    diamond,
    headways,
    landex_station,
    platforms,
    report,
    route,
    shunt,
    with_routes,
)
from tests.studies import line, repeated, seconds, study, train


@pytest.mark.parametrize(
    ("name", "layout", "probability", "occupied_min", "potthoff"),
    [("A", 12 / 14, 12 / 17, 22.65, 0.3775), ("B", 10 / 14, 10 / 17, 18.85, 0.314)],
)
def test_complexity_of_the_thesis_stations(name, layout, probability, occupied_min, potthoff):
    found = Stations(landex_station(name)).complexity("S", seconds("7:00"), 3600)
    assert (found.layout, found.probability) == pytest.approx((layout, probability))
    assert found.occupied_s / 60 == pytest.approx(occupied_min)
    assert found.potthoff == pytest.approx(potthoff, abs=0.0005)


@pytest.mark.parametrize(("name", "table"), [("A", "O-D- -OXC DX#X -CX#"), ("B", "O-D- -O-C D-#X -CX#")])
def test_conflict_table_4_2(name, table):
    letters = {(pair.first, pair.second): pair.letter for pair in report(landex_station(name)).route_pairs}
    assert " ".join("".join(letters.get((i, j), "-") for j in "abcd") for i in "abcd") == table


def test_complexity_is_capped_at_one():
    """Four conflicts over two possible pairs; and 2 × 3,000 s / 2 in a window of 1,200 s."""
    trains = train("in", "W 7:00, S 7:05", next_train="out") + train("out", "S 7:15, W 7:20")
    routes = [route("c", "W/1/", "S1", 3000), route("d", "/1/W", "S1", 3000)]
    case = with_routes(study(line("W S"), trains), routes, headways(cc=None, dd=None))
    found = Stations(case).complexity("S", seconds("7:00"), 1200)
    assert (found.layout, found.probability, found.potthoff, found.occupied_s) == (1, 1, 1, 3000)


def test_what_cannot_be_known_is_none():
    stations = Stations(landex_station("A"))
    assert stations.complexity("W", 0, 3600) is None
    assert stations.complexity("S", 0, 3600).probability is None
    with pytest.raises(InputError, match="no point 'Q'"):
        stations.complexity("Q", 0, 3600)


def test_route_nodes_are_the_largest_pieces_on_which_all_conflict():
    """S1: 9 × (36 × 105 + 18 × 157 + 18 × 110) / (81 - 9). The other: 12 × 15,876 / (144 - 18)."""
    nodes = {node.elements: (node.routes, node.occupation_s) for node in report(landex_station("A")).nodes}
    assert nodes == {("S1",): (("a", "c"), 1073.25), ("S2", "S3", "X"): (("b", "c", "d"), 1512)}


def test_moves_that_must_alternate_occupy_their_node_as_they_do():
    nodes = {node.elements: node.occupation_s for node in report(landex_station("B")).nodes}
    assert nodes["S3",] == 3 * (44 + 360)


def test_the_quality_factor_is_added_to_nodes_and_tracks_but_not_to_complexity():
    result = report(landex_station("A", quality_factor_pct=20))
    assert max(node.consumption_pct for node in result.nodes) == pytest.approx(1512 * 1.2 / 36)
    # Three trains stand 9 min each, with their route set 60 s before.
    (station,) = result.stations
    assert (station.consumption_pct, station.limiting_place) == (60, "track 3")
    assert station.potthoff_complexity == 0.3775
    assert "routes.occupation_s" in {f"{each.table}.{each.column}" for each in result.assumptions}


def test_a_point_with_no_factor_takes_that_of_the_rules():
    assert report(diamond(alternating()), rules="at").stations[0].consumption_pct == 6 * 200 * 1.2 / 36


def test_known_shunting_is_a_move_like_any_other():
    result = report(diamond(alternating(), shunting=[shunt("z", "7:19"), shunt("z", "7:39", 100)]))
    (station,), (node,) = result.stations, result.nodes
    assert (station.shunting_moves, node.moves, node.occupation_s) == (2, 8, 6 * 200 + 300 + 100)


def test_growth_of_one_route_and_of_all():
    """75 % of an hour is 2,700 s, of which 1,200 s are taken: 7 moves of 200 s fit, or 5 of 300 s."""
    routes = report(diamond(alternating())).routes
    assert [(row.spare_moves, row.growth_pct) for row in routes] == [(7, 125), (7, 125), (5, None)]
    assert {row.limited_by for row in routes} == {"node X"}


def test_a_route_grows_on_when_others_have_stopped():
    """Three moves on X may become 9, and six on Y only as many."""
    trains = alternating() + repeated("r", "C 7:00, (S) 7:05, D 7:10", 3, 1200)
    p, q, _ = report(diamond(trains, ("X", "Y")), limit_pct=50).routes
    assert (p.growth_pct, q.growth_pct) == (200, 50)


def test_an_overfull_node_leaves_no_growth():
    p, *_ = report(diamond(alternating()), limit_pct=30).routes
    assert (p.spare_moves, p.growth_pct) == (0, 0)


def test_a_track_limits_growth_and_counts_a_train_once():
    """Two trains take 60 + 240 s each, so seven more fit in 2,700 s."""
    result = report(platforms(repeated("t", "W 7:00, S 7:10-7:14, E 7:20", 2, 1200, track="1")))
    assert [(row.trains, row.standing_s, row.occupation_s) for row in result.tracks] == [
        (2, 480, 600),
        (0,) * 3,
    ]
    entry = result.routes[0]
    assert (entry.spare_moves, entry.limited_by, entry.growth_pct) == (7, "track 1", 350)


def test_a_stand_counts_only_as_far_as_it_lies_in_the_window_and_the_day_repeats():
    result = report(platforms(train("t", "W 30:40, S 30:50-31:10, E 31:20", track="2")))
    assert (result.tracks[1].standing_s, result.stations[0].movements) == (600, 1)
    assert [(use.arrival_s, use.departure_s) for use in result.uses] == [(seconds("6:50"), seconds("7:10"))]


def test_a_track_that_is_not_given_is_chosen_free_and_marked():
    trains = train("given", "W 7:03, S 7:13-7:15, E 7:25", track="1") + train(
        "t", "W 7:00, S 7:10-7:20, E 7:30"
    )
    result = report(platforms(trains))
    assert [(use.train, use.track, use.assumed) for use in result.uses] == [
        ("t", "2", True),
        ("given", "1", False),
    ]
    assert [row.assumed_moves for row in result.routes] == [0, 1, 0, 1]
    assert ("timetable", "track", 1) in {(each.table, each.column, each.count) for each in result.assumptions}


def test_the_peak_is_the_fullest_window_and_the_day_has_all():
    early = repeated("e", "A 3:00, (S) 3:05, B 3:10", 5, 600)
    case = diamond(early + alternating())
    peak, day = (report(case, window=period).stations[0] for period in ("peak", "day"))
    assert (peak.start_s, peak.consumption_pct) == (seconds("7:05"), 33.33)
    assert (day.movements, day.consumption_pct) == (22, round(11 * 200 / 864, 2))


def test_a_point_without_routes_gets_what_is_known_and_is_told_the_rest():
    trains = train("slow", "W 7:00, S 7:10-7:22, E 7:40") + train("fast", "W 7:08, S 7:14-7:20, E 7:26")
    result = report(study(line("W S E"), trains, {"S": {"tracks": 2}}), None)
    here, end, _ = result.stations
    assert (here.movements, here.most_at_once, here.standing_pct, here.untimed_stays) == (4, 2, 15, 0)
    assert (here.consumption_pct, here.layout_complexity, result.nodes) == (None, None, ())
    assert here.lacks[0].startswith("Routes")
    # Nobody knows how long the trains stand where they end, which is not 0 %.
    assert (end.standing_pct, end.untimed_stays) == (None, 2)


def test_a_sequence_that_the_table_forbids_is_noted():
    trains = repeated("p", "A 7:00, (S) 7:05, B 7:10", 2, 1200)
    (note,) = report(diamond(trains, route_headways=headways(pp=None))).notes
    assert "route p follows p at 7:25" in note
    assert not report(landex_station("A")).notes


@pytest.mark.parametrize(
    ("rules", "window", "limit_pct"), [("uic", "peak", 75), ("uic", "day", 60), ("se", "peak", 80)]
)
def test_the_limit_is_that_of_the_rules(rules, window, limit_pct):
    assert report(landex_station("A"), window=window, rules=rules).limit_pct == limit_pct


def test_bad_questions_are_named():
    with pytest.raises(InputError, match="no point 'Sx'"):
        report(landex_station("A"), "Sx")
    with pytest.raises(InputError, match="at most 100"):
        report(landex_station("A"), limit_pct=120)


def test_a_train_that_passes_holds_its_track_for_as_long_as_its_route():
    passing = study(line("W S E"), repeated("t", "W 7:00, (S) 7:05, E 7:10", 4, 600))
    routes = [
        {
            "point": "S",
            "route": "a",
            "from": "W",
            "to": "E",
            "track": "1",
            "elements": "x",
            "occupation_s": 100,
        }
    ]
    (track,) = analyse_stations(
        replace(passing, routes=ROUTES.frame(routes)), rules_of("uic"), "S", "day"
    ).tracks
    assert track.occupation_s == 4 * 100
