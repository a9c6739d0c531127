"""The table of initial delays, checked against the timetables, and what applies without one."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from railcap.propagation.simulation.distributions import Distribution, DistributionError, parse_distribution
from railcap.railway.model import compile_railway
from railcap.railway.scenarios.mentions import train_names
from railcap.railway.scenarios.names import find_point
from railcap.railway.train_facts import FREIGHT
from railcap_contracts.capacity import Assumption
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.findings import Findings, did_you_mean
from railcap_contracts.study import Study

RUNNING_UNIT_S = 600
"""The share of a running delay with no place holds for this much minimum running time."""


@dataclass(frozen=True)
class Disturbance:
    kind: str
    share_pct: float
    distribution: Distribution
    group: str = ""
    point: str = ""
    """An id, as is `to`."""
    to: str = ""
    origin: str = ""
    """The file and row that give it. Empty for a default."""


DEFAULTS = (
    Disturbance("entry", 20, parse_distribution("exponential 120")),
    Disturbance("entry", 100, parse_distribution("normal 0 600"), group=FREIGHT),
    Disturbance("dwell", 10, parse_distribution("exponential 30")),
    Disturbance("running", 10, parse_distribution("exponential 120")),
)
DEFAULTS_ASSUMED = Assumption(
    table="disturbances",
    column="distribution",
    count=len(DEFAULTS),
    text="No disturbances are given, so the initial delays are invented, and fitted to no railway: 20 % of "
    "trains start late by a mean of 120 s, 10 % of stops need 30 s more, and 10 % of trains lose 120 s in "
    "each 10 min of running, all exponential. Freight starts with a normal spread of 600 s",
)


def read_disturbances(table: pd.DataFrame, file: str, studies: Sequence[Study]) -> tuple[Disturbance, ...]:
    """Each name must be known in one of the studies. Raises InputError with the faults of all rows."""
    findings, found = Findings(), dict[tuple[str, ...], Disturbance]()
    names = {name for study in studies for name in train_names(study, categories=True)}
    for number, row in zip(table.index.tolist(), table.to_dict("records"), strict=True):
        causes, fields = {}, {"kind": row["kind"], "group": row["group"]}
        if row["group"] not in names and row["group"]:
            hint = did_you_mean(row["group"], names)
            causes["group"] = f"no train, line or category is called {row['group']!r}{hint}"
        for column in ("point", "to"):
            try:
                fields[column] = row[column] and _point_id(row[column], studies)
            except InputError as error:
                causes[column] = str(error)
        if row["to"] and (row["kind"] != "running" or not row["point"]):
            causes["to"] = "only a running delay from a point can end somewhere"
        try:
            distribution = parse_distribution(row["distribution"])
            if distribution.names_early_times and row["kind"] != "entry":
                raise DistributionError(f"a {row['kind']} delay cannot be negative")
        except DistributionError as error:
            causes["distribution"] = str(error)
        if not causes and (place := tuple(fields.values())) in found:
            causes["kind"] = f"{found[place].origin} has the same kind, group and place"
        findings.faults += [Fault(cause=c, file=file, row=number, column=at) for at, c in causes.items()]
        if not causes:
            share_pct = 100 if math.isnan(row["share_pct"]) else row["share_pct"]
            origin = f"{file}, row {number}"
            found[place] = Disturbance(
                share_pct=share_pct, distribution=distribution, origin=origin, **fields
            )
    findings.raise_faults()
    if not found:
        raise InputError([Fault(file=file, cause="has no rows; for no initial delays, give a scale of 0")])
    return tuple(found.values())


def _point_id(text: str, studies: Sequence[Study]) -> str:
    first, *others = (compile_railway(study).network for study in studies)
    for network in others:
        with contextlib.suppress(InputError):
            return network.point_ids[find_point(network, text)]
    return first.point_ids[find_point(first, text)]
