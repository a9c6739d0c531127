"""Reading `TRAIN@POINT=SECONDS` and its like.

An id may hold any of the marks, so a text is cut wherever that gives names that the study has.
"""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from railcap.railway.model import Railway
from railcap.railway.scenarios.names import Way, find_point, find_way
from railcap.railway.scenarios.trains import unknown
from railcap_contracts.clock import DAY_S
from railcap_contracts.faults import InputError
from railcap_contracts.findings import Findings

Left = TypeVar("Left")
Right = TypeVar("Right")

_UNITS_S = {"": 1, "s": 1, "min": 60, "h": 3600}
_NAMED_AT_MOST = 12


def duration_s(text: str) -> int:
    """`600`, `600s`, `10min`, `1.5h`, or minutes and seconds as `10:00`."""
    if match := re.fullmatch(r"\s*(\d{1,9}(?:\.\d+)?)\s*(s|min|h|)\s*", text):
        seconds = round(float(match[1]) * _UNITS_S[match[2]])
    elif match := re.fullmatch(r"\s*(\d{1,9}):([0-5]\d)\s*", text):
        seconds = 60 * int(match[1]) + int(match[2])
    else:
        raise InputError(f"{text!r} is no duration; write seconds as 600, or minutes as 10min or 10:00")
    if seconds > DAY_S:
        raise InputError(f"{text.strip()} is more than 24 hours")
    return seconds


def with_value(text: str, form: str) -> tuple[str, str]:
    """What stands before the last `=`, and what follows it."""
    subject, mark, value = text.rpartition("=")
    if not mark:
        raise InputError(f"write it as {form}")
    return subject, value


def pair(
    text: str, mark: str, left: Callable[[str], Left], right: Callable[[Left, str], Right], form: str
) -> Right:
    """What `right` makes of the first cut that both sides accept. Else the fault of the likeliest cut."""
    left_fault = right_fault = None
    for before, after in _cuts(text, mark):
        try:
            found = left(before)
        except InputError as error:
            left_fault = error
            continue
        try:
            return right(found, after)
        except InputError as error:
            right_fault = error
    raise right_fault or left_fault or InputError(f"write it as {form}")


def _cuts(text: str, mark: str) -> Iterator[tuple[str, str]]:
    for match in re.finditer(f"(?={re.escape(mark)})", text):
        yield text[: match.start()], text[match.start() + len(mark) :]


class Names:
    """From a planner's words to the trains, calls and ways of a railway."""

    def __init__(self, railway: Railway) -> None:
        self.network, self.timetable = railway.network, railway.timetable
        self.trains = {train_id: train for train, train_id in enumerate(self.timetable.train_ids)}

    def train(self, text: str) -> int:
        for spelling in (text, text.strip()):
            if spelling in self.trains:
                return self.trains[spelling]
        raise InputError(unknown("train", text, self.timetable.train_ids))

    def point(self, text: str) -> int:
        return find_point(self.network, text if text in self.network.point_index else text.strip())

    def calls(self, train: int) -> range:
        return range(self.timetable.first_call[train], self.timetable.first_call[train + 1])

    def call_of(self, train: int, text: str) -> int:
        """`POINT`, or `POINT#2` for the second call there. Of points with one name, the train's own."""
        calls, nth = self._calls_at(train, text), 1
        if not calls and (match := re.fullmatch(r"(.+)#([1-9]\d{0,3})\s*", text)):
            text, nth = match[1], int(match[2])
            calls = self._calls_at(train, text)
        if nth <= len(calls):
            return calls[nth - 1]
        train_id, point = self.timetable.train_ids[train], self.network.names[self.point(text)]
        if calls:
            raise InputError(f"train {train_id} does not come to {point} {nth} times")
        route = [self.place(call) for call in self.calls(train)]
        shown = route if len(route) <= _NAMED_AT_MOST else [*route[:3], "…", *route[-3:]]
        raise InputError(f"train {train_id} does not come to {point}; it runs {', '.join(shown)}")

    def call(self, text: str, form: str = "TRAIN@POINT") -> int:
        return pair(text, "@", self.train, self.call_of, form)

    def way(self, text: str, form: str = "FROM..TO") -> Way:
        ids = self.network.point_ids

        def to(start: int, end: str) -> Way:
            return find_way(self.network, ids[start], ids[self.point(end)])

        return pair(text, "..", self.point, to, form)

    def train_at(self, call: int) -> str:
        return self.timetable.train_ids[int(self.timetable.train[call])]

    def place(self, call: int) -> str:
        return self.network.names[int(self.timetable.point[call])]

    def _calls_at(self, train: int, text: str) -> list[int]:
        calls, network = np.array(self.calls(train)), self.network
        points = self.timetable.point[calls]
        if text in network.point_index and (found := calls[points == network.point_index[text]]).size:
            return list(found.tolist())
        wanted = text.strip().casefold()
        return [
            call
            for call, point in zip(calls.tolist(), points.tolist(), strict=True)
            if wanted in (network.point_ids[point].casefold(), network.names[point].casefold())
        ]


def read_each(texts: tuple[str, ...], noun: str, read: Callable[[str], Right]) -> list[Right]:
    """Every text's fault at once, each with the text that it is about."""
    findings, found = Findings(), []
    for text in dict.fromkeys(texts):
        try:
            found.append(read(text))
        except InputError as error:
            for fault in error.faults:
                findings.add(f"{noun} {text!r}: {fault.cause}", None)
    findings.raise_faults()
    return found
