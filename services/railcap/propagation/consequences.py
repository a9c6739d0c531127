"""What some delays lead to: each train's day, the tree of causes, and the ways to recover side by side."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from railcap.propagation.causes import Step, as_tree, trace_causes
from railcap.propagation.day_summary import delayed_trains, outcome_of
from railcap.propagation.disturbed_day import DisturbedDay, run_day
from railcap.propagation.incidents import read_incidents
from railcap.propagation.notation import Names, read_each
from railcap.propagation.route_diagram import draw_route, named_route, route_of
from railcap.railway.dispatch import operation_of
from railcap.railway.model import compile_railway
from railcap.railway.train_facts import train_facts
from railcap_contracts.capacity import Assumption
from railcap_contracts.delays import DelayFindings, DelayQuestion, RecoveryOutcome
from railcap_contracts.dispatching import Dispatcher
from railcap_contracts.rules import Rules
from railcap_contracts.study import Study

NOTHING = "do nothing"


def follow_delays(
    study: Study,
    question: DelayQuestion,
    rules: Rules,
    dispatcher_of: Callable[[str], Dispatcher],
    progress: Callable[[int, int], None] = lambda *_: None,
) -> tuple[DelayFindings, pd.DataFrame]:
    """Also the resulting timetable, as a realized one."""
    names, facts = Names(compile_railway(study)), train_facts(study)
    incidents = read_incidents(names, question)
    route = (
        read_each((question.along,), "the route", lambda text: named_route(names, text))[0]
        if question.along
        else None
    )
    on_time_s = np.array([rules.on_time_s(train) for train in facts])
    acts = bool(question.skip or question.turn or question.cancel)
    others = (NOTHING,) * acts + question.compare

    def run(asked: DelayQuestion) -> DisturbedDay:
        days.append(run_day(study, names, incidents, asked, dispatcher_of(asked.dispatch)))
        progress(len(days), 1 + len(others))
        return days[-1]

    def compared(name: str) -> RecoveryOutcome:
        asked = question.instead("" if name == NOTHING else name)
        return outcome_of(run(asked), name, asked.dispatch, on_time_s)

    days: list[DisturbedDay] = []
    day = run(question)
    own = outcome_of(day, "as given" if acts else NOTHING, question.dispatch, on_time_s)
    alternatives = (own, *read_each(others, "the alternative", compared))
    steps = trace_causes(day)
    trains = delayed_trains(day, steps, facts, on_time_s)
    route = route or _telling_route(day, steps)
    findings = DelayFindings(
        dispatch=question.dispatch,
        total_delay_s=own.total_delay_s,
        initial_s=sum(train.initial_s for train in trains),
        consecutive_s=sum(train.consecutive_s + train.turn_round_s for train in trains),
        recovered_s=sum(train.recovered_s for train in trains),
        trains=trains,
        causes=as_tree(day, steps),
        connections=day.connection_outcomes,
        alternatives=alternatives,
        diagram=draw_route(day, route, steps, [train.line for train in facts]) if route else None,
        assumptions=(*_assumptions(study, days), *operation_of(study).assumptions),
        notes=(*day.notes, *_without_effect(day, steps), *study.settings.notes),
    )
    return findings, day.realized()


def _telling_route(day: DisturbedDay, steps: Sequence[Step]) -> list[int] | None:
    """That of the train whose delay spreads most, or else of one that loses a stop."""
    calls = [steps[0].event // 2] if steps else np.flatnonzero(~day.recovery.kept | day.recovery.skipped)
    return route_of(day.names, int(calls[0])) if len(calls) else None


def _without_effect(day: DisturbedDay, steps: Sequence[Step]) -> Iterator[str]:
    felt = {step.place for step in steps}
    for obstruction in day.incidents.obstructions:
        if str(obstruction) not in felt:
            yield f"{obstruction}: this by itself delays no train. After midnight, times run past 24:00"
    for event in day.incidents.late_s:
        if not day.happens[event]:
            train, place = day.names.train_at(event // 2), day.names.place(event // 2)
            yield f"The delay of {train} at {place} falls away with the part of its run that is cancelled"


def _assumptions(study: Study, days: Sequence[DisturbedDay]) -> Iterator[Assumption]:
    obstructions, blocking = days[0].incidents.obstructions, study.settings.blocking
    counted = {
        "block": (
            sum(not each.speed_kmh for each in obstructions),
            "Trains wait for a blockage to end and take no other route; one on a blocked link runs on",
        ),
        "slow": (
            sum(bool(each.speed_kmh) for each in obstructions),
            "A speed restriction holds over whole links, with no time for braking or starting",
        ),
        "skip": (
            sum(int(day.recovery.skipped.sum()) for day in days),
            f"A skipped stop saves its least dwell, braking at {blocking.braking_ms2:g} m/s² and starting at "
            f"{blocking.acceleration_ms2:g} m/s² from the train's mean speed; no train runs early",
        ),
        "turn": (
            sum(len(day.recovery.turns) for day in days),
            f"A train that turns short needs {study.settings.min_turn_s} s for it, and holds a station track "
            "until its next train leaves",
        ),
    }
    for column, (count, text) in counted.items():
        if count:
            yield Assumption(table="method", column=column, count=count, text=text)
