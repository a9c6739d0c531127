"""Columns of text as numbers, times, dates and references. A cell that is none of these is a fault."""

import fnmatch
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from railcap_plugins.formats.gtfs.feed import Feed

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_TIME = r"^(?P<hours>\d{1,3}):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d))?$"
_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?$"


def times_s(feed: Feed, table: pd.DataFrame, column: str, *, required: bool = False) -> Floats:
    """Seconds from noon less twelve hours, which is the origin of the service day. NaN where empty."""
    parts = pc.extract_regex(pa.array(table[column]), _TIME)
    hours, minutes, seconds = (_floats(pc.utf8_lpad(pc.struct_field(parts, n), 1, "0")) for n in range(3))
    values = 3600 * hours + 60 * minutes + seconds
    _refuse_unread(feed, table, column, np.isnan(values), required, "a time such as 07:05:00")
    return values


def numbers(feed: Feed, table: pd.DataFrame, column: str, most: float = np.inf) -> Floats:
    """NaN where empty."""
    values = _matching(table[column], _NUMBER)
    kind = "a number" if np.isinf(most) else f"a number from -{most} to {most}"
    _refuse_unread(feed, table, column, ~(np.abs(values) <= most), False, kind)
    return values


def counts(feed: Feed, table: pd.DataFrame, column: str, *, required: bool = True) -> Floats:
    values = _matching(table[column], r"^\d{1,15}(\.0*)?$")
    _refuse_unread(feed, table, column, np.isnan(values), required, "a whole number")
    return values


def day_numbers(feed: Feed, table: pd.DataFrame, column: str) -> Ints:
    """Days since 1970."""
    codes, texts = pd.factorize(table[column])
    digits = texts.str.replace("-", "")
    dates = pd.to_datetime(digits.where(digits.str.len() == 8), format="%Y%m%d", errors="coerce")
    _refuse_unread(feed, table, column, np.asarray(dates.isna())[codes], True, "a date such as 20250917")
    return dates.to_numpy().astype("datetime64[D]").astype(np.int64)[codes]


def check_choices(feed: Feed, table: pd.DataFrame, column: str, choices: Sequence[str]) -> None:
    listed = ", ".join(choice or "empty" for choice in choices)
    feed.refuse(table, column, ~table[column].isin(choices), f"{{}} is not one of {listed}")


def without_repeats(feed: Feed, table: pd.DataFrame, id_column: str) -> pd.DataFrame:
    """Drop rows that are listed twice. Two different rows with one id are a fault."""
    feed.refuse(table, id_column, table[id_column] == "", "the id is empty")
    if table[id_column].is_unique:
        return table
    table = table.drop_duplicates()
    repeated = table[id_column].duplicated()
    feed.refuse(table, id_column, repeated, "{} is already the id of another row")
    return table[~repeated]


def positions(values: pd.Series, ids: pd.Series) -> Ints:
    """Where each value stands among the ids, or -1."""
    found = pc.index_in(pa.array(values, pa.large_string()), value_set=pa.array(ids, pa.large_string()))
    return np.asarray(pc.fill_null(found, -1), np.int64)


def matches_any(table: pd.DataFrame, columns: Sequence[str], pattern: str) -> Flags:
    """Rows with a cell that matches the whole pattern, in which `*` is any text. Case is ignored."""
    literal = re.sub(r"[?\[]", r"[\g<0>]", pattern)
    match = re.compile(fnmatch.translate(literal), re.IGNORECASE).match
    cells = zip(*(table[column].tolist() for column in columns), strict=True)
    return np.array([any(map(match, row)) for row in cells], bool)


def _matching(cells: pd.Series, pattern: str) -> Floats:
    texts = pa.array(cells)
    return _floats(pc.if_else(pc.match_substring_regex(texts, pattern), texts, None))


def _floats(texts: pa.Array) -> Floats:
    return np.array(pc.cast(texts, pa.float64()), np.float64)


def _refuse_unread(
    feed: Feed, table: pd.DataFrame, column: str, unread: Flags, required: bool, kind: str
) -> None:
    empty = (table[column] == "").to_numpy()
    feed.refuse(table, column, unread & ~empty, f"{{}} is not {kind}")
    if required:
        feed.refuse(table, column, empty, f"the cell is empty; it needs {kind}")
