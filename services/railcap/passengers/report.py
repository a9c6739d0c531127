"""A demand's delays over one or more days, in full."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from railcap.passengers.assessor import Assessor
from railcap.passengers.breakdown import Breakdown
from railcap.passengers.comparisons import model_rows, timetable_pairs
from railcap.passengers.days import Day, day_notes
from railcap.passengers.models import MODELS, model_assumptions
from railcap.passengers.pairs import Pairs
from railcap.passengers.routing import expected_day
from railcap.passengers.train_loads import TrainAccounts
from railcap_contracts.capacity import Assumption
from railcap_contracts.faults import InputError
from railcap_contracts.passenger_figures import DELAY_STEPS_MIN, DayRow, DelayClass, PassengerTally, ratio
from railcap_contracts.passengers import PassengerReport

_UNROUTED = {
    "0": "Model 0 counts each planned alighting, so a passenger counts once for each train taken",
    "0-trains": "Model 0-trains spreads the journeys equally over the trains' arrivals at their stops",
    "0-counted": "Model 0-counted counts alightings, and only those at planned stops that have a count",
}
_OF_REACTING = ("model", "aiming")
_OF_JUDGING = ("on_time_s", "value_of_time", "delay_weight")


def assess(
    assessor: Assessor,
    days: Sequence[Day] | None = None,
    *,
    trains: Sequence[str] = (),
    top: int = 100,
    all_models: bool = False,
    published: Assessor | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> PassengerReport:
    """Without `days`, every train runs as planned. `trains` are those whose loads are wanted."""
    realized, model = days is not None, assessor.behaviour.model
    if all_models and not realized:
        raise InputError("the models differ only on a realized timetable; give one to set them side by side")
    days = days or [Day(assessor.day_from_times())]
    accounts = TrainAccounts(
        assessor.timetable, assessor.planned_loads.aboard, [day.realized for day in days]
    )
    accounts.check(trains)
    pairs = Pairs(assessor, len(days))
    breakdown = Breakdown(assessor, pairs)
    expected = expected_day(day.realized for day in days) if model == "2" else None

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
    compared = timetable_pairs(published, assessor, days, tally if realized else None) if published else ()
    assumed = _distinct(_assumptions(assessor, days, all_models, published is not None))
    idle = () if realized else _OF_REACTING if published else _OF_REACTING + _OF_JUDGING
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
        cost=assessor.cost(tally.weighted_delay_s),
        value_of_time=assessor.value_of_time,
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
        models=tuple(model_rows(assessor, days, tally)) if all_models else (),
        timetables=tuple(compared),
        notes=tuple(day_notes(days)),
        assumptions=tuple(each for each in assumed if each.column not in idle),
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
    assessor: Assessor, days: Sequence[Day], all_models: bool, published: bool
) -> Iterator[Assumption]:
    model = assessor.behaviour.model
    yield from assessor.assumptions
    busiest = max((day.realized for day in days), key=lambda day: len(day.timetable.train_ids))
    for routed in MODELS if all_models else ["1" if model in _UNROUTED else model]:
        for each in model_assumptions(assessor.assignment, busiest, routed, assessor.threshold_s):
            if each.column == "model" and all_models:
                yield _method("model", f"Model {routed}: {each.text}")
            elif each.table != "realized" and (each.column != "model" or routed == model):
                yield each
    yield from _of_days(days)
    for name, text in _UNROUTED.items():
        if name == model or (all_models and (name != "0-counted" or days[0].counted is not None)):
            yield _method(f"model {name}", text)
    if model == "0-counted":
        arrivals = assessor.arrivals(days[0].realized).call
        counted = sum(
            int((~np.isnan(day.counted[arrivals])).sum()) for day in days if day.counted is not None
        )
        if missing := len(arrivals) * len(days) - counted:
            text = f"{missing:,} of {missing + counted:,} arrivals have no count, and so no weight"
            yield Assumption(table="realized", column="alighted", count=missing, text=text)
    if len(days) == 1 and (model == "2" or all_models):
        yield _method("model 2", "With one day, model 2 expects that day's delays; give several dates")
    if published:
        text = "A train is the published one if it has its id and is planned over all or part of its route"
        yield _method("published", text)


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


def _method(column: str, text: str) -> Assumption:
    return Assumption(table="method", column=column, count=1, text=text)


def _distinct(assumptions: Iterable[Assumption]) -> tuple[Assumption, ...]:
    return tuple({each.text: each for each in assumptions}.values())
