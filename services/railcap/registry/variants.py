"""Studies made from another: by a scenario, or by adding the paths that a search found."""

from collections.abc import Sequence

from railcap.railway.patterns import with_rows
from railcap.railway.scenarios import apply_scenario
from railcap.registry.reading import prepare_study
from railcap_contracts.faults import InputError
from railcap_contracts.paths import PathCall
from railcap_contracts.scenario import Scenario
from railcap_contracts.study import Study


def with_scenario(study: Study, scenario: Scenario) -> Study:
    return prepare_study([apply_scenario(study, scenario)])


def with_paths(study: Study, calls: Sequence[PathCall]) -> Study:
    if not calls:
        raise InputError("no path was found, so there is none to add")
    if taken := sorted({call.train for call in calls}.intersection(study.timetable["train"])):
        raise InputError(f"the study has a train {taken[0]!r} already; search again in this version of it")
    return prepare_study([with_rows(study, [call.model_dump() for call in calls])])
