"""A generated timetable as a study of its own."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from railcap.railway.arrays import Flags, Ints
from railcap.waiting.mending import mended
from railcap.waiting.plan_runs import as_plan, intervals_s, single_runs
from railcap.waiting.resolver import OVER_CAPACITY, UNSETTLED, Resolver
from railcap.waiting.template import Cycle
from railcap_contracts.clock import HOUR_S
from railcap_contracts.faults import InputError
from railcap_contracts.study import Study
from railcap_contracts.tables import CONNECTIONS

FIRST_START_S = 6 * HOUR_S
_REWRITTEN = ("timetable", "plan", "connections", "disturbances")


@dataclass(frozen=True, eq=False)
class Saved:
    study: Study
    waiting_s: Ints
    """Per row of its timetable: by the arrival, and by the departure."""
    added_s: int
    """How much longer its trains wait in all than was resolved, for the blocking times of their stops."""
    hours: float


def saved_timetable(resolver: Resolver, starts: Ints, hours: float) -> Saved:
    """The steady cycles, repeated for the trains that ask to start within so many hours.

    A timetable that was not seen to repeat has no more cycles than were resolved.
    """
    plan, resolved = resolver.plan, resolver.resolve(starts)
    if resolved.repeats_after == OVER_CAPACITY:
        raise InputError(
            "the timetable is over capacity: its waiting keeps growing, so it has no cycle to save"
        )
    cycle, cycles = resolved.cycle, math.ceil(hours * HOUR_S / plan.cycle_s)
    if resolved.repeats_after == UNSETTLED:
        cycles = min(cycles, len(resolved.waiting_s))
    hours = min(hours, cycles * plan.cycle_s / HOUR_S)
    cycle_s = FIRST_START_S + plan.cycle_s * np.arange(cycles)[:, None]
    asked_s = cycle_s + cycle.starts_s(starts)
    waiting_s = resolved.waiting_s[np.arange(cycles) % len(resolved.waiting_s)].copy()
    waiting_s[:, cycle.last_arrival + 1] = waiting_s[:, cycle.last_arrival]
    waiting_s[:, cycle.first_event] = waiting_s[:, cycle.first_event + 1]
    unhindered_s = cycle_s + cycle.event_s + (starts[cycle.strand] * plan.step_s)[cycle.train]

    names = _train_names(cycle, asked_s)
    rows = cycle.rows(names, unhindered_s + waiting_s)
    lines = [plan.services[each].line or plan.services[each].name for each in cycle.service]
    rows["line"] = pd.array(np.tile(np.repeat(lines, cycle.events // 2), cycles), dtype="str")
    starts_in_time = asked_s <= max(FIRST_START_S + hours * HOUR_S - 1, asked_s.min())
    runs = starts_in_time[:, cycle.train[::2]].ravel()

    feeder, train, transfer_s, max_wait_s = cycle.connections(starts, cycles).T
    pairs = {"point": rows["point"].to_numpy()[train], "transfer_s": transfer_s, "max_wait_s": max_wait_s}
    pairs |= {"feeder": rows["train"].to_numpy()[feeder], "train": rows["train"].to_numpy()[train]}
    connections = CONNECTIONS.frame(pairs)[runs[feeder] & runs[train]]

    study = plan.study
    note = "A generated timetable: its trains have no turn-rounds, and lose no time by stopping to wait."
    study = replace(
        study,
        settings=study.settings.model_copy(update={"notes": (*study.settings.notes, note)}),
        plan=as_plan(single_runs(plan), intervals_s(plan)).plan,
        timetable=_numbered(rows[runs]),
        connections=_numbered(connections),
        disturbances=_disturbances(cycle, names, starts_in_time.ravel()),
        files={table: file for table, file in study.files.items() if table not in _REWRITTEN},
    )
    study = mended(study, resolver.dispatcher)
    time_s = study.timetable[["arrival", "departure"]].to_numpy(dtype=np.int64)
    ends = np.tile(np.isin(np.arange(0, len(cycle.train), 2), cycle.last_arrival), cycles)[runs]
    saved_s = time_s - unhindered_s.reshape(-1, 2)[runs]
    return Saved(study, saved_s, int((saved_s - waiting_s.reshape(-1, 2)[runs])[ends, 0].sum()), hours)


def _train_names(cycle: Cycle, asked_s: Ints) -> list[str]:
    """The service and the start that was asked for: `IC 0610`."""
    used: Counter[str] = Counter()
    names = []
    for service, start_s in zip(np.tile(cycle.service, len(asked_s)), asked_s.ravel().tolist(), strict=True):
        name = f"{cycle.plan.services[service].name} {start_s // HOUR_S:02}{start_s // 60 % 60:02}"
        used[name] += 1
        names.append(name if used[name] == 1 else f"{name} ({used[name]})")
    return names


def _disturbances(cycle: Cycle, names: list[str], runs: Flags) -> pd.DataFrame:
    """A row that names a service goes to each of its trains, unless they have that name as their line."""
    table, services = cycle.plan.study.disturbances, cycle.plan.services
    service, trains = np.resize(cycle.service, len(names))[runs], np.array(names, dtype=object)[runs]
    groups = {each.name: trains[service == at].tolist() for at, each in enumerate(services) if each.line}
    running = [services[at] for at in np.unique(service)]
    groups |= {text: [text] for each in running for text in ("", each.category, each.line or each.name)}
    named = [groups.get(group, []) for group in table["group"]]
    rows = table.iloc[np.repeat(np.arange(len(table)), [len(each) for each in named]).astype(int)]
    return _numbered(rows.assign(group=pd.array([name for each in named for name in each], dtype="str")))


def _numbered(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_axis(range(2, len(rows) + 2))
