"""The waiting of many timetables, by service and by place."""

import json
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from railcap.railway.arrays import Flags, Floats, Ints
from railcap.waiting.plan import Plan
from railcap.waiting.resolver import OVER_CAPACITY, Resolver

Progress = Callable[[int, int], None]
_CALLS_IN_A_SHARD, _FEWEST_IN_A_SHARD = 200_000, 10


@dataclass(frozen=True, eq=False)
class Scores:
    # Per timetable
    starts: Ints
    repeats_after: Ints
    waiting_s: Floats
    """Per service: the mean of its trains, or NaN if it does not run."""
    irregularity_s: Floats

    event_waiting_s: Floats
    """For the events of each service in turn: the waiting that a cycle's trains have gathered by then,
    summed over the timetables within capacity."""

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def over_capacity(self) -> Flags:
        return np.asarray(self.repeats_after == OVER_CAPACITY)

    def service_pct(self, plan: Plan) -> Floats:
        return np.asarray(100 * self.waiting_s / plan.running_s)

    def waiting_pct(self, plan: Plan) -> Floats:
        """Rounded, so that equal timetables tie on every machine."""
        running_s = ~np.isnan(self.waiting_s) @ (plan.trains * plan.running_s)
        return np.asarray(np.round(100 * np.nansum(self.waiting_s * plan.trains, axis=1) / running_s, 9))

    def take(self, rows: Ints) -> "Scores":
        """Without the sum by event."""
        columns = self.starts[rows], self.repeats_after[rows], self.waiting_s[rows], self.irregularity_s[rows]
        return Scores(*columns, np.zeros_like(self.event_waiting_s))

    @classmethod
    def joined(cls, parts: Sequence["Scores"]) -> "Scores":
        *rows, sums = zip(*(vars(part).values() for part in parts), strict=True)
        starts, repeats_after, waiting_s, irregularity_s = map(np.concatenate, rows)
        return cls(starts, repeats_after, waiting_s, irregularity_s, np.sum(sums, axis=0))


def pack(**arrays: Any) -> bytes:
    lists = {name: np.asarray(array).tolist() for name, array in arrays.items()}
    return zlib.compress(json.dumps(lists).encode(), level=1)


def unpack(content: bytes) -> dict[str, Any]:
    return {name: np.array(values) for name, values in json.loads(zlib.decompress(content)).items()}


def shards(resolver: Resolver, starts: Ints) -> list[Ints]:
    """Of about equal work, whatever the plan's size, and whoever does them."""
    size = max(_CALLS_IN_A_SHARD // (resolver.plan.calls * resolver.fewest_cycles), _FEWEST_IN_A_SHARD)
    return [starts[first : first + size] for first in range(0, len(starts), size)]


def score(resolver: Resolver, starts: Ints, progress: Progress | None = None) -> Scores:
    """Of timetables in which the same strands run."""
    plan, repeats_after = resolver.plan, np.empty(len(starts), dtype=np.int64)
    means_s, squares_s2 = [], []
    for at, row in enumerate(starts):
        resolved = resolver.resolve(row)
        cycle, cycles = resolved.cycle, len(resolved.waiting_s)
        repeats_after[at] = resolved.repeats_after
        means_s.append(resolved.waiting_s.sum(axis=0) / cycles)
        squares_s2.append((resolved.waiting_s[:, cycle.last_arrival] ** 2).sum(axis=0) / cycles)
        if progress:
            progress(at + 1, len(starts))

    event_s = np.array(means_s)
    share = (cycle.service[:, None] == np.arange(len(plan.services))) / plan.trains
    waiting_s, square_s2 = event_s[:, cycle.last_arrival] @ share, np.array(squares_s2) @ share
    irregularity_s = np.sqrt(np.maximum(square_s2 - waiting_s**2, 0).max(axis=1)).round(2)
    waiting_s[:, ~share.any(axis=0)] = np.nan

    firsts = np.cumsum([0, *(len(service.event_s) for service in plan.services)])
    own_event = np.arange(len(cycle.train)) + (firsts[cycle.service] - cycle.first_event)[cycle.train]
    within = event_s[repeats_after != OVER_CAPACITY].sum(axis=0)
    return Scores(
        starts,
        repeats_after,
        waiting_s,
        irregularity_s,
        np.bincount(own_event, within, firsts[-1]).astype(float),
    )
