"""The passenger delay to expect of a timetable, from simulated days (Landex 8.5)."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from railcap.passengers.advice.weighing import basis_of
from railcap.passengers.assessor import Assessor
from railcap.passengers.demand import Demand
from railcap.railway.arrays import Floats
from railcap.railway.confidence import mean_interval
from railcap.railway.model import compile_railway
from railcap_contracts.advice import AdviceBasis, AssessedDays, Expected, ExpectedDay, ExpectPassengerDelays
from railcap_contracts.capacity import Assumption
from railcap_contracts.passenger_figures import PassengerTally
from railcap_contracts.rules import Rules
from railcap_contracts.study import Study

DAYS_PER_SHARD = 10
"""Each shard plans the demand anew, so fewer would waste time."""

Delays = NDArray[np.int32]
"""By day and event."""


def shards_of(runs: int) -> Iterator[tuple[int, int]]:
    """Each one's first day and number of days."""
    return ((first, min(DAYS_PER_SHARD, runs - first)) for first in range(0, runs, DAYS_PER_SHARD))


def assess_days(
    study: Study,
    demand: Demand,
    rules: Rules,
    request: ExpectPassengerDelays,
    delays_s: Delays,
    mean_s: Delays | None = None,
    assumptions: Iterable[Assumption] = (),
    progress: Callable[[int, int], None] = lambda *_: None,
) -> AssessedDays:
    """`mean_s` is the one day that the passengers of model 2 plan for."""
    assessor, planned_s = Assessor(study, demand, rules, request), compile_railway(study).timetable.event_s
    expected = None if mean_s is None else assessor.day_from_times(planned_s + mean_s[0])
    days: list[PassengerTally] = []
    for delay_s in delays_s:
        progress(len(days), len(delays_s))
        days.append(assessor.tally(assessor.day_from_times(planned_s + delay_s), expected=expected))
    unused = () if request.supplement else ("stranded_min",)
    return AssessedDays(
        **dict(basis_of(assessor, request, assumptions, unused=unused)),
        days=tuple(days),
        value_of_time=assessor.value_of_time,
    )


def mean_day(sum_s: NDArray[np.int64], runs: int) -> Delays:
    """Rounded alike for every event, so that no train's times come to run backwards."""
    return ((2 * sum_s + runs) // (2 * runs)).astype(np.int32)[None, :]


def joined(shards: Sequence[AssessedDays]) -> AssessedDays:
    return shards[0].model_copy(update={"days": tuple(day for shard in shards for day in shard.days)})


def expectation(assessed: AssessedDays, request: ExpectPassengerDelays) -> Expected:
    runs, total = len(assessed.days), sum(assessed.days, PassengerTally())
    passengers = [day.passenger_figures() for day in assessed.days]
    trains = [day.train_figures() for day in assessed.days]
    figures = dict(total.passenger_figures()) | dict(total.train_figures()) | {"trains": total.trains // runs}
    for name in ("passengers", "planned_time_min", "delay_min", "late_min", "stranded"):
        figures[name] = round(figures[name] / runs, 6)
    return Expected(
        **figures,
        **{name: getattr(assessed, name) for name in AdviceBasis.model_fields},
        runs=runs,
        seed=request.seed,
        dispatch=request.dispatch,
        punctuality_ci_pct=mean_interval(_daily(passengers, "punctuality_pct"), 0, 100),
        train_punctuality_ci_pct=mean_interval(_daily(trains, "train_punctuality_pct"), 0, 100),
        stop_punctuality_ci_pct=mean_interval(_daily(trains, "stop_punctuality_pct"), 0, 100),
        mean_delay_ci_s=mean_interval(_daily(passengers, "mean_delay_s")),
        train_mean_delay_ci_s=mean_interval(_daily(trains, "train_mean_delay_s")),
        delay_ci_min=mean_interval(_daily(passengers, "delay_min")),
        missed=round(total.missed / runs, 6),
        cost=round(total.weighted_delay_s / 3600 * assessed.value_of_time / runs, 6),
        days=tuple(
            ExpectedDay(
                day=number,
                punctuality_pct=own.punctuality_pct,
                train_punctuality_pct=of_trains.train_punctuality_pct,
                stop_punctuality_pct=of_trains.stop_punctuality_pct,
                delay_min=own.delay_min,
                stranded=own.stranded,
            )
            for number, (own, of_trains) in enumerate(zip(passengers, trains, strict=True), 1)
        ),
    )


def _daily(days: Sequence[object], name: str) -> Floats:
    return np.array([getattr(day, name) for day in days], dtype=float)
