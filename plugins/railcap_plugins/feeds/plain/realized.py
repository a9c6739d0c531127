"""A realized timetable as reports. It is a table and no stream, so a faulty cell refuses the file."""

import datetime

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railcap_contracts.cells import check_cells
from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.findings import Findings
from railcap_contracts.moments import day_origins_s
from railcap_contracts.study import Source
from railcap_contracts.tables import REALIZED
from railcap_plugins.feeds.common import values
from railcap_plugins.feeds.common.gathering import Gathering
from railcap_plugins.feeds.plain import NAME
from railcap_plugins.formats.study.reading import read_lone_table


def read_realized(source: Source, options: FeedOptions) -> Feed:
    table = read_lone_table(source, REALIZED)
    days = _checked_days(table, source.name, options)
    origin_s = day_origins_s(days, options.timezone or "UTC")
    status = table["status"].replace({"": "actual", "ran": "actual"})
    rows = table[["train", "point", "stop"]].assign(day=days, status=status)
    whole = table["point"] == ""
    gathering = Gathering(NAME, options.timezone, messages=len(table))
    gathering.add(rows[whole].assign(event="onward"))
    for event in ("arrival", "departure"):
        timed = table[event].notna()
        reports = rows.assign(event=event, time_s=origin_s + table[event])
        gathering.add(reports[~whole & (timed | (status != "actual"))])
    if options.timezone is None:
        gathering.notes.append("The times are taken as UTC, since no time zone is given.")
    return gathering.feed()


def _checked_days(table: pd.DataFrame, file: str, options: FeedOptions) -> NDArray[np.float64]:
    findings = Findings()
    check_cells(table, REALIZED, file, findings)
    dates = table["date"].replace("", str(options.date or ""))
    days = {}
    for date in dates.unique():
        try:
            days[date] = (datetime.date.fromisoformat(date) - values.EPOCH).days
        except ValueError:
            row = int(table.index[dates == date][0])
            findings.add(
                "the service day is missing; give it in this column, or as the date to read",
                file,
                row,
                "date",
            )
    pointless = table.index[(table["point"] == "") & (table["status"] != "cancelled")].tolist()
    findings.add_rows(pointless, lambda _: "only a cancelled train may have no point", file, "point")
    findings.raise_faults()
    return dates.map(days).to_numpy(float)
