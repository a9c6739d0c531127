"""The mean wait in a queue whose trains come at random and are served as they come."""

import math
from typing import NamedTuple

import numpy as np

from railcap.railway.arrays import Floats


class Holding(NamedTuple):
    """The service time: how long a train keeps the next one out."""

    mean_s: float
    sd_s: float

    @property
    def variation(self) -> float:
        return self.sd_s / self.mean_s


def holding_of(times_s: Floats, weights: Floats | None = None) -> Holding:
    mean_s = float(np.average(times_s, weights=weights))
    return Holding(mean_s, math.sqrt(np.average((times_s - mean_s) ** 2, weights=weights)))


def erlang_c(channels: int, offered: float) -> float:
    """The chance that a train finds every channel taken. `offered` is the mean number in use."""
    lost = 1.0
    for channel in range(1, channels + 1):
        lost = offered * lost / (channel + offered * lost)
    return lost / (1 - offered / channels * (1 - lost))


def mean_wait_s(trains_per_s: float, held: Holding, channels: int = 1) -> float | None:
    """The wait of M/M/c, times (1 + V²) / 2. None at a load of 100 % or more.

    With one channel that is Pollaczek and Khinchine's formula, which is exact for independent service times.
    With more it is Allen and Cunneen's approximation.
    """
    offered = trains_per_s * held.mean_s
    if offered >= channels or math.isclose(offered, channels):
        return None
    return erlang_c(channels, offered) * held.mean_s / (channels - offered) * (1 + held.variation**2) / 2
