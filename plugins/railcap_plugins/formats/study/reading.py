"""Reading a study's parts, and undoing what spreadsheets and typists do across cells."""

import numpy as np
import pandas as pd

from railcap_contracts.faults import InputError
from railcap_contracts.findings import Findings, UnreadableCellsError
from railcap_contracts.study import Source, Study
from railcap_contracts.tables import TABLES, Table
from railcap_plugins.formats.demand.tables import READERS
from railcap_plugins.formats.study.assumed import still_assumed
from railcap_plugins.formats.study.ids import restore_ids
from railcap_plugins.formats.study.parts import SETTINGS, Parts
from railcap_plugins.formats.study.settings import read_settings
from railcap_plugins.formats.table.files import grid_of
from railcap_plugins.formats.table.grid import Grid
from railcap_plugins.formats.table.reader import read_table
from railcap_plugins.formats.table.times import past_midnight


def read_study(parts: Parts) -> Study:
    findings = parts.findings
    frames = {name: table.frame() for name, table in TABLES.items()}
    files = {name: part.file for name, part in parts.found.items()}
    for name, table in TABLES.items():
        if part := parts.found.get(name):
            with findings.gathering():
                grid = part.load([column.name for column in table.columns])
                assert isinstance(grid, Grid)
                frames[name] = _frame(grid, table, findings)
    restore_ids(frames)

    settings = read_settings(parts.found.get(SETTINGS), findings)
    try:
        findings.raise_faults()
    except InputError as error:
        every_table_read = all(len(frames[name]) for name in (*parts.required, *files) if name in frames)
        if every_table_read and all(fault.column for fault in error.faults):
            raise UnreadableCellsError(
                error.faults, Study(settings=settings, files=files, **frames)
            ) from None
        raise
    if findings.notes:
        settings = settings.model_copy(
            update={"notes": tuple(dict.fromkeys([*settings.notes, *findings.notes]))}
        )
    return Study(settings=settings, files=files, **frames)


def read_lone_table(source: Source, table: Table) -> pd.DataFrame:
    findings = Findings()
    frame = _frame(grid_of(source, table.name, [column.name for column in table.columns]), table, findings)
    findings.raise_faults()
    return frame


def _frame(grid: Grid, table: Table, findings: Findings) -> pd.DataFrame:
    frame = READERS.get(table.name, read_table)(grid, table, findings)
    if table.name == "demand":
        _count_on_past_midnight(frame, ["from", "until"], np.arange(len(frame)))
    elif "train" in frame and "arrival" in frame:
        runs = frame.groupby([name for name in ("date", "train") if name in frame], sort=False).ngroup()
        _count_on_past_midnight(frame, ["arrival", "departure"], runs.to_numpy())
    if "assumed" in frame and len(frame):
        frame["assumed"] = still_assumed(frame, table, grid.file, findings)
    return frame


def _count_on_past_midnight(frame: pd.DataFrame, columns: list[str], runs: np.ndarray) -> None:
    """Rows with the same number in `runs` hold one sequence of times."""
    times_s = frame[columns].to_numpy(copy=True)
    events = pd.Series(times_s.ravel())
    run_of_event = np.repeat(runs, len(columns))
    backward = np.unique(run_of_event[events < events.groupby(run_of_event).cummax()])
    if len(backward):
        rows_of = pd.Series(runs).groupby(runs).indices
        for run in backward:
            rows = rows_of[run]
            times_s[rows] = np.reshape(past_midnight(times_s[rows].ravel().tolist()), (-1, len(columns)))
        frame[columns] = times_s
