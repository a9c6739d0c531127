"""Scheduled against operational delay over the best timetables of each variant (Sipilä 7.3 and 7.5)."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from railcap.waiting.remarks import of_method, one_of_each
from railcap.waiting.variants import Variant
from railcap_contracts.capacity import Assumption
from railcap_contracts.investment import (
    LoadFigures,
    SimulatedTimetable,
    VariantCurvePoint,
    VariantFigures,
    Variants,
    WaitingCase,
)
from railcap_contracts.simulation import SimulatedDelays
from railcap_contracts.waiting import RankedTimetable, Waiting

PLANNED_PCT = 100.0
SIMULATED_HOURS = 12


@dataclass
class Trial:
    """What was found for one variant."""

    variant: Variant
    by_traffic_pct: dict[float, Waiting] = field(default_factory=dict)
    simulated: list[tuple[RankedTimetable, SimulatedDelays]] = field(default_factory=list)

    @property
    def planned(self) -> Waiting:
        return self.by_traffic_pct[PLANNED_PCT]

    @property
    def unhindered_s(self) -> float:
        return round(self.planned.running_s_per_hour / self.planned.trains_per_hour, 1)


def case_figures(waiting: Waiting) -> dict[str, Any]:
    return {name: getattr(waiting, name) for name in WaitingCase.model_fields}


def appraise(trials: Sequence[Trial], of_plan: Sequence[Assumption]) -> Variants:
    simulated = [list(_simulated(trial)) for trial in trials]
    return Variants(
        variants=tuple(map(_figures, trials, simulated)),
        simulated=tuple(row for rows in simulated for row in rows),
        loads=tuple(
            LoadFigures(variant=trial.variant.name, traffic_pct=traffic_pct, **case_figures(waiting))
            for trial in trials
            for traffic_pct, waiting in sorted(trial.by_traffic_pct.items())
        ),
        curves=tuple(
            VariantCurvePoint(variant=trial.variant.name, **dict(point))
            for trial in trials
            for point in trial.planned.curve
        ),
        assumptions=one_of_each([*_assumptions(trials), *of_plan, *_inherited(trials)]),
    )


def _simulated(trial: Trial) -> Iterator[SimulatedTimetable]:
    for timetable, days in trial.simulated:
        yield SimulatedTimetable(
            variant=trial.variant.name,
            rank=timetable.rank,
            waiting_pct=timetable.waiting_pct,
            scheduled_delay_s=round(timetable.waiting_s_per_hour / trial.planned.trains_per_hour, 1),
            operational_delay_s=round(days.at_last_points.mean_delay_s, 1),
            punctuality_pct=round(days.at_last_points.punctuality_pct, 2),
        )


def _figures(trial: Trial, rows: Sequence[SimulatedTimetable]) -> VariantFigures:
    scheduled_s, operational_s = (
        [row.scheduled_delay_s for row in rows],
        [row.operational_delay_s for row in rows],
    )
    return VariantFigures(
        variant=trial.variant.name,
        changes=trial.variant.changes,
        stations=trial.variant.stations,
        double_track_pct=trial.variant.double_track_pct,
        unhindered_s=trial.unhindered_s,
        scheduled_delay_s=_mean(scheduled_s),
        scheduled_sd_s=_sd(scheduled_s),
        operational_delay_s=_mean(operational_s),
        operational_sd_s=_sd(operational_s),
        total_delay_s=_mean([row.scheduled_delay_s + row.operational_delay_s for row in rows]),
        punctuality_pct=_mean([row.punctuality_pct for row in rows]),
        **case_figures(trial.planned),
    )


def _mean(values: Sequence[float]) -> float | None:
    return round(statistics.fmean(values), 1) if values else None


def _sd(values: Sequence[float]) -> float | None:
    return round(statistics.stdev(values), 1) if len(values) > 1 else None


def _assumptions(trials: Sequence[Trial]) -> list[Assumption]:
    others = [trial.variant.name for trial in trials if abs(trial.unhindered_s - trials[0].unhindered_s) > 1]
    return of_method(
        variant_times=others
        and f"The unhindered times differ in {', '.join(others)}; waiting is counted from each variant's own",
        variant_days=any(trial.simulated for trial in trials)
        and f"Each of the best timetables is simulated for {SIMULATED_HOURS} hours a day. The spread is "
        "that between the timetables, and includes the chance of their draws",
    )


def _inherited(trials: Sequence[Trial]) -> Iterator[Assumption]:
    for trial in trials:
        yield from trial.planned.assumptions
        for _, days in trial.simulated[:1]:
            yield from days.assumptions
