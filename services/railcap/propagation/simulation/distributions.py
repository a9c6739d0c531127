"""Distributions of delay, written as text: `exponential 120`, `lognormal(90, 60) max 900`."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from railcap.railway.arrays import Floats
from railcap_contracts.clock import DAY_S
from railcap_contracts.findings import did_you_mean

PARAMETERS = {
    "exponential": ("mean",),
    "lognormal": ("mean", "standard deviation"),
    "weibull": ("scale", "shape"),
    "normal": ("mean", "standard deviation"),
    "uniform": ("least", "greatest"),
    "fixed": ("delay",),
}
EMPIRICAL = "empirical"


class DistributionError(ValueError):
    """The text names no possible distribution."""


@dataclass(frozen=True)
class Distribution:
    name: str
    values: tuple[float, ...]
    """Its parameters, or an empirical one's delays in rising order. Times are in seconds."""
    weights: tuple[float, ...] = ()
    most_s: float = DAY_S

    @property
    def names_early_times(self) -> bool:
        """A normal distribution always has a tail below zero, so only its mean counts."""
        return self.values[0] < 0

    def exceeded_s(self, share: Floats) -> Floats:
        """The delay that this share of the draws exceeds. Small shares keep their precision this way."""
        if self.name == EMPIRICAL:
            from_the_top = np.cumsum(self.weights[::-1]) / sum(self.weights)
            at = np.minimum(np.searchsorted(from_the_top, share), len(self.values) - 1)
            return np.asarray(np.minimum(np.array(self.values[::-1])[at], self.most_s))
        with np.errstate(over="ignore"):
            return np.minimum(_EXCEEDED[self.name](share, *self.values), self.most_s)


def parse_distribution(text: str) -> Distribution:
    words = re.findall(r"[^\s(),;]+", re.sub(r"\s*=\s*", "=", text.casefold()))
    name, *words = words or [""]
    most_s: float = DAY_S
    if "max" in words:
        if words.index("max") != len(words) - 2:
            raise DistributionError("max takes one number and comes last, as in 'exponential 120 max 900'")
        words, most_s = words[:-2], _number(words[-1])
        if most_s <= 0:
            raise DistributionError("max must be above 0")
    if name == EMPIRICAL:
        return _empirical(words, most_s)
    if name not in PARAMETERS:
        known = [*PARAMETERS, EMPIRICAL]
        hint = did_you_mean(name[:40], known) or f"; choose from {', '.join(known)}, as in 'exponential 120'"
        raise DistributionError(f"there is no distribution {name[:40]!r}{hint}")
    if len(words) != len(wanted := PARAMETERS[name]):
        given = f"{len(words)} {'is' if len(words) == 1 else 'are'} given"
        raise DistributionError(f"{name} takes its {' and '.join(wanted)}, but {given}")
    values = tuple(map(_number, words))
    _check_parameters(name, values)
    return Distribution(name, values, most_s=most_s)


def _check_parameters(name: str, values: tuple[float, ...]) -> None:
    if name == "uniform" and values[0] > values[1]:
        raise DistributionError(f"its least, {values[0]:g}, is above its greatest, {values[1]:g}")
    may_be_negative = {"normal": 1, "uniform": 2, "fixed": 1}.get(name, 0)
    for parameter, value in list(zip(PARAMETERS[name], values, strict=True))[may_be_negative:]:
        if value < 0.001:
            raise DistributionError(f"its {parameter} must be above 0, and is {value:g}")


def _empirical(words: list[str], most_s: float) -> Distribution:
    """Each word is a delay, or `delay=weight`."""
    pairs = []
    for word in words:
        delay, weighted, weight = word.partition("=")
        pairs.append((_number(delay), _number(weight, most=1e15) if weighted else 1.0))
    if any(weight < 0 for _, weight in pairs):
        raise DistributionError("a weight cannot be negative")
    if not (pairs := sorted(pair for pair in pairs if pair[1] > 0)):
        raise DistributionError("empirical takes delays with weights above 0, as in 'empirical 0=70 60=30'")
    delays, weights = zip(*pairs, strict=True)
    return Distribution(EMPIRICAL, delays, weights, most_s)


def _number(word: str, most: float = DAY_S) -> float:
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", word):
        raise DistributionError(f"{word[:40]!r} is not a number; give times in seconds, without a unit")
    if abs(value := float(word)) > most:
        raise DistributionError(f"{word[:40]} is more than {'a day' if most == DAY_S else f'{most:g}'}")
    return value


def _standard_normal(share: Floats) -> Floats:
    return -np.array(list(map(NormalDist().inv_cdf, share.tolist())))


def _lognormal(share: Floats, mean_s: float, deviation_s: float) -> Floats:
    variance = math.log1p((deviation_s / mean_s) ** 2)
    return np.asarray(mean_s * np.exp(math.sqrt(variance) * _standard_normal(share) - variance / 2))


_EXCEEDED: dict[str, Callable[..., Floats]] = {
    "exponential": lambda share, mean_s: -mean_s * np.log(share),
    "lognormal": _lognormal,
    "weibull": lambda share, scale_s, shape: scale_s * (-np.log(share)) ** (1 / shape),
    "normal": lambda share, mean_s, deviation_s: mean_s + deviation_s * _standard_normal(share),
    "uniform": lambda share, least_s, greatest_s: greatest_s - share * (greatest_s - least_s),
    "fixed": lambda share, delay_s: np.full(len(share), delay_s),
}
