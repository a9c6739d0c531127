"""A demand's delays over one or more days, in full."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from railcap.passengers.assessor import Assessor
from railcap.passengers.breakdown import Breakdown
from railcap.passengers.comparisons import model_rows, timetable_pairs
from railcap.passengers.days import Day, Days, RealizedFile, day_notes, read_days
from railcap.passengers.models import method, model_assumptions
from railcap.passengers.pairs import Pairs
from railcap.passengers.train_loads import TrainAccounts
from railcap_contracts.capacity import Assumption
from railcap_contracts.faults import InputError
from railcap_contracts.passenger_figures import DELAY_STEPS_MIN, DayRow, DelayClass, PassengerTally, ratio
from railcap_contracts.passengers import PassengerReport, ReportScope

_OF_JUDGING = ("on_time_s", "value_per_hour", "delay_weight")


def assess(
    assessor: Assessor,
    file: RealizedFile | None,
    scope: ReportScope,
    published: Assessor | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> PassengerReport:
    """Without a file, every train runs as planned."""
    realized, model, top, trains = file is not None, assessor.behaviour.model, scope.top, scope.train
    if scope.all_models and not realized:
        raise InputError("the models differ only on a realized timetable; give one to set them side by side")
    read = read_days(assessor.timetable, file, scope.day, expecting=model == "2" or scope.all_models)
    days = read.chosen
    accounts = TrainAccounts(
        assessor.timetable, assessor.planned_loads.aboard, [day.realized for day in days]
    )
    accounts.check(trains)
    pairs = Pairs(assessor, len(days))
    breakdown = Breakdown(assessor, pairs)
    expected = read.expected if model == "2" else None

    def tally_day(at: int, day: Day) -> PassengerTally:
        def step(share: float) -> None:
            progress(round(100 * (at + share)), 100 * len(days))

        tally = assessor.day_tally(day.realized, model)
        breakdown.add_trains(assessor.arrivals(day.realized))
        for outcomes, trips in assessor.outcomes(day.realized, model, expected, day.counted, step):
            tally += outcomes.tally()
            breakdown.add(outcomes)
            accounts.add(at, outcomes, trips.loads().aboard if trips is not None else None)
        step(1)
        return tally

    tallies = [tally_day(at, day) for at, day in enumerate(days)]
    tally = sum(tallies, PassengerTally())
    compared = timetable_pairs(published, assessor, read, tally if realized else None) if published else ()
    models = list(model_rows(assessor, read, tally)) if scope.all_models else []
    assumed = _assumptions(assessor, read, [row.model for row in models] or [model], published is not None)
    idle = () if realized else (f"model {model}", "aiming", *_OF_JUDGING * (published is None))
    return PassengerReport(
        **dict(tally.passenger_figures()),
        **dict(tally.train_figures()),
        **dict(pairs.planned_times()),
        model=model,
        days=len(days),
        realized=realized,
        demand=assessor.demand.account,
        unreachable=round(assessor.unreachable * len(days), 6),
        missed=round(tally.missed, 6),
        cost=round(tally.cost, 6),
        value_per_hour=assessor.value_per_hour,
        distribution=tuple(distribution(tally)),
        periods=tuple(breakdown.periods()),
        stations=tuple(breakdown.stations()),
        pairs=tuple(pairs.rows(breakdown.by_pair, top)),
        lines=tuple(breakdown.lines()),
        costliest_trains=tuple(accounts.costliest(top)),
        missed_connections=tuple(breakdown.connections(top)),
        loads=tuple(accounts.loads(trains)),
        unreachable_pairs=tuple(pairs.unreachable(top)),
        dates=tuple(_day_row(day, each) for day, each in zip(days, tallies, strict=True) if day.date),
        groups=tuple(breakdown.groups()),
        models=tuple(models),
        timetables=tuple(compared),
        notes=tuple(day_notes(days)),
        assumptions=tuple(each for each in dict.fromkeys(assumed) if each.column not in idle),
    )


def distribution(tally: PassengerTally) -> Iterator[DelayClass]:
    bounds = pairwise([None, *sorted([0, *DELAY_STEPS_MIN]), None])
    for (above_min, until_min), passengers in zip(bounds, tally.by_delay, strict=True):
        share_pct = ratio(100 * passengers, tally.passengers)
        yield DelayClass(
            above_min=above_min, until_min=until_min, passengers=round(passengers, 6), share_pct=share_pct
        )


def _day_row(day: Day, tally: PassengerTally) -> DayRow:
    trains_pct = tally.train_figures().train_punctuality_pct
    return DayRow(**dict(tally.passenger_figures()), date=day.date, train_punctuality_pct=trains_pct)


def _assumptions(
    assessor: Assessor, read: Days, models: Sequence[str], published: bool
) -> Iterator[Assumption]:
    days, trains = read.chosen, len(assessor.timetable.train_ids)
    yield from assessor.assumptions
    added = any(len(day.realized.timetable.train_ids) > trains for day in days)
    for model in models:
        yield from model_assumptions(assessor.assignment, model, assessor.threshold_s, added_trains=added)
    yield from _of_days(days)
    if "0-counted" in models:
        arrivals = assessor.arrivals(days[0].realized).call
        counted = sum(
            int((~np.isnan(day.counted[arrivals])).sum()) for day in days if day.counted is not None
        )
        if missing := len(arrivals) * len(days) - counted:
            text = f"{missing:,} of {missing + counted:,} arrivals have no count, and so no weight"
            yield Assumption(table="realized", column="alighted", count=missing, text=text)
    if len(read.known) == 1 and "2" in models:
        yield method("model 2", "With one day, model 2 expects that day's delays; give several dates")
    if published:
        text = "A train is the published one if it has its id and is planned over all or part of its route"
        yield method("published", text)


def _of_days(days: Sequence[Day]) -> Iterator[Assumption]:
    """Each kind once, however many days it holds for."""
    kinds: dict[str, list[tuple[str, Assumption]]] = {}
    for day in days:
        for each in day.realized.assumptions:
            kinds.setdefault(each.column, []).append((day.date, each))
    for (date, first), *others in kinds.values():
        text = (
            first.text
            + f" on {date}" * (len(days) > 1)
            + f", and likewise on {len(others)} more" * bool(others)
        )
        yield first.model_copy(
            update={"text": text, "count": first.count + sum(each.count for _, each in others)}
        )
