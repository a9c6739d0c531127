"""The closed form of the rules de, against simulations that share no code with it."""

import numpy as np
import pytest

from railcap_contracts.rules import KnockOn, Load, Traffic
from railcap_plugins.rules.de import mean_knock_on_s
from tests.compressor.figures import rules_of

TRAINS = 400_000
HEADWAY_S = 180


def traffic(occupied, equal_share=1.0, **more):
    facts = {
        "trains": 100,
        "period_s": 86400,
        "headway_s": HEADWAY_S,
        "buffer_s": HEADWAY_S * (1 / occupied - 1),
        "equal_rank_share": equal_share,
        "equal_rank_headway_s": HEADWAY_S,
        "unequal_rank_headway_s": HEADWAY_S,
        "passenger_share": 1,
    }
    return Traffic(**facts | more)


def ready_s(random, occupied, late_share, lateness_s):
    """When each of a long row of trains, planned with random buffers, comes to the section."""
    planned_s = np.cumsum(HEADWAY_S + random.exponential(HEADWAY_S * (1 / occupied - 1), TRAINS))
    return planned_s + (random.random(TRAINS) < late_share) * random.exponential(lateness_s, TRAINS)


def two_train_rule_s(occupied, late_share, lateness_s, ranks):
    """Büker's formulas 6 and 7 on every pair of trains by itself. Of unequal ranks, the lower waits."""
    random = np.random.default_rng(1)
    times_s, rank = ready_s(random, occupied, late_share, lateness_s), random.integers(ranks, size=TRAINS)
    total_s = 0
    for apart in range(1, 30):
        beyond_buffer_s = times_s[:-apart] + HEADWAY_S - times_s[apart:]
        first, second = rank[:-apart], rank[apart:]
        keeps_order = np.where(first == second, beyond_buffer_s <= HEADWAY_S, first < second)
        waits_s = np.where(keeps_order, beyond_buffer_s, 2 * HEADWAY_S - beyond_buffer_s)
        total_s += waits_s[(beyond_buffer_s > 0) & (beyond_buffer_s <= 2 * HEADWAY_S)].sum()
    return total_s / TRAINS


def queue_s(occupied, late_share, lateness_s):
    """First come, first served, so that a knock-on delay is passed on in its turn."""
    times_s = np.sort(ready_s(np.random.default_rng(1), occupied, late_share, lateness_s))
    slack_s = times_s - HEADWAY_S * np.arange(TRAINS)
    return (np.maximum.accumulate(slack_s) - slack_s).mean()


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize(
    ("occupied", "late_share", "lateness_s"), [(0.3, 0.5, 300), (0.7, 0.5, 300), (0.5, 0.25, 120)]
)
def test_the_terms_for_two_trains_are_the_two_train_rule(occupied, late_share, lateness_s, ranks):
    between_two_s, _ = mean_knock_on_s(traffic(occupied, 1 / ranks), late_share, lateness_s)
    assert between_two_s == pytest.approx(two_train_rule_s(occupied, late_share, lateness_s, ranks), rel=0.02)


@pytest.mark.parametrize(("occupied", "ratio"), [(0.3, 1.2), (0.5, 1.4), (0.7, 1.8), (0.85, 2.5)])
def test_the_whole_formula_exceeds_a_queue_as_the_manual_says(occupied, ratio):
    """These ratios are measured, not known answers: the term for queues is not confirmed."""
    formula_s = sum(mean_knock_on_s(traffic(occupied), 0.5, 300))
    assert formula_s / queue_s(occupied, 0.5, 300) == pytest.approx(ratio, abs=0.05)


@pytest.mark.parametrize(("passenger_share", "permitted_min"), [(0, 370.1), (1, 100.9)])
def test_permitted_sum_of_a_day(passenger_share, permitted_min):
    found = rules_of("de").knock_on(traffic(0.5, passenger_share=passenger_share))
    assert found.permitted_s / 60 == pytest.approx(permitted_min, abs=0.05)


def test_levels_go_by_the_ratio_and_not_by_the_consumption():
    levels = {
        49: "premium",
        50: "optimal",
        120: "optimal",
        121: "risky",
        150: "risky",
        151: "poor",
        None: "poor",
    }
    for delay_s, level in levels.items():
        knock_on = KnockOn(delay_s=delay_s, permitted_s=100)
        load = Load(consumption_pct=10, period="day", window_s=86400, line_type="mixed", knock_on=knock_on)
        assert rules_of("de").level(load) == level
