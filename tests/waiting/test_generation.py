"""Waiting times that are worked out by hand, and what is made of them."""

from dataclasses import replace

import numpy as np
import pytest

from railcap.waiting.acceptance import Acceptance
from railcap.waiting.existing import timetable_waiting
from railcap.waiting.plan import plan_of
from railcap.waiting.saving import saved_timetable
from railcap.waiting.scores import Scores
from railcap.waiting.starts import Combinations
from railcap.waiting.steady import keeps_growing, repeating_cycles
from railcap.waiting.summary import summarize
from railcap_contracts.faults import InputError
from railcap_contracts.tables import DISTURBANCES
from railcap_contracts.waiting import WaitingOptions
from tests.plans import generated, planned, resolver_of, service, single_link, waiting_min
from tests.studies import line


def test_two_trains_on_one_link():
    """The second waits 10, 9 … 1 minutes if it is ready 0, 1 … 9 after the first: 100 in 60 timetables."""
    found = generated(single_link()).waiting
    assert (found.timetables, found.combinations, found.over_capacity, found.unsettled) == (60, "60", 0, 0)
    assert found.mean_waiting_pct == pytest.approx(100 * 100 / 60 / 20)
    assert (found.least_waiting_pct, found.fractile_25_pct, found.median_waiting_pct) == (0, 0, 0)
    assert [point.waiting_pct for point in found.curve] == [0] * 41 + sorted([*range(5, 50, 5)] * 2) + [50]
    assert {(place.point, place.to) for place in found.places} == {("A", None), ("B", None)}
    assert sum(place.waiting_s_per_hour for place in found.places) == pytest.approx(100)


def test_the_better_priority_never_waits():
    """Down, ready up to 9 minutes before or after Up, leaves when Up is in: 19, 18 … 1 minutes."""
    found = generated(single_link(up={"priority": 1}, down={"priority": 2})).waiting
    assert [each.mean_waiting_pct for each in found.services] == pytest.approx([0, 100 * 190 / 60 / 10])
    assert [(place.point, place.share_pct) for place in found.places] == [("B", 100)]


def test_each_train_of_a_service_counts_and_unequal_waiting_is_irregular():
    """Every other Up is ready four minutes after Down has left, and waits six."""
    rows = service("Down", 60, "B 0:00, A 0:10") + service("Up", 30, "A 0:00, B 0:10")
    given = planned(line("A B", tracks=1, clearing_s=0), rows)
    assert waiting_min(given, 0, 4) == [0, 6, 0]
    found = generated(given, limits=("Down=0",)).waiting
    assert found.timetables == 30
    worst = generated(given, limits=("Down=0", "Up=30"), regular_s=180)
    assert [0, 4] in worst.ranking.tolist()
    assert [0, 3] not in worst.ranking.tolist()
    assert [0, 4] not in generated(given, regular_s=179).ranking.tolist()
    assert [0, 4] not in generated(given, limits=("Up=29",)).ranking.tolist()


def test_supplements_and_long_stops_hide_no_waiting():
    rows = service("Down", 60, "B 0:00, A 0:10") + service("Up", 60, "A 0:00, B 0:10-0:20, C 0:50")
    given = planned(line("A B C", tracks=1, clearing_s=0), rows, supplement_pct=50, min_dwell_s=0)
    assert waiting_min(given, 0, 4) == [0, 6]


def test_a_fast_train_is_slowed_behind_a_slow_one_and_the_link_is_named():
    """It leaves 5 minutes after the slow one and arrives 3 after it: at 23, and not at 15."""
    rows = service("Slow", 60, "A 0:00, B 0:20") + service("Fast", 60, "A 0:00, B 0:10")
    given = planned(line("A B", headway_s=180), rows)
    assert waiting_min(given, 0, 5) == [0, 8]
    assert generated(given, spacing=("3",)).waiting.places[0].name == "A → B"


def test_a_saved_timetable_shows_the_waiting_that_it_was_ranked_by():
    """Though both are of one line, Slow is not held against Fast, which arrives 3 minutes behind it."""
    rows = service("Slow", 60, "A 0:00, B 0:20", line="L") + service("Fast", 60, "A 0:00, B 0:10", line="L")
    saved = saved_timetable(resolver_of(planned(line("A B", headway_s=180), rows)), np.array([0, 5]), 1).study
    assert {row.train: row.waiting_s for row in timetable_waiting(saved).by_train} == {
        "Slow 0600": 0,
        "Fast 0605": 480,
    }


