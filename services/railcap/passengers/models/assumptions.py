"""What a model's figures rest on."""

from collections.abc import Iterator

from railcap.passengers.models.planning import Assignment
from railcap.passengers.routing.realized import Realized
from railcap.passengers.routing.router import Weights
from railcap_contracts.capacity import Assumption

_BEHAVIOUR = {
    "1": "Passengers know all delays in advance, which understates their delay",
    "1.5": "Passengers come for their planned train and then know all delays, which understates their delay",
    "2": "Passengers plan for the mean delays and keep to that route, by the next train if need be",
    "3": "Passengers plan again {} s after things go wrong, and then know all delays",
}


def model_assumptions(
    assignment: Assignment, realized: Realized, model: str, threshold_s: int
) -> tuple[Assumption, ...]:
    """With those of the timetable and of the day."""
    own = (
        Assumption(table="method", column=column, count=1, text=text)
        for column, text in _of_method(assignment, realized, model, threshold_s)
    )
    return (*own, *assignment.timetable.assumptions, *realized.assumptions)


def _of_method(
    assignment: Assignment, realized: Realized, model: str, threshold_s: int
) -> Iterator[tuple[str, str]]:
    yield "model", _BEHAVIOUR[model].format(threshold_s)
    best = "arrives earliest" if set(assignment.weights) == {Weights()} else "costs least by their weights"
    yield "journey", f"All take the journey that {best}, by rail alone, and no train is ever full"
    if model == "3" and (aiming := assignment.aiming):
        yield (
            "aiming",
            f"The share who come just in time for their train rises from {aiming.low_share:.0%} at a headway "
            f"of {aiming.low_headway_s / 60:g} min to {aiming.high_share:.0%} "
            f"at {aiming.high_headway_s / 60:g} min",
        )
    elif model == "3":
        yield "aiming", "Passengers come to the station when they are ready, and do not aim for a train"
    if model == "3" and len(realized.timetable.train_ids) > len(realized.planned.train_ids):
        yield "added", "Added trains are announced with the times that they then keep"
