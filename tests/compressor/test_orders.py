"""Train orders and the train mix, against hand calculations and brute force."""

import random
from itertools import permutations

import numpy as np
import pytest
from scipy.optimize import linprog

from railcap.compressor import order_range as ranges
from railcap.compressor.headways import UNRELATED_S
from railcap.compressor.orders import compare_orders, parse_mix
from railcap.registry.sections import cut_sections
from railcap_contracts.faults import InputError
from tests.compressor.figures import capacity, rules_of, window_of
from tests.studies import line, repeated, study, train

# Headways in minutes: slow behind slow 3, fast behind slow 11, any behind fast 3.
MIXED = study(
    line("A B"),
    repeated("slow", "A 7:00, B 7:20", 2, 1800, category="freight")
    + repeated("fast", "A 7:15, B 7:27", 2, 1800, category="IC", line="1"),
)


def compared(given, period="7:00-8:00", rules="uic", **options):
    period = period if period in ("day", "peak") else window_of(period)
    return compare_orders(given, cut_sections(given, rules_of(rules)), rules_of(rules), period, **options)


def minutes(row):
    shares = (row.least_pct, row.planned_pct, row.greatest_pct, row.weighted_pct, row.mix_pct)
    return [round(pct * row.window_s / 6000, 1) for pct in shares]


def test_bundled_trains_take_least_and_alternating_ones_most():
    (row,) = compared(MIXED).sections
    # Bundled 3 + 11 + 3 + 3; alternating 2 × (11 + 3); (20 + 3 × 28 + 28) / 5; 4 × (3 + 11 + 3 + 3) / 4.
    assert minutes(row) == [20, 28, 28, 26.4, 20]
    assert (row.least_exact, row.greatest_exact, row.timetable_pct) == (True, True, row.planned_pct)
    assert (row.mean_headway_s, row.theoretical_trains, row.practical_trains) == (300, 12, 9)


@pytest.mark.parametrize(
    ("options", "permitted_pct", "trains"),
    [
        ({"period": "peak"}, 75, 9),
        ({"period": "day"}, 60, 172.8),
        ({"rules": "se"}, 80, 9.6),
        ({"rules": "at"}, 100, 10),
        ({"permitted_pct": 50}, 50, 6),
    ],
)
def test_practical_capacity_follows_the_rules_limit_and_supplements(options, permitted_pct, trains):
    result = compared(MIXED, **options)
    assert (result.permitted_pct, result.sections[0].practical_trains) == (permitted_pct, trains)


def test_a_mix_has_other_numbers_than_the_timetable():
    (row,) = compared(MIXED, mix="IC=6, freight=3").sections
    # 9 × 3 min, and 8 more for each fast train behind a slow one. Mean headway 3 + 8 × 1/3 × 2/3.
    assert (row.trains, row.timetable_trains) == (9, 4)
    assert minutes(row) == [35, 51, 51, 47.8, 43]
    assert minutes(compared(MIXED, mix="freight=0").sections[0]) == [6] * 5
    assert minutes(compared(MIXED, "12:00-13:00", mix="IC=5").sections[0]) == [15] * 5
    assert compared(MIXED, mix="IC=2").sections == compared(MIXED).sections


def test_on_single_track_the_least_is_one_bundle_each_way():
    rows = repeated("up", "A 7:00, B 7:09", 3, 1200) + repeated("down", "B 7:10, A 7:19", 3, 1200)
    (row,) = compared(study(line("A B", tracks=1), rows)).sections
    # A change of direction takes 9 + 1 min, and a following train 3.
    assert minutes(row)[:3] == [32, 60, 60]
    assert row.mean_headway_s == 390


def test_a_section_whose_trains_cross_within_it_is_marked():
    rows = train("up", "A 7:00, B 7:10-7:11, C 7:21") + train("down", "C 7:00, B 7:10-7:11, A 7:21")
    given = study(line("A B C", tracks=1), rows, sections=[{"from": "A", "to": "C"}])
    assert [compared(given, mix=mix).sections[0].overstated for mix in (None, "up=2")] == [True, True]
    assert not compared(MIXED).sections[0].overstated


def test_of_two_tracks_side_by_side_the_fuller_counts():
    rows = repeated("a", "A 7:00, B 7:10", 4, 900) + repeated("b", "A 7:01, B 7:11", 4, 900)
    assert minutes(compared(study(line("A B", tracks=4), rows)).sections[0]) == [12] * 5


