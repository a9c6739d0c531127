"""Simulated days, a batch at a time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from railcap.propagation.simulation.batches import empty_batch
from railcap.propagation.simulation.causes import Causes
from railcap.propagation.simulation.draws import Seconds, Sources, day_keys, draw_day
from railcap.propagation.simulation.fixed_order import propagate
from railcap.propagation.simulation.tally import LONGEST_S
from railcap.railway.dispatch import EventGraph, Operation, Ranking, dispatch
from railcap.railway.realized import realized_frame
from railcap_contracts.faults import InputError
from railcap_contracts.rules import TrainFacts


@dataclass(frozen=True, eq=False)
class Model:
    """A timetable, ready to be run."""

    operation: Operation
    trains: list[TrainFacts]
    sources: Sources
    order: EventGraph | Ranking
    """The graph, if trains keep their planned order."""

    def batch(self) -> Seconds:
        return empty_batch(len(self.sources.table))


def run_days(model: Model, seed: int, first_day: int, days: int, delay_s: Seconds, causes: Causes) -> None:
    """Fill the first `days` lanes of a batch, and add to the causes."""
    keys, order, operation = day_keys(seed, first_day), model.order, model.operation
    if isinstance(order, EventGraph):
        causes.add_graph(operation, order, *propagate(order, model.sources, keys, days, delay_s))
    else:
        by_day_s = np.empty((days, len(delay_s)), dtype=np.int32)
        for lane in range(days):
            day = dispatch(operation, order, *draw_day(model.sources, keys, lane))
            causes.add_day(operation, day, by_day_s[lane])
        delay_s[:, :days] = by_day_s.T
    if delay_s[2 * operation.railway.timetable.last_call, :days].max(initial=0) > LONGEST_S:
        raise InputError("the initial delays are so great that trains end up over twelve days late")


def all_delays(model: Model, seed: int, first_day: int, days: int) -> Seconds:
    """By day and event, for at most one batch."""
    delay_s = model.batch()
    run_days(model, seed, first_day, days, delay_s, Causes.empty(model.operation))
    return np.ascontiguousarray(delay_s.T[:days])


def realized_days(model: Model, first_day: int, delay_s: Seconds) -> dict[str, pd.DataFrame]:
    """The days of `all_delays` as realized timetables, by the names of their files."""
    railway = model.operation.railway
    return {
        f"day-{day:04}.csv": realized_frame(railway, railway.timetable.event_s + late_s)
        for day, late_s in enumerate(delay_s, first_day + 1)
    }
