"""Spreading daily totals over the hours in which their pair has service."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import Floats, Ints
from railcap_contracts.clock import DAY_S
from railcap_contracts.faults import InputError
from railcap_contracts.windows import parse_window

WEEKDAY = "0-5=1,5-7=7,7-8=11,8-9=10,9-12=12,12-15=15,15-17=20,17-19=12,19-22=9,22-24=3"
"""Invented: a commuter railway with two peaks."""
FLAT = "0-24=100"
LEAD_S = 600
"""Passengers come from so long before a pair's first train, which would otherwise run empty."""


@dataclass(frozen=True, eq=False)
class Profile:
    text: str
    from_s: Ints
    until_s: Ints
    share: Floats


def parse_profile(text: str | None) -> Profile:
    """`6-9=30,9-24=70`. The shares are in proportion, and need not come to 100."""
    text = {"weekday": WEEKDAY, "flat": FLAT}.get((text or "weekday").strip().casefold(), text or "")
    periods = []
    for part in text.split(","):
        window, _, share = part.partition("=")
        try:
            value = float(share.strip().removesuffix("%"))
        except ValueError:
            value = -1
        if not 0 <= value < 1e12:
            raise InputError(
                f"the profile's {part.strip()!r} is not a period and its share; write flat, weekday, "
                "or such as 6-9=30,9-15=27.5,15-24=42.5"
            )
        found = parse_window(window)
        periods.append((found.start_s % DAY_S, found.start_s % DAY_S + found.end_s - found.start_s, value))
    from_s, until_s, shares = map(np.array, zip(*sorted(periods), strict=True))
    if (until_s > np.append(from_s[1:], from_s[0] + DAY_S)).any():
        raise InputError(f"the periods of the profile {text!r} overlap")
    if not shares.any():
        raise InputError(f"the profile {text!r} gives no period a share")
    return Profile(text, from_s, until_s, shares / shares.sum())


def spread(profile: Profile, first_s: Ints, last_s: Ints) -> tuple[Ints, Ints, Ints, Floats]:
    """Cells as pair, from, until and share of the pair's total, for pairs with these first and last trains.

    The profile is by the clock, so a train at 24:30 has the passengers of 0:30. A pair's shares come to 1,
    or to 0 if it has no train in any of the profile's periods.
    """
    begin_s = np.maximum(first_s - LEAD_S, np.minimum(first_s, 0))
    end_s = np.minimum(np.maximum(last_s, begin_s + 1), begin_s + DAY_S)
    days_s = (begin_s // DAY_S)[:, None] * DAY_S + np.repeat([-DAY_S, 0, DAY_S], len(profile.share))
    from_s = np.maximum(days_s + np.tile(profile.from_s, 3), begin_s[:, None])
    until_s = np.minimum(days_s + np.tile(profile.until_s, 3), end_s[:, None])
    weight = np.maximum(until_s - from_s, 0) * np.tile(profile.share / (profile.until_s - profile.from_s), 3)
    pair, period = np.nonzero(weight)
    share = weight[pair, period] / weight.sum(axis=1)[pair]
    return pair, from_s[pair, period], np.minimum(until_s[pair, period], last_s[pair]), share
