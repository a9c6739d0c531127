"""Changing a study's frames, always in a copy."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from railcap.railway.arrays import Flags
from railcap_contracts.tables import Table


def assign(frame: pd.DataFrame, rows: ArrayLike, **values: Any) -> pd.DataFrame:
    """Set cells of the rows at some places. What a scenario sets is no longer assumed."""
    frame, places = frame.copy(), np.arange(len(frame))[np.asarray(rows)] if np.size(rows) else []
    for column, value in values.items():
        cells = frame[column].copy()
        cells.iloc[places] = value
        frame[column] = cells
    if "assumed" in frame:
        marks = frame["assumed"].copy()
        marks.iloc[places] = [
            " ".join(name for name in cell.split() if name not in values) for cell in marks.iloc[places]
        ]
        frame["assumed"] = marks
    return frame


def joined(table: Table, *parts: pd.DataFrame | Iterable[Mapping[Any, Any]]) -> pd.DataFrame:
    """Frames and lists of rows as one table, numbered as its file would be."""
    frames = [
        table.frame(part if isinstance(part, pd.DataFrame) else pd.DataFrame(list(part))) for part in parts
    ]
    whole = pd.concat(frames, ignore_index=True)
    return whole.set_axis(pd.RangeIndex(2, len(whole) + 2))


def on_arcs(
    frame: pd.DataFrame, ends: Collection[tuple[str, str]], start: str = "from", end: str = "to"
) -> Flags:
    """The rows whose two point columns are one of these pairs."""
    return np.array([pair in ends for pair in zip(frame[start], frame[end], strict=True)], dtype=bool)


def both_ways(ends: Iterable[tuple[str, str]]) -> set[tuple[str, str]]:
    return {pair for start, end in ends for pair in ((start, end), (end, start))}
