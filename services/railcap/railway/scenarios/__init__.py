"""Scenarios: each change is a pure function from a study to a new one, and a sentence on what it did."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from railcap.railway.scenarios import closing, lines, loops, new_trains, routes, speed, trains
from railcap.railway.scenarios.mentions import drop_outdated_mentions
from railcap.railway.scenarios.plans import as_plan, as_timetable
from railcap_contracts import scenario as changes
from railcap_contracts.faults import InputError
from railcap_contracts.findings import Findings
from railcap_contracts.scenario import Scenario
from railcap_contracts.study import Study

_MAKERS: dict[type, Callable[[Study, Any], tuple[Study, str]]] = {
    changes.CloseTrack: closing.close_track,
    changes.RestrictSpeed: speed.restrict_speed,
    changes.AddLoop: loops.add_loop,
    changes.AddSignals: lines.add_signals,
    changes.ChangeLine: lines.change_line,
    changes.ChangePoint: lines.change_point,
    changes.AddTrain: new_trains.add_train,
    changes.CopyTrain: new_trains.copy_train,
    changes.CancelTrains: trains.cancel_trains,
    changes.ShiftTrains: trains.shift_trains,
}
_OF_TRAINS = (changes.AddTrain, changes.CopyTrain, changes.CancelTrains, changes.ShiftTrains)


def apply_scenario(study: Study, scenario: Scenario) -> Study:
    """A checked study with the changes made in order. Raises InputError with the faults of all of them."""
    before, findings, notes = study, Findings(), []
    label = f"Scenario {scenario.name}".strip()
    for number, change in enumerate(scenario.changes, 1):
        try:
            study, done = _make(study, change)
            notes.append(f"{label}: {done}.")
        except InputError as error:
            for fault in error.faults:
                findings.add(f"change {number} ({change.kind}): {fault.cause}", scenario.file, change.row)
    findings.raise_faults()
    study, outdated = routes.drop_outdated_routes(before, study)
    if outdated:
        notes.append(f"{label}: the routes at {', '.join(outdated)} no longer fit, and are left out.")
    study, lost = drop_outdated_mentions(study)
    notes += [f"{label}: {note}." for note in lost]
    name = ", with ".join(filter(None, [study.settings.name or "the study", scenario.name]))
    settings = study.settings.model_copy(update={"name": name, "notes": (*notes, *study.settings.notes)})
    return replace(study, settings=settings)


def _make(study: Study, change: object) -> tuple[Study, str]:
    """A change to the railway also slows or cuts the services of a plan."""
    make, of_trains = _MAKERS[type(change)], isinstance(change, _OF_TRAINS)
    if of_trains and study.timetable.empty:
        raise InputError("the study has a plan but no timetable; change its services in the plan")
    if of_trains or study.plan.empty:
        return make(study, change)
    after, done = make(as_timetable(study), change)
    plan = as_plan(after.timetable, study.plan)
    if study.timetable.empty:
        return replace(after, plan=plan, timetable=study.timetable, files=study.files), done
    after, done = make(study, change)
    return replace(after, plan=plan), done
