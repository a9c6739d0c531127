"""Local search: timetables that differ a little from the best so far."""

import numpy as np

from railcap.railway.arrays import Ints
from railcap.waiting.spacing import StartRules
from railcap.waiting.starts import unshifted

PARENTS = 8
"""Several, so that one local minimum does not end the search."""
_TRIES_FOR_EACH = 40


def neighbours(
    rules: StartRules, order: list[int], best: Ints, seen: set[bytes], most: int, random: np.random.Generator
) -> Ints:
    """At most so many rows that keep the rules and have not been seen; they are added to `seen`.

    A move shifts one strand, two, or one with those that it binds: mostly by a few steps, sometimes anywhere.
    """
    tries, steps = most * _TRIES_FOR_EACH, np.array(rules.steps)
    strand, other = random.integers(len(steps), size=(2, tries))
    bound = np.array([[each in own for each in range(len(steps))] for own in rules.allowed])
    kind = random.random(tries)
    moved = bound[strand] & (kind[:, None] > 0.8)
    moved[np.arange(tries), strand] = True
    moved[np.arange(tries), np.where(kind < 0.2, other, strand)] = True
    near = random.geometric(0.5, tries) * random.choice((-1, 1), tries)
    shift = np.where(random.random(tries) < 0.6, near, random.integers(steps[strand]))
    parent = np.minimum(random.geometric(0.4, tries), len(best)) - 1
    rows = unshifted(rules, order, (best[parent] + moved * shift[:, None]) % steps)

    found: list[Ints] = []
    for row in rows[rules.admit(rows)]:
        if len(found) < most and row.tobytes() not in seen:
            seen.add(row.tobytes())
            found.append(row)
    return np.array(found, dtype=np.int64).reshape(-1, len(steps))
