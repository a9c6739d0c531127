"""What a model's figures rest on."""

from collections.abc import Iterator
from itertools import starmap

from railcap.passengers.models.planning import Assignment
from railcap.passengers.routing.router import Weights
from railcap_contracts.capacity import Assumption

_BEHAVIOUR = {
    "0": "counts each planned alighting, so a passenger counts once for each train taken",
    "0-trains": "spreads the journeys equally over the trains' arrivals at their stops",
    "0-counted": "counts alightings, and only those at planned stops that have a count",
    "1": "lets passengers know all delays in advance, which understates their delay",
    "1.5": "lets passengers come for their planned train and then know all delays, which understates theirs",
    "2": "lets passengers plan for the mean delays and keep to that route, by the next train if need be",
    "3": "lets passengers plan again {} s after things go wrong, and then know all delays",
}


def method(column: str, text: str) -> Assumption:
    return Assumption(table="method", column=column, count=1, text=text)


def model_assumptions(
    assignment: Assignment, model: str, threshold_s: int, *, added_trains: bool = False
) -> tuple[Assumption, ...]:
    """With those of the timetable."""
    own = starmap(method, _of_method(assignment, model, threshold_s, added_trains))
    return (*own, *assignment.timetable.assumptions)


def _of_method(
    assignment: Assignment, model: str, threshold_s: int, added_trains: bool
) -> Iterator[tuple[str, str]]:
    yield f"model {model}", f"Model {model} " + _BEHAVIOUR[model].format(threshold_s)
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
    if model == "3" and added_trains:
        yield "added", "Added trains are announced with the times that they then keep"
