"""What is simulated: one or two timetables, their disturbances, and how trains are dispatched."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd
from cachetools import LRUCache, cached

from railcap.propagation.simulation.days import Model
from railcap.propagation.simulation.disturbances import (
    DEFAULTS,
    DEFAULTS_ASSUMED,
    Disturbance,
    read_disturbances,
)
from railcap.propagation.simulation.fixed_order import in_memory_order
from railcap.propagation.simulation.groups import Breakdown, break_down
from railcap.propagation.simulation.sources import place_disturbances
from railcap.railway.dispatch import event_graph, operation_of, ranking_of
from railcap.railway.train_facts import train_facts
from railcap_contracts.capacity import Assumption
from railcap_contracts.dispatching import Dispatcher
from railcap_contracts.findings import MOST_OF_A_KIND
from railcap_contracts.rules import Rules, RuleSet
from railcap_contracts.simulation import DrawDays
from railcap_contracts.study import Study


class Table(NamedTuple):
    """Disturbances, and the file that they come from."""

    file: str
    rows: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Experiment:
    seed: int
    dispatch: str
    model: Model
    before: Model | None
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]
    _breakdowns: dict[tuple[Model, RuleSet], Breakdown] = field(default_factory=dict)

    def breakdown(self, model: Model, rules: Rules) -> Breakdown:
        if (key := (model, rules.rule_set)) not in self._breakdowns:
            self._breakdowns[key] = break_down(model.operation.railway.timetable, model.trains, rules)
        return self._breakdowns[key]


def _key(
    study: Study,
    dispatcher: Dispatcher,
    asked: DrawDays,
    table: Table | None = None,
    before: Study | None = None,
) -> tuple[object, ...]:
    rows = table and (table.file, table.rows.to_csv())
    return study, before, dispatcher.rule, asked.seed, asked.scale, asked.early_s, rows


@cached(LRUCache(maxsize=2), key=_key, condition=threading.Condition())
def prepare(
    study: Study,
    dispatcher: Dispatcher,
    asked: DrawDays,
    table: Table | None = None,
    before: Study | None = None,
) -> Experiment:
    """Every shard of a simulation asks for the same, so the latest are kept.

    Both timetables get the same disturbances: those of `table`, or else the study's, or else the defaults.
    """
    studies = [study, before] if before else [study]
    given = (
        Table(each.file_of("disturbances"), each.disturbances) for each in studies if len(each.disturbances)
    )
    table = table or next(given, None)
    disturbances = read_disturbances(table.rows, table.file, studies) if table else DEFAULTS
    models, unused = zip(*(_model(each, dispatcher, disturbances, asked) for each in studies), strict=True)

    idle = [each.origin for each in unused[0] if each.origin and each in unused[-1]]
    notes = [f"{origin} delays no train: none fits it, or narrower rows take them all" for origin in idle]
    if (more := len(notes) - MOST_OF_A_KIND) > 0:
        notes[MOST_OF_A_KIND:] = [f"{more:,} more rows delay no train"]
    if asked.early_s and not any(train.freight for model in models for train in model.trains):
        notes.append("No train has the category freight, so none runs early")
    if before:
        notes += _differences(*models)
        if table and len(before.disturbances) and table.rows.to_csv() != before.disturbances.to_csv():
            notes.append("The other timetable's own disturbances are left aside: both get the same")
    assumptions = (*([] if table else [DEFAULTS_ASSUMED]), *models[0].operation.assumptions)
    other = models[1] if before else None
    return Experiment(asked.seed, dispatcher.rule.name, models[0], other, assumptions, tuple(notes))


def _differences(model: Model, before: Model) -> Iterator[str]:
    """Else a timetable could gain in punctuality, unseen, by running fewer trains."""
    ids, earlier = ({train.id for train in each.trains} for each in (model, before))
    if new := len(ids - earlier):
        yield f"Trains that the other timetable lacks, and that draw alone: {new:,} of {len(ids):,}"
    if gone := len(earlier - ids):
        yield f"Trains that no longer run, and count for no delay: {gone:,} of {len(earlier):,}"


def _model(
    study: Study, dispatcher: Dispatcher, disturbances: tuple[Disturbance, ...], asked: DrawDays
) -> tuple[Model, list[Disturbance]]:
    operation, trains = operation_of(study), train_facts(study)
    sources, unused = place_disturbances(
        operation.railway, operation.least_s, trains, disturbances, asked.scale, asked.early_s
    )
    order = (
        in_memory_order(event_graph(operation))
        if dispatcher.rule.keeps_order
        else ranking_of(study, dispatcher)
    )
    return Model(operation, trains, sources, order), unused
