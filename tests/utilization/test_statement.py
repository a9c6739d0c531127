from dataclasses import replace

import pytest

from railcap.utilization.stability import stability_of
from railcap_contracts.tables import ROUTES
from tests.studies import line, repeated, study, train
from tests.utilization.statements import balance, read_sources, utilization


def fast_and_slow():
    """Landex's table 5.5 at its ends: 2 and 8 minutes apart on entry, 8 and 2 on arrival."""
    rows = repeated("E", "A 6:05, B 6:21", 18, 600, category="fast")
    return study(line("A B", headway_s=90), rows + repeated("A", "A 6:07, B 6:29", 18, 600, category="slow"))


def test_even_trains_give_vromans_sum():
    found = balance(study(line("A B"), repeated("t", "A 6:00, B 6:10", 12, 900)), "A B")
    assert (found.sshr_per_min, found.sahr_per_min, found.homogeneity) == (0.2667, 0.2667, 1)
    assert (found.trains_per_hour, found.heterogeneity, found.cause) == (4, 0, "trains")


def test_fast_and_slow_trains():
    found = balance(fast_and_slow(), "A B")
    assert (found.sshr_per_min, found.sahr_per_min, found.homogeneity) == (12 / 2, 6 / 2 + 6 / 8, 0.625)
    assert (found.heterogeneity, found.cause) == (0.9375, "mixed speeds")
    assert found.reason == (
        "12 trains take 54 of 60 min, largely because fast and slow trains mix: they run it in 16 to 22 min."
    )


def test_the_shortest_headway_may_lie_inside_the_section():
    """Both take 25 minutes and are 10 apart at the ends, but 5 at B."""
    rows = repeated("x", "A 6:00, B 6:15, C 6:25", 9, 1200) + repeated("y", "A 6:10, B 6:20, C 6:35", 9, 1200)
    found = balance(study(line("A B C"), rows), "A C")
    assert (found.sshr_per_min, found.sahr_per_min) == (pytest.approx(3 / 5 + 3 / 10), 0.6)


def test_uneven_spacing_is_not_what_fills_a_section():
    rows = repeated("x", "A 6:00, B 6:10", 6, 1800) + repeated("y", "A 6:03, B 6:13", 6, 1800)
    found = balance(study(line("A B"), rows), "A B")
    assert found.heterogeneity > 0.9 and (found.homogeneity, found.cause) == (1, "trains")


def test_single_track_gets_its_tighter_direction():
    rows = repeated("out", "A 6:00, B 6:05", 6, 1800)
    rows += repeated("x", "B 6:10, A 6:15", 6, 1800) + repeated("y", "B 6:15, A 6:20", 6, 1800)
    found = balance(study(line("A B", tracks=1), rows), "A B")
    assert (found.sshr_per_min, found.cause) == (pytest.approx(2 / 5 + 2 / 25), "single track")


def test_the_last_train_of_the_day_is_followed_by_the_first():
    rows = train("first", "A 5:00, B 5:10") + train("last", "A 25:00, B 25:10")
    found = balance(study(line("A B"), rows), "A B", "0:00-24:00")
    assert found.sshr_per_min == round(1 / 1200 + 1 / 240, 4)


def test_a_station_or_the_supplements_may_be_the_cause():
    rows = repeated("t", "A 7:00, B 7:10-7:22, C 7:30", 4, 900)
    assert balance(study(line("A B C"), rows, {"B": {"tracks": 1}}), "A C").cause == "station"
    railway = study(line("A B", maintenance_s=8 * 3600), train("t", "A 7:00, B 7:10"))
    assert balance(railway, "A B").cause == "supplements"
    assert balance(railway, "B A").reason == "No train runs; maintenance takes 20 min."


def test_what_is_lacking_is_named_and_never_nought():
    found = balance(study(line("A B"), train("t", "A 7:00, B 7:10")), "A B")
    assert {found.heterogeneity, found.sshr_per_min, found.speed_distance_kmh, found.stability} == {None}
    needs = {"heterogeneity": "three trains", "sshr": "two trains", "speed": "blocks", "stability": "routes"}
    assert all(words in found.lacking[measure] for measure, words in needs.items())

    for beside in ("A 7:00, B 7:12", "A 7:02, B 7:08"):
        rows = train("x", "A 7:00, B 7:10") + train("y", beside)
        found = balance(study(line("A B", tracks=4), rows), "A B")
        assert found.homogeneity is None and "draw level" in found.lacking["sshr"]


