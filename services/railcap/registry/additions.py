"""Sources that only add tables to a study, such as a file of demand beside a feed."""

from collections.abc import Sequence
from dataclasses import replace

from railcap_contracts.findings import Findings
from railcap_contracts.study import Study, StudySettings
from railcap_contracts.tables import ADDITIONS, TABLES


def is_addition(study: Study) -> bool:
    held = _held(study)
    return bool(held) and set(held) <= set(ADDITIONS)


def with_additions(study: Study, additions: Sequence[Study]) -> Study:
    """Their tables and settings take the place of the study's: two demands for one day must not add up."""
    findings, files, tables = Findings(), dict(study.files), {}
    settings, notes = study.settings.model_dump(exclude_unset=True), list(study.settings.notes)
    for addition in additions:
        settings |= addition.settings.model_dump(exclude_unset=True)
        notes += addition.settings.notes
        for name in _held(addition):
            file = addition.file_of(name)
            if name in tables:
                findings.add(f"{files[name]} holds the {name} too; give one, or join them in one file", file)
            elif len(getattr(study, name)):
                notes.append(f"{file} takes the place of the study's own {name} table.")
            tables[name], files[name] = getattr(addition, name), file
    findings.raise_faults()
    noted = {"notes": tuple(dict.fromkeys(notes))} if notes else {}
    return replace(study, settings=StudySettings.model_validate(settings | noted), files=files, **tables)


def _held(study: Study) -> list[str]:
    return [name for name in TABLES if name in study.files or len(getattr(study, name))]
