"""The models side by side, and the published, planned and realized timetables in pairs."""

from collections.abc import Iterator
from typing import Literal, get_args

from railcap.passengers.assessor import Assessor
from railcap.passengers.days import Day, Days
from railcap.passengers.published import as_met
from railcap.passengers.routing import realized_from_times
from railcap_contracts.passenger_figures import Model, ModelRow, PassengerTally, TimetablePair


def tally_of(assessor: Assessor, days: Days, model: Model) -> PassengerTally:
    expected = days.expected if model == "2" else None
    return sum(
        (assessor.tally(day.realized, model, expected, day.counted) for day in days.chosen), PassengerTally()
    )


def model_rows(assessor: Assessor, days: Days, chosen: PassengerTally) -> Iterator[ModelRow]:
    """`chosen` is the tally of the assessor's own model, which need not be worked out again."""
    for model in get_args(Model):
        if model != "0-counted" or days.chosen[0].counted is not None:
            tally = chosen if model == assessor.behaviour.model else tally_of(assessor, days, model)
            yield ModelRow(**dict(tally.passenger_figures()), model=model)


def timetable_pairs(
    published: Assessor, planned: Assessor, days: Days, chosen: PassengerTally | None
) -> Iterator[TimetablePair]:
    """Planned changes are announced, so model 1 meets them. `chosen` is None if nothing is realized."""

    def pair(
        expected: Literal["published", "planned"],
        met: Literal["planned", "realized"],
        model: Model,
        tally: PassengerTally,
    ) -> TimetablePair:
        figures, cost = tally.passenger_figures(), round(tally.cost, 6)
        return TimetablePair(**dict(figures), expected=expected, met=met, model=model, cost=cost)

    announced = published.tally(as_met(published.timetable, realized_from_times(planned.timetable)), "1")
    yield pair("published", "planned", "1", sum([announced] * len(days.chosen), PassengerTally()))
    if chosen is not None:
        # Model 0 knows of no added train and no other way to go, which is what such changes are about.
        model: Model = "3" if planned.behaviour.model.startswith("0") else planned.behaviour.model
        own = chosen if model == planned.behaviour.model else tally_of(planned, days, model)
        yield pair("planned", "realized", model, own)
        met = [Day(as_met(published.timetable, day.realized)) for day in days.chosen]
        known = [Day(as_met(published.timetable, day.realized)) for day in days.known if model == "2"]
        yield pair("published", "realized", model, tally_of(published, Days(met, known), model))
