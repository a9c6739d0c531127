"""The facts about a period's traffic that a rule set needs to estimate knock-on delay (Büker 3.1)."""

from collections.abc import Iterator

import numpy as np

from railcap.compressor.headways import UNRELATED_S, find_headways
from railcap.compressor.passages import Passages
from railcap.railway.arrays import Ints
from railcap.railway.model import compile_railway
from railcap.railway.network import flags
from railcap.railway.traffic import categories, first_given, on_any_row
from railcap_contracts.capacity import Assumption
from railcap_contracts.rules import Traffic
from railcap_contracts.study import Study

FREIGHT = "freight"


class TrainMix:
    def __init__(self, study: Study, passages: Passages) -> None:
        self._railway, self._passages, self._settings = compile_railway(study), passages, study.settings
        self._priority = first_given(study, study.timetable["priority"].to_numpy(dtype=float))
        self._rank = np.unique(self._priority, return_inverse=True)[1]
        names, category = categories(study)
        freight = np.array([name.casefold() == FREIGHT for name in names], dtype=bool)[category]
        self._passengers = ~freight & on_any_row(study, flags(study.timetable["boarding"], True))

    def traffic(self, chosen: Ints, period_s: int) -> Traffic:
        """Of these passages of one course, of which there must be some, taken in random order."""
        train = self._railway.timetable.train[self._passages.first_call[chosen]]
        headways, rank = find_headways(self._railway, self._passages, chosen), self._rank[train]
        trains = np.zeros((len(headways.between_s), rank.max() + 1))
        np.add.at(trains, (headways.shape, rank), 1)

        # Formula 2, over the pairs that share a track: each further track is a queue of its own.
        related = headways.between_s != UNRELATED_S
        pairs = np.outer(trains.sum(axis=1), trains.sum(axis=1)) * related
        equal = trains @ trains.T * related
        headway_s, equal_s, unequal_s = (
            max(float(np.average(headways.between_s * related, weights=weights)), 0) if weights.any() else 0
            for weights in (pairs, equal, pairs - equal)
        )
        return Traffic(
            trains=len(chosen),
            period_s=period_s,
            headway_s=headway_s,
            buffer_s=period_s * len(chosen) / pairs.sum() - headway_s,
            equal_rank_share=equal.sum() / pairs.sum(),
            equal_rank_headway_s=equal_s,
            unequal_rank_headway_s=unequal_s,
            passenger_share=self._passengers[train].mean(),
            late_share=None if self._settings.late_pct is None else self._settings.late_pct / 100,
            lateness_s=self._settings.lateness_s,
        )

    def assumptions(self) -> Iterator[Assumption]:
        text = (
            "Knock-on delay is that of the line, with its trains in random order, and not of the end stations"
        )
        yield Assumption(table="method", column="knock_on_s", count=1, text=text)
        if unranked := int(np.isnan(self._priority).sum()):
            text = f"Trains with no priority are of one rank ({unranked:,} of {len(self._priority):,} trains)"
            yield Assumption(table="timetable", column="priority", count=unranked, text=text)
        if carrying := int(self._passengers.sum()):
            text = (
                f"A train carries passengers unless its category is {FREIGHT} or nobody may board "
                f"({carrying:,} of {len(self._passengers):,} trains)"
            )
            yield Assumption(table="timetable", column="category", count=carrying, text=text)
