"""A point's routes are occupations: conflict detection and compression count them."""

import random
from itertools import combinations, product

import pytest

from railcap.compressor.courses import lay_out_courses
from railcap.compressor.formulation import formulate
from railcap.railway.conflicts import find_conflicts
from railcap.railway.model import compile_railway
from railcap_contracts.capacity import Section
from tests.compressor.figures import figure
from tests.layouts import alternating, diamond, headways, platforms, route, shunt, with_routes
from tests.studies import line, repeated, study, train


def conflicts(case):
    return [
        (c.first_train, c.second_train, c.place, c.shortfall_s) for c in find_conflicts(compile_railway(case))
    ]


TWO_MINUTES_APART = train("p", "A 7:00, (S) 7:05, B 7:10") + train("q", "C 7:02, (S) 7:07, D 7:12")


def test_routes_conflict_only_where_they_share_an_element():
    assert conflicts(diamond(TWO_MINUTES_APART)) == [("p", "q", "switch X at S", 80)]
    assert conflicts(diamond(TWO_MINUTES_APART, ("X", "Y"))) == []


def test_routes_take_the_place_of_the_guessed_crossing():
    trains = train("p", "A 7:00, (S) 7:05, B 7:10") + train("q", "C 7:00, (S) 7:05:10, D 7:12")
    guessed = study(line("A S B") + line("C S D"), trains, {"S": {"kind": "junction"}})
    assert conflicts(guessed) == [("p", "q", "flat crossing at S", 50)]
    assert conflicts(diamond(trains, ("X", "Y"))) == []


def test_a_route_through_is_kept_while_the_train_stands():
    trains = train("p", "A 7:00, S 7:05-7:15, B 7:20") + train("q", "C 7:07, (S) 7:12, D 7:17")
    assert conflicts(diamond(trains, kind="station")) == [("p", "q", "switch X at S", 180)]


def test_shunting_conflicts_under_its_own_name():
    case = diamond(
        train("p", "A 7:00, (S) 7:05, B 7:10"), shunting=[shunt("z", "7:01"), shunt("z", "7:08", 5)]
    )
    assert conflicts(case) == [
        ("shunting at 7:01", "p", "switch X at S", 60),
        ("p", "shunting at 7:08", "switch X at S", 20),
    ]


def test_a_route_in_is_held_before_the_arrival_and_a_route_out_after_the_departure():
    trains = train("one", "W 7:00, S 7:10-7:12, E 7:20") + train("two", "W 7:01, S 7:10:45-7:15, E 7:25")
    assert conflicts(platforms(trains)) == [("one", "two", "switch S1 at S", 15)]
    trains = train("one", "W 7:00, S 7:10-7:15, E 7:20") + train("two", "W 7:02, S 7:12-7:15:20, E 7:25")
    assert conflicts(platforms(trains)) == [("one", "two", "switch S2 at S", 10)]


def test_two_trains_cannot_be_given_one_track():
    trains = train("one", "W 7:00, S 7:10-7:15, E 7:20", track="1")
    for track, expected in (("1", [("one", "two", "track 1 at S", 120)]), ("2", [])):
        assert (
            conflicts(platforms(trains + train("two", "W 7:03, S 7:13-7:18, E 7:25", track=track)))
            == expected
        )


def test_coupled_portions_take_one_route():
    both = train("front", "W 7:00, S 7:10-7:12, E 7:20", track="1")
    rear = train("rear", "W 7:00, S 7:10-7:16, E 7:24", track="1")
    rear[0]["coupled_to"] = "front"
    case = platforms(both + rear)
    assert conflicts(case) == []
    assert len(compile_railway(case).interlocking.moves.route) == 3


@pytest.mark.parametrize("seed", range(30))
def test_conflicts_are_those_of_the_headway_table(seed):
    """Against every pair of trains, where the product has resources and neighbours."""
    draw = random.Random(seed)
    table = {one + other: draw.randrange(20, 400) for one, other in product("pq", repeat=2)}
    moves = [(time_s, draw.choice("pq")) for time_s in sorted(draw.sample(range(0, 2400, 15), 4))]
    calls = {"p": "A 7:00, (S) 7:05, B 7:10", "q": "C 7:00, (S) 7:05, D 7:10"}
    trains = [row for time_s, name in moves for row in train(str(time_s), calls[name], time_s)]
    short = {
        (str(first_s), str(second_s)): table[first + second] - (second_s - first_s)
        for (first_s, first), (second_s, second) in combinations(moves, 2)
        if second_s - first_s < table[first + second]
    }
    found = {
        (one, other): lack_s
        for one, other, _, lack_s in conflicts(diamond(trains, route_headways=headways(**table)))
    }
    assert bool(found) == bool(short)
    assert all(0 < lack_s <= short[pair] for pair, lack_s in found.items())


@pytest.mark.parametrize(
    ("more", "occupation_s"),
    [
        ({}, 6 * 200),
        ({"elements": ("X", "Y")}, 3 * 200),
        ({"route_headways": headways(pq=250, qp=100)}, 3 * (250 + 100)),
        ({"shunting": [shunt("z", "7:19"), shunt("z", "7:39", 100)]}, 6 * 200 + 300 + 100),
        ({"shunting": [shunt("z", "12:00")]}, 6 * 200),
    ],
)
def test_compression_counts_the_moves_on_shared_elements(more, occupation_s):
    assert figure(diamond(alternating(), **more), "A S").occupation_s == occupation_s


def test_at_a_station_a_route_out_counts_for_the_next_section_only():
    routes = [route("in", "W//", "S1", 100), route("out", "//E", "S2", 250)]
    trains = repeated("t", "W 7:00, S 7:05-7:06, E 7:10", 4, 600)
    base = study(line("W S E", headway_s=10), trains, sections=[{"from": "W", "to": "S"}])
    case = with_routes(base, routes)
    assert (figure(case, "W S").occupation_s, figure(case, "S E").occupation_s) == (400, 1000)


def test_a_turn_round_keeps_its_throat_until_it_has_left():
    """One track: 60 s in, the least turn-round of 300 s, and 40 s out, twice."""
    trains = repeated("in", "W 7:00, S 7:05", 2, 1800, next_train="out{n}")
    trains += repeated("out", "S 7:20, W 7:25", 2, 1800)
    routes = [route("in", "W/1/", "S1", 60), route("out", "/1/W", "S1", 40)]
    assert figure(with_routes(study(line("W S", headway_s=10), trains), routes), "W S").occupation_s == 800


def test_a_shunting_move_is_compressed_under_its_own_name():
    railway = compile_railway(diamond(TWO_MINUTES_APART, shunting=[shunt("z", "7:20")]))
    courses = lay_out_courses(railway.network, [Section(points=("A", "S"))])
    assert formulate(railway, courses, 3600).node_names(railway, 0) == ["p", "q", "shunting at 7:20"]
