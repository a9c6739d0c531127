"""The running time supplement that serves passengers best (Landex 8.6): planned time plus weighted delay."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from railcap.passengers.advice.retiming import Retimed, held_supplement_pct
from railcap.passengers.advice.weighing import lost_min
from railcap.passengers.models import method
from railcap.railway.arrays import Floats
from railcap.railway.confidence import mean_interval
from railcap_contracts.advice import AssessedDays, Expected, SupplementOutcome
from railcap_contracts.faults import InputError
from railcap_contracts.passenger_figures import PassengerTally
from railcap_contracts.study import Study

_MOST_LOST = 0.001
"""A timetable that leaves a greater share more without a journey is not compared by its mean passenger."""
_RECAST_FROM_S = 600


@dataclass(frozen=True)
class Trial:
    supplement_pct: float
    assessed: AssessedDays
    moved_trains: int = 0
    greatest_move_s: int = 0
    new_conflicts: int = 0

    @classmethod
    def of(cls, new: Retimed, assessed: AssessedDays) -> Self:
        """Without the timetable itself, which is large."""
        pct = new.study.settings.supplement_pct
        return cls(pct, assessed, new.moved_trains, new.greatest_move_s, new.new_conflicts)


def with_supplements(
    expected: Expected, study: Study, assessed: AssessedDays, others: list[Trial]
) -> Expected:
    present, held_pct = Trial(study.settings.supplement_pct, assessed), held_supplement_pct(study)
    trials = sorted([present, *others], key=lambda trial: trial.supplement_pct)
    if empty := [trial for trial in trials if not trial.assessed.days[0].passengers]:
        raise InputError(f"no passenger has a journey with a supplement of {empty[0].supplement_pct:g} %")
    rows = [_outcome(trial, present) for trial in trials]
    fair = [row for row in rows if row.unreachable - expected.unreachable <= _MOST_LOST * _journeys(assessed)]
    best = min(fair, key=lambda row: (row.burden_min, not row.present))
    notes = _notes(rows, fair, best)
    if abs(held_pct - present.supplement_pct) >= 1:
        notes.append(
            f"By the trains' vehicles the running times hold {held_pct:.0f} %, not the study's "
            f"{present.supplement_pct:g} %. So each timetable here holds about "
            f"{held_pct - present.supplement_pct:+.0f} points on what it is called"
        )
    assumed = method(
        "supplement",
        f"The present supplement is the study's {present.supplement_pct:g} %. For another "
        "supplement each train keeps its dwells and its time at its busiest point, and is then put later "
        "where its order, a headway, a connection or a turn-round demands it; no vehicles are added",
    )
    return expected.model_copy(
        update={
            "supplements": tuple(rows),
            "best_supplement_pct": best.supplement_pct,
            "assumptions": (*expected.assumptions, assumed),
            "notes": tuple(notes),
        }
    )


def _journeys(assessed: AssessedDays) -> float:
    """Of a day. A tally of model 0 counts alightings instead."""
    return assessed.demand.used - assessed.unreachable


def _daily_burden_min(assessed: AssessedDays) -> Floats:
    sums = [day.planned_s / 60 + assessed.delay_weight * lost_min(day, assessed) for day in assessed.days]
    return np.asarray(np.array(sums) / _journeys(assessed))


def _outcome(trial: Trial, present: Trial) -> SupplementOutcome:
    total, burden_min = sum(trial.assessed.days, PassengerTally()), _daily_burden_min(trial.assessed)
    journeys = total.days * _journeys(trial.assessed)
    change_min = burden_min - _daily_burden_min(present.assessed)
    return SupplementOutcome(
        supplement_pct=trial.supplement_pct,
        present=trial is present,
        planned_min=round(total.planned_s / 60 / journeys, 6),
        lost_min=round(lost_min(total, trial.assessed) / journeys, 6),
        burden_min=round(burden_min.mean(), 6),
        change_min=round(change_min.mean(), 6),
        change_ci_min=None if trial is present else mean_interval(change_min),
        punctuality_pct=total.passenger_figures().punctuality_pct,
        train_punctuality_pct=total.train_figures().train_punctuality_pct,
        unreachable=trial.assessed.unreachable,
        moved_trains=trial.moved_trains,
        greatest_move_s=trial.greatest_move_s,
        new_conflicts=trial.new_conflicts,
    )


def _notes(
    rows: list[SupplementOutcome], fair: list[SupplementOutcome], best: SupplementOutcome
) -> list[str]:
    notes = [
        f"{row.supplement_pct:g} % cannot be the best: it leaves {row.unreachable:,.0f} without a journey"
        for row in rows
        if row not in fair
    ]
    if best is rows[-1] or (best is rows[0] and best.supplement_pct):
        notes.append(
            f"{best.supplement_pct:g} % is at the end of what was tried, so the best may lie beyond it"
        )
    if not best.present and (not best.change_ci_min or best.change_ci_min[1] >= 0):
        notes.append("These days do not show for sure that it beats the present supplement; simulate more")
    if strained := [f"{row.supplement_pct:g} %" for row in rows if row.greatest_move_s > _RECAST_FROM_S]:
        notes.append(
            f"At {', '.join(strained)} some trains are moved by over {_RECAST_FROM_S // 60} min. A planner "
            "would recast such a timetable, and might do better than this figure"
        )
    if conflicting := [
        f"{row.new_conflicts:,} at {row.supplement_pct:g} %" for row in rows if row.new_conflicts
    ]:
        notes.append(
            f"Re-timing left new conflicts, which cause no simulated delay: {', '.join(conflicting)}"
        )
    return notes
