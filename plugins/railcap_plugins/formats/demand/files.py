"""Demand in a file of its own, which no registry checks."""

import pandas as pd

from railcap_contracts.clock import DAY_S
from railcap_contracts.demand import DemandFile, Origins
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.findings import Findings, did_you_mean
from railcap_contracts.study import Source
from railcap_contracts.tables import DEMAND
from railcap_plugins.formats.demand.matrix import find_corner
from railcap_plugins.formats.demand.tables import is_in_rows, read_demand_table
from railcap_plugins.formats.table.delimited import read_delimited
from railcap_plugins.formats.table.grid import Grid
from railcap_plugins.formats.table.names import is_remark, name_key
from railcap_plugins.formats.table.times import past_midnight
from railcap_plugins.formats.table.workbook import Workbook, open_workbook

_MOST_PASSENGERS = 1e12
_LATEST_S = 14 * DAY_S


def read_demand(source: Source, sheet: str | None = None, origins: Origins | None = None) -> DemandFile:
    findings = Findings()
    if workbook := open_workbook(source):
        grid = _choose_sheet(workbook, sheet, findings)
    elif sheet is not None:
        raise InputError([Fault(file=source.name, cause="it is no workbook, so it has no sheets")])
    else:
        grid = read_delimited(source.name, source.content, [column.name for column in DEMAND.columns])
    if origins and is_in_rows(grid):
        findings.add("it is no matrix: its header says which column holds the origins", grid.file)
    rows = read_demand_table(grid, DEMAND, findings, origins)
    findings.raise_faults()
    if (late := rows["until"] < rows["from"]).any():
        rows.loc[late, "until"] = [
            past_midnight(times)[1] for times in rows.loc[late, ["from", "until"]].values
        ]
    _check(rows, grid.file, findings)
    findings.raise_faults()
    return DemandFile(rows, tuple(findings.notes))


def _choose_sheet(workbook: Workbook, sheet: str | None, findings: Findings) -> Grid:
    sheets = [name for name in workbook.sheets if not is_remark(name)]
    if named := [name for name in workbook.sheets if name_key(name) == name_key(sheet or "demand")]:
        return workbook.grid(sheet if sheet in named else named[0])
    if sheet is not None or not sheets:
        hint = did_you_mean(sheet or "", sheets) or f"; it has {', '.join(map(repr, workbook.sheets))}"
        raise InputError([Fault(file=workbook.name, cause=f"it has no sheet {sheet or 'demand'!r}{hint}")])
    grids = {name: workbook.grid(name) for name in sheets}
    first, *others = [
        name for name, grid in grids.items() if is_in_rows(grid) or find_corner(grid)
    ] or sheets[:1]
    if others:
        findings.notes.append(
            f"{workbook.name}: the sheet {first!r} is read; --sheet chooses {' or '.join(map(repr, others))}."
        )
    return grids[first]


def _check(rows: pd.DataFrame, file: str, findings: Findings) -> None:
    one_time = "give both times, or neither for the day's total"
    for column, wrong, cause in (
        ("origin", rows["origin"] == "", "the cell is empty"),
        ("destination", rows["destination"] == "", "the cell is empty"),
        ("passengers", rows["passengers"].isna(), "the cell is empty"),
        ("passengers", rows["passengers"] < 0, "it must be at least 0"),
        ("passengers", rows["passengers"] > _MOST_PASSENGERS, "it is too large"),
        ("from", rows["from"].isna() & rows["until"].notna(), one_time),
        ("until", rows["until"].isna() & rows["from"].notna(), one_time),
        ("until", rows["until"] < rows["from"], "it is earlier than from"),
        ("until", rows["until"] > _LATEST_S, "it is more than two weeks into the day"),
    ):
        numbers = rows.index[wrong].tolist()
        findings.add_rows(numbers, ([cause] * len(numbers)).__getitem__, file, column)
    if not (rows["passengers"] > 0).any() and not findings.faults:
        findings.add("it holds no passengers", file)
