"""Writing a study as files that a planner can correct in a spreadsheet."""

import tomlkit

from railcap_contracts.study import Study
from railcap_contracts.tables import TABLES
from railcap_plugins.formats.study.assumed import with_values
from railcap_plugins.formats.study.ids import confusable_ids
from railcap_plugins.formats.study.parts import SETTINGS_FILE, required_tables
from railcap_plugins.formats.table.writer import write_table


def write_study(study: Study) -> dict[str, bytes]:
    """Settings that were not set stay out, so that they still count as assumed when read again."""
    settings = study.settings.model_dump(exclude_unset=True, exclude_none=True)
    if "notes" in settings:
        settings["notes"] = tomlkit.item(list(settings["notes"])).multiline(True)
    files = {SETTINGS_FILE: tomlkit.dumps(settings).encode()}
    frames = {name: getattr(study, name) for name in TABLES}
    required = required_tables([name for name, frame in frames.items() if len(frame)])
    confusable = confusable_ids(frames)
    for name, frame in frames.items():
        if len(frame) or name in required:
            if "assumed" in frame:
                frame = frame.assign(assumed=with_values(frame, TABLES[name]))
            files[f"{name}.csv"] = write_table(frame, TABLES[name], confusable)
    return files
