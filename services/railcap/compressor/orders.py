"""Each section before a timetable exists: over train orders (Landex 3.11), and from the mix (Büker 3.3)."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Literal

import numpy as np

from railcap.compressor.analysis import Analysis, Measured
from railcap.compressor.compression import CYCLES, OCCUPIED, REPEAT, START, TRAINS
from railcap.compressor.courses import lay_out_courses
from railcap.compressor.headways import find_headways
from railcap.compressor.order_range import headway_spread, order_range, planned_order
from railcap.compressor.sequences import order_occupation_s
from railcap.compressor.statement import measure_all
from railcap.compressor.supplements import MAINTENANCE, Surcharge
from railcap.railway.arrays import NONE, Ints, offsets
from railcap.railway.limits import needed_limit_pct
from railcap.railway.model import compile_railway
from railcap.railway.named_types import trains_named
from railcap_contracts.capacity import Assumption, Section, Window
from railcap_contracts.clock import DAY_S
from railcap_contracts.faults import InputError
from railcap_contracts.orders import Orders, SectionOrders
from railcap_contracts.rules import Period, Rules
from railcap_contracts.study import Study

MOST_TRAINS = 1000
"""In a mix, in each direction."""


def compare_orders(
    study: Study,
    sections: Sequence[Section],
    rules: Rules,
    period: Literal["day", "peak"] | Window = "peak",
    mix: str | None = None,
    permitted_pct: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Orders:
    """`mix` gives other numbers of trains for categories, lines or single trains: `IC=4,freight=2`."""
    numbers = {} if mix is None else parse_mix(mix)
    courses = lay_out_courses(compile_railway(study).network, sections)
    analysis = Analysis(study, courses, rules, period if isinstance(period, Window) else None)
    name: Period = "window" if isinstance(period, Window) else period
    window_s = DAY_S if name == "day" else analysis.window_s
    share_pct = permitted_pct or needed_limit_pct(rules, name, window_s, study.settings.line_type)
    comparison = _Comparison(study, analysis, rules, numbers, share_pct)
    figures = [
        figure
        for periods in measure_all(analysis, progress)
        if (figure := comparison.figure(periods[0 if name == "day" else -1]))
    ]
    texts = {
        "order": "In every order, trains neither overtake nor cross within a section, and keep their tracks",
        "ends": "The stations and junctions at a section's ends count only in the timetable's own figure",
        "permitted_pct": permitted_pct is None
        and f"Practical capacity allows {share_pct:g} %, the most below the worst level of the rules",
        "mix": bool(numbers)
        and "A type of the mix runs only where it does today, and is spread evenly if its number changes",
    }
    own = (Assumption(table="method", column=key, count=1, text=text) for key, text in texts.items() if text)
    return Orders(
        mix=numbers,
        permitted_pct=share_pct,
        sections=tuple(sorted(figures, key=lambda figure: (-figure.weighted_pct, figure.points))),
        assumptions=(*own, *analysis.assumptions.listed(courses), *comparison.surcharge.assumptions()),
    )


def parse_mix(text: str) -> dict[str, int]:
    numbers: dict[str, int] = {}
    # A name may hold a comma, so only one that follows a number parts two types.
    for part in re.sub(r"(=\s*\d+\s*),", "\\1\n", text).split("\n"):
        if not (match := re.fullmatch(r"\s*([^=]*[^=\s])\s*=\s*(\d{1,9})\s*", part)):
            raise InputError(f"{part.strip()!r} in the mix is not a type and a whole number, such as IC=4")
        if match[1] in numbers:
            raise InputError(f"the mix names {match[1]!r} twice")
        numbers[match[1]] = int(match[2])
    if sum(numbers.values()) > MOST_TRAINS:
        raise InputError(f"the mix has {sum(numbers.values()):,} trains; it may have {MOST_TRAINS:,} at most")
    return numbers


class _Comparison:
    def __init__(
        self, study: Study, analysis: Analysis, rules: Rules, numbers: Mapping[str, int], permitted_pct: float
    ) -> None:
        self._analysis, self._permitted_pct, self._numbers = analysis, permitted_pct, list(numbers.values())
        self._passages = passages = analysis.formulation.passages
        self._first_passage = offsets(passages.course, len(analysis.courses)).tolist()
        self.surcharge = Surcharge(study, rules.rule_set, analysis.courses, passages)
        timetable, names = analysis.railway.timetable, list(numbers)
        named = np.full(len(timetable.train_ids), NONE)
        for number, name in enumerate(names):
            trains = trains_named(study, name)
            if len(twice := trains[named[trains] != NONE]):
                train, other = timetable.train_ids[twice[0]], names[named[twice[0]]]
                raise InputError(f"the mix counts train {train} twice, as {other!r} and as {name!r}")
            named[trains] = number
        self._type = named[timetable.train[passages.first_call]]

    def figure(self, measured: Measured) -> SectionOrders | None:
        course, network = self._analysis.courses[measured.course], self._analysis.railway.network
        chosen, enter_s = map(np.concatenate, zip(*self._trains(measured, self._numbers), strict=True))
        if not len(chosen):
            return None
        headways = find_headways(self._analysis.railway, self._passages, chosen)
        found = order_range(headways.between_s, planned_order(headways.between_s, headways.shape, enter_s))
        track_trains, headway_sd_s = headway_spread(headways.between_s, headways.shape)
        row, window_s = measured.row.copy(), measured.window_s
        timetable_s = row[OCCUPIED] / row[CYCLES]

        # Maintenance takes its time whatever runs; the other supplements grow with the trains.
        row[[TRAINS, OCCUPIED, CYCLES, REPEAT]] = len(chosen), round(1000 * found.mix_s), 1000, window_s
        added_s = self.surcharge.added_s(
            measured.course, row[None], window_s, chosen[np.argsort(enter_s, kind="stable")]
        )[0]
        allowed_s = max(self._permitted_pct / 100 * window_s - added_s[MAINTENANCE], 0)
        each_s = (found.mix_s + added_s.sum() - added_s[MAINTENANCE]) / len(chosen)

        def pct(time_s: float) -> float:
            return round(100 * time_s / window_s, 2)

        return SectionOrders(
            from_=network.point_ids[course.points[0]],
            to=network.point_ids[course.points[-1]],
            from_name=network.names[course.points[0]],
            to_name=network.names[course.points[-1]],
            points=tuple(network.point_ids[point] for point in course.points),
            both_ways=course.both_ways,
            period=measured.period,
            start_s=row[START],
            window_s=window_s,
            trains=len(chosen),
            timetable_trains=measured.row[TRAINS],
            timetable_pct=pct(timetable_s),
            least_pct=pct(found.least_s),
            planned_pct=pct(found.planned_s),
            greatest_pct=pct(found.greatest_s),
            weighted_pct=pct(found.weighted_s),
            least_exact=found.least_exact,
            greatest_exact=found.greatest_exact,
            overstated=(self._planned_s(measured) if self._numbers else found.planned_s) > timetable_s + 1,
            mean_headway_s=round(found.mix_s / len(chosen), 2),
            track_trains=track_trains,
            headway_sd_s=round(headway_sd_s, 2),
            mix_pct=pct(found.mix_s),
            theoretical_trains=round(window_s * len(chosen) / found.mix_s, 2),
            practical_trains=round(allowed_s / each_s, 2),
        )

    def _planned_s(self, measured: Measured) -> float:
        """Of the timetable's own trains, whatever the mix."""
        ((chosen, enter_s),) = self._trains(measured, [])
        if not len(chosen):
            return 0
        headways = find_headways(self._analysis.railway, self._passages, chosen)
        order = planned_order(headways.between_s, headways.shape, enter_s)
        return order_occupation_s(headways.between_s, order)

    def _trains(self, measured: Measured, numbers: list[int]) -> Iterator[tuple[Ints, Ints]]:
        """The period's passages and when they enter, a type at a time. A passage may stand for several."""
        passages, window_s = self._passages, measured.window_s
        own = np.arange(*self._first_passage[measured.course : measured.course + 2])
        within_s = (passages.counts_s[own] - measured.row[START]) % DAY_S
        enter_s, inside = within_s + passages.enter_s[own] - passages.counts_s[own], within_s < window_s
        kept = inside & (self._type[own] == NONE) if numbers else inside
        yield own[kept], enter_s[kept]

        forward = passages.first_place[own] < passages.last_place[own]
        for number, count in enumerate(numbers):
            for way in (forward, ~forward):
                alike = np.flatnonzero(way & (self._type[own] == number))
                # The period's own come first, and stand for the type if there are any.
                alike = alike[np.argsort(within_s[alike], kind="stable")]
                if present := int(inside[alike].sum()):
                    alike = alike[:present]
                if present == count:
                    yield own[alike[:count]], enter_s[alike[:count]]
                elif len(alike) and count:
                    spread_s = (enter_s[alike[0]] + np.arange(count) * window_s // count) % window_s
                    yield np.resize(own[alike], count), spread_s