def test_a_plan_that_needs_more_than_its_cycle_is_over_capacity():
    rows = service("Up", 30, "A 0:00, B 0:16") + service("Down", 30, "B 0:00, A 0:16")
    given = planned(line("A B", tracks=1, headway_s=960, clearing_s=0), rows)
    found = generated(given, step_min=5).waiting
    assert (found.timetables, found.over_capacity, found.accepted) == (6, 6, 0)
    assert (found.mean_waiting_pct, found.fractile_25_pct, found.best, found.curve) == (None, None, (), ())
    with pytest.raises(InputError, match="over capacity"):
        saved_timetable(resolver_of(given), np.array([0, 0]), 2)


def test_a_rule_that_keeps_the_planned_order_is_refused():
    with pytest.raises(InputError, match="a plan of operation has none"):
        resolver_of(single_link(), dispatch="fixed-order")


def test_a_plan_that_just_fits_is_not():
    rows = service("Up", 30, "A 0:00, B 0:15") + service("Down", 30, "B 0:00, A 0:15")
    found = generated(planned(line("A B", tracks=1, headway_s=900, clearing_s=0), rows), step_min=5).waiting
    assert [point.waiting_pct for point in found.curve] == pytest.approx(
        [100 * m / 30 for m in (0, 5, 5, 10, 10, 15)]
    )


@pytest.mark.parametrize(
    ("over", "fractile_pct", "mean_pct"), [(0, 10, 17.5), (1, 20, 25), (3, 30, None), (4, None, None)]
)
def test_timetables_over_capacity_never_improve_the_figures(over, fractile_pct, mean_pct):
    """Of 10, 20, 20 and 20 %, the best are over capacity: measured too early, they look the best."""
    plan, options = plan_of(single_link()), WaitingOptions()
    waiting_s = np.repeat([[60.0], [120], [120], [120 if not over else 180]], 2, axis=1)
    scores = Scores(
        np.zeros((4, 2), int), np.where(np.arange(4) < over, -1, 1), waiting_s, np.zeros(4), np.zeros(8)
    )
    ranking = Acceptance(plan, options).ranked(scores)
    found = summarize(plan, options, Combinations(scores.starts, 4, True), scores, ranking, 0, 0, [])
    assert (found.fractile_25_pct, found.mean_waiting_pct, len(found.best)) == (
        fractile_pct,
        mean_pct,
        4 - over,
    )


@pytest.mark.parametrize(
    ("waits", "reach", "expected"),
    [
        ([0, 5, 5, 5, 0], 2, (2, 1)),
        ([0, 5, 5, 7, 0], 2, (0, 0)),
        ([0, 5, 7, 5, 7, 0], 1, (2, 2)),
        ([0, 5, 5, 7, 5, 5, 7, 0], 2, (3, 3)),
        ([1, 2, 3, 4, 5, 6], 1, (0, 0)),
    ],
)
def test_a_pattern_repeats_once_it_has_outlasted_its_trains(waits, reach, expected):
    assert repeating_cycles(np.array(waits)[:, None], 0, len(waits), reach) == expected


@pytest.mark.parametrize(
    ("waits_s", "grows"),
    [
        (np.arange(30), True),
        (20 * np.arange(30) + np.tile([0, 300], 15), True),
        (3600 * np.arange(30, 0, -1), True),
        (np.random.default_rng(0).integers(0, 900, 30), False),
        (np.minimum(60 * np.arange(30), 300), False),
    ],
)
def test_growth_is_told_from_noise_and_from_filling_up(waits_s, grows):
    assert keeps_growing(waits_s[:, None], 3600) == grows


@pytest.mark.parametrize(("run", "over"), [("0:15:45", 6), ("0:15:05", 0)])
def test_a_large_plan_is_over_capacity_only_where_waiting_grows_fast(monkeypatch, run, over):
    """The two trains need 5 % or 0.6 % more than their 30 minutes."""
    monkeypatch.setattr("railcap.waiting.resolver.MOST_CALLS_TO_SETTLE", 0)
    rows = service("Up", 30, f"A 0:00, B {run}") + service("Down", 30, f"B 0:00, A {run}")
    found = generated(planned(line("A B", tracks=1, headway_s=960, clearing_s=0), rows), step_min=5).waiting
    assert (found.over_capacity, found.unsettled) == (over, 6 - over)