def test_an_overtaking_at_a_station_has_real_headways():
    """The fast train is 4 minutes behind into B, and 3 ahead out of it."""
    rows = repeated("slow", "A 6:00, B 6:10-6:17, C 6:27", 6, 1800)
    rows += repeated("fast", "A 6:09, (B) 6:14, C 6:19", 6, 1800)
    found = balance(study(line("A B C"), rows, sections=[{"from": "A", "to": "C"}]), "A C")
    assert found.sshr_per_min == round(2 / 3 + 2 / 21, 4)


def test_a_fast_train_after_the_period_is_not_blamed():
    rows = train("x", "A 7:00, B 7:20") + train("y", "A 7:30, B 7:51") + train("later", "A 9:00, B 9:10")
    assert balance(study(line("A B"), rows), "A B").cause == "trains"


@pytest.mark.parametrize(("complexities", "stability"), [((0.81, 0.95), 0.0095), ((0.44, 0.66), 0.1904)])
def test_landex_table_5_6(complexities, stability):
    assert stability_of(complexities) == pytest.approx(stability)


def test_stability_needs_routes_at_both_ends():
    """Six moves hold the only route in use for 120 s at A and 300 s at B: (1 - 0.2) × (1 - 0.5)."""
    railway = study(line("A B"), repeated("t", "A 7:05, B 7:09", 6, 600))
    routes = ROUTES.frame(
        {
            "point": ["A", "B"],
            "route": ["out", "in"],
            "from": ["", "A"],
            "to": ["B", ""],
            "elements": ["w1", "w1"],
            "occupation_s": [120, 300],
        }
    )
    found = balance(replace(railway, routes=routes), "A B")
    assert (found.stability, found.stability_by) == (0.4, "potthoff")
    assert "stability" not in found.lacking
    found = balance(replace(railway, routes=routes[:1]), "A B")
    assert (found.stability, found.lacking["stability"]) == (None, "The routes table has nothing for B.")


def test_a_line_is_as_full_as_its_fullest_section():
    links = line("A B C", line="Coast") + line("B D E") + line("B F")
    rows = repeated("long", "A 7:00, C 7:20", 2, 1800) + repeated("short", "B 7:20, C 7:30", 2, 1800)
    found = utilization(study(links, rows + train("branch", "E 7:00, D 7:10")))
    assert [
        (row.line, row.given, row.consumption_pct, row.sections, row.length_km) for row in found.lines
    ] == [
        ("Coast", True, 20, 2, 20),
        ("B – E", False, 5, 2, 20),
        ("B – F", False, 0, 1, 10),
    ]
    assert (found.lines[0].from_, found.lines[0].to) == ("B", "C")
    assert any(each.column == "line" and each.count == 3 for each in found.assumptions)


def test_unnamed_lines_between_the_same_ends_and_rings_are_told_apart():
    found = utilization(
        study(line("S A X B T") + line("A Y B") + line("P Q R P"), train("t", "S 7:00, A 7:10"))
    )
    assert {row.line for row in found.lines} == {
        "A – S",
        "A – B via X",
        "A – B via Y",
        "B – T",
        "Ring through P",
    }


def test_trains_by_category_and_hour():
    rows = repeated("local", "A 6:30, B 6:40", 4, 1800, category="local") + train("back", "B 9:00, A 9:10")
    rows += train("night", "A 25:10, B 25:30", category="freight")
    found = {
        (row.from_, row.category): {hour: trains for hour, trains in enumerate(row.trains) if trains}
        for row in utilization(study(line("A B"), rows), None).hours
    }
    assert found == {("A", "local"): {6: 1, 7: 2, 8: 1}, ("A", "freight"): {1: 1}, ("B", ""): {9: 1}}


def test_a_study_with_no_trains():
    found = utilization(study(line("A B"), []), None, "de")
    assert {row.cause for row in found.sections} == {"no trains"} and not found.hours


def test_copenhagen_has_every_measure_and_the_causes_that_landex_names():
    found = utilization(read_sources(["example:copenhagen"]), None, "dk")
    assert not [row.lacking for row in found.sections if row.lacking]
    causes = {(row.from_, row.to): row.cause for row in found.sections if row.period == "peak"}
    assert (causes["Østerport", "København H"], causes["Skelbæk", "Hundige"]) == ("trains", "mixed speeds")
