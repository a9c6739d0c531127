"""Counting, listing and drawing start times, against Sipilä's figures and against brute force."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from railcap.waiting.counting import count_combinations
from railcap.waiting.generation import rounds
from railcap.waiting.plan import plan_of
from railcap.waiting.spacing import start_rules
from railcap.waiting.starts import combine, placing_order, unshifted
from railcap_contracts.faults import InputError
from railcap_contracts.waiting import WaitingOptions
from tests.plans import planned, service
from tests.studies import line

AROUND_FREIGHT = ("passenger=20", "passenger:freight=5", "freight:passenger=10")
WAYS = {"A": "A 0:00, B 0:10", "B": "B 0:00, A 0:10"}


def plan_with(*services, **options):
    """Each service is its first point, its interval and its category."""
    rows = [
        row
        for at, (start, every_min, category) in enumerate(services)
        for row in service(f"S{at}", every_min, WAYS[start], category=category)
    ]
    return plan_of(planned(line("A B"), rows), WaitingOptions(**options))


def three_from(start):
    return (start, 60, "passenger"), (start, 120, "passenger"), (start, 180, "freight")


def count(plan, spacing=()):
    return count_combinations(start_rules(plan, spacing), range(len(plan.services)))


def asked(plan, **options):
    return next(rounds(plan, WaitingOptions(**options))).starts


@pytest.mark.parametrize(
    ("spacing", "first", "second"), [((), 3_422, 1_231_920), (AROUND_FREIGHT, 672, 241_920)]
)
def test_sipiläs_three_services_from_each_end(spacing, first, second):
    one_end = plan_with(*three_from("A"))
    assert count(one_end, spacing) == (first, True)
    assert len(np.unique(asked(one_end, timetables="all", spacing=spacing), axis=0)) == first
    assert count(plan_with(*three_from("A"), *three_from("B")), spacing) == (first * second, True)


def test_sipiläs_two_hourly_services_each_way():
    plan = plan_with(*[(start, 60, "") for start in "AABB"], step_min=2)
    assert count(plan, ("10",)) == (13_230, True)
    starts = asked(plan, timetables="all", spacing=("10",))
    assert len(np.unique(starts, axis=0)) == len(starts) == 13_230
    assert not starts[:, 0].any()


def test_spacing_has_a_direction():
    plan = plan_with(("A", 60, "passenger"), ("A", 60, "freight"))
    assert asked(plan, timetables="all", spacing=AROUND_FREIGHT[1:])[:, 1].tolist() == list(range(5, 51))


def by_brute_force(services, gaps):
    """Every pattern of departures over the cycle, as the least of its shifts."""
    every = [every_min for _, every_min, _ in services]
    cycle, patterns = math.lcm(*every), set()
    for starts in itertools.product(*map(range, every)):
        if all(
            (later - earlier) % cycle >= gaps[one, other]
            for one, other in itertools.permutations(range(len(every)), 2)
            if services[one][0] == services[other][0]
            for earlier in range(starts[one], cycle, every[one])
            for later in range(starts[other], cycle, every[other])
        ):
            patterns.add(least_shift(starts, every))
    return patterns


def least_shift(starts, every):
    shifts = range(math.lcm(*every))
    return min(
        tuple((start + shift) % own for start, own in zip(starts, every, strict=True)) for shift in shifts
    )


@pytest.mark.parametrize("seed", range(12))
def test_counts_and_lists_agree_with_brute_force(seed):
    random = np.random.default_rng(seed)
    intervals = [(3, 9), (4, 8), (4, 6, 8), (7,)][seed % 4]
    services = [(random.choice(list("AAAB")), int(random.choice(intervals)), "") for _ in range(4)]
    gaps = random.integers(1, 3, (4, 4)) if seed % 3 == 0 else np.full((4, 4), seed % 3)
    spacing = [f"S{one}:S{other}={gaps[one, other]}" for one, other in np.ndindex(4, 4)]
    expected, plan = by_brute_force(services, gaps), plan_with(*services)
    if not expected:
        with pytest.raises(InputError, match="no start times"):
            asked(plan, timetables="all", spacing=spacing)
        return
    listed = asked(plan, timetables="all", spacing=spacing)
    every = [every_min for _, every_min, _ in services]
    assert count(plan, spacing) == (len(expected), True)
    assert sorted(least_shift(row, every) for row in listed.tolist()) == sorted(expected)

    rules = start_rules(plan, spacing)
    shifted = (listed + random.integers(100, size=(len(listed), 1))) % every
    assert np.array_equal(unshifted(rules, placing_order(rules, range(4)), shifted), listed)


def test_a_sample_gives_each_combination_the_same_chance():
    """Drawing one service after another would favour the starts that leave few ways to go on."""
    rules = start_rules(plan_with(*[("A", 12, "")] * 4), ("2",))
    random, drawn = np.random.default_rng(1), Counter()
    for _ in range(300):
        sample = list(map(tuple, combine(rules, range(4), 30, random).starts.tolist()))
        assert len(set(sample)) == 30
        drawn.update(sample)
    assert len(drawn) == math.factorial(3) * math.comb(7, 3)
    assert chisquare(list(drawn.values())).pvalue > 0.01


def test_a_sample_follows_its_seed_and_is_no_larger_than_all():
    plan = plan_with(("A", 60, ""), ("B", 60, ""), ("B", 60, ""))
    first, again, other = (asked(plan, timetables=3_000, seed=seed) for seed in (1, 1, 2))
    assert len(np.unique(first, axis=0)) == 3_000
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert len(asked(plan, timetables=5_000)) == 60 * 59


def test_all_of_an_astronomical_number_is_refused_with_the_number():
    plan = plan_with(*[("A", 60, "")] * 30)
    assert count(plan) == (math.perm(59, 29), True)
    with pytest.raises(InputError, match=r"has about 5\.2 × 10\^47 timetables.*--timetables 500"):
        asked(plan, timetables="all")


def test_a_count_with_no_formula_is_an_estimate_and_says_so():
    """Seven keep 3 minutes apart, and one of them 2 more before each of the others."""
    plan = plan_with(*[("A", 60, "slow")] + [("A", 60, "fast")] * 6)
    found, exact = count(plan, ("3", "slow:fast=5"))
    assert not exact
    assert found == pytest.approx(math.factorial(6) * math.comb(60 - 23 + 6, 6), rel=0.01)


def test_random_trains_start_on_their_own():
    plan = plan_with(("A", 60, ""), ("A", 20, ""), random_trains=True)
    starts = asked(plan, timetables=200)
    assert starts.shape == (200, 4)
    assert all(len(set(row)) == 4 for row in starts.tolist())
    assert len(set(np.diff(np.sort(starts[:, 1:])).ravel().tolist())) > 30
    with pytest.raises(InputError, match="can only be drawn"):
        asked(plan, timetables="all")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"spacing": ["pasenger=5"]}, "no service, category or line 'pasenger'.*passenger"),
        ({"spacing": ["passenger:fright=5"]}, "'fright'.*freight"),
        ({"spacing": ["S0=soon"]}, "needs a number"),
        ({"spacing": ["nan"]}, "needs a number"),
        ({"spacing": ["31"]}, "no start times of S0 .every 60 min. and S1 .* keep the spacing"),
        ({"spacing": ["21"]}, "no start times keep the spacing in steps of 1 min for all services"),
        ({"limits": ["S9=5"]}, "limit: the plan has no"),
        ({"stages": ["freight", "S2"]}, "adds no service"),
    ],
)
def test_a_wrong_option_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        asked(plan_with(*three_from("A")), **options)
