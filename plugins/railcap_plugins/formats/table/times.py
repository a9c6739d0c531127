"""Times of day in the spellings of people and spreadsheets, and runs over midnight."""

import datetime
import math
import re
from collections.abc import Iterable, Sequence

from railcap_contracts.clock import DAY_S, HOUR_S
from railcap_plugins.formats.table.grid import Cell, UnreadableCellError
from railcap_plugins.formats.table.texts import shown

LONGEST_STEP_OVER_MIDNIGHT_S = 9 * HOUR_S
"""A night train's run between two stops. A longer step is more likely a slip, as 7:10 for 17:10."""

_SURELY_HOURS = 4
"""7.40 typed into a time cell is 7.4 days. Below this, it may be a long run."""
_CLOCK = re.compile(
    r"(\d{1,3})([:.h])([0-5]\d)(?:\2([0-5]\d)(?:[.,]0+)?)?(?: ?([ap])\.?m\.?)?", re.IGNORECASE | re.ASCII
)
_DAYS = re.compile(r"[0-2]([.,]\d+)?", re.ASCII)
_SURELY_DAYS = re.compile(r"[0-2][.,]\d{5,}", re.ASCII)


def holds_day_fractions(cells: Iterable[Cell]) -> bool:
    """Time cells that lost their format show as parts of a day. Then 0.25 is 6:00, and not 0:25."""
    plain = (shown(cell) for cell in cells if isinstance(cell, float) or ":" not in str(cell))
    numbers = [text for text in plain if re.fullmatch(r"[\d.,]+", text)]
    # Any number from 3 up shows that these are hours, and not days.
    return any(map(_SURELY_DAYS.fullmatch, numbers)) and all(map(_DAYS.fullmatch, numbers))


def parse_time(cell: Cell, *, day_fractions: bool = False) -> float:
    """Whole seconds, or NaN for an empty cell."""
    if isinstance(cell, datetime.timedelta):
        if cell.days >= _SURELY_HOURS:
            typed = cell.total_seconds() / DAY_S
            raise UnreadableCellError(f"the cell holds {typed:g} days; type the time with a colon")
        return float(round(cell.total_seconds()))
    if not (text := shown(cell)):
        return math.nan
    if day_fractions and _DAYS.fullmatch(text):
        return float(round(float(text.replace(",", ".")) * DAY_S))
    if isinstance(cell, float):
        raise UnreadableCellError(
            f"the number {text} can mean hours and minutes, hours or days; type the time with a colon"
        )
    if clock := _CLOCK.fullmatch(text):
        hours, _, minutes, seconds, half = clock.groups()
        hour = int(hours)
        if not half or 1 <= hour <= 12:
            hour = hour % 12 + 12 * (half in "pP") if half else hour
            return float(hour * HOUR_S + int(minutes) * 60 + int(seconds or 0))
    if re.search(r"\d+[-/.]\d+[-/.]\d+[ T]\d|\d{4}-\d\d-\d\d", text):
        raise UnreadableCellError(f"{text!r} holds a date; give the time alone, in the format [h]:mm:ss")
    raise UnreadableCellError(f"{text!r} is not a time; write it as 7:05 or 7:05:30")


def past_midnight(times_s: Sequence[float]) -> list[float]:
    """23:58, 0:04 as 23:58, 24:04. Times that this does not put in a likely order are left as they are."""
    counted_on: list[float] = []
    latest_s = math.nan
    for time_s in times_s:
        if time_s < min(DAY_S, latest_s) and not math.isnan(latest_s):
            time_s += DAY_S * math.ceil((latest_s - time_s) / DAY_S)
        if time_s - latest_s > LONGEST_STEP_OVER_MIDNIGHT_S:
            return list(times_s)
        counted_on.append(time_s)
        latest_s = latest_s if math.isnan(time_s) else time_s
    return counted_on
