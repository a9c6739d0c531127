"""What the cells of any table must satisfy, whichever plugin read it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from railcap_contracts.clock import DAY_S, format_time
from railcap_contracts.findings import Findings, did_you_mean
from railcap_contracts.tables import Column, Table

if TYPE_CHECKING:
    import pandas as pd

LATEST_S = 14 * DAY_S
"""Twice the run of the longest passenger train there is."""
_LARGEST = 1e12
"""Keeps sums of whole seconds far from the end of 64 bits."""


def check_cells(frame: pd.DataFrame, table: Table, file: str, findings: Findings) -> None:
    """That each value is there if it must be, in range, and one of its column's choices."""
    for column in table.columns if len(frame) else ():
        values = frame[column.name]
        for wrong, cause in _tests(values, column):
            if wrong.any():
                faulty = values[wrong.to_numpy()].sort_index(kind="stable")
                findings.add_rows(faulty.index.tolist(), partial(_at, faulty, cause), file, column.name)


def _tests(values: pd.Series[Any], column: Column) -> list[tuple[pd.Series[bool], Callable[[Any], str]]]:
    tests: list[tuple[pd.Series[bool], Callable[[Any], str]]] = []
    if column.required and not column.may_be_empty:
        tests.append(
            (values == "" if column.kind == "text" else values.isna(), lambda _: "the cell is empty")
        )
    if column.choices:
        tests.append((~values.isin([*column.choices, ""]), partial(_no_choice, column)))
    elif column.kind in ("number", "count", "time"):
        least, most = _bounds(column)
        tests.append(((values < least) | (values > most), partial(_out_of_range, column)))
        if column.kind != "number":
            tests.append((values % 1 > 0, "{:g} is not a whole number".format))
    return tests


def _at(values: pd.Series[Any], cause: Callable[[Any], str], place: int) -> str:
    return cause(values.iloc[place])


def _bounds(column: Column) -> tuple[float, float]:
    if column.kind == "time":
        return 0, LATEST_S
    return (
        -_LARGEST if column.least is None else column.least,
        _LARGEST if column.most is None else column.most,
    )


def _out_of_range(column: Column, value: float) -> str:
    least, most = _bounds(column)
    spell = format_time if column.kind == "time" and abs(value) < float("inf") else "{:.12g}".format
    bound = f"at least {spell(least)}" if value < least else f"at most {spell(most)}"
    return f"{spell(value)} is out of range; it must be {bound}"


def _no_choice(column: Column, text: str) -> str:
    return f"{text!r} is not one of {', '.join(column.choices)}{did_you_mean(text, column.choices)}"
