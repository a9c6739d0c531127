"""Between moments, in seconds since 1970 UTC, and the local clock and its service days."""

from __future__ import annotations

from typing import TYPE_CHECKING

from railcap_contracts.clock import DAY_S, HOUR_S

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_QUARTER_S = 900
"""Clocks change only on a quarter of an hour."""


def utc_offsets_s(moments_s: NDArray[np.float64], timezone: str) -> NDArray[np.float64]:
    """How far the local clock is ahead of UTC at each moment; NaN where the moment is."""
    import datetime
    import zoneinfo

    import numpy as np
    import pandas as pd

    zone = zoneinfo.ZoneInfo(timezone)
    codes, quarters = pd.factorize(np.floor(moments_s / _QUARTER_S))
    offsets = [
        datetime.datetime.fromtimestamp(quarter * _QUARTER_S, zone).utcoffset() for quarter in quarters
    ]
    return np.array([*(offset.total_seconds() if offset else 0.0 for offset in offsets), np.nan])[codes]


def day_origins_s(days: NDArray[np.float64], timezone: str) -> NDArray[np.float64]:
    """What a service day's times count from: local noon less 12 hours. Days count from 1970-01-01."""
    noon_s = days * DAY_S + 12 * HOUR_S
    return days * DAY_S - utc_offsets_s(noon_s - utc_offsets_s(noon_s, timezone), timezone)


def day_numbers(dates: NDArray[np.datetime64]) -> NDArray[np.float64]:
    import numpy as np

    return np.asarray((dates - np.datetime64(0, "s")) / np.timedelta64(1, "D"), dtype=float)


def dates_of(days: NDArray[np.float64]) -> NDArray[np.datetime64]:
    import numpy as np

    dates = np.nan_to_num(days * DAY_S).astype(np.int64).astype("datetime64[s]")
    return np.where(np.isnan(days), np.datetime64("NaT", "s"), dates)
