"""The two tables that come in more shapes than the others."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from railcap_contracts.demand import Origins
from railcap_contracts.findings import Findings
from railcap_contracts.tables import Table
from railcap_plugins.formats.demand.matrix import find_corner, read_matrix
from railcap_plugins.formats.table.grid import Grid
from railcap_plugins.formats.table.names import find_header, name_key
from railcap_plugins.formats.table.reader import read_table

_CODE_TITLES = ("code", "stationcode", "stopcode", "abbreviation", "abbr")
_POINT_TITLES = ("point", "pointid", "stopid", "station", "stationname", "stopname", "name")
"""Operators' own lists have such headers. Of several, the first counts."""


def is_in_rows(grid: Grid) -> bool:
    return find_header(grid.rows, ("origin", "destination", "passengers"))[1] == 3


def read_demand_table(
    grid: Grid, table: Table, findings: Findings, origins: Origins | None = None
) -> pd.DataFrame:
    if not is_in_rows(grid) and (corner := find_corner(grid)):
        return read_matrix(grid, corner, findings, origins)
    if not find_header(grid.rows, ("origin", "destination", "passengers"))[1]:
        findings.add(
            "it holds no demand: neither a header with origin, destination and passengers, "
            "nor a matrix with the same stations along the top and down the side",
            grid.file,
        )
        return table.frame()
    return read_table(grid, table, findings)


def read_station_codes(grid: Grid, table: Table, findings: Findings) -> pd.DataFrame:
    index, count = find_header(grid.rows, _CODE_TITLES + _POINT_TITLES)
    if not count:
        return read_table(grid, table, findings)
    header = list(grid.rows[index])
    keys = [name_key(cell) for cell in header]
    named = {}
    for name, titles in (("code", _CODE_TITLES), ("point", _POINT_TITLES)):
        named.update({keys.index(title): name for title in [title for title in titles if title in keys][:1]})
    if len(named) == 2:
        header = [named.get(place, "#") for place in range(len(header))]
    rows = [*grid.rows[:index], header, *grid.rows[index + 1 :]]
    return read_table(replace(grid, rows=rows), table, findings)


READERS: dict[str, Callable[[Grid, Table, Findings], pd.DataFrame]] = {
    "demand": read_demand_table,
    "station_codes": read_station_codes,
}
