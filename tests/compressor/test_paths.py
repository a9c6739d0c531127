"""Free paths and saturation on invented lines, against hand calculations and the conflict detector."""

import os
import random
from dataclasses import replace

import pytest

from railcap.compressor.paths import find_paths
from railcap.compressor.saturation import saturate
from railcap.railway.conflicts import find_conflicts
from railcap.railway.model import compile_railway
from railcap.registry.sections import cut_sections
from railcap.registry.variants import with_paths
from railcap_contracts.clock import format_time
from railcap_contracts.faults import InputError
from railcap_contracts.paths import PathQuery
from railcap_contracts.tables import ROUTES, SHUNTING, VEHICLES
from tests.compressor.figures import rules_of, window_of
from tests.compressor.test_networks import random_network, random_service
from tests.studies import line, repeated, seconds, study, train

NIGHT = train("night", "A 2:00, B 2:10, C 2:20")
FREIGHT = {"from_": "A", "to": "C", "speed_kmh": 60}
SEEDS = int(os.environ.get("RAILCAP_TEST_SEEDS", "16"))


def found(given, window="7:00-12:00", count=1, **query):
    return find_paths(given, PathQuery(**query), window_of(window), count)


def times(result):
    """As `tests.studies.train` reads them."""

    def text(call):
        span = "-".join(dict.fromkeys(map(format_time, (call.arrival, call.departure))))
        return f"{call.point if call.stop else f'({call.point})'} {span}"

    return ", ".join(map(text, result.calls))


def filled(given, window=None, **query):
    rules = rules_of("uic")
    return saturate(given, cut_sections(given, rules), rules, PathQuery(**query), window_of(window))


def test_on_an_empty_line_a_new_train_runs_through():
    assert times(found(study(line("A B C"), NIGHT), **FREIGHT)) == "A 7:00, (B) 7:10, C 7:20"


def test_an_unplanned_stop_costs_braking_and_starting():
    # At 60 km/h and 0.6 m/s², each costs 16.67 / 1.2 = 14 s. A to B must be clear by 7:14, and B to C is
    # free from 7:16.
    given = study(line("A B C", tracks=1), train("x", "C 7:05, B 7:15, A 7:25"))
    result = found(given, **FREIGHT)
    assert times(result) == "A 7:03:46, B 7:14-7:16, C 7:26:14"
    assert (result.paths[0].wait_s, result.paths[0].waits_at) == (148, ("B",))


@pytest.mark.parametrize(
    ("point", "query"), [({"kind": "halt"}, {}), ({"tracks": 1}, {}), ({}, {"max_wait_s": 147})]
)
def test_where_it_may_not_wait_it_starts_after_the_opposing_train(point, query):
    given = study(line("A B C", tracks=1), train("x", "C 7:05, B 7:15, A 7:25"), {"B": point})
    assert times(found(given, **FREIGHT, **query)) == "A 7:26, (B) 7:36, C 7:46"


def test_it_waits_only_where_a_track_is_free_and_never_gets_an_assumed_one_more():
    rows = train("x", "C 7:05, B 7:15, A 7:25") + train("y", "B 6:00-9:00, A 9:10")
    rows += train("z", "B 6:00-9:10, A 9:20")
    assert times(found(study(line("A B C", tracks=1), rows), **FREIGHT)).startswith("A 7:26,")


def test_a_path_after_midnight_keeps_clear_of_the_next_morning():
    given = study(line("A B C"), train("early", "A 0:01, C 0:21"))
    assert times(found(given, "23:59-25:00", **FREIGHT)).startswith("A 24:04,")


def test_a_buffer_is_kept_to_the_train_ahead():
    given = study(line("A B C"), train("x", "A 7:00, C 7:20"))
    assert times(found(given, **FREIGHT, buffer_s=120)).startswith("A 7:05,")