def test_a_train_that_starts_on_the_way_keeps_its_planned_place():
    rows = train("fast", "A 7:00, (B) 7:10, C 7:15") + train("late", "B 7:05, C 7:10")
    rows += train("slow", "A 7:20, (B) 7:30, C 7:50") + train("slower", "B 7:26, C 7:47")
    given = study(line("A B C"), rows, sections=[{"from": "A", "to": "C"}])
    (row,) = compared(given).sections
    assert row.planned_pct == capacity(given, "7:00-8:00").sections[0].consumption_pct


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mix": "IC"}, "'IC' in the mix is not a type and a whole number"),
        ({"mix": "IC=1.5"}, "not a type and a whole number"),
        ({"mix": "IC=1,IC=2"}, "names 'IC' twice"),
        ({"mix": "IC=1,1=2"}, "counts train fast0 twice"),
        ({"mix": "IC=5000"}, "1,000 at most"),
        ({"mix": "fraight=1"}, "did you mean 'freight'"),
        ({"rules": "de"}, "set no limit on consumption"),
    ],
)
def test_bad_input_is_refused_with_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        compared(MIXED, **options)


def test_a_name_in_a_mix_may_hold_a_comma():
    assert parse_mix("North, slow = 2,IC=0") == {"North, slow": 2, "IC": 0}


def random_headways(draw, shapes, partial):
    """From stairs over three blocks. A partial train holds only some of them."""
    stairs = []
    for _ in range(shapes):
        pace_s, blocks = (
            draw.randint(50, 300),
            draw.choice([(0, 1, 2), (0,), (2,), (1, 2)][: 1 + 3 * partial]),
        )
        stairs.append({block: (step * pace_s, (step + 1) * pace_s + 30) for step, block in enumerate(blocks)})
    return np.array(
        [
            [
                max((one[at][1] - other[at][0] for at in one if at in other), default=UNRELATED_S)
                for other in stairs
            ]
            for one in stairs
        ]
    )


def programme_s(between_s, order):
    """The least period, with a time for each train and a constraint for each pair."""
    count, rows, limits = len(order), [], []
    for first, second in np.ndindex(count, count):
        if between_s[order[first], order[second]] != UNRELATED_S:
            rows.append(np.append(np.eye(count)[first] - np.eye(count)[second], -(second <= first)))
            limits.append(-between_s[order[first], order[second]])
    return linprog([0] * count + [1], rows, limits, bounds=(None, None)).fun


@pytest.mark.parametrize("seed", range(16))
def test_the_range_is_that_of_brute_force_and_a_bound_lies_within_it(seed, monkeypatch):
    draw = random.Random(seed)
    between_s, planned = random_headways(draw, 4, seed % 2), np.array(draw.choices(range(4), k=6))
    every_s = [programme_s(between_s, (planned[0], *rest)) for rest in set(permutations(planned[1:]))]
    found = ranges.order_range(between_s, planned)
    assert found[:3] == pytest.approx((min(every_s), programme_s(between_s, planned), max(every_s)))
    assert (found.least_exact, found.greatest_exact) == (True, True)

    monkeypatch.setattr(ranges, "MOST_STEPS", 0)
    bound = ranges.order_range(between_s, planned)
    assert (bound.least_exact, bound.greatest_exact) == (False, False)
    assert found.least_s <= bound.least_s <= found.planned_s <= bound.greatest_s <= found.greatest_s


@pytest.mark.parametrize(("mix", "trains"), [("IC=4,freight=0", 2700 / 180), ("IC=0,freight=4", 2700 / 480)])
def test_a_mix_carries_the_supplements_of_its_own_categories(mix, trains):
    rows = repeated("ic", "A 7:00, B 7:10", 4, 900, category="IC")
    rows += repeated("goods", "A 7:05, B 7:15", 4, 900, category="freight")
    given = study(line("A B"), rows, supplements={"quality_s_by_category": {"freight": 300}})
    assert compared(given, mix=mix).sections[0].practical_trains == pytest.approx(trains, abs=0.01)


def test_shares_are_of_the_period_also_where_the_plan_needs_longer_to_repeat():
    rows = train("up", "A 7:00, B 7:40") + train("down", "B 7:50, A 8:30")
    (row,) = compared(study(line("A B", tracks=1), rows)).sections
    # Mean headway (180 + 2460) / 2.
    assert (row.mix_pct, row.planned_pct, row.timetable_pct) == (73.33, 136.67, 136.67)
