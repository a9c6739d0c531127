"""Who wants to travel, and how they come to the station."""

from dataclasses import dataclass, field

import numpy as np

from railcap.railway.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Cells:
    """Demand. A cell's passengers are ready evenly between its two times, or at once if they are equal."""

    origin: Ints
    """A station's number, as is the destination."""
    destination: Ints
    from_s: Ints
    until_s: Ints
    passengers: Floats
    group: Ints = field(default_factory=lambda: np.zeros(1, dtype=np.int64))
    """Which weights hold for them. By default the first, for all."""


@dataclass(frozen=True)
class Aiming:
    """The share who come just in time for their train, by the headway before it. Linear between the two.

    The defaults are the survey's figures in Landex 8.7.
    """

    low_share: float = 0.2
    high_share: float = 0.8
    low_headway_s: int = 300
    high_headway_s: int = 900

    def share(self, headway_s: Ints) -> Floats:
        headways_s = (self.low_headway_s, self.high_headway_s)
        return np.asarray(np.interp(headway_s, headways_s, (self.low_share, self.high_share)))