def junction(**connection):
    """Branch arrives at B after 10 minutes, and Main leaves B 21 after its start."""
    rows = service("Branch", 60, "D 0:00, B 0:10") + service("Main", 60, "A 0:00, B 0:20-0:21, C 0:30")
    connections = [{"point": "B", "feeder": "Branch", "train": "Main", "transfer_s": 240} | connection]
    return planned(line("A B C") + line("D B"), rows, connections=connections)


def test_a_connection_binds_the_starts_and_holds_the_train():
    """Main just connects if it starts at minute 53. It may start 2 earlier and be held, or 5 later."""
    found = generated(junction(max_wait_s=120))
    assert sorted(found.ranking[:, 1].tolist()) == list(range(51, 59))
    assert found.waiting.mean_waiting_pct == pytest.approx(100 * (2 + 1) / 8 / 40)
    assert [place.point for place in found.waiting.places] == ["B"]
    free = generated(junction(), connections=False).waiting
    assert (free.timetables, free.mean_waiting_pct, free.connections) == (60, 0, 0)


def test_a_train_waits_for_a_feeder_that_is_hindered_for_longer_than_its_limit():
    rows = service("Out", 60, "B 0:00, D 0:10") + service("Branch", 60, "D 0:00, B 0:10")
    rows += service("Main", 60, "B 0:00, C 0:30")
    connections = [{"point": "B", "feeder": "Branch", "train": "Main", "transfer_s": 240, "max_wait_s": 0}]
    given = planned(line("B C") + line("D B", tracks=1, clearing_s=0), rows, connections=connections)
    assert waiting_min(given, 0, 2, 16) == [0, 8, 8]
    saved = saved_timetable(resolver_of(given), np.array([0, 2, 16]), hours=2).study
    assert plan_of(saved).connections == plan_of(given).connections
    assert saved.connections[["feeder", "train"]].to_numpy().tolist() == [
        ["Branch 0602", "Main 0616"],
        ["Branch 0702", "Main 0716"],
    ]


def test_a_connection_that_the_plan_cannot_make_is_refused():
    with pytest.raises(
        InputError, match=r"connections\.csv, row 2, column feeder.*no Branch that stops to arrive at A"
    ):
        plan_of(junction(point="A"))


@pytest.fixture(scope="module")
def four_on_one_link():
    """They fit with no waiting only if they follow one another with 4 minutes to spare in all."""
    ways = ("A 0:00, B 0:14", "B 0:00, A 0:14") * 2
    rows = [row for at, way in enumerate(ways) for row in service(f"S{at}", 60, way, category="ab"[at // 2])]
    return planned(line("A B", tracks=1, headway_s=840, clearing_s=0), rows)


def test_a_stage_builds_on_the_best_of_the_one_before(four_on_one_link):
    """In steps of 5 minutes, S1 is free of S0 from minute 15 to 45: 7 of 12. Then 11 × 11 each."""
    found = generated(four_on_one_link, step_min=5, stages=("b",), keep=7)
    first, second = found.waiting.stages
    assert (first.added, first.timetables, first.least_waiting_pct) == (("S0", "S1"), 12, 0)
    assert (second.added, second.timetables, found.waiting.combinations) == (("S2", "S3"), 7 * 121, "847")
    assert set(found.ranking[:, 1].tolist()) == set(range(3, 10))
    assert found.waiting.least_waiting_pct == 0


def test_local_search_reaches_the_optimum_and_leaves_the_curve_alone(four_on_one_link):
    plain, searched = (generated(four_on_one_link, 10, improve=more).waiting for more in (0, 400))
    assert plain.best[0].waiting_pct > 0
    assert (searched.best[0].waiting_pct, searched.best[0].improved, searched.searched) == (0, True, 400)
    assert (searched.curve, searched.fractile_25_pct) == (plain.curve, plain.fractile_25_pct)


def test_a_saved_timetable_keeps_the_disturbances_of_its_services():
    groups = ["Up", "Down", "Red", "", "Yesterday's train"]
    table = DISTURBANCES.frame({"kind": "entry", "group": groups, "distribution": "fixed 60"})
    resolver = resolver_of(replace(single_link(up={"line": "Red"}), disturbances=table))
    saved = saved_timetable(resolver, np.array([0, 30]), hours=2).study
    assert saved.disturbances["group"].tolist() == ["Up 0600", "Up 0700", "Down", "Red", ""]
    assert "left out, such as for Yesterday's train" in resolver.plan.assumptions[-1].text
