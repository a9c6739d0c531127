"""How uneven the traffic on a line section is."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from railcap.railway.arrays import Ints
from railcap_contracts.clock import DAY_S


def heterogeneity(entries_s: Sequence[int], exits_s: Sequence[int]) -> float | None:
    """Landex's formula 4.7, for the trains of one direction. Undefined under three trains."""
    if len(entries_s) < 3:
        return None
    evenness = [
        at_entry * at_exit for at_entry, at_exit in zip(_ratios(entries_s), _ratios(exits_s), strict=True)
    ]
    return 1 - sum(evenness) / len(evenness)


def _ratios(times_s: Sequence[int]) -> list[float]:
    """The smaller over the larger of each two consecutive headways."""
    headways_s = [later - earlier for earlier, later in pairwise(sorted(times_s))]
    return [1 if a == b else a / b if a < b else b / a for a, b in pairwise(headways_s)]


def gaps_behind(times_s: Ints) -> Ints:
    """[n, place]: the time there from the nth train to the next. The day's last is followed by its first.

    `times_s` has a row for each of one direction's trains, entering within one day, and a column for each
    place on the section. Where trains overtake, the nth is whichever comes nth at that place.
    """
    passing_s = np.sort(times_s, axis=0)
    return np.abs(np.diff(passing_s, axis=0, append=passing_s[:1] + DAY_S))


def reciprocal_sum_per_min(headways_s: Ints) -> float | None:
    """Formulas 4.2 and 4.3: SSHR of the shortest headways, SAHR of those on arrival. None if one is 0."""
    return float((60 / headways_s).sum()) if headways_s.all() else None
