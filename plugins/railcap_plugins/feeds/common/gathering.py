"""From messages to a Feed. A malformed message is set aside whole, and the rest goes on."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from railcap_contracts.clock import DAY_S
from railcap_contracts.feeds import Feed, joined, report_frame, set_aside_frame
from railcap_contracts.moments import dates_of, utc_offsets_s
from railcap_contracts.tables import POINTS
from railcap_plugins.feeds.common.values import MalformedError

Message = TypeVar("Message")
Report = dict[str, Any]
"""Columns of the table of reports, with `day` in days since 1970."""
BATCH_ROWS = 200_000


@dataclass
class Gathering:
    format: str
    timezone: str | None
    """Without one, the local clock is that of the offsets which the feed writes."""
    messages: int = 0
    notes: list[str] = field(default_factory=list)
    points: list[dict[Any, Any]] = field(default_factory=list)
    set_aside: dict[int, str] = field(default_factory=dict)
    _frames: list[pd.DataFrame] = field(default_factory=list)

    def read_each(self, messages: Iterable[Message], read: Callable[[Message], Iterable[Report]]) -> None:
        rows: list[Report] = []
        for message in messages:
            self.messages += 1
            try:
                rows += list(read(message))
            except MalformedError as error:
                self.set_aside[self.messages] = str(error)
            if len(rows) >= BATCH_ROWS:
                self.add(pd.DataFrame(rows))
                rows = []
        self.add(pd.DataFrame(rows))

    def add(self, columns: pd.DataFrame | Mapping[str, Any]) -> None:
        given = pd.DataFrame(columns, copy=False)
        if given.empty:
            return
        days = given.pop("day").to_numpy(float)
        reports = report_frame(given)
        if self.timezone:
            when_s = reports["planned_s"].fillna(reports["time_s"]).fillna(reports["reported_s"])
            reports["utc_offset_s"] = utc_offsets_s(when_s.to_numpy(), self.timezone).astype("float32")
        reports["utc_offset_s"] = reports["utc_offset_s"].fillna(0)
        planned_days = (reports["planned_s"] + reports["utc_offset_s"]).to_numpy() // DAY_S
        reports["day"] = dates_of(np.where(np.isnan(days), planned_days, days))
        self._frames.append(reports)

    def feed(self) -> Feed:
        numbers = sorted(self.set_aside)
        return Feed(
            format=self.format,
            messages=self.messages,
            reports=joined(self._frames),
            set_aside=set_aside_frame(numbers, [self.set_aside[number] for number in numbers]),
            points=POINTS.frame(pd.DataFrame(self.points)).drop_duplicates("id", keep="last"),
            notes=tuple(self.notes),
        )


def with_skips(run: list[Report]) -> list[Report]:
    """Of a whole run in order: what is cancelled between events that take place is only skipped."""
    served = [index for index, report in enumerate(run) if report["status"] != "cancelled"]
    for report in run[served[0] : served[-1]] if served else ():
        if report["status"] == "cancelled":
            report["status"] = "skipped"
    return run
