"""Landex's formulas for the total delay that one initial delay causes (7.3-7.4)."""

import math
from collections.abc import Sequence


def buffer_s(consumption: float, min_headway_s: float) -> float:
    """Formula 7.10."""
    return (1 / consumption - 1) * min_headway_s


def trains_hit(initial_s: float, buffer_s: float) -> int:
    """Formula 7.5, but for a last train whose buffer takes exactly what is left."""
    return max(math.ceil(round(initial_s / buffer_s, 9)) - 1, 0)


def total_delay_s(initial_s: float, buffer_s: float) -> float:
    """Formula 7.8, and 7.18 and 7.20 with a mean buffer. As printed, 7.11 has the headway for the delay."""
    j = trains_hit(initial_s, buffer_s)
    return (j + 1) * initial_s - j * (j + 1) * buffer_s / 2


def hidden_buffer_s(running_s: Sequence[int]) -> float:
    """The last term of formula 7.19, for trains in order. The last is followed by the first.

    A headway changes along the section by the difference between two running times.
    """
    changes_s = [abs(running_s[n] - running_s[n - 1]) for n in range(len(running_s))]
    return sum(changes_s) / len(running_s) if running_s else 0


def single_track_delay_s(initial_s: float, buffer_s: float, sections: int) -> float:
    """Formulas 7.22 and 7.23: each further section's sequence of trains starts one buffer less late.

    Summed term by term, since the closed form of 7.23 goes wrong beyond the sections that the delay reaches.
    """
    reached = min(sections, trains_hit(initial_s, buffer_s) + 1)
    return sum(total_delay_s(initial_s - n * buffer_s, buffer_s) for n in range(reached))
