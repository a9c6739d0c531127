"""railcap's own format: a folder or zip of CSV tables with `study.toml`, or a workbook with a sheet each."""

from __future__ import annotations

from typing import TYPE_CHECKING

from railcap_contracts.hooks import hookimpl
from railcap_contracts.scenario import Scenario
from railcap_contracts.study import Format, Source, Study
from railcap_contracts.tables import Table

if TYPE_CHECKING:
    import pandas as pd

    from railcap_contracts.demand import DemandFile, Origins

NAME = "study"


@hookimpl
def railcap_format() -> Format:
    return Format(name=NAME, title="A railcap study: a folder or zip of CSV tables, or a workbook")


@hookimpl
def railcap_read_study(source: Source) -> Study | None:
    from railcap_plugins.formats.study.parts import find_parts

    if (parts := find_parts(source)) is None:
        return None
    from railcap_plugins.formats.study.reading import read_study

    return read_study(parts)


@hookimpl
def railcap_write_study(study: Study, format_name: str) -> dict[str, bytes] | None:
    if format_name != NAME:
        return None
    from railcap_plugins.formats.study.writing import write_study

    return write_study(study)


@hookimpl
def railcap_read_scenario(source: Source) -> Scenario | None:
    from railcap_plugins.formats.study.scenario import is_scenario, read_scenario

    return read_scenario(source) if is_scenario(source) else None


@hookimpl
def railcap_read_table(source: Source, table: Table) -> pd.DataFrame:
    from railcap_plugins.formats.study.reading import read_lone_table

    return read_lone_table(source, table)


@hookimpl
def railcap_write_table(frame: pd.DataFrame, table: Table, format_name: str) -> bytes | None:
    from railcap_plugins.formats.table.writer import write_table

    return write_table(frame, table) if format_name == NAME else None


@hookimpl
def railcap_read_demand(source: Source, sheet: str | None, origins: Origins | None) -> DemandFile | None:
    from railcap_plugins.formats.demand.files import read_demand

    return read_demand(source, sheet, origins)