def test_on_four_tracks_it_runs_beside_another_train():
    given = study(line("A B C", tracks=4), train("x", "A 7:00, C 7:40"), {"B": {"kind": "halt"}})
    assert [path.departure_s for path in found(given, count=2, **FREIGHT).paths] == [25200, 25380]


def test_it_gives_way_at_a_flat_crossing_that_only_its_own_route_makes():
    links = line("A J B") + line("J C")
    given = study(links, train("x", "B 7:00, (J) 7:10, A 7:20"), {"J": {"kind": "junction"}})
    assert times(found(given, **FREIGHT)) == "A 7:01, (J) 7:11, C 7:21"


def test_it_takes_the_station_track_whose_route_is_free():
    routes = [
        {
            "point": "B",
            "route": name,
            "from": "A",
            "to": "C",
            "track": name,
            "elements": name,
            "occupation_s": 60,
        }
        for name in "12"
    ]
    moves = [{"point": "B", "route": "1", "time": seconds("7:00"), "duration_s": 3600}]
    given = replace(study(line("A B C"), NIGHT), routes=ROUTES.frame(routes), shunting=SHUNTING.frame(moves))
    assert [(call.arrival, call.track) for call in found(given, **FREIGHT).calls][1] == (seconds("7:10"), "2")
    with pytest.raises(
        InputError, match="routes at B do not serve a train that comes from C and goes on to A"
    ):
        found(given, from_="C", to="A", speed_kmh=60)


def test_a_line_stands_for_its_commonest_train_and_can_be_cut_short_or_slowed():
    rows = repeated("s", "A 1:00, B 1:08-1:09, C 1:17", 2, line="S", category="local")
    given = study(line("A B C"), rows + train("odd", "A 4:00, C 4:12", line="S"))
    assert times(found(given, like="S")) == "A 7:00, B 7:08-7:09, C 7:17"
    assert times(found(given, like="odd")) == "A 7:00, (B) 7:06, C 7:12"
    assert times(found(given, like="local", from_="B")) == "B 7:00, C 7:08"
    assert times(found(given, like="S", speed_kmh=30)) == "A 7:00, B 7:20-7:21, C 7:41"
    assert {(call.line, call.category) for call in found(given, like="S").calls} == {("S", "local")}


def test_a_vehicle_gives_the_running_times():
    # 20 km at 20 m/s, and 20 s lost at each end at 0.5 m/s²: 1,040 s.
    vehicle = {"id": "v", "mass_t": 100, "power_kw": 9000, "max_speed_kmh": 72}
    vehicle |= {"acceleration_ms2": 0.5, "braking_ms2": 0.5}
    vehicle |= dict.fromkeys(("resistance_n", "resistance_kg_s", "resistance_kg_m"), 0)
    given = study(line("A B C", tracks=1), train("x", "C 7:05, B 7:15, A 7:25"))
    result = found(replace(given, vehicles=VEHICLES.frame([vehicle])), from_="A", to="C", vehicle="v")
    assert result.types[0].unhindered_s == pytest.approx(1040, abs=1)
    # It stands from 7:14 to 7:16, and loses 20 s on each side.
    assert result.paths[0].wait_s == pytest.approx(160, abs=2)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({}, "name the type of train"),
        ({"like": "nigth"}, "no train, category or line is called 'nigth'; did you mean 'night'"),
        ({"like": "night", "from_": "C", "to": "A"}, "no train of 'night' runs from C to A"),
        ({"like": "night", "both_ways": True}, "runs from C to A"),
        (FREIGHT | {"to": "Z"}, "no point 'Z'"),
        (FREIGHT | {"to": "A"}, "from A to the same point"),
        (FREIGHT | {"to": "B", "via": "C"}, "reverse at C"),
        (FREIGHT | {"vehicle": "v"}, "a speed or a vehicle, not both"),
        (FREIGHT | {"speed_kmh": None, "vehicle": "v"}, "no vehicle 'v'"),
    ],
)
def test_a_wrong_type_is_refused_with_its_cause(query, cause):
    with pytest.raises(InputError, match=cause):
        found(study(line("A B C"), NIGHT), **query)


