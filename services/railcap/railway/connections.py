"""The connections table as pairs of calls: which departure waits for which arrival."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from railcap.railway.arrays import NONE, Ints, Lookup
from railcap.railway.model import compile_railway
from railcap.railway.train_facts import first_text
from railcap_contracts.clock import HOUR_S
from railcap_contracts.faults import Fault
from railcap_contracts.findings import Findings
from railcap_contracts.study import Study

DEFAULT_MAX_WAIT_S = 180


def planned_connections(study: Study) -> Ints:
    """Rows of (feeder's call, departing call, transfer_s, max_wait_s), by departing call.

    Each departure of `train` is paired with the latest arrival of `feeder` that makes it as planned, and
    where either is a line, within the hour before. Of two rows for one pair, the later holds.
    Raises InputError for a row that the timetable makes no pair of. One that names a service of the
    study's plan is about the timetables made from that, and gives no pair here.
    """
    pairs, findings = _paired(study)
    findings.raise_faults()
    rows = [(*pair, *pairs[pair]) for pair in sorted(pairs, key=lambda pair: pair[::-1])]
    return np.array(rows, dtype=np.int64).reshape(-1, 4)


def unmade_connections(study: Study) -> list[Fault]:
    """A fault for each row that the timetable makes no pair of."""
    return _paired(study)[1].faults


def _paired(study: Study) -> tuple[dict[tuple[int, int], tuple[int, int]], Findings]:
    pairs: dict[tuple[int, int], tuple[int, int]] = {}
    if study.connections.empty or study.timetable.empty:
        return pairs, Findings()
    calls, findings = _Calls(study), Findings()
    services = {*study.plan["service"], *study.plan["line"]}
    for number, row in zip(study.connections.index, study.connections.to_dict("records"), strict=True):
        transfer_s = transfer_time_s(study, row)
        max_wait_s = DEFAULT_MAX_WAIT_S if math.isnan(row["max_wait_s"]) else int(row["max_wait_s"])
        try:
            made = calls.pairs(row["point"], row["feeder"], row["train"], transfer_s)
        except _NotMadeError as error:
            if not services >= {row["feeder"], row["train"]}:
                findings.add(error.cause, study.file_of("connections"), int(number), error.column)
        else:
            pairs |= dict.fromkeys(made, (transfer_s, max_wait_s))
    return pairs, findings


def transfer_time_s(study: Study, row: dict[Hashable, Any]) -> int:
    """Of a row of the connections table: its own, else its point's, its station's or the study's."""
    points = study.points
    point = points[points["id"] == row["point"]]
    station = points[points["id"].isin(point["station"])]
    given_s = (row["transfer_s"], *point["min_transfer_s"], *station["min_transfer_s"])
    return int(next((time_s for time_s in given_s if not math.isnan(time_s)), study.settings.min_transfer_s))


def passenger_stations(study: Study) -> Ints:
    """Per point: the point that stands for its passenger station."""
    index = {point: place for place, point in enumerate(study.points["id"])}
    return np.array([index.get(name, own) for own, name in enumerate(study.points["station"])], np.int64)


class _NotMadeError(Exception):
    def __init__(self, column: str, cause: str) -> None:
        self.column, self.cause = column, cause


class _Calls:
    def __init__(self, study: Study) -> None:
        railway = compile_railway(study)
        self._timetable, self._point_index = railway.timetable, railway.network.point_index
        self._station = passenger_stations(study)
        self._at_station = Lookup(self._station[self._timetable.point])
        self._train_index = {train: index for index, train in enumerate(self._timetable.train_ids)}
        self._lines = np.array(first_text(study, "line"), dtype=object)

    def pairs(self, point: str, feeder: str, train: str, transfer_s: int) -> list[tuple[int, int]]:
        timetable = self._timetable
        arrivals, departures = (
            self._stops(point, feeder, timetable.arc_in),
            self._stops(point, train, timetable.arc),
        )
        if not len(arrivals):
            raise _NotMadeError("feeder", f"{feeder} does not arrive and stop at {point}")
        if not len(departures):
            raise _NotMadeError("train", f"{train} does not stop at and leave {point}")
        arrivals = arrivals[np.argsort(timetable.arrival_s[arrivals], kind="stable")]
        gap_s = timetable.departure_s[departures, None] - timetable.arrival_s[arrivals]
        makes = (gap_s >= transfer_s) & (timetable.train[departures, None] != timetable.train[arrivals])
        of_lines = feeder not in self._train_index or train not in self._train_index
        if of_lines:
            makes &= gap_s <= HOUR_S
        if not makes.any():
            within = ", and at most an hour," if of_lines else ""
            cause = f"{train} is not planned to leave {point} at least {transfer_s} s{within} after {feeder}"
            raise _NotMadeError("train", f"{cause} arrives")
        latest = arrivals[len(arrivals) - 1 - makes[:, ::-1].argmax(axis=1)]
        paired = np.flatnonzero(makes.any(axis=1))
        return list(zip(latest[paired].tolist(), departures[paired].tolist(), strict=True))

    def _stops(self, point: str, name: str, arc: Ints) -> Ints:
        """The stops at the point's passenger station that have such an arc. An id goes before a line."""
        timetable = self._timetable
        calls = self._at_station.rows(self._station[[self._point_index[point]]])
        calls = calls[timetable.stop[calls] & (arc[calls] != NONE)]
        trains = timetable.train[calls]
        named = (
            trains == self._train_index[name] if name in self._train_index else self._lines[trains] == name
        )
        return np.asarray(calls[named], dtype=np.int64)
