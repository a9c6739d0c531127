"""A demand that is planned once on a study's timetable, and then sent through any number of days."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import starmap

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from railcap.passengers.arrivals import Arrivals, arrivals_of
from railcap.passengers.demand import Demand
from railcap.passengers.groups import OTHERS, grouped_cells, passenger_groups
from railcap.passengers.models import Aiming, Loads, Trips, assign, method, travel
from railcap.passengers.outcomes import Outcomes, routed_outcomes
from railcap.passengers.realized_table import listed
from railcap.passengers.routing import Realized, passenger_timetable, realized_from_frame
from railcap.railway.arrays import Floats, Ints
from railcap.railway.train_facts import train_facts
from railcap_contracts.capacity import Assumption
from railcap_contracts.clock import HOUR_S
from railcap_contracts.faults import InputError
from railcap_contracts.passenger_figures import Model, PassengerTally
from railcap_contracts.passengers import DELAY_WEIGHT, THRESHOLD_S, VALUE_PER_HOUR, Behaviour
from railcap_contracts.rules import Rules
from railcap_contracts.study import Study

Progress = Callable[[float], None]


class Assessor:
    def __init__(
        self,
        study: Study,
        demand: Demand,
        rules: Rules,
        behaviour: Behaviour,
        progress: Progress | None = None,
    ) -> None:
        self.behaviour, self.demand, self.timetable = behaviour, demand, passenger_timetable(study)
        self.threshold_s = THRESHOLD_S if behaviour.threshold_s is None else behaviour.threshold_s
        self.groups = passenger_groups(
            study.passenger_groups,
            behaviour.group,
            DELAY_WEIGHT if behaviour.delay_weight is None else behaviour.delay_weight,
            VALUE_PER_HOUR if behaviour.value_per_hour is None else behaviour.value_per_hour,
        )
        self._cost_per_s = np.array(
            [each.delay_weight * each.value_per_hour / HOUR_S for each in self.groups]
        )
        given_s, self._rules = behaviour.on_time_s, rules.rule_set.name
        limits = [rules.on_time_s(train) if given_s is None else given_s for train in train_facts(study)]
        self.on_time_s: Ints = np.array(limits, dtype=np.int64)
        self.cells = grouped_cells(demand, self.groups, self.timetable.station_of_point)
        self.group_sizes = np.bincount(self.cells.group, self.cells.passengers, len(self.groups))
        weights = tuple(group.weights for group in self.groups)
        aiming = Aiming() if behaviour.aiming else None
        self.assignment = assign(self.timetable, self.cells, weights, aiming, progress)

    def tally_frame(self, frame: pd.DataFrame) -> PassengerTally:
        """Of a day that the propagation service wrote."""
        return self.tally(realized_from_frame(self.timetable, frame))

    def tally(
        self,
        day: Realized,
        model: Model | None = None,
        expected: Realized | None = None,
        counted: Floats | None = None,
    ) -> PassengerTally:
        """`expected` is the mean day of model 2, and `counted` the alightings per planned call."""
        model = model or self.behaviour.model
        tallies = (outcomes.tally() for outcomes, _ in self.outcomes(day, model, expected, counted))
        return sum(tallies, self.day_tally(day, model))

    def day_tally(self, day: Realized, model: Model) -> PassengerTally:
        """The part of a day's tally that is not in its outcomes."""
        planned_s = self.assignment.planned_time_s if model.startswith("0") else 0
        return self.arrivals(day).tally() + PassengerTally(planned_s=planned_s)

    def arrivals(self, day: Realized) -> Arrivals:
        return arrivals_of(day, self.on_time_s)

    def outcomes(
        self,
        day: Realized,
        model: Model,
        expected: Realized | None = None,
        counted: Floats | None = None,
        progress: Progress | None = None,
    ) -> Iterator[tuple[Outcomes, Trips | None]]:
        """In batches, each with the trips behind it unless the model is 0."""
        if model.startswith("0"):
            arrivals = self.arrivals(day)
            cost_per_s = self.mean_over_groups(self._cost_per_s)
            yield arrivals.weighted(self._alighting(arrivals, model, counted), cost_per_s), None
        else:
            for trips in travel(self.assignment, day, model, self.threshold_s, expected, progress):
                yield routed_outcomes(trips, self.cells, self.on_time_s, self._cost_per_s), trips

    def mean_over_groups(self, values: ArrayLike) -> float:
        """By their passengers."""
        return float(np.average(np.asarray(values), weights=self.group_sizes + 1e-300))

    @property
    def value_per_hour(self) -> float | None:
        """None if the passengers have several."""
        values = {
            each.value_per_hour for each, size in zip(self.groups, self.group_sizes, strict=True) if size
        }
        return values.pop() if len(values) == 1 else None

    @cached_property
    def planned_loads(self) -> Loads:
        return self.assignment.loads()

    @cached_property
    def unreachable(self) -> float:
        """The passengers of one day who have no planned journey."""
        return float(
            sum(each.passengers[np.isnan(each.planned_arrival_s)].sum() for each in self.assignment.batches)
        )

    @cached_property
    def assumptions(self) -> tuple[Assumption, ...]:
        """Those of the demand and of the judging. The models state their own."""
        asked, texts = self.behaviour, {}
        if asked.on_time_s is None and len(self.on_time_s):
            limits = " or ".join(f"{limit} s" for limit in np.unique(self.on_time_s).tolist())
            texts["on_time_s"] = (
                f"Trains and passengers are on time up to a delay of {limits}, as the rules {self._rules} "
                "say for the train; a passenger's is the last one planned"
            )
        in_use = [each for each, size in zip(self.groups, self.group_sizes, strict=True) if size]
        if idle := [each.name for each in self.groups if each not in in_use and each.name != OTHERS]:
            texts["group"] = f"No row of the demand names these groups, so they are empty: {listed(idle)}"
        if asked.value_per_hour is None and any(each.value_per_hour == VALUE_PER_HOUR for each in in_use):
            texts["value_per_hour"] = (
                f"An hour of travel is worth {VALUE_PER_HOUR:g}, in no particular currency"
            )
        if asked.delay_weight is None and any(each.delay_weight == DELAY_WEIGHT for each in in_use):
            texts["delay_weight"] = f"A minute of delay costs as much as {DELAY_WEIGHT:g} minutes of travel"
        return (*self.demand.assumptions, *starmap(method, texts.items()))

    def _alighting(self, arrivals: Arrivals, model: Model, counted: Floats | None) -> Floats:
        if model == "0":
            return self.planned_loads.alighting[arrivals.call]
        if model == "0-trains":
            journeys = float(self.cells.passengers.sum()) - self.unreachable
            return np.full(len(arrivals.call), journeys / max(len(arrivals.call), 1))
        if counted is None:
            raise InputError(
                "model 0-counted needs counted alightings: a realized timetable with a column alighted"
            )
        return np.nan_to_num(counted[arrivals.call])
