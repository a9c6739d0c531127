"""The passenger delay to expect of a timetable, from simulated days (Landex 8.5)."""

from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railcap.passengers.advice.weighing import basis_of
from railcap.passengers.assessor import Assessor
from railcap.passengers.routing import realized_from_times
from railcap.railway.arrays import Floats
from railcap.railway.confidence import mean_interval
from railcap_contracts.advice import (
    AdviceBasis,
    AssessedDays,
    AssessSimulatedDays,
    Expected,
    ExpectedDay,
    ExpectPassengerDelays,
)
from railcap_contracts.capacity import Assumption
from railcap_contracts.passenger_figures import PassengerTally
from railcap_contracts.results import Blob
from railcap_contracts.simulation import DrawDays, SimulateDays

DAYS_PER_SHARD = 10
"""Each shard plans the demand anew, so fewer would waste time."""

Delays = NDArray[np.int32]
"""By day and event."""


class DrawnDays(NamedTuple):
    delays_s: Delays
    assumptions: tuple[Assumption, ...]


def shards_of(
    request: ExpectPassengerDelays, timetable_version: str, mean_delays: Blob | None = None
) -> Iterator[AssessSimulatedDays]:
    shared = dict(request) | {"timetable_version": timetable_version, "mean_delays": mean_delays}
    for first in range(0, request.runs, DAYS_PER_SHARD):
        runs = min(DAYS_PER_SHARD, request.runs - first)
        yield AssessSimulatedDays(**shared | {"first_day": first, "runs": runs})


def days_of(shard: AssessSimulatedDays) -> SimulateDays:
    drawn = {name: getattr(shard, name) for name in DrawDays.model_fields}
    return SimulateDays(
        **drawn | {"version": shard.timetable_version}, first_day=shard.first_day, days=shard.runs
    )


def assess_days(
    assessor: Assessor,
    request: ExpectPassengerDelays,
    drawn: DrawnDays,
    mean_s: Delays | None,
    progress: Callable[[int, int], None],
) -> AssessedDays:
    """`mean_s` is the one day that the passengers of model 2 plan for."""
    planned = assessor.timetable
    expected = None if mean_s is None else realized_from_times(planned, planned.event_s + mean_s[0])
    days: list[PassengerTally] = []
    for delay_s in drawn.delays_s:
        progress(len(days), len(drawn.delays_s))
        days.append(
            assessor.tally(realized_from_times(planned, planned.event_s + delay_s), expected=expected)
        )
    unused = () if request.supplement else ("stranded_min",)
    return AssessedDays(
        **dict(basis_of(assessor, request, drawn.assumptions, unused=unused)), days=tuple(days)
    )


async def mean_day(shards: AsyncIterator[DrawnDays]) -> Delays:
    """Rounded alike for every event, so that no train's times come to run backwards."""
    sum_s, runs = np.zeros(1, dtype=np.int64), 0
    async for delays_s, _ in shards:
        sum_s, runs = sum_s + delays_s.sum(axis=0, dtype=np.int64), runs + len(delays_s)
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
        cost=round(total.cost / runs, 6),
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
