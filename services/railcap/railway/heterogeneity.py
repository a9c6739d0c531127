"""How uneven the traffic on a line section is."""

from collections.abc import Sequence
from itertools import pairwise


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
