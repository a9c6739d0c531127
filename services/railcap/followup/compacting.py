"""From tables of merged reports to one record, a table at a time."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railcap.followup.quantiles import LONGEST_S, paired
from railcap.followup.record import DATED_FROM, Events, Record, State
from railcap.railway.arrays import Flags, Ints, opens_run
from railcap.railway.train_facts import FREIGHT, train_facts
from railcap_contracts.clock import DAY_S
from railcap_contracts.rules import TrainFacts
from railcap_contracts.study import Study

_ORDER_BITS = 24


class RecordBuilder:
    """Each service day must lie in one table."""

    def __init__(self) -> None:
        self.unplanned = 0
        self.without_offset = 0
        self._trains: dict[str, int] = {}
        self._points: dict[str, int] = {}
        self._said: dict[str, dict[str, Any]] = {
            name: {} for name in ("category", "line", "freight", "point_name")
        }
        self._events: list[list[NDArray[Any]]] = [[] for _ in Events._fields]
        self._runs: list[tuple[NDArray[np.datetime64], Ints, Flags]] = []

    def add(self, reports: pd.DataFrame) -> None:
        onward = (reports["event"] == "onward").to_numpy()
        actual = (reports["status"] == "actual").to_numpy()
        cancelled = reports["status"].isin(("cancelled", "skipped")).to_numpy()
        planned_s, offset_s = reports["planned_s"].to_numpy(), reports["utc_offset_s"].to_numpy()
        local_s = planned_s + np.nan_to_num(offset_s)
        day_s = reports["day"].to_numpy()
        day = np.where(np.isnat(day_s), local_s // DAY_S, day_s.astype(np.int64) // DAY_S)
        usable = (np.abs(local_s - day * DAY_S) < LONGEST_S) & ~onward
        self.unplanned += int((actual & ~onward & ~usable).sum())
        self.without_offset += int((usable & np.isnan(offset_s)).sum())
        if not len(kept := np.flatnonzero(usable | (cancelled & ~np.isnan(day)))):
            return
        self._note_facts(reports)

        train = _numbered(reports["train"], self._trains)
        run = np.zeros(len(reports), dtype=np.int64)
        run[kept], keys = pd.factorize(
            paired(day[kept].astype(np.int64), train[kept], len(self._trains)), True
        )
        called_off = np.zeros(len(keys), dtype=bool)
        called_off[run[kept[~usable[kept]]]] = True

        point, departs = (
            _numbered(reports["point"], self._points),
            (reports["event"] == "departure").to_numpy(),
        )
        at = _in_running_order(np.flatnonzero(usable), reports, run, point, departs, day * DAY_S)
        delay_s = np.floor(reports["delay_s"].to_numpy()[at])
        timed = actual[at] & ~np.isnan(delay_s)
        events = Events(
            run=(run[at] + sum(len(each[0]) for each in self._runs)).astype(np.int32),
            point=point[at].astype(np.int32),
            departs=departs[at],
            stop=reports["stop"].to_numpy(dtype=bool, na_value=True)[at],
            state=(timed * State.ACTUAL + cancelled[at] * State.CANCELLED).astype(np.int8),
            planned_s=(local_s[at] - day[at] * DAY_S).astype(np.int32),
            delay_s=np.where(timed, delay_s.clip(-LONGEST_S, LONGEST_S), 0).astype(np.int32),
        )
        for parts, column in zip(self._events, events, strict=True):
            parts.append(np.asarray(column))
        days, trains = np.divmod(keys, len(self._trains))
        self._runs.append((days.astype("datetime64[D]"), trains, called_off))

    def __bool__(self) -> bool:
        return any(map(len, self._events[0]))

    def record(self, study: Study | None, places: Iterable[pd.DataFrame]) -> Record:
        """The study's word on a train or point stands before a feed's. The builder is spent afterwards."""
        day, train, called_off = (np.concatenate(parts) for parts in zip(*self._runs, strict=True))
        events = Events._make(np.concatenate(self._events.pop(0)) for _ in Events._fields)
        date = day.max().item() if day.max() >= DATED_FROM else None
        planned = {each.id: each for each in train_facts(study)} if study else {}
        line_type = study.settings.line_type if study else "mixed"
        trains = [
            (planned.get(id) or self._facts_of(id)).model_copy(update={"date": date, "line_type": line_type})
            for id in self._trains
        ]
        known = pd.concat([*([study.points] if study else []), *places])[["id", "name", "lat", "lon"]]
        points = known.replace("", None).groupby("id").first().reindex(list(self._points)).reset_index()
        said = pd.Series([self._said["point_name"].get(id, id) for id in self._points], dtype="str")
        points["name"] = points["name"].astype("str").fillna(said)
        return Record(events, day, train, called_off, trains, points, runs=np.arange(len(day)))

    def _note_facts(self, reports: pd.DataFrame) -> None:
        """The first that is said of each train and point stands."""
        for name, said in self._said.items():
            about, column = reports["point" if name == "point_name" else "train"], reports[name]
            given = np.flatnonzero(column.fillna(False) if name == "freight" else column != "")
            first = given[~pd.Series(about.cat.codes.to_numpy()[given]).duplicated().to_numpy()]
            for id, value in zip(about.take(first).tolist(), column.take(first).tolist(), strict=True):
                said.setdefault(id, value)

    def _facts_of(self, id: str) -> TrainFacts:
        category, line = (self._said[name].get(id, "") for name in ("category", "line"))
        freight = id in self._said["freight"] or category.casefold() == FREIGHT
        return TrainFacts(id=id, category=category or FREIGHT * freight, line=line, freight=freight)


def _numbered(ids: pd.Series, numbers: dict[str, int]) -> Ints:
    known = [numbers.setdefault(id, len(numbers)) for id in ids.cat.categories.tolist()]
    return np.asarray(np.array(known, dtype=np.int64)[ids.cat.codes.to_numpy()])


def _in_running_order(
    rows: Ints, reports: pd.DataFrame, run: Ints, point: Ints, departs: Flags, origin_s: NDArray[Any]
) -> Ints:
    planned_s = reports["planned_s"].to_numpy()
    moment = (run[rows] << _ORDER_BITS) + (planned_s - origin_s)[rows].astype(np.int64)
    order = np.argsort(2 * moment + departs[rows], kind="stable")
    rows, moment = rows[order], moment[order]
    # Times in whole minutes can put two points at one moment. Only those runs need a closer look.
    tied = ~opens_run(moment) & opens_run(point[rows]) if len(rows) else np.zeros(0, dtype=bool)
    places = np.flatnonzero(np.isin(run[rows], run[rows[tied]]))
    at = rows[places]
    # A call that only departs begins the run, and one that only arrives ends it.
    call_s = pd.Series(planned_s[at] + 0.5 - departs[at]).groupby([run[at], point[at]]).transform("mean")
    sequence, time_s = (reports[name].to_numpy()[at] for name in ("sequence", "time_s"))
    rows[places] = at[np.lexsort((departs[at], point[at], time_s, call_s, sequence, moment[places]))]
    return rows
