"""Cancelling and shifting trains."""

import re
from collections.abc import Collection
from dataclasses import replace

from railcap.railway.network import compile_network
from railcap.railway.scenarios.calls import moved
from railcap.railway.scenarios.formations import drop_broken_turns, mend_couplings, uncoupled
from railcap.railway.scenarios.frames import assign
from railcap.railway.scenarios.names import count, find_point
from railcap.railway.timetable import compile_timetable
from railcap_contracts.clock import DAY_S
from railcap_contracts.faults import InputError
from railcap_contracts.findings import Findings, did_you_mean
from railcap_contracts.scenario import CancelTrains, ShiftTrains, TrainsChange
from railcap_contracts.study import Study

_NAMED_IN_A_NOTE = 6


def cancel_trains(study: Study, change: CancelTrains) -> tuple[Study, str]:
    chosen = choose_trains(study, change)
    after, effects = without_trains(study, chosen)
    return after, f"cancelled {listed(chosen)}{effects}"


def without_trains(study: Study, trains: Collection[str]) -> tuple[Study, str]:
    """Also an ending for a note, on what that does to the others."""
    left = study.timetable[~study.timetable["train"].isin(list(trains))]
    if left.empty:
        raise InputError("this leaves the study with no trains")
    after, turns = drop_broken_turns(study, replace(study, timetable=left))
    after, portions = mend_couplings(after)
    return after, turns + portions


def shift_trains(study: Study, change: ShiftTrains) -> tuple[Study, str]:
    chosen, table = choose_trains(study, change), study.timetable
    moves = table["train"].isin(chosen)
    table = moved(table, moves * float(round(change.by_min * 60)))
    if len(early := table["train"][(table["arrival"] < 0) | (table["departure"] < 0)]):
        raise InputError(f"train {early.iloc[0]} would start before 0:00")
    parted = (table["coupled_to"] != "") & (moves != table["coupled_to"].isin(chosen)) & bool(change.by_min)
    after, turns = drop_broken_turns(study, replace(study, timetable=assign(table, parted, coupled_to="")))
    how = f"{abs(change.by_min):g} min {'earlier' if change.by_min < 0 else 'later'}"
    return after, f"moved {listed(chosen)} {how}{turns}{uncoupled(table['train'][parted].nunique())}"


def choose_trains(study: Study, change: TrainsChange) -> list[str]:
    """In order of departure. Raises InputError for each name that matches nothing, or if no train is left."""
    table, network, findings = study.timetable, compile_network(study), Findings()
    timetable = compile_timetable(study, network)
    calls = timetable.first_call[:-1]
    if change.at:
        with findings.gathering():
            (calls,) = (timetable.point == find_point(network, change.at)).nonzero()
    if window := change.during:
        # The day repeats, so 0:00-1:00 also holds a train at 24:30.
        calls = calls[(timetable.departure_s[calls] - window.start_s) % DAY_S < window.end_s - window.start_s]
    chosen = {timetable.train_ids[train] for train in timetable.train[calls]}

    for column, patterns in (("train", change.train), ("line", change.line), ("category", change.category)):
        known, names = [name for name in table[column].unique().tolist() if name], []
        for pattern in patterns:
            with findings.gathering():
                names += matching(pattern, known, column)
        if patterns:
            chosen &= set(table["train"][table[column].isin(names)])
    findings.raise_faults()
    if not chosen:
        raise InputError("no train meets all of its conditions")
    return [train for train in timetable.train_ids if train in chosen]


def matching(pattern: str, known: list[str], noun: str) -> list[str]:
    if pattern in known:
        return [pattern]
    expression = re.compile(".*".join(map(re.escape, re.split(r"\*+", pattern))))
    if found := list(filter(expression.fullmatch, known)):
        return found
    raise InputError(unknown(noun, pattern, known))


def unknown(noun: str, name: str, known: list[str]) -> str:
    few = f"; the study has {', '.join(sorted(known)) or 'none'}" if len(known) <= 12 else ""
    return f"there is no {noun} {name!r}{did_you_mean(name, known) or few}"


def listed(trains: list[str]) -> str:
    shown = trains if len(trains) <= _NAMED_IN_A_NOTE else [*trains[:2], "…", trains[-1]]
    return f"{count(len(trains), 'train')} ({', '.join(shown)})"
