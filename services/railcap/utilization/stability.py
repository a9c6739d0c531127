"""The stability of a line section (Landex 4.4.4): the product of its stations' shares free of conflict."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import get_args

from railcap.railway.model import compile_railway
from railcap.railway.network import Kind
from railcap.utilization.stations import Stations
from railcap_contracts.capacity import Assumption, SectionFigure
from railcap_contracts.study import Study
from railcap_contracts.utilization import Complexity


@dataclass(frozen=True)
class Stability:
    values: dict[Complexity, float] = field(default_factory=dict)
    """By each measure of complexity that all the stations have, the most detailed first."""
    lacking: str | None = None


def stability_of(complexities: Sequence[float]) -> float:
    """Formula 4.18. A station that is more than fully occupied leaves no stability, not a negative one."""
    return math.prod(max(1 - complexity, 0) for complexity in complexities)


class Stabilities:
    def __init__(self, study: Study) -> None:
        self._network = network = compile_railway(study).network
        self._routed = set(study.routes["point"])
        self._stations = Stations(study) if self._routed else None
        plain = (network.kind == Kind.HALT) & network.runs_through
        self._has_switches = {point for point, index in network.point_index.items() if not plain[index]}
        self._passed_over: set[str] = set()

    def of(self, figure: SectionFigure) -> Stability:
        """Each end needs routes, unless it is a halt on the open line. Points between count if they have."""
        if self._stations is None:
            return Stability(lacking="The study has no routes table.")
        points = list(dict.fromkeys(figure.points))
        unknown = [point for point in points if point in self._has_switches and point not in self._routed]
        if ends := [point for point in unknown if point in (figure.from_, figure.to)]:
            names = (self._network.names[self._network.point_index[point]] for point in ends)
            return Stability(lacking=f"The routes table has nothing for {' or '.join(names)}.")
        self._passed_over.update(unknown)

        stations = [
            self._stations.complexity(point, figure.start_s, figure.window_s)
            for point in points
            if point in self._routed
        ]
        by_measure = {measure: [getattr(s, measure) for s in stations] for measure in get_args(Complexity)}
        values = {
            measure: round(stability_of(complexities), 4)
            for measure, complexities in by_measure.items()
            if complexities and None not in complexities
        }
        return Stability(values, None if values else "None of its points has routes.")

    def assumptions(self) -> Iterator[Assumption]:
        if count := len(self._passed_over):
            text = (
                f"Within a section, a station with no routes does not lower its stability ({count:,} in all)"
            )
            yield Assumption(table="routes", column="point", count=count, text=text)
