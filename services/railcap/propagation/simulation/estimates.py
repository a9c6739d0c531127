"""Figures and their 95 % confidence intervals. A day's trains delay each other, so the unit is the day."""

from typing import Any

import numpy as np

from railcap.propagation.simulation.tally import BIN_START_S, DELAY, ON_TIME, SQUARES, Tally
from railcap.railway.arrays import Floats, Ints
from railcap.railway.confidence import FEWEST_RUNS, student_t
from railcap_contracts.punctuality import Interval

QUANTILES = (50, 80, 95)


def variance_of_mean(total: Floats, squares: Floats, runs: int) -> Floats:
    """From the sum of a daily figure, and the sum of its squares."""
    return np.maximum(squares - total**2 / runs, 0) / (runs * max(runs - 1, 1))


def intervals(low: Floats, high: Floats, runs: int) -> list[Interval]:
    if runs < FEWEST_RUNS:
        return [None] * len(low)
    return list(zip(rounded(low), rounded(high), strict=True))


def rounded(values: Floats) -> list[float]:
    result: list[float] = (np.round(values, 3) + 0.0).tolist()
    return result


def delay_figures(tally: Tally, sizes: Ints, runs: int) -> list[dict[str, Any]]:
    """Per group, the fields of `DelayFigures`. No group is empty."""
    means = tally.sums / (sizes * runs)[:, None]
    spread = tally.products - tally.sums[:, :, None] * tally.sums[:, None, :] / runs
    covariance = spread / (sizes.astype(float) ** 2 * runs * max(runs - 1, 1))[:, None, None]

    share, mean_s = means[:, ON_TIME], means[:, DELAY]
    variance = np.maximum(means[:, SQUARES] - mean_s**2, 0)
    # The delta method, for variance = mean square - mean².
    of_variance = (
        covariance[:, SQUARES, SQUARES]
        - 4 * mean_s * covariance[:, DELAY, SQUARES]
        + 4 * mean_s**2 * covariance[:, DELAY, DELAY]
    )
    low, high = _wilson(share, covariance[:, ON_TIME, ON_TIME], runs)
    least_variance, most_variance = _by_ratio(variance, of_variance, runs)
    columns: dict[str, list[Any]] = {
        "arrivals": sizes.tolist(),
        "punctuality_pct": rounded(100 * share),
        "punctuality_ci_pct": intervals(100 * low, 100 * high, runs),
        "mean_delay_s": rounded(mean_s),
        "mean_delay_ci_s": intervals(*_by_ratio(mean_s, covariance[:, DELAY, DELAY], runs), runs),
        "sd_delay_s": rounded(np.sqrt(variance)),
        "sd_delay_ci_s": intervals(np.sqrt(least_variance), np.sqrt(most_variance), runs),
    }
    for pct in QUANTILES:
        value_s, low_s, high_s = _woodruff(tally, sizes, runs, 1 - pct / 100)
        columns |= {f"p{pct}_s": rounded(value_s), f"p{pct}_ci_s": intervals(low_s, high_s, runs)}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _wilson(share: Floats, variance: Floats, runs: int) -> tuple[Floats, Floats]:
    """Wilson's interval, for as many independent trials as would give this variance.

    Where every arrival was on time, or none, the days tell nothing of it, and each counts as one trial.
    """
    binomial = share * (1 - share)
    per_trial = np.divide(
        np.maximum(variance, 0), binomial, out=np.full(len(share), 1 / runs), where=binomial > 0
    )
    weight = student_t(runs) ** 2 * per_trial
    middle, half = share + weight / 2, np.sqrt(weight * binomial + weight**2 / 4)
    return (middle - half) / (1 + weight), (middle + half) / (1 + weight)


def _by_ratio(value: Floats, variance: Floats, runs: int) -> tuple[Floats, Floats]:
    """Symmetric in the logarithm: delays are skewed, so a figure is more often too low than too high."""
    error = np.divide(np.sqrt(np.maximum(variance, 0)), value, out=np.zeros(len(value)), where=value > 1e-6)
    factor = np.exp(student_t(runs) * np.minimum(error, 2))
    return value / factor, value * factor


def _woodruff(tally: Tally, sizes: Ints, runs: int, greater: float) -> tuple[Floats, Floats, Floats]:
    """A quantile, and the quantiles at both ends of the interval for the share of arrivals beyond it."""
    wanted = np.full(len(sizes), greater)
    value_s, at = _exceeded_s(tally, wanted)
    # How much that share varies is known at the two edges of the quantile's bin.
    groups, edges = np.arange(len(sizes))[:, None], np.column_stack([at, at + 1])
    edges = np.minimum(edges, tally.reaching.shape[1] - 1)
    total, squares = (each[groups, edges].astype(float) for each in (tally.reaching, tally.reaching_squares))
    variance = variance_of_mean(total, squares, runs).max(axis=1) / sizes.astype(float) ** 2
    low, high = _wilson(wanted, np.minimum(variance, greater * (1 - greater) / runs), runs)
    return value_s, _exceeded_s(tally, high)[0], _exceeded_s(tally, low)[0]


def _exceeded_s(tally: Tally, share: Floats) -> tuple[Floats, Ints]:
    """Per group: the delay that this share of arrivals exceeds, and its bin, in which they lie evenly."""
    groups, beyond = np.arange(len(share)), share * tally.reaching[:, 0]
    at = np.maximum((tally.reaching > beyond[:, None] + 1e-6).sum(axis=1) - 1, 0)
    last = tally.reaching.shape[1] - 1
    reach = tally.reaching[groups, at]
    inside = reach - np.where(at < last, tally.reaching[groups, np.minimum(at + 1, last)], 0)
    start_s = np.maximum(BIN_START_S[at], tally.least_s)
    end_s = np.minimum(BIN_START_S[at + 1] - 1, tally.most_s)
    return start_s + np.maximum(end_s - start_s, 0) * (reach - beyond) / np.maximum(inside, 1), at
