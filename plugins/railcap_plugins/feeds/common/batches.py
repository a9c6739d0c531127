"""Flat messages, a batch at a time and by column. Each distinct value is parsed once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railcap_plugins.feeds.common import values
from railcap_plugins.feeds.common.gathering import Gathering


@dataclass(frozen=True)
class Cells:
    """Row i holds `distinct[codes[i]]`."""

    codes: NDArray[np.intp]
    distinct: list[Any]


@dataclass
class Batch:
    numbers: NDArray[np.intp]
    """Of its messages in the source."""
    columns: dict[str, Cells]
    causes: dict[int, str] = field(default_factory=dict)
    """Why a message is set aside, by its place in the batch. The first cause stands."""
    zoned: dict[str, "pd.Series[pd.Timestamp]"] = field(default_factory=dict)
    """Columns that came as moments with a time zone, and need no parsing."""

    def texts(self, name: str, parse: Callable[[Any], str] = values.text) -> pd.Categorical:
        codes, parsed = self._parsed(name, parse, "")
        places, distinct = pd.factorize(np.array(parsed, dtype=object))
        return pd.Categorical.from_codes(places[codes], pd.Index(distinct, dtype="str"))

    def numbers_of(self, name: str, parse: Callable[[Any], float | None]) -> NDArray[np.float64]:
        codes, parsed = self._parsed(name, parse, np.nan)
        return np.array(parsed, dtype=float)[codes]

    def flags(self, name: str) -> pd.arrays.BooleanArray:
        numbers = self.numbers_of(name, values.flag)
        return pd.arrays.BooleanArray(numbers == 1, np.isnan(numbers))

    def moments(self, name: str, zone: ZoneInfo | None) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The moments, and their offsets as written."""
        if (times := self.zoned.get(name)) is not None:
            utc_s, clock_s = (
                (each.to_numpy() - np.datetime64(0, "s")) / np.timedelta64(1, "s")
                for each in (times.dt.tz_convert(None), times.dt.tz_localize(None))
            )
            wrong = (utc_s < values.EARLIEST_S) | (utc_s >= values.LATEST_S)
            self.refuse(wrong, f"{name} is not a time between 1980 and 2100")
            return utc_s, np.round(clock_s - utc_s)
        codes, parsed = self._parsed(name, lambda value: values.moment(value, zone), values.Moment())
        utc_s, offset_s = np.array(list(zip(*parsed, strict=True)), dtype=float)
        return utc_s[codes], offset_s[codes]

    def refuse(self, wrong: Any, cause: str) -> None:
        for place in np.flatnonzero(wrong).tolist():
            self.causes.setdefault(place, cause)

    def sound(self, gathering: Gathering) -> NDArray[np.bool_]:
        """Which messages are left, once the others are set aside."""
        gathering.messages += len(self.numbers)
        gathering.set_aside.update({int(self.numbers[place]): cause for place, cause in self.causes.items()})
        return ~np.isin(np.arange(len(self.numbers)), list(self.causes))

    def add_to(self, gathering: Gathering, reports: Mapping[str, Any]) -> None:
        gathering.add(pd.DataFrame(reports, copy=False).loc[self.sound(gathering)])

    def _parsed(
        self, name: str, parse: Callable[[Any], Any], empty: Any
    ) -> tuple[NDArray[np.intp], list[Any]]:
        cells = self.columns.get(name) or Cells(np.zeros(len(self.numbers), np.intp), [None])
        parsed, causes = [], {}
        for code, value in enumerate(cells.distinct):
            try:
                parsed.append(parse(value))
            except values.MalformedError as error:
                parsed.append(empty)
                causes[code] = str(error) if str(error).startswith(name) else f"{name}: {error}"
        for place in np.flatnonzero(np.isin(cells.codes, list(causes))).tolist() if causes else ():
            self.causes.setdefault(place, causes[cells.codes[place]])
        return cells.codes, parsed
