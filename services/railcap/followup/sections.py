"""The second view: the change in deviation between measuring points."""

import numpy as np
import pandas as pd

from railcap.followup.arrivals import TOP, grades
from railcap.followup.quantiles import Whole, grouped, paired
from railcap.followup.record import Record, State
from railcap.railway.arrays import Ints

SECTION_GRADES_S = (0, 30, 60, 120)
"""The greatest 80 % quantile of the time lost for A to D."""
FEWEST_RUNS = 5
NOTICEABLE_S = 30
USUAL_SUPPLEMENT = 0.1
"""Of the planned time. Trains are meant to win back so much."""


class Sections:
    """The runs from a train's last event at one point to its first at the next, where both have a time."""

    def __init__(self, record: Record) -> None:
        run, point, departs, stop, state, planned_s, delay_s = record.events
        timed = state == State.ACTUAL
        start = np.flatnonzero(timed[:-1] & timed[1:] & (run[:-1] == run[1:]) & (point[:-1] != point[1:]))
        self._record, self._train = record, record.train.astype(np.int32)[run[start]]
        section, keys = pd.factorize(paired(point[start], point[1:][start], len(record.points)))
        self._section, self._keys = section.astype(np.int32), keys
        self._planned_s = planned_s[1:][start] - planned_s[start]
        # A train that comes early to a stop waits there for its time, and has lost nothing by that.
        entry_s = np.where(stop[start] & ~departs[start], np.maximum(delay_s[start], 0), delay_s[start])
        self._lost_s = delay_s[1:][start] - entry_s

    def changes(self) -> pd.DataFrame:
        found = grouped(self._section, self._lost_s)
        rows = {
            "observations": found.counts,
            "p50_s": found.quantile(50),
            "p80_s": found.quantile(80),
            "grade": grades(found.quantile(80), SECTION_GRADES_S),
        }
        return pd.DataFrame(rows | self._ends(found.keys), index=self._keys[found.keys])

    def allowances(self) -> pd.DataFrame:
        """A train is listed only where its group is not."""
        record = self._record
        groups, trains = self._judged(record.group[self._train]), self._judged(self._train)
        listed = set(zip(groups["of"], groups["section"], groups["verdict"], strict=True))
        cases = zip(record.group[trains["of"]], trains["section"], trains["verdict"], strict=True)
        trains = trains[np.array([case not in listed for case in cases], dtype=bool)]
        rows = pd.concat(
            [
                groups.assign(train="", group=[record.groups[each] for each in groups["of"]]),
                trains.assign(**record.train_columns(trains["of"].to_numpy())),
            ]
        )
        rows = rows.assign(total_s=-(rows["lost_s"] * rows["runs"]).abs())
        rows = rows.sort_values(["verdict", "total_s"], kind="stable").groupby("verdict").head(TOP)
        return rows.assign(**self._ends(rows["section"].to_numpy()))

    def _judged(self, of: Whole) -> pd.DataFrame:
        """Consistently is in four runs of five."""
        keys = paired(of, self._section, len(self._keys))
        lost = grouped(keys, self._lost_s)
        planned_s = grouped(keys, self._planned_s).quantile(50)
        too_little = -grouped(keys, -self._lost_s).quantile(80) >= NOTICEABLE_S
        too_much = -lost.quantile(80) >= NOTICEABLE_S + USUAL_SUPPLEMENT * planned_s
        rows = {
            "of": lost.keys // max(len(self._keys), 1),
            "section": lost.keys % max(len(self._keys), 1),
            "runs": lost.counts,
            "planned_s": planned_s,
            "lost_s": lost.quantile(50),
        }
        listed = (too_little | too_much) & (lost.counts >= FEWEST_RUNS)
        return pd.DataFrame(rows)[listed].assign(
            verdict=np.where(too_little[listed], "too little", "too much")
        )

    def _ends(self, section: Ints) -> dict[str, list[str]]:
        start, end = np.divmod(self._keys[section], len(self._record.points))
        named = self._record.point_columns
        return named(start, "from", "from_name") | named(end, "to", "to_name")
