"""Simulating a tiny study without a broker."""

import functools

import pandas as pd

from railcap.propagation.simulation.days import all_delays
from railcap.propagation.simulation.experiment import Table, prepare
from railcap.propagation.simulation.report import report
from railcap.propagation.simulation.sums import run_shard
from railcap.runtime.plugins import load_plugins
from railcap_contracts.simulation import DrawDays
from railcap_contracts.tables import DISTURBANCES

plugins = functools.cache(load_plugins)


def delay(kind, distribution, **columns):
    """A row of the disturbances table."""
    return {"kind": kind, "distribution": distribution, **columns}


def experiment(study, *rows, dispatch="fixed-order", before=None, **asked):
    """With no rows the defaults apply."""
    frame = DISTURBANCES.frame(pd.DataFrame(rows, index=range(2, len(rows) + 2)))
    table, request = Table("delays.csv", frame) if rows else None, DrawDays(study="s", version="", **asked)
    return prepare(study, plugins().dispatcher(dispatch), request, table, before)


def simulate(study, *rows, runs=1, rules="uic", **asked):
    made, rules = experiment(study, *rows, **asked), plugins().rules(rules)
    return report(made, rules, run_shard(made, rules, 0, runs))


def arrivals(study, *rows, days=1, **asked):
    """Each train's delays at its last point, day by day."""
    made = experiment(study, *rows, **asked)
    timetable = made.model.operation.railway.timetable
    last_s = all_delays(made.model, made.seed, 0, days)[:, 2 * timetable.last_call]
    return dict(zip(timetable.train_ids, last_s.T.tolist(), strict=True))


def by(rows, key):
    return {getattr(row, key): row for row in rows}