def test_added_paths_make_a_valid_study_in_which_the_next_search_goes_on():
    given = study(line("A B C"), NIGHT)
    first = found(given, **FREIGHT, category="freight")
    more = with_paths(given, first.calls)
    assert [(path.train, path.departure_s) for path in found(more, like="freight").paths] == [
        ("path-2", 25380)
    ]
    with pytest.raises(InputError, match="has a train 'path-1' already"):
        with_paths(more, first.calls)


def test_ten_of_twelve_elementary_paths_are_in_conflict():
    # Büker's figure 8 has these counts. Paths lie at every fifth minute; each train here spoils two.
    rows = [row for n in range(5) for row in train(f"x{n}", "A 7:02, B 7:12", n * 600)]
    given = study(line("A B", headway_s=300), rows)
    (row,) = filled(given, "7:00-8:00", like="x0").elementary
    assert (row.headway_s, row.paths, row.in_conflict, row.saturation_pct) == (300, 12, 10, 83.33)
    # Shifted by two minutes, five lie on the trains and the others fit.
    assert row.least_pct == 41.67


def test_idle_time_is_usable_for_a_like_train_and_lost_to_a_slower():
    # Landex's figure 3.35. A gap of 10 min takes 3 headways of 3 min, but a train 5 min slower needs 11 min.
    given = study(line("A B"), repeated("x", "A 0:00, B 0:10", 144, 600))
    shares = [
        (row.added, row.used_pct, row.usable_pct, row.lost_pct)
        for speed_kmh in (60, 40)
        for row in filled(given, "7:00-8:00", like="x0", speed_kmh=speed_kmh).sections
    ]
    assert shares == [(12, 30, 60, 10), (0, 30, 0, 70)]


def test_idle_time_is_lost_where_a_section_further_on_is_full():
    # Landex's figure 3.30.
    links = line("A B", headway_s=120) + line("B C", headway_s=600)
    given = study(
        links, repeated("x", "A 0:00, B 0:10, C 0:20", 144, 600), sections=[{"from": "A", "to": "B"}]
    )
    day = [row for row in filled(given, like="x0").sections if row.period == "day"]
    assert [(row.to, row.used_pct, row.usable_pct, row.lost_pct) for row in day] == [
        ("B", 20, 0, 80),
        ("C", 100, 0, 0),
    ]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_paths_on_a_random_network_add_no_conflict_and_no_station_track(seed):
    draw = random.Random(seed)
    links, points = random_network(draw)
    points[draw.choice("ABCDEF")] = {}
    rows = [row for number in range(draw.choice([1, 2, 4])) for row in random_service(draw, number)]
    given = study(links, rows, points)
    start, end = draw.sample("ABCDEF", 2)
    query = draw.choice(
        [
            {"like": rows[0]["train"]},
            {"from_": start, "to": end, "speed_kmh": draw.choice([40, 100]), "both_ways": True},
        ]
    )
    result = found(given, "9:00-15:00", None, max_wait_s=(most_s := draw.choice([0, 600, 3600])), **query)

    before, after = compile_railway(given), compile_railway(with_paths(given, result.calls))

    def pairs(railway):
        return {frozenset((each.first_train, each.second_train)) for each in find_conflicts(railway)}

    assert result.paths
    assert all(0 <= path.wait_s <= most_s for path in result.paths)
    assert pairs(after) <= pairs(before)
    assert after.stays.tracks.tolist() == before.stays.tracks.tolist()
    ends = {points[point].get("kind") for each in result.types for point in (each.from_, each.to)}
    if all(link["tracks"] <= 2 for link in links) and "halt" not in ends:
        # Nothing is worked out anew here, so the search alone must be right.
        assert "refused" not in {assumption.column for assumption in result.assumptions}
