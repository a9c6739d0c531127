"""What a feed says of running trains. Every feed plugin yields one table of reports.

A report is about one event: a train's arrival at a point, or its departure. Moments are seconds since
1970-01-01 UTC. Text is categorical, so that millions of rows stay small. What is not known is "" in text,
and otherwise NaN, NaT or NA.
"""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from railcap_contracts.base import Contract
from railcap_contracts.tables import POINTS, Column, Table

if TYPE_CHECKING:
    import pandas as pd

EVENTS = ("arrival", "departure", "onward")
"""`onward` stands for the rest of the run from the point's departure, or with no point for the whole run."""
STATUSES = ("unknown", "predicted", "skipped", "cancelled", "actual")
ALIAS_SEPARATOR = "\t"

REPORT_COLUMNS = {
    "day": "datetime64[s]",  # The service day.
    "train": "category",
    "aliases": "category",  # The train's other ids, the surest first, with ALIAS_SEPARATOR between.
    "point": "category",
    "point_name": "category",
    "sequence": "float32",  # The call's number in the train's run.
    "event": "category",
    "status": "category",
    "planned_s": "float64",
    "time_s": "float64",  # Only if the status is actual or predicted; so too the delay.
    "delay_s": "float32",  # Late is positive.
    "utc_offset_s": "float32",  # Added to a moment, it gives the time on the local clock.
    "stop": "boolean",  # A stop for passengers, and not a passing.
    "added": "boolean",  # The train is not in the timetable.
    "freight": "boolean",
    "category": "category",
    "line": "category",
    "operator": "category",
    "reported_s": "float64",  # When the feed said so.
    "version": "float64",  # For a feed that numbers its messages instead: the higher is newer.
}
_CHOICES = {"event": EVENTS, "status": STATUSES}

FOREIGN_IDS = Table(
    "foreign_ids",
    (
        Column("kind", "text", "What the id names", required=True, choices=("train", "point")),
        Column("foreign", "text", "What the feed calls it", required=True),
        Column("id", "text", "What the study calls it", required=True),
    ),
)


def report_frame(data: pd.DataFrame | Mapping[str, Any] | None = None) -> pd.DataFrame:
    """The given columns as a table of reports. Of planned time, time and delay, any two give the third."""
    import numpy as np
    import pandas as pd

    given = pd.DataFrame(data, copy=False)
    if unknown := set(given.columns) - REPORT_COLUMNS.keys():
        raise ValueError(f"reports have no column {', '.join(sorted(map(str, unknown)))}")
    columns = {name: _column(given, name) for name in REPORT_COLUMNS}
    timed = np.isin(STATUSES, ("actual", "predicted"))[columns["status"].codes]

    def filled(values: Any, others: Any) -> Any:
        return np.where(np.isnan(values), others, values)

    planned_s, time_s, delay_s = (columns[name] for name in ("planned_s", "time_s", "delay_s"))
    columns["planned_s"] = planned_s = filled(planned_s, time_s - delay_s)
    columns["time_s"] = time_s = np.where(timed, filled(time_s, planned_s + delay_s), np.nan)
    columns["delay_s"] = np.where(timed, filled(time_s - planned_s, delay_s), np.nan).astype("float32")
    return pd.DataFrame(columns, copy=False)


def _column(given: pd.DataFrame, name: str) -> Any:
    import numpy as np
    import pandas as pd

    dtype: Any = REPORT_COLUMNS[name]
    if dtype == "category":
        return _texts(given.get(name), len(given), name)
    if name not in given:
        if dtype == "boolean":
            return pd.arrays.BooleanArray(np.zeros(len(given), bool), np.ones(len(given), bool))
        return np.full(len(given), "NaT" if name == "day" else np.nan, dtype)
    values = given[name] if given[name].dtype == dtype else given[name].astype(dtype)
    return values.array.copy() if dtype == "boolean" else values.to_numpy(copy=True)


def _texts(given: pd.Series | None, rows: int, name: str) -> pd.Categorical:
    """The categories are the column's choices, or else the texts that are used, sorted."""
    import numpy as np
    import pandas as pd

    codes, texts = np.zeros(rows, np.intp), [""]
    if given is not None:
        pooled = given.array if isinstance(given.array, pd.Categorical) else pd.Categorical(given)
        codes, texts = pooled.codes.astype(np.intp) + 1, ["", *map(str, pooled.categories.tolist())]
    used = {texts[code] for code in np.flatnonzero(np.bincount(codes)).tolist()}
    categories = _CHOICES.get(name) or sorted(used)
    if not used.issubset(categories):
        raise ValueError(f"a report's {name} is one of {', '.join(categories)}")
    if given is not None and texts[1:] == list(categories) and pooled.categories.dtype == "str":
        return pooled.as_unordered()
    place_of = {text: place for place, text in enumerate(categories)}
    places = np.array([place_of.get(text, 0) for text in texts], np.min_scalar_type(-len(texts) - 5))
    return pd.Categorical.from_codes(places[codes], pd.Index(categories, dtype="str"), validate=False)


def joined(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Tables of reports, one after another. Their text stays categorical."""
    import pandas as pd
    from pandas.api.types import union_categoricals

    parts = [frame for frame in frames if len(frame)]
    if len(parts) < 2:
        return parts[0].reset_index(drop=True) if parts else report_frame()
    columns = {
        name: union_categoricals([part[name] for part in parts], sort_categories=name not in _CHOICES)
        if dtype == "category"
        else pd.concat([part[name] for part in parts], ignore_index=True)
        for name, dtype in REPORT_COLUMNS.items()
    }
    return pd.DataFrame(columns, copy=False)


def set_aside_frame(messages: Sequence[int] = (), causes: Sequence[str] = ()) -> pd.DataFrame:
    """`message` is its number in the source, from 1; in a CSV file or workbook it is the row."""
    import pandas as pd

    return pd.DataFrame(
        {"message": pd.array(messages, dtype="int64"), "cause": pd.array(causes, dtype="str")}
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Feed:
    """What one file or one response holds. The same event may be reported more than once."""

    format: str
    messages: int
    """How many it holds, with those set aside."""
    reports: pd.DataFrame = field(default_factory=report_frame)
    set_aside: pd.DataFrame = field(default_factory=set_aside_frame)
    points: pd.DataFrame = field(default_factory=POINTS.frame)
    """Names and coordinates, from a feed's list of stations."""
    notes: tuple[str, ...] = ()
    """What was assumed or left out."""


class FeedOptions(Contract):
    """What a feed may leave unsaid."""

    timezone: str | None = None
    """Of local times. Default: the feed's own, or the offsets that it writes, or UTC."""
    date: datetime.date | None = None
    """The service day of a realized timetable that names none."""
