"""A generated timetable as a study of its own."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from railcap.railway.arrays import Ints
from railcap.waiting.mending import mended
from railcap.waiting.resolver import OVER_CAPACITY, UNSETTLED, Resolver
from railcap.waiting.template import Cycle
from railcap_contracts.clock import HOUR_S
from railcap_contracts.faults import InputError
from railcap_contracts.study import Study
from railcap_contracts.tables import CONNECTIONS

FIRST_START_S = 6 * HOUR_S


@dataclass(frozen=True, eq=False)
class Saved:
    study: Study
    waiting_s: Ints
    """Per row of its timetable: by the arrival, and by the departure."""
    added_s: int
    """How much longer its trains wait in all than was resolved, for the blocking times of their stops."""


def timetable_study(
    resolver: Resolver, starts: Ints, hours: float = 12, start_s: int = FIRST_START_S
) -> Study:
    return saved_timetable(resolver, starts, hours, start_s).study


def saved_timetable(
    resolver: Resolver, starts: Ints, hours: float = 12, start_s: int = FIRST_START_S
) -> Saved:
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
    cycle_s = start_s + plan.cycle_s * np.arange(cycles)[:, None]
    asked_s = cycle_s + cycle.starts_s(starts)
    waiting_s = resolved.waiting_s[np.arange(cycles) % len(resolved.waiting_s)].copy()
    waiting_s[:, cycle.last_arrival + 1] = waiting_s[:, cycle.last_arrival]
    waiting_s[:, cycle.first_event] = waiting_s[:, cycle.first_event + 1]
    unhindered_s = cycle_s + cycle.event_s + (starts[cycle.strand] * plan.step_s)[cycle.train]

    names = _train_names(cycle, asked_s)
    rows = cycle.rows(names, unhindered_s + waiting_s)
    lines = [plan.services[each].line or plan.services[each].name for each in cycle.service]
    rows["line"] = pd.array(np.tile(np.repeat(lines, cycle.events // 2), cycles), dtype="str")
    runs = (asked_s <= max(start_s + hours * HOUR_S - 1, asked_s.min()))[:, cycle.train[::2]].ravel()

    feeder, train, transfer_s, max_wait_s = cycle.connections(starts, cycles).T
    pairs = {"point": rows["point"].to_numpy()[train], "transfer_s": transfer_s, "max_wait_s": max_wait_s}
    pairs |= {"feeder": rows["train"].to_numpy()[feeder], "train": rows["train"].to_numpy()[train]}
    connections = CONNECTIONS.frame(pairs)[runs[feeder] & runs[train]]

    study = plan.study
    known = study.disturbances["group"].isin({"", *lines, *rows["category"]})
    note = "A generated timetable: its trains have no turn-rounds, and lose no time by stopping to wait."
    study = replace(
        study,
        settings=study.settings.model_copy(update={"notes": (*study.settings.notes, note)}),
        timetable=_numbered(rows[runs]),
        connections=_numbered(connections),
        disturbances=study.disturbances[known],
        files={
            table: file for table, file in study.files.items() if table not in ("timetable", "connections")
        },
    )
    study = mended(study, resolver.dispatcher)
    time_s = study.timetable[["arrival", "departure"]].to_numpy(dtype=np.int64)
    ends = np.tile(np.isin(np.arange(0, len(cycle.train), 2), cycle.last_arrival), cycles)[runs]
    saved_s = time_s - unhindered_s.reshape(-1, 2)[runs]
    return Saved(study, saved_s, int((saved_s - waiting_s.reshape(-1, 2)[runs])[ends, 0].sum()))


def _train_names(cycle: Cycle, asked_s: Ints) -> list[str]:
    """The service and the start that was asked for: `IC 0610`."""
    used: Counter[str] = Counter()
    names = []
    for service, start_s in zip(np.tile(cycle.service, len(asked_s)), asked_s.ravel().tolist(), strict=True):
        name = f"{cycle.plan.services[service].name} {start_s // HOUR_S:02}{start_s // 60 % 60:02}"
        used[name] += 1
        names.append(name if used[name] == 1 else f"{name} ({used[name]})")
    return names


def _numbered(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_axis(range(2, len(rows) + 2))
