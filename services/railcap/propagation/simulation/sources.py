"""Which disturbance holds at each event. One with a place beats one without; then the narrower group wins."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from railcap.propagation.simulation.disturbances import RUNNING_UNIT_S, Disturbance
from railcap.propagation.simulation.draws import Sources, keys_of, per_draw, quantile_table, text_hashes
from railcap.railway.arrays import NONE, Floats, Ints, Lookup, ranges
from railcap.railway.model import Railway
from railcap.railway.train_facts import FREIGHT
from railcap_contracts.rules import TrainFacts

_KINDS = ("entry", "dwell", "running")


def place_disturbances(
    railway: Railway,
    least_s: Ints,
    trains: Sequence[TrainFacts],
    disturbances: Sequence[Disturbance],
    scale: float = 1,
    early_s: int = 0,
) -> tuple[Sources, list[Disturbance]]:
    """Also returns the disturbances that hold nowhere. `least_s` is per event."""
    timetable, calls = railway.timetable, _Calls(railway, least_s, trains)
    events = np.arange(len(least_s))
    row, rank, drawn_at = np.full(len(events), NONE), np.full(len(events), NONE), events // 2
    often, portion = np.ones(len(events)), np.ones(len(events))
    for number, disturbance in enumerate(disturbances):
        at, start, stretch_s = calls.events_of(disturbance)
        # Of two stretches over one link the shorter wins.
        place = (
            0 if not disturbance.point else 2**32 - np.rint(stretch_s).astype(np.int64) * bool(disturbance.to)
        )
        place = place + 2**32 * bool(disturbance.to)
        its_rank = 4 * place + calls.group_rank(disturbance.group)[timetable.train[start]]
        wins = its_rank > rank[at]
        at = at[wins]
        row[at], rank[at], drawn_at[at] = number, its_rank[wins], start[wins]
        anywhere = disturbance.kind == "running" and not disturbance.point
        often[at] = least_s[at] / RUNNING_UNIT_S if anywhere else 1
        portion[at] = calls.running_s[at // 2] / stretch_s[wins] if disturbance.to else 1

    # A long link may be due more than one delay. It gets one that is so much longer, which keeps the mean.
    expected = np.array([*(each.share_pct / 100 for each in disturbances), 0])[row] * often
    distributions = {each.distribution: None for each in disturbances}
    numbers = {distribution: number for number, distribution in enumerate(distributions)}
    table = np.array([*(numbers[each.distribution] for each in disturbances), NONE])[row]
    kind = np.array([*(_KINDS.index(each.kind) for each in disturbances), NONE])[row]
    freight = np.array([train.freight for train in trains], dtype=bool)
    table = np.where(expected > 0, table, NONE)
    # A train starts early only by its entry delay.
    may_be_early = freight[timetable.train[events // 2]] & (
        (timetable.arc_in[events // 2] != NONE) | (table != NONE)
    )
    sources = Sources(
        key=keys_of(*(column[drawn_at] for column in calls.identity), kind),
        table=table,
        per_draw=per_draw(np.minimum(expected, 1)),
        scale=(scale * portion * np.maximum(expected, 1)).astype(np.float32),
        enters=kind == _KINDS.index("entry"),
        earliest_s=np.where(may_be_early, -early_s, 0).astype(np.int32),
        quantiles_s=np.stack([quantile_table(each) for each in distributions]),
    )
    used = set(np.unique(row).tolist())
    return sources, [each for number, each in enumerate(disturbances) if number not in used]


class _Calls:
    def __init__(self, railway: Railway, least_s: Ints, trains: Sequence[TrainFacts]) -> None:
        self._timetable = timetable = railway.timetable
        self._points, self._at_point = railway.network.point_index, Lookup(timetable.point)
        self._names = [np.array([getattr(t, name) for t in trains]) for name in ("category", "line", "id")]
        self._freight = np.array([train.freight for train in trains], dtype=bool)
        self._ranks = {"": np.zeros(len(trains), dtype=np.int64)}
        # A train that is coupled to another has that one's delays, and none of its own.
        leaves, arrives = (timetable.arc != NONE) & ~timetable.coupled, timetable.arc_in != NONE
        self._begins = {
            "entry": leaves & ~arrives,
            "dwell": leaves & arrives & timetable.stop,
            "running": leaves,
        }
        self.running_s = np.where(arrives, np.maximum(least_s[0::2], 1), 0)
        """Per call: of the link before it."""
        self._along_s = np.cumsum(self.running_s)
        visit = pd.Series(timetable.point).groupby([timetable.train, timetable.point]).cumcount().to_numpy()
        self.identity = (
            text_hashes(timetable.train_ids)[timetable.train],
            text_hashes(railway.network.point_ids)[timetable.point],
            visit.astype(np.uint64),
        )
        """Per call: what another timetable knows it by."""

    def group_rank(self, group: str) -> Ints:
        """Per train: 1 if that is its category, 2 its line, 3 its id; else NONE. 0 where it is empty."""
        if group not in self._ranks:
            rank = np.where(self._freight & (group == FREIGHT), 1, NONE)
            for level, names in enumerate(self._names, 1):
                rank[names == group] = level
            self._ranks[group] = rank
        return self._ranks[group]

    def events_of(self, disturbance: Disturbance) -> tuple[Ints, Ints, Floats]:
        """The events that it may delay. For each: the call whose draw it takes, and its stretch's time."""
        timetable, calls = self._timetable, np.arange(len(self._timetable.point))
        calls = self._calls_at(disturbance.point) if disturbance.point else calls
        calls = calls[self.group_rank(disturbance.group)[timetable.train[calls]] != NONE]
        if disturbance.to:
            return self._stretches(calls, self._calls_at(disturbance.to))
        calls = calls[self._begins[disturbance.kind][calls]]
        steps = {"entry": (0, 1), "dwell": (1,), "running": (2,)}[disturbance.kind]
        events = np.concatenate([2 * calls + step for step in steps])
        return events, np.tile(calls, len(steps)), np.zeros(len(events))

    def _stretches(self, starts: Ints, ends: Ints) -> tuple[Ints, Ints, Floats]:
        """From each train's last call at the start before it reaches the end."""
        if not len(starts):
            return starts, starts, np.zeros(0)
        before = np.searchsorted(starts, ends) - 1
        fits = (before >= 0) & (self._timetable.train[starts[before]] == self._timetable.train[ends])
        before, first = np.unique(before[fits], return_index=True)
        starts, ends = starts[before], ends[fits][first]
        leaving, stretch = ranges(starts, ends - starts)
        alone = self._begins["running"][leaving]
        stretch_s = (self._along_s[ends] - self._along_s[starts]).astype(float)
        return 2 * leaving[alone] + 2, starts[stretch[alone]], stretch_s[stretch[alone]]

    def _calls_at(self, point: str) -> Ints:
        return self._at_point.rows(np.array([self._points.get(point, NONE)]))
