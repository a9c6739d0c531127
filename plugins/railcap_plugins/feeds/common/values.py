"""Single values, as feeds spell them. Each parser takes None for a value that is left out."""

import datetime
import math
import re
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from railcap_contracts.clock import DAY_S
from railcap_plugins.formats.table.dates import read_date
from railcap_plugins.formats.table.grid import UnreadableCellError
from railcap_plugins.formats.table.numbers import parse_flag

EPOCH = datetime.date(1970, 1, 1)
EARLIEST_S, LATEST_S = 315_532_800, 4_102_444_800
"""1980 and 2100. A moment beyond them is a placeholder, or in another unit."""
_HAS_CLOCK = re.compile(r"\d[T ]\d")
_SURROGATE = re.compile("[\ud800-\udfff]")


class MalformedError(ValueError):
    """A message cannot be used. Its text is the cause."""


class Moment(NamedTuple):
    utc_s: float = math.nan
    offset_s: float = math.nan
    """As it was written."""


def text(value: object) -> str:
    """A number is an id that a spreadsheet or a JSON writer took for one."""
    if isinstance(value, str):
        return _SURROGATE.sub("\ufffd", value.strip())
    if value is None or value != value:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise MalformedError(f"{value!r:.40} is not text")
    return str(value).removesuffix(".0")


def flag(value: object) -> bool | None:
    if isinstance(value, bool):
        return value
    try:
        number = parse_flag(text(value))
    except UnreadableCellError as error:
        raise MalformedError(f"{value!r:.40} is neither true nor false") from error
    return None if math.isnan(number) else bool(number)


def number(value: object, most: float = 1e15) -> float:
    if not (written := text(value)):
        return math.nan
    try:
        parsed = float(written)
    except ValueError:
        parsed = math.nan
    if not abs(parsed) <= most:
        raise MalformedError(f"{value!r:.40} is not a number up to {most:,.0f}")
    return parsed


def sequence(value: object) -> float:
    return number(value, 2**24)


def day(value: object) -> float:
    """Days since 1970."""
    if not isinstance(value, datetime.date) and not (value := text(value)):
        return math.nan
    try:
        date = read_date(value)
    except UnreadableCellError as error:
        raise MalformedError(f"{error}"[:120]) from error
    return plausible((date - EPOCH).days * DAY_S, value) / DAY_S


def moment(value: object, zone: ZoneInfo | None) -> Moment:
    """ISO 8601. A time without an offset is on the zone's clock."""
    if not isinstance(value, datetime.datetime):
        if not (written := text(value)):
            return Moment()
        try:
            value = datetime.datetime.fromisoformat(written if _HAS_CLOCK.search(written) else "")
        except ValueError as error:
            raise MalformedError(
                f"{written!r:.40} is not a time such as 2026-03-04T07:05:00+01:00"
            ) from error
    if value.tzinfo is None:
        if zone is None:
            raise MalformedError(f"{value} has no offset from UTC, and no time zone is given")
        value = value.replace(tzinfo=zone)
        if value.utcoffset() != value.replace(fold=1).utcoffset():
            raise MalformedError(
                f"{value:%Y-%m-%d %H:%M} needs an offset from UTC, as the clocks change then"
            )
    offset = value.utcoffset()
    return Moment(plausible(value.timestamp(), value), offset.total_seconds() if offset else 0.0)


def plausible(moment_s: float, written: object) -> float:
    if not EARLIEST_S <= moment_s < LATEST_S:
        raise MalformedError(f"{written!s:.40} is not a time between 1980 and 2100")
    return moment_s


def record(value: object, what: str) -> dict[str, Any]:
    if isinstance(value, MalformedError):
        raise value
    if not isinstance(value, dict):
        raise MalformedError(f"{what} is not a JSON object")
    return value


def needed(value: str, name: str) -> str:
    if not value:
        raise MalformedError(f"{name} is missing")
    return value


def choice(value: object, name: str, meanings: dict[str, str]) -> str:
    if (written := needed(text(value), name).casefold()) not in meanings:
        raise MalformedError(f"{name} is {value!r:.40}, and not one of {', '.join(meanings)}")
    return meanings[written]


def local_day(moment_s: float, zone: ZoneInfo) -> float:
    return float((datetime.datetime.fromtimestamp(moment_s, zone).date() - EPOCH).days)
