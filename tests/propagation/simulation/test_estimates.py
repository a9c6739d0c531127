"""Figures against NumPy's on the same arrivals, and how often their intervals hold the truth."""

import numpy as np
import pytest
from scipy import stats

from railcap.propagation.simulation.draws import LANES
from railcap.propagation.simulation.estimates import delay_figures
from railcap.propagation.simulation.tally import Groups, Tally
from railcap.railway.confidence import student_t


def figures_of(delay_s):
    """From delays by group, arrival and day: the figures of all, and then of each group."""
    count, size, runs = delay_s.shape
    members = np.append(0, size * np.arange(count + 1)), np.arange(count * size), np.full(count * size, 300)
    groups = Groups(*members, is_part=np.arange(count + 1) >= (count if size == 1 else 1))
    tally = Tally.empty(count + 1)
    for first in range(0, runs, LANES):
        part, days = Tally.empty(count + 1), min(LANES, runs - first)
        batch = np.full((count * size, LANES), 9999, dtype=np.int32)
        batch[:, :days] = delay_s[:, :, first : first + days].reshape(-1, days)
        part.add_days(groups, batch, days)
        tally.merge(part)
    return delay_figures(tally, groups.sizes, runs)


def test_figures_are_those_of_the_arrivals_with_early_ones_at_zero():
    delay_s = np.random.default_rng(1).exponential(200, (3, 100, 75)).astype(int) - 40
    found, late_s = figures_of(delay_s)[0], np.maximum(delay_s, 0)
    assert found == figures_of(delay_s.reshape(1, 300, 75))[1]
    assert found["punctuality_pct"] == pytest.approx(100 * (delay_s <= 300).mean(), abs=0.001)
    assert (found["mean_delay_s"], found["sd_delay_s"]) == pytest.approx(
        (late_s.mean(), late_s.std()), abs=0.001
    )
    assert [found[f"p{pct}_s"] for pct in (50, 80, 95)] == pytest.approx(
        np.percentile(late_s, [50, 80, 95]), rel=0.01
    )


def test_a_constant_delay_is_stated_exactly_and_a_few_runs_get_no_interval():
    found = figures_of(np.full((1, 4, 9), 601))[1]
    assert [found[name] for name in ("mean_delay_s", "p50_s", "p95_s", "sd_delay_s")] == [601, 601, 601, 0]
    assert {value for name, value in found.items() if "_ci_" in name} == {None}


@pytest.mark.parametrize("size", [1, 20])
def test_intervals_hold_the_truth_though_a_days_arrivals_are_late_together(size):
    """Half of each delay is the day's. Their sum has a gamma distribution."""
    random, known = np.random.default_rng(2), stats.gamma(2, scale=100)
    delay_s = np.rint(random.exponential(100, (1000, 1, 200)) + random.exponential(100, (1000, size, 200)))
    truth = {
        "punctuality_ci_pct": 100 * known.cdf(300.5),
        "mean_delay_ci_s": 200,
        "sd_delay_ci_s": known.std(),
    }
    truth |= {f"p{pct}_ci_s": known.ppf(pct / 100) for pct in (50, 80, 95)}
    found = figures_of(delay_s)[1:]
    held = {
        name: np.mean([row[name][0] <= value <= row[name][1] for row in found])
        for name, value in truth.items()
    }
    # The spread of skewed delays rests on a few bad days, and its interval is too narrow. The manual says so.
    assert 0.88 < held.pop("sd_delay_ci_s") < 0.97
    assert held == pytest.approx(dict.fromkeys(held, 0.95), abs=0.025)


def test_students_t():
    runs = [10, 30, 1000]
    assert list(map(student_t, runs)) == pytest.approx(stats.t.ppf(0.975, np.array(runs) - 1), abs=0.001)
