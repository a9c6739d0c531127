"""A demand that is planned once on a study's timetable, and then sent through any number of days."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from railcap.passengers.arrivals import Arrivals, arrivals_of
from railcap.passengers.demand import Demand
from railcap.passengers.groups import passenger_groups
from railcap.passengers.models import Aiming, Cells, Loads, Plans, Status, Trips, assign, travel
from railcap.passengers.outcomes import Outcomes
from railcap.passengers.routing import Realized, passenger_timetable, realized_from_frame, realized_from_times
from railcap.railway.arrays import Flags, Floats, Ints
from railcap.railway.train_facts import train_facts
from railcap_contracts.capacity import Assumption
from railcap_contracts.faults import InputError
from railcap_contracts.passenger_figures import Model, PassengerTally
from railcap_contracts.passengers import DELAY_WEIGHT, THRESHOLD_S, VALUE_OF_TIME, Behaviour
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
        self.value_of_time = VALUE_OF_TIME if behaviour.value_of_time is None else behaviour.value_of_time
        self.delay_weight = DELAY_WEIGHT if behaviour.delay_weight is None else behaviour.delay_weight
        self.groups = passenger_groups(behaviour.group, self.delay_weight)
        given_s, self._rules = behaviour.on_time_s, rules.rule_set.name
        limits = [rules.on_time_s(train) if given_s is None else given_s for train in train_facts(study)]
        self.on_time_s: Ints = np.array(limits, dtype=np.int64)
        self.cells = self._cells(demand)
        weights = tuple(group.weights for group in self.groups)
        aiming = Aiming() if behaviour.aiming else None
        self.assignment = assign(self.timetable, self.cells, weights, aiming, progress)

    def day(self, frame: pd.DataFrame) -> Realized:
        """From the rows of one date."""
        return realized_from_frame(self.timetable, frame)

    def day_from_times(self, time_s: Ints | None = None) -> Realized:
        """From the time of every event. Default: as planned."""
        return realized_from_times(self.timetable, time_s)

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
            weight = sum(group.share * group.delay_weight for group in self.groups)
            yield arrivals.weighted(self._alighting(arrivals, model, counted), weight), None
        else:
            for trips in travel(self.assignment, day, model, self.threshold_s, expected, progress):
                yield self._routed(trips), trips

    def cost(self, weighted_delay_s: float) -> float:
        return round(weighted_delay_s / 3600 * self.value_of_time, 6)

    @cached_property
    def planned_loads(self) -> Loads:
        return self.assignment.loads()

    @cached_property
    def unreachable(self) -> float:
        """The passengers of one day who have no planned journey."""
        return float(sum(plans.passengers[~has_journey(plans)].sum() for plans in self.assignment.batches))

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
        if asked.value_of_time is None:
            texts["value_of_time"] = (
                f"An hour of travel is worth {VALUE_OF_TIME:g}, in no particular currency"
            )
        if asked.delay_weight is None:
            texts["delay_weight"] = f"A minute of delay costs as much as {DELAY_WEIGHT:g} minutes of travel"
        own = (Assumption(table="method", column=key, count=1, text=text) for key, text in texts.items())
        return (*self.demand.assumptions, *own)

    def _cells(self, demand: Demand) -> Cells:
        """Each group has its own copy of the demand's cells."""
        station, copies = self.timetable.station_of_point, len(self.groups)
        shared = (station[demand.origin], station[demand.destination], demand.from_s, demand.until_s)
        origin, destination, from_s, until_s = (np.tile(column, copies) for column in shared)
        passengers = np.concatenate([demand.passengers * group.share for group in self.groups])
        return Cells(origin, destination, from_s, until_s, passengers, self.group_of(np.arange(len(origin))))

    def group_of(self, cell: Ints) -> Ints:
        return cell // max(len(self.demand.passengers), 1)

    def _alighting(self, arrivals: Arrivals, model: Model, counted: Floats | None) -> Floats:
        if model == "0":
            return self.planned_loads.alighting[arrivals.call]
        if model == "0-trains":
            journeys = float(self.cells.passengers.sum()) - self.unreachable
            return np.full(len(arrivals.call), journeys / max(len(arrivals.call), 1))
        if counted is None:
            raise InputError("model 0-counted needs a realized timetable with numbers in a column alighted")
        return np.nan_to_num(counted[arrivals.call])

    def _routed(self, trips: Trips) -> Outcomes:
        kept = np.flatnonzero(has_journey(trips))
        cell, last_train = trips.cell[kept].astype(np.int64), trips.planned_last_train[kept].astype(np.int64)
        return Outcomes(
            passengers=trips.passengers[kept],
            planned_s=trips.planned_time_s[kept],
            delay_s=trips.delay_s[kept],
            on_time_s=np.append(self.on_time_s, 0)[last_train],
            delay_weight=np.array([group.delay_weight for group in self.groups])[self.group_of(cell)],
            time_s=trips.planned_departure_s[kept],
            destination=self.cells.destination[cell],
            last_train=last_train,
            blamed_train=trips.blamed_train[kept].astype(np.int64),
            cell=cell,
            missed_from=trips.missed_from[kept].astype(np.int64),
            missed_to=trips.missed_to[kept].astype(np.int64),
        )


def has_journey(pieces: Plans | Trips) -> Flags:
    return np.asarray((pieces.status != Status.UNREACHABLE) & (pieces.status != Status.TOO_LATE))
