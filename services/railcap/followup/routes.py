"""Both views along a run. A route is a sequence of events that some runs share."""

import numpy as np
import pandas as pd

from railcap.followup.quantiles import grouped
from railcap.followup.record import Record, State
from railcap.railway.arrays import Ints, opens_run

ROUTES = 2
"""For one line, these are as a rule its two directions."""


class Routes:
    def __init__(self, record: Record) -> None:
        self._record, events = record, record.events
        self._first = np.flatnonzero(opens_run(events.run))
        self._length = np.diff(self._first, append=len(events.run))
        # A sum of random marks, one for each step from an event to the next, tells routes apart.
        random = np.random.default_rng(0)
        leaving, reaching = random.integers(2**32, size=(2, 2 * len(record.points)), dtype=np.uint32) | 1
        event = 2 * events.point + events.departs
        steps = np.roll(leaving[event], 1)
        steps[self._first] = 1
        steps *= reaching[event]
        self._route = np.add.reduceat(steps, self._first, dtype=np.int64)

    def busiest(self) -> list[int]:
        """Of those that lead anywhere."""
        events = self._record.events
        timed = np.add.reduceat(events.state == State.ACTUAL, self._first, dtype=np.int64)
        observations = pd.Series(timed * (timed > 1)).groupby(self._route, sort=False).sum()
        return [int(route) for route in observations[observations > 0].nlargest(ROUTES).index]

    def along(self, routes: list[int]) -> pd.DataFrame:
        found = [self._of(route, number) for number, route in enumerate(routes, 1) if route in self._route]
        return pd.concat(found) if found else pd.DataFrame()

    def _of(self, route: int, number: int) -> pd.DataFrame:
        record, events = self._record, self._record.events
        runs = np.flatnonzero(self._route == route)
        at: Ints = self._first[runs, None] + np.arange(self._length[runs[0]])
        timed, delay_s = events.state[at] == State.ACTUAL, events.delay_s[at]
        found = grouped(np.nonzero(timed)[1], delay_s[timed])
        both = timed[:, 1:] & timed[:, :-1]
        change = grouped(np.nonzero(both)[1] + 1, np.diff(delay_s)[both])
        event = at[0, found.keys]
        rows = pd.DataFrame(
            {
                "route": number,
                **record.point_columns(events.point[event].astype(np.int64)),
                "event": np.where(events.departs[event], "departure", "arrival"),
                "observations": found.counts,
                "p50_s": found.quantile(50),
                "p80_s": found.quantile(80),
            },
            index=found.keys,
        )
        for pct in (50, 80):
            rows[f"change_p{pct}_s"] = pd.Series(change.quantile(pct), index=change.keys)
        return rows.set_axis(rows.index * ROUTES + number - 1)
