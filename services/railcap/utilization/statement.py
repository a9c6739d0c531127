"""The full statement: the compressor's figures, and what the capacity is used for (Landex 4 and 5)."""

from collections import Counter
from collections.abc import Iterator, Sequence

from railcap.railway.model import compile_railway
from railcap.railway.traffic import categories
from railcap.utilization.flows import Flows, Spacing
from railcap.utilization.lines import Lines
from railcap.utilization.reasons import explain
from railcap.utilization.speed import OptimalSpeeds
from railcap.utilization.stability import Stabilities
from railcap_contracts.capacity import Assumption, Capacity, SectionFigure
from railcap_contracts.clock import HOUR_S
from railcap_contracts.rules import Rules
from railcap_contracts.study import Study
from railcap_contracts.utilization import Balance, HourlyTrains, Measure, SectionBalance


def state_utilization(study: Study, capacity: Capacity, rules: Rules) -> Balance:
    """`capacity` is the compressor's statement of this study under these rules."""
    courses = list({figure.points: figure for figure in capacity.sections}.values())
    measures = _Measures(study, courses)
    sections = tuple(measures.balance(figure) for figure in capacity.sections)
    return Balance(
        sections=sections,
        lines=tuple(measures.lines.figures(sections, rules.rule_set.levels)),
        hours=tuple(_hours(study, measures.flows, courses)),
        points=capacity.points,
        assumptions=(
            *capacity.assumptions,
            *(
                Assumption(table="method", column="speed_distance_kmh", count=count, text=text)
                for text, count in measures.assumed_for_speed.items()
            ),
            *measures.stabilities.assumptions(),
            *measures.lines.assumptions(),
        ),
        notes=capacity.notes,
    )


class _Measures:
    def __init__(self, study: Study, courses: Sequence[SectionFigure]) -> None:
        self.flows, self.lines = Flows(compile_railway(study), courses), Lines(study)
        self.speeds, self.stabilities = OptimalSpeeds(study), Stabilities(study)
        self.assumed_for_speed: Counter[str] = Counter()
        self._course = {figure.points: course for course, figure in enumerate(courses)}

    def balance(self, figure: SectionFigure) -> SectionBalance:
        spacings = self.flows.spacing(self._course[figure.points], figure.start_s, figure.window_s)
        sshr, sahr, no_sshr = _reciprocal_sums(spacings)
        speed = self.speeds.distance(figure.points, figure.both_ways, figure.start_s, figure.window_s)
        self.assumed_for_speed.update(speed.assumed)
        stability = self.stabilities.of(figure)
        best = next(iter(stability.values), None)
        cause, reason = explain(figure, spacings)
        lacking: dict[Measure, str | None] = {
            "heterogeneity": _too_few("three") if figure.heterogeneity is None else None,
            "sshr": no_sshr,
            "speed": speed.lacking if speed.kmh is None else None,
            "stability": stability.lacking,
        }
        return SectionBalance(
            **vars(figure),
            lines=self.lines.along(figure.points),
            trains_per_hour=round(figure.trains * HOUR_S / figure.window_s, 2),
            sshr_per_min=sshr and round(sshr, 4),
            sahr_per_min=sahr and round(sahr, 4),
            homogeneity=round(sahr / sshr, 4) if sshr and sahr else None,
            speed_distance_kmh=speed.kmh and round(speed.kmh, 1),
            stability=stability.values[best] if best else None,
            stability_by=best,
            stability_layout=stability.values.get("layout"),
            stability_probability=stability.values.get("probability"),
            stability_potthoff=stability.values.get("potthoff"),
            cause=cause,
            reason=reason,
            lacking={measure: why for measure, why in lacking.items() if why},
        )


def _reciprocal_sums(spacings: Sequence[Spacing]) -> tuple[float | None, float | None, str | None]:
    """SSHR and SAHR, on single track of the direction with the higher SSHR; or else what they lack."""
    if not spacings:
        return None, None, _too_few("two")
    if any(spacing.sshr_per_min is None for spacing in spacings):
        return None, None, "Two trains draw level, as on parallel tracks, so a headway is 0."
    tightest = max(spacings, key=lambda spacing: spacing.sshr_per_min or 0)
    return tightest.sshr_per_min, tightest.sahr_per_min, None


def _too_few(needed: str) -> str:
    return f"Under {needed} trains run the whole section in one direction."


def _hours(study: Study, flows: Flows, courses: Sequence[SectionFigure]) -> Iterator[HourlyTrains]:
    names, of_train = categories(study)
    columns = (column.tolist() for column in flows.trains_by_hour(of_train, max(len(names), 1)))
    for course, category, trains in zip(*columns, strict=True):
        figure = courses[course]
        yield HourlyTrains(
            from_=figure.from_, to=figure.to, points=figure.points, category=names[category], trains=trains
        )
