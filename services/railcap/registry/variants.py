"""Studies made from another: by a scenario, with the paths that a search found, or another timetable."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from railcap.railway.patterns import with_rows
from railcap.railway.scenarios import apply_scenario
from railcap.railway.scenarios.mentions import drop_outdated_mentions
from railcap.registry.reading import prepare_study
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.paths import PathCall
from railcap_contracts.scenario import Scenario
from railcap_contracts.study import Study
from railcap_contracts.tables import CONNECTIONS, DISTURBANCES


def with_scenario(study: Study, scenario: Scenario) -> Study:
    return prepare_study([apply_scenario(study, scenario)])


def with_timetable(study: Study, timetable: pd.DataFrame, file: str) -> Study:
    if timetable.empty:
        raise InputError([Fault(file=file, cause="the timetable has no trains")])
    study = replace(study, timetable=timetable, files={**study.files, "timetable": file})
    prepare_study([replace(study, connections=CONNECTIONS.frame(), disturbances=DISTURBANCES.frame())])
    study, lost = drop_outdated_mentions(study)
    notes = (f"The timetable is that of {file}.", *(f"With it, {note}." for note in lost))
    return replace(
        study, settings=study.settings.model_copy(update={"notes": (*notes, *study.settings.notes)})
    )


def with_paths(study: Study, calls: Sequence[PathCall]) -> Study:
    if not calls:
        raise InputError("no path was found, so there is none to add")
    if taken := sorted({call.train for call in calls}.intersection(study.timetable["train"])):
        raise InputError(f"the study has a train {taken[0]!r} already; search again in this version of it")
    return prepare_study([with_rows(study, [call.model_dump() for call in calls])])
