"""Writing what was inferred into a study's tables."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from railcap.railway.arrays import Flags, Ints
from railcap_contracts.study import Study
from railcap_contracts.tables import TIMETABLE

_KEPT_FROM_THE_ROW_BEFORE = ["train", "category", "line", "priority", "length_m", "coupled_to"]


def with_passing_rows(
    study: Study, after: Ints, point: Ints, arrival_s: ArrayLike, departure_s: ArrayLike
) -> pd.DataFrame:
    """The timetable with a `stop` = no row after each of these rows, in the order given."""
    table = study.timetable.reset_index(drop=True)
    passing = table.iloc[after][_KEPT_FROM_THE_ROW_BEFORE].assign(
        point=study.points["id"].array.take(point),
        arrival=np.asarray(arrival_s),
        departure=np.asarray(departure_s),
        stop=False,
        assumed="point arrival departure",
    )
    passing = marked(passing, (passing["coupled_to"] != "").to_numpy(), "coupled_to")
    return pd.concat([table, TIMETABLE.frame(passing)]).sort_index(kind="stable").reset_index(drop=True)


def marked(table: pd.DataFrame, rows: Flags, column: str) -> pd.DataFrame:
    """With the column named as assumed in these rows."""
    assumed = (table["assumed"] + f" {column}").str.strip()
    return table.assign(assumed=table["assumed"].mask(rows, assumed.array))


def renumbered(table: pd.DataFrame) -> pd.DataFrame:
    """With the row numbers that it gets when the study is written."""
    return table.set_axis(pd.RangeIndex(2, len(table) + 2))
