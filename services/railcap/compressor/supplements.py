"""What is added to the occupation time to give the consumption (Landex 2.3 and 5.2)."""

from collections.abc import Iterator, Sequence

import numpy as np

from railcap.compressor.compression import CYCLES, OCCUPIED, REPEAT, START, TRAINS
from railcap.compressor.courses import Course
from railcap.compressor.headways import find_headways
from railcap.compressor.passages import Passages
from railcap.railway.arrays import Floats, Ints, offsets
from railcap.railway.model import compile_railway
from railcap.railway.network import counts
from railcap.railway.traffic import categories, window_sums
from railcap_contracts.capacity import Assumption
from railcap_contracts.clock import DAY_S
from railcap_contracts.findings import did_you_mean
from railcap_contracts.rules import RuleSet, Supplements
from railcap_contracts.study import Study

QUALITY, SINGLE_TRACK, MAINTENANCE = range(3)

_BY_CATEGORY = ("quality_pct_by_category", "quality_s_by_category")
_MEANINGS = {
    "quality_pct": "a quality factor of {:g} %",
    "quality_s": "a quality supplement of {:g} s a train",
    "single_track_quality_pct": "a quality factor of {:g} % on single track",
    "single_track_s": "{:g} s a train on single track",
    "maintenance_s": "{:g} s of maintenance a day",
}


class Surcharge:
    """The rule set's supplements, with whatever the study sets in their place."""

    def __init__(
        self, study: Study, rule_set: RuleSet, courses: Sequence[Course], passages: Passages
    ) -> None:
        self._railway, self._rule_set = compile_railway(study), rule_set
        self._courses, self._passages = courses, passages
        self._first_passage = offsets(passages.course, len(courses)).tolist()
        self._given = given = study.settings.supplements
        self._rates = rule_set.supplements.model_copy(
            update={name: getattr(given, name) for name in given.model_fields_set & _MEANINGS.keys()}
        )
        self._maintenance_s = counts(study.links["maintenance_s"], self._rates.maintenance_s).tolist()
        self._own_pct, self._own_s = (_by_train(study, name) for name in _BY_CATEGORY)
        self._categories = [] if self._own_pct is None and self._own_s is None else categories(study)[0]

    def added_s(self, course: int, rows: Ints, window_s: int, mix: Ints | None = None) -> Floats:
        """For each of a scan's rows: its quality, single-track and maintenance supplement.

        `mix` has the passages that the trains are like, in order, if they are not those of the window.
        """
        rates, single = self._rates, self._courses[course].both_ways
        quality_pct, quality_s = rates.quality_pct, rates.quality_s
        if single and rates.single_track_quality_pct is not None:
            quality_pct, quality_s = rates.single_track_quality_pct, 0
        mean_pct: Floats | float = quality_pct
        fixed_s = quality_s * rows[:, TRAINS]
        if self._own_pct is not None or self._own_s is not None:
            mean_pct, fixed_s = self._by_category(course, rows, window_s, mix, quality_pct, quality_s)

        added_s = np.empty((len(rows), 3))
        added_s[:, QUALITY] = mean_pct / 100 * rows[:, OCCUPIED] / rows[:, CYCLES] + fixed_s
        added_s[:, SINGLE_TRACK] = single * rates.single_track_s * rows[:, TRAINS]
        added_s[:, MAINTENANCE] = self._daily_maintenance_s(course) / DAY_S * rows[:, REPEAT]
        return added_s

    def assumptions(self) -> Iterator[Assumption]:
        name, given = self._rule_set.name, self._given.model_fields_set
        for column, meaning in _MEANINGS.items():
            if column not in given and (value := getattr(self._rates, column)):
                text = f"The rules {name} add {meaning.format(value)}"
                yield Assumption(table="study", column=column, count=1, text=text)
        # No fault, since a scenario may have cancelled them all.
        for setting in _BY_CATEGORY:
            for category in sorted(getattr(self._given, setting).keys() - set(self._categories)):
                hint = did_you_mean(category, self._categories)
                text = f"No train has the category {category!r}, so its supplement is not used{hint}"
                yield Assumption(table="study", column=setting, count=1, text=text)
        if self._own_pct is not None:
            text = "A train's part of the occupation goes by its minimum headway to the next train"
            yield Assumption(table="method", column="quality_pct_by_category", count=1, text=text)
        if maintained := sum(self._daily_maintenance_s(course) > 0 for course in range(len(self._courses))):
            text = "Maintenance is spread evenly over the day, and a section's links are closed together"
            yield Assumption(table="method", column="maintenance_s", count=maintained, text=text)
        by_category = self._own_pct is not None or self._own_s is not None
        if by_category or self._differs_from(self._rule_set.supplements):
            text = f"The levels of the rules {name} apply, though the study sets another quality supplement"
            yield Assumption(table="method", column="level", count=1, text=text)

    def _differs_from(self, usual: Supplements) -> bool:
        return any(
            getattr(self._rates, name) != getattr(usual, name) for name in _MEANINGS if "quality" in name
        )

    def _daily_maintenance_s(self, course: int) -> int:
        return int(max(self._maintenance_s[arc // 2] for arc in self._courses[course].arcs))

    def _by_category(
        self, course: int, rows: Ints, window_s: int, mix: Ints | None, usual_pct: float, usual_s: float
    ) -> tuple[Floats, Floats]:
        """Per window: its trains' mean percentage, weighted by what each occupies, and their fixed time."""
        own = np.arange(*self._first_passage[course : course + 2])
        own = own[np.argsort(self._passages.enter_s[own], kind="stable")] if mix is None else mix
        train = self._railway.timetable.train[self._passages.first_call[own]]
        pct, fixed_s = (
            np.full(len(own), usual) if rates is None else np.nan_to_num(rates[train], nan=usual)
            for rates, usual in ((self._own_pct, usual_pct), (self._own_s, usual_s))
        )
        takes_s = np.ones(len(own))
        if len(set(pct.tolist())) > 1:
            headways = find_headways(self._railway, self._passages, own)
            to_next_s = headways.between_s[headways.shape, np.roll(headways.shape, -1)]
            # Where the next train is on another track, this one takes what it would before its like.
            takes_s = np.where(to_next_s > 0, to_next_s, headways.between_s[headways.shape, headways.shape])
        values = np.column_stack([takes_s * pct, takes_s, fixed_s])
        if mix is None:
            sums = window_sums(self._passages.counts_s[own], values, rows[:, START], window_s)
        else:
            sums = rows[:, [TRAINS]] * values.sum(axis=0) / max(len(mix), 1)
        weighted, total_s, fixed_s = sums.T
        return weighted / np.maximum(total_s, 1), fixed_s


def _by_train(study: Study, setting: str) -> Floats | None:
    """Each train's rate, or NaN if its category has none. None if no category has."""
    rates: dict[str, float] = getattr(study.settings.supplements, setting)
    if not rates:
        return None
    names, category = categories(study)
    return np.array([rates.get(name, np.nan) for name in names])[category]
