"""Simulations whose answers follow from a formula or by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from railcap.cli.simulation import print_simulation
from railcap.propagation.simulation.causes import Causes
from railcap.propagation.simulation.days import run_days
from railcap.propagation.simulation.draws import day_keys, draw_day
from railcap.propagation.simulation.report import report
from railcap.propagation.simulation.sums import Sums, run_shard
from railcap.railway.dispatch import dispatch, new_conflicts, ranking_of
from railcap_contracts.results import Provenance
from railcap_contracts.simulation import Simulation
from railcap_contracts.tables import DISTURBANCES
from tests.propagation.simulation.simulating import by, delay, experiment, plugins, simulate
from tests.studies import line, repeated, study, train

RULES = ("fixed-order", "first-come", "priority")


def followers(count, buffer_s, **columns):
    rows = repeated("t", "A 7:00, B 7:10", count, 180 + buffer_s, **columns)
    return study(line("A B", headway_s=180), rows, points={point: {"tracks": 9} for point in "AB"})


def busy():
    """Single and double track, signals, a branch, turn-rounds, and times too close to be kept."""
    links = [*line("A B C", tracks=1), *line("C D", blocks=4), *line("D E"), *line("C F")]
    rows = [
        *repeated(
            "up", "A 6:00, B 6:08-6:11, C 6:19-6:20, D 6:28-6:29, E 6:37", next_train="down{n}", priority=1
        ),
        *repeated("down", "E 6:45, D 6:53, C 7:00-7:01, B 7:09-7:10, A 7:18", priority=2),
        *repeated("goods", "F 6:10, (C) 6:22, (D) 6:34, E 6:46", category="freight", priority=3),
    ]
    return study(links, rows, supplement_pct=5)


def test_the_knock_on_of_an_exponential_delay_over_a_buffer():
    """The second train is late by max(0, d - b), whose mean is m exp(-b / m), and on time if d <= 420 s.

    Each figure may be three standard errors out.
    """
    result = simulate(followers(2, 120), delay("entry", "exponential 240", group="t0"), runs=20_000)
    first, second = (by(result.trains, "train")[name] for name in ("t0", "t1"))
    assert second.mean_delay_s == pytest.approx(240 * math.exp(-0.5), abs=3 * 221 / 20_000**0.5)
    assert second.punctuality_pct == pytest.approx(100 * (1 - math.exp(-420 / 240)), abs=0.8)
    assert second.p80_s == pytest.approx(240 * math.log(5) - 120, abs=3 * 480 / 20_000**0.5)
    assert first.caused_delay_s == second.consecutive_delay_s == second.mean_delay_s
    assert (result.initial_delay_s, first.consecutive_delay_s) == (first.mean_delay_s, 0)


def test_landex_total_delay_at_60_percent():
    """Table 7.3: 4 min at a headway of 2 min and a buffer of 80 s give 240 + 160 + 80 s."""
    rows = repeated("t", "A 7:00, B 7:10", 6, 200)
    even = study(line("A B", headway_s=120), rows, points={point: {"tracks": 9} for point in "AB"})
    result = simulate(even, delay("entry", "fixed 240", group="t0"))
    assert (6 * result.mean_delay_s, result.initial_delay_s, result.consecutive_delay_s) == (480, 240, 240)
    assert [(row.train, row.caused_delay_s) for row in result.trains[:3]] == [
        ("t0", 160),
        ("t1", 80),
        ("t2", 0),
    ]
    assert [(place.kind, place.caused_delay_s) for place in result.places] == [("headway", 240)]
    assert [(row.delay_s, row.share_pct) for row in result.within[:1]] == [(0, 50)]
    tightest = result.buffers[0]
    assert (tightest.first_train, tightest.second_train, tightest.buffer_s, tightest.repeats) == (
        "t0",
        "t1",
        80,
        5,
    )


def test_the_kernel_against_a_plain_rule_for_a_row_of_trains():
    """A train is as late as it starts, or as the one before it less the buffer."""
    rows, days = [delay("entry", "exponential 200", share_pct=50)], 32
    made = experiment(followers(40, 60), *rows)
    delay_s = made.model.batch()
    run_days(made.model, 1, 0, days, delay_s, Causes.empty(made.model.operation))
    for lane in range(days):
        entry_s, expected = draw_day(made.model.sources, day_keys(1, 0), lane)[0][1::4], [0]
        for own_s in entry_s:
            expected.append(max(own_s, expected[-1] - 60))
        assert delay_s[2::4, lane].tolist() == expected[1:]


@pytest.mark.parametrize("rule", RULES)
def test_no_initial_delay_gives_none_though_the_plan_has_conflicts(rule):
    result = simulate(busy(), scale=0, dispatch=rule, runs=3)
    assert (result.punctuality_pct, result.mean_delay_s, result.consecutive_delay_s) == (100, 0, 0)
    assert result.buffers[0].buffer_s == 0


@pytest.mark.parametrize("rule", RULES)
def test_each_day_is_the_dispatchers_and_has_no_new_conflict(rule):
    planned = busy()
    model = experiment(planned, dispatch=rule, scale=3, early_s=600).model
    operation, ranking = model.operation, ranking_of(planned, plugins().dispatcher(rule))
    delay_s, causes, by_day = model.batch(), Causes.empty(operation), Causes.empty(operation)
    run_days(model, 5, 64, 30, delay_s, causes)
    for lane in range(30):
        day = dispatch(operation, ranking, *draw_day(model.sources, day_keys(5, 64), lane))
        assert (day.time_s - operation.planned_s).tolist() == delay_s[:, lane].tolist()
        assert new_conflicts(operation, day) == []
        by_day.add_day(operation, day, np.empty(len(delay_s), dtype=np.int32))
    assert causes.by_train_s[:2].tolist() == by_day.by_train_s[:2].tolist()
    assert (
        causes.by_train_s[2].sum()
        == sum(causes.by_place(operation).values())
        == causes.by_train_s[1].sum()
        > 0
    )
    assert delay_s.min() < 0


def test_any_split_into_shards_gives_one_result():
    made, rules = experiment(busy()), plugins().rules("uic")
    merged = Sums.empty(made, rules)
    for first_day, runs in ((0, 7), (7, 45), (52, 18)):
        merged.merge_packed(run_shard(made, rules, first_day, runs).packed())
    assert report(made, rules, merged) == simulate(busy(), runs=70) != simulate(busy(), runs=70, seed=2)


def test_on_time_is_by_the_national_rules():
    """330 s is late by the UIC's five minutes, and on time by Sweden's 5:59."""
    row = delay("entry", "fixed 330")
    assert [simulate(followers(1, 0), row, rules=name).punctuality_pct for name in ("uic", "se")] == [0, 100]


def test_figures_by_line_station_and_hour():
    rows = [
        *train("fast", "A 7:40, (B) 7:50, C 8:00", line="X"),
        *train("slow", "A 9:45, B 9:55-9:58, C 10:08", line="S"),
    ]
    result = simulate(study(line("A B C"), rows), delay("entry", "fixed 400"))
    # The slow train wins back 150 s of its three minutes at B.
    assert (result.arrivals, result.mean_delay_s, result.at_last_points.mean_delay_s) == (3, 350, 325)
    assert [(row.line, row.punctuality_pct) for row in result.lines] == [("X", 0), ("S", 50)]
    assert [(row.point, row.mean_delay_s) for row in result.stations] == [("B", 400), ("C", 325)]
    assert [(row.hour, row.mean_delay_s) for row in result.hours] == [(8, 400), (9, 400), (10, 250)]


def test_a_comparison_on_the_same_draws_finds_a_change_smaller_than_either_interval():
    """A buffer of 130 s for 120 s saves the second train 240 (exp(-120/240) - exp(-130/240)) = 5.94 s."""
    row = delay("entry", "exponential 240", group="t0")
    result = simulate(followers(2, 130, line="L"), row, before=followers(2, 120, line="L"), runs=500)
    low_s, high_s = result.changes[0].mean_delay_change_ci_s
    assert -3.3 < low_s < -5.94 / 2 < high_s < -2.6
    assert result.mean_delay_ci_s[1] - result.mean_delay_ci_s[0] > 30
    assert result.changes[0].before_mean_delay_s == simulate(followers(2, 120), row, runs=500).mean_delay_s
    assert [(each.scope, each.line) for each in result.changes] == [
        ("all", ""),
        ("last points", ""),
        ("line", "L"),
    ]


@pytest.mark.parametrize(("tracks", "expected"), [(2, [("a", "c", "station track")]), (4, [])])
def test_a_station_track_has_a_buffer_only_where_no_other_is_free(tracks, expected):
    """Train c comes a minute after a has left, while b stands there."""
    rows = train("a", "A 7:00, B 7:10-7:29, C 7:39") + train("b", "A 7:10, B 7:20-7:50, C 8:00")
    rows += train("c", "A 7:20, B 7:30-7:40, C 7:50") + train("back", "C 9:00, B 9:10, A 9:20")
    found = simulate(study(line("A B C"), rows, {"B": {"tracks": tracks}})).buffers
    assert [(row.first_train, row.second_train, row.kind) for row in found if row.buffer_s <= 60] == expected


def test_critical_points(capsys):
    """With a supplement of 25 %, a fifth of each running time can be won back."""
    rows = [
        *train("through", "A 7:00, (B) 7:10, (C) 7:20, D 7:30"),
        *train("starter", "B 7:14, (C) 7:29, D 7:44"),
        *train("slow", "A 8:00, B 8:15, C 8:30-8:40, D 8:50"),
        *train("fast", "A 8:20, (B) 8:27:30, (C) 8:35, D 8:42"),
    ]
    result = simulate(study(line("A B C D", headway_s=180), rows, supplement_pct=25))
    found = result.critical_points
    assert [
        (
            p.point,
            p.kind,
            p.following_train,
            p.leading_margin_s,
            p.headway_margin_s,
            p.following_margin_s,
            p.robustness_s,
        )
        for p in found
    ] == [("C", "overtaken", "slow", 180, 120, 120, 420), ("B", "enters", "starter", 120, 60, 360, 540)]

    rules = plugins().rules("uic").rule_set
    about = {"study": "s", "version": "v", "rules_package": "", "railcap_version": ""}
    origin = Provenance(**about, date=None, parameters={}, rules=rules)
    print_simulation(Simulation(**dict(result), provenance=origin))
    printed = " ".join(capsys.readouterr().out.split())
    assert "C 180 + 120 + 120 8:40 1 slow is overtaken by fast B 120 + 60 + 360 7:14 1 starter" in printed


def test_a_comparison_says_in_what_else_the_timetables_differ():
    three, two = followers(3, 120), followers(2, 120)
    assert simulate(three, before=two).notes == (
        "Trains that the other timetable lacks, and that draw alone: 1 of 3",
    )
    assert "no longer run, and count for no delay: 1 of 3" in simulate(two, before=three).notes[0]
    own = replace(two, disturbances=DISTURBANCES.frame({"kind": ["entry"], "distribution": "fixed 9"}))
    assert simulate(two, before=own).notes == ()
    assert "own disturbances are left aside" in simulate(two, delay("entry", "fixed 1"), before=own).notes[0]
