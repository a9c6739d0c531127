"""Timetable rows for the points that a study leaves out."""

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Flags, Floats, Ints
from railcap.railway.network import Network
from railcap.railway.timetable import Timetable
from railcap_contracts.study import Study
from railcap_contracts.tables import TIMETABLE

_HELD_ON = ["train", "category", "line", "priority", "length_m", "vehicle", "framework", "coupled_to"]


def on_links(timetable: Timetable, links: list[int]) -> Flags:
    """Per call: the train leaves on one of these links."""
    return np.isin(timetable.arc // 2, links)


def calls_of_trains(timetable: Timetable, some_calls: Flags) -> Ints:
    """Every call of the trains that make any of these."""
    return np.flatnonzero(np.isin(timetable.train, timetable.train[some_calls]))


def rows_of(study: Study, network: Network, timetable: Timetable, calls: Ints) -> pd.DataFrame:
    """A row for each call, indexed by it. A point that was left out gets its estimated passing time."""
    listed = timetable.row != NONE
    latest_row = timetable.row[listed][np.cumsum(listed) - 1]
    rows = study.timetable.iloc[latest_row[calls]].set_axis(pd.Index(calls))
    left_out = calls[~listed[calls]]
    points = [network.point_ids[point] for point in timetable.point[left_out]]
    passes = passes_after(rows.loc[left_out], points, timetable.departure_s[left_out])
    return pd.concat([rows[listed[calls]], passes]).sort_index()


def passes_after(rows: pd.DataFrame, point: str | list[str], time_s: Ints | Floats) -> pd.DataFrame:
    """For each row, one in which its train goes on to pass a point at an estimated time."""
    estimate = {"arrival": time_s, "departure": time_s, "assumed": "arrival departure"}
    return TIMETABLE.frame(rows[_HELD_ON].assign(point=point, stop=False, **estimate))


def other_rows(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    """The timetable without the trains of these rows."""
    return study.timetable[~study.timetable["train"].isin(rows["train"].unique())]


def moved(table: pd.DataFrame, by_s: "pd.Series[float] | float") -> pd.DataFrame:
    return table.assign(arrival=table["arrival"] + by_s, departure=table["departure"] + by_s)


def unused_id(wanted: str, taken: set[str]) -> str:
    """Also takes it."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}.{number}"
    taken.add(name)
    return name
