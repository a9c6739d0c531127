"""The analysis of a run, its printed form and its figure, on an invented line."""

import json

import pytest

from railcap.cli.running import print_running_times
from railcap.figures.speed_profile import speed_profile
from railcap.utilization.running import calculate_run
from railcap_contracts.faults import InputError
from railcap_contracts.results import Provenance
from railcap_contracts.running import RunningTimes
from tests.compressor.figures import rules_of
from tests.rolling_stock import EVEN, equipped
from tests.studies import line, study, train

LINKS = line("A B C D", length_km=6, tracks=1, speed_kmh=100)
# At the least it takes 340, 320 and 320 s.
CALLS = "A 7:00, B 7:06:14-7:07, (C) 7:12, D 7:17:20"


def given(calls=CALLS, points=None, vehicle=EVEN, alignment=(), named="even"):
    rows = train("1", calls, vehicle=named)
    return equipped(
        study(LINKS, rows, points), vehicle, EVEN | {"id": "slow", "max_speed_kmh": 36}, alignment=alignment
    )


def published(run):
    origin = {"study": "s", "version": "1", "date": None, "parameters": {}, "rules_package": ""}
    provenance = Provenance(**origin, rules=rules_of("uic").rule_set, railcap_version="0")
    return RunningTimes.model_validate_json(
        RunningTimes(**dict(run), provenance=provenance).model_dump_json()
    )


def test_each_link_has_its_supplement_and_one_that_is_too_short_is_flagged():
    run = calculate_run(given(), "1")
    assert [(x.minimum_s, x.planned_s, x.supplement_s, x.stop, x.too_fast) for x in run.links] == [
        (340, 374, 34, True, False),
        (320, 300, -20, False, True),
        (320, 320, 0, True, False),
    ]
    assert (run.links[0].supplement_pct, run.minimum_s, run.supplement_s, run.too_fast) == (10, 980, 14, True)
    assert [(x.km, x.fastest_kmh, x.planned_kmh) for x in run.profile if x.km in (0.4, 5.6, 6)] == [
        (0.4, 72, 65.5),
        (5.6, 72, 65.5),
        (6, 0, 0),
    ]
    assert list(published(run).frame()["to"]) == ["B", "C", "D"]


def test_an_estimated_passing_time_is_not_held_against_the_train():
    guessed = given("A 7:00, B 7:06:14-7:07, (C) 7:12, D 7:17:40")
    guessed.timetable.loc[4, "assumed"] = "arrival departure"
    for each in (guessed, given("A 7:00, B 7:06:14-7:07, D 7:17:40")):
        run = calculate_run(each, "1")
        assert ([link.estimated for link in run.links], run.too_fast) == ([False, True, True], False)
    late = calculate_run(given("A 7:00, B 7:06:14-7:07, D 7:17:39"), "1")
    assert [link.too_fast for link in late.links] == [False, True, True]


def test_a_train_can_be_tried_with_another_vehicle():
    # 18 km at 10 m/s, and 10 s for each of four ramps.
    assert calculate_run(given(), "1", "slow").minimum_s == 1840


def test_a_vehicle_runs_the_shortest_way_with_the_given_stops():
    run = calculate_run(given(), vehicle="even", from_="D", to="A", stops=["B"])
    assert [(link.to, link.minimum_s) for link in run.links] == [("C", 320), ("B", 320), ("A", 340)]
    assert (run.planned_s, run.supplement_pct, run.too_fast, run.profile[1].planned_kmh) == (
        None,
        None,
        False,
        None,
    )


def test_curves_are_placed_along_the_run_with_their_speeds():
    # √(200 × 165 / 11.8) = 52.9; the others are Sipilä's.
    rows = [{"km": 1, "radius_m": 1000, "cant_mm": 160}, {"km": 2, "radius_m": 200}, {"km": 2.5}]
    run = calculate_run(given(alignment=rows), vehicle="even", from_="C", to="A")
    assert [(x.from_km, x.to_km, x.speed_kmh, x.limit_kmh, x.binding) for x in run.curves] == [
        (9.5, 10, 52.9, 50, True),
        (10, 11, 166, 165, False),
    ]
    assert [stretch.limit_kmh for stretch in run.track] == [72, 72, 50, 72, 72]
    assert "cant_mm" in {assumption.column for assumption in run.assumptions}


def test_crossing_in_motion_is_given_for_each_loop_on_single_track():
    landexs = EVEN | {"length_m": 294, "braking_ms2": 0.69}
    loops = {"B": {"length_m": 1000}, "C": {"length_m": 250}}
    run = calculate_run(given(points=loops, vehicle=landexs), "1")
    assert [(x.point, x.speed_kmh, x.limit_kmh) for x in run.crossings] == [("B", 98.4, 72), ("C", None, 72)]
    # With no reaction time, √(2 × 0.69 × 706) m/s.
    run = calculate_run(given(points={"B": loops["B"]}, vehicle=landexs), "1", reaction_s=0)
    assert [crossing.speed_kmh for crossing in run.crossings] == [112.4]
    assert {"length_m", "reaction_s"} & {each.column for each in run.assumptions} == {"length_m"}


def test_a_vehicles_defaults_are_named():
    bare = {"id": "even", "mass_t": 180, "power_kw": 2000, "max_speed_kmh": 120, "length_m": 155}
    assert calculate_run(given(vehicle=bare), "1").assumptions[0].text == (
        "Vehicle even has rotating_pct = 5.6, acceleration_ms2 = 0.6, braking_ms2 = 0.6, "
        "resistance_n = 1200, resistance_kg_s = 30, resistance_kg_m = 6.5, cant_deficiency_mm = 100"
    )
    assert "vehicles" not in {each.table for each in calculate_run(given(), "1").assumptions}


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        ({}, "name a train, or a vehicle"),
        ({"train": "11"}, "has no train '11'"),
        ({"train": "1"}, "train 1 names no vehicle"),
        ({"train": "1", "vehicle": "fast"}, "has no vehicle 'fast'"),
        ({"train": "1", "to": "C"}, "runs as its timetable says"),
        ({"vehicle": "even", "from_": "A", "to": "X"}, "no point 'X'"),
        ({"vehicle": "even", "from_": "A", "to": "A"}, "has A twice in a row"),
    ],
)
def test_a_question_that_has_no_answer_says_why(question, cause):
    with pytest.raises(InputError, match=cause):
        calculate_run(given(named=""), **question)


def test_the_printed_form_shows_the_link_that_is_too_fast(capsys):
    print_running_times(published(calculate_run(given(points={"B": {"length_m": 300}}), "1")))
    lines = [" ".join(text.split()) for text in capsys.readouterr().out.splitlines()]
    assert "At least 16:20 min without dwells; planned 16:34 min, a supplement of 1.4%." in lines
    assert "(C) 12.0 72 5:20 5:00 -20 s -6.2% too fast" in lines
    assert "B 300 - the train is longer than the loop" in lines


def test_the_figure_draws_braking_as_the_curve_that_it_is():
    traces = {
        each.get("name"): each
        for each in json.loads(speed_profile(published(calculate_run(given(), "1"))).to_json())["data"]
    }
    braking = [
        (km, kmh)
        for km, kmh in zip(traces["Fastest"]["x"], traces["Fastest"]["y"], strict=True)
        if 5.6 < km < 6
    ]
    assert len(braking) > 5
    assert [(kmh / 3.6) ** 2 for _, kmh in braking] == pytest.approx(
        [6000 - 1000 * km for km, _ in braking], abs=1
    )
    assert set(traces["Planned faster than it can run"]["x"]) == {6, 12, None}
