"""A timetable's own rows as arrays, before there is a network to run them over."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from railcap.railway.arrays import Ints, opens_run
from railcap_contracts.study import Study


@dataclass(frozen=True, eq=False)
class Listed:
    """A train's rows are adjacent and in running order. Trains are numbered by id."""

    train_ids: list[str]
    row: Ints
    """The place in the study's timetable."""
    train: Ints
    point: Ints
    arrival_s: Ints
    departure_s: Ints

    @cached_property
    def hops(self) -> Ints:
        """The rows from which a train goes on to another."""
        return np.flatnonzero(~opens_run(self.train)[1:])

    @cached_property
    def patterns(self) -> dict[tuple[int, ...], int]:
        """Each sequence of points that trains list, and how many do."""
        points, starts = self.point.tolist(), np.flatnonzero(opens_run(self.train)).tolist()
        trains: dict[tuple[int, ...], int] = {}
        for start, end in zip(starts, [*starts[1:], len(points)], strict=True):
            pattern = tuple(points[start:end])
            trains[pattern] = trains.get(pattern, 0) + 1
        return trains


def shortest_part(pattern: tuple[int, ...], start: int, end: int) -> tuple[int, ...]:
    """The pattern from one of its points to another, run either way. A ring lists a point twice."""
    first, last = pattern.index(start), pattern.index(end)
    if pattern.count(start) + pattern.count(end) > 2:
        ends = product(
            *([n for n, point in enumerate(pattern) if point == wanted] for wanted in (start, end))
        )
        first, last = min(ends, key=lambda places: abs(places[1] - places[0]))
    return pattern[first : last + 1] if first < last else pattern[last : first + 1][::-1]


def list_calls(study: Study) -> Listed:
    table = study.timetable
    train, train_ids = pd.factorize(table["train"], sort=True)
    row = np.argsort(train, kind="stable")
    return Listed(
        train_ids=train_ids.tolist(),
        row=row,
        train=train[row],
        point=pd.Index(study.points["id"]).get_indexer(pd.Index(table["point"]))[row],
        arrival_s=table["arrival"].fillna(table["departure"]).to_numpy(dtype=np.int64)[row],
        departure_s=table["departure"].fillna(table["arrival"]).to_numpy(dtype=np.int64)[row],
    )
