"""Distributions and draws, against scipy's."""

import numpy as np
import pytest
from scipy import stats

from railcap.propagation.simulation import draws
from railcap.propagation.simulation.distributions import DistributionError, parse_distribution

NAMED = {
    "exponential 120": stats.expon(scale=120),
    # A mean of 100 and a deviation of 100: the logarithm has the variance ln 2 and the median 100 / √2.
    "lognormal(100, 100)": stats.lognorm(np.log(2) ** 0.5, scale=100 / 2**0.5),
    "Weibull 90; 0.8": stats.weibull_min(0.8, scale=90),
    "normal -60 300": stats.norm(-60, 300),
    "uniform 30 900": stats.uniform(30, 870),
}


def sample(text, share=1.0, events=20_000, days=10, seed=1):
    """Entry delays by day and event."""
    sources = draws.Sources(
        key=draws.keys_of(np.arange(events)),
        table=np.zeros(events, dtype=np.int64),
        per_draw=draws.per_draw(np.full(events, share)),
        scale=np.ones(events, dtype=np.float32),
        enters=np.ones(events, dtype=bool),
        earliest_s=np.full(events, -86400, dtype=np.int32),
        quantiles_s=np.stack([draws.quantile_table(parse_distribution(text))]),
    )
    return np.stack([draws.draw_day(sources, draws.day_keys(seed, 0), lane)[0] for lane in range(days)])


@pytest.mark.parametrize("text", NAMED)
def test_draws_follow_the_named_distribution(text):
    drawn, known = sample(text).ravel(), NAMED[text]
    limits = np.round(known.ppf([0.02, 0.2, 0.5, 0.8, 0.98])) + 0.5
    assert [(drawn < limit).mean() for limit in limits] == pytest.approx(known.cdf(limits), abs=0.004)
    assert drawn.mean() == pytest.approx(known.mean(), abs=4 * known.std() / len(drawn) ** 0.5)


def test_the_far_tail_is_not_cut():
    drawn = sample("exponential 100", events=200_000, days=20)
    # A table of 4,096 even steps would end at 100 ln 8,192 = 901 s.
    for limit_s in (900, 1100, 1300):
        expected = drawn.size * np.exp(-limit_s / 100)
        assert (drawn > limit_s).sum() == pytest.approx(expected, abs=2.9 * expected**0.5)
    table = draws.quantile_table(parse_distribution("lognormal(100, 100)"))
    assert table[-1] == pytest.approx(NAMED["lognormal(100, 100)"].isf(2.0**-32), rel=0.001)


def test_empirical_weights_the_share_and_the_cap():
    values, counts = np.unique(sample("empirical 600=1, 30 = 6, 5=0, 90=3 max 400", 0.5), return_counts=True)
    assert values.tolist() == [0, 30, 90, 400]
    assert counts / counts.sum() == pytest.approx([0.5, 0.3, 0.15, 0.05], abs=0.004)
    assert np.unique(sample("fixed 75")).tolist() == [75]


def test_days_events_and_seeds_are_independent():
    one, other = (sample("uniform 0 10000", days=32, seed=seed) for seed in (1, 2))
    across = np.corrcoef(np.concatenate([one, other, np.roll(one, 1, axis=1)]))
    assert np.abs(across - np.eye(len(across))).max() < 4.5 / one.shape[1] ** 0.5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("exponentail 60", "did you mean 'exponential'"),
        ("120", "choose from exponential, lognormal"),
        ("exponential -5", "its mean must be above 0"),
        ("exponential 1,5", "takes its mean, but 2 are given"),
        ("exponential 2min", "'2min' is not a number; give times in seconds"),
        ("exponential nan", "not a number"),
        ("fixed 1e9", "more than a day"),
        ("lognormal 60", "mean and standard deviation, but 1 is given"),
        ("normal 60 0", "standard deviation must be above 0"),
        ("uniform 90 30", "least, 90, is above its greatest, 30"),
        ("empirical 60=0", "weights above 0"),
        ("empirical 60=2 90=-1", "cannot be negative"),
        ("exponential max 60 30", "comes last"),
        ("exponential 60 max 0", "max must be above 0"),
    ],
)
def test_an_impossible_distribution_is_named(text, cause):
    with pytest.raises(DistributionError, match=cause):
        parse_distribution(text)
