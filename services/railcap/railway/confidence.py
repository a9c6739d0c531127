"""95 % confidence intervals over simulated days."""

import numpy as np

from railcap.railway.arrays import Floats
from railcap_contracts.punctuality import Interval

FEWEST_RUNS = 10
"""With fewer, no interval is given."""
_Z = 1.959964


def student_t(runs: int) -> float:
    """The 97.5 % point, by the Cornish-Fisher series. It is within 0.001 from ten runs on."""
    freedom = max(runs, FEWEST_RUNS) - 1
    return (
        _Z
        + (_Z**3 + _Z) / (4 * freedom)
        + (5 * _Z**5 + 16 * _Z**3 + 3 * _Z) / (96 * freedom**2)
        + (3 * _Z**7 + 19 * _Z**5 + 17 * _Z**3 - 15 * _Z) / (384 * freedom**3)
    )


def mean_interval(daily: Floats, least: float = -np.inf, most: float = np.inf) -> Interval:
    """For the mean of a daily figure, by Student's t. None if a day lacks it."""
    if len(daily) < FEWEST_RUNS or np.isnan(daily).any():
        return None
    half = student_t(len(daily)) * daily.std(ddof=1) / np.sqrt(len(daily))
    low, high = (np.clip(daily.mean() + np.array([-half, half]), least, most).round(6) + 0.0).tolist()
    return low, high
