"""Shards of a simulation, and the sums that each hands back."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from railcap.propagation.simulation.causes import Causes
from railcap.propagation.simulation.days import run_days
from railcap.propagation.simulation.draws import LANES
from railcap.propagation.simulation.experiment import Experiment
from railcap.propagation.simulation.groups import LAST_POINTS, Breakdown
from railcap.propagation.simulation.tally import ALL, DELAY, ON_TIME, Tally
from railcap.railway.arrays import Floats
from railcap_contracts.rules import Rules
from railcap_contracts.simulation import Simulate, SimulateShard

BEFORE, AFTER, SQUARED_CHANGE = range(3)


@dataclass(eq=False)
class Sums:
    runs: int
    tally: Tally
    causes: Causes
    paired: Floats
    """Of a day's share on time and mean delay: by BEFORE, AFTER or SQUARED_CHANGE, group, and figure."""

    @classmethod
    def empty(cls, experiment: Experiment, rules: Rules) -> "Sums":
        breakdown = experiment.breakdown(experiment.model, rules)
        shared = experiment.before and shared_groups(
            breakdown, experiment.breakdown(experiment.before, rules)
        )
        tally = Tally.empty(len(breakdown.groups.sizes))
        return cls(0, tally, Causes.empty(experiment.model.operation), np.zeros((3, len(shared or ()), 2)))

    def packed(self) -> bytes:
        """An Arrow stream with one row, and a list for each array."""
        arrays: dict[str, NDArray[Any]] = {"runs": np.array([self.runs]), "paired": self.paired}
        arrays |= vars(self.tally) | vars(self.causes)
        row = pa.table(
            {name: pa.LargeListArray.from_arrays([0, a.size], a.ravel()) for name, a in arrays.items()}
        )
        sink = pa.BufferOutputStream()
        with pa.ipc.new_stream(
            sink, row.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")
        ) as writer:
            writer.write_table(row)
        return bytes(sink.getvalue())

    def merge_packed(self, content: bytes) -> None:
        row = pa.ipc.open_stream(content).read_next_batch()
        flat = {name: row[name].values.to_numpy() for name in row.schema.names}
        self.runs += int(flat["runs"][0])
        tally, causes = (
            {name: flat[name].reshape(array.shape) for name, array in vars(part).items()}
            for part in (self.tally, self.causes)
        )
        self.tally.merge(Tally(**tally))
        self.causes.merge(Causes(**causes))
        self.paired += flat["paired"].reshape(self.paired.shape)


def shards_of(request: Simulate) -> Iterator[SimulateShard]:
    """Whole batches. Both the size and the number of shards grow with the root of the runs."""
    size = LANES * math.ceil(math.sqrt(request.runs / LANES / 8))
    for first_day in range(0, request.runs, size):
        yield SimulateShard(
            **dict(request) | {"first_day": first_day, "runs": min(size, request.runs - first_day)}
        )


def shared_groups(after: Breakdown, before: Breakdown) -> list[tuple[int, int]]:
    """The groups that are compared, by their numbers in each timetable."""
    earlier = before.line_groups
    lines = [(group, earlier[name]) for name, group in after.line_groups.items() if name in earlier]
    return [(ALL, ALL), (LAST_POINTS, LAST_POINTS), *lines]


def run_shard(
    experiment: Experiment,
    rules: Rules,
    first_day: int,
    runs: int,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Sums:
    sums, model, before = Sums.empty(experiment, rules), experiment.model, experiment.before
    breakdown, delay_s = experiment.breakdown(model, rules), model.batch()
    while days := min(LANES, runs - sums.runs):
        progress(sums.runs, runs)
        day = first_day + sums.runs
        run_days(model, experiment.seed, day, days, delay_s, sums.causes)
        daily = sums.tally.add_days(breakdown.groups, delay_s, days)
        if before:
            other, other_s = experiment.breakdown(before, rules), before.batch()
            run_days(before, experiment.seed, day, days, other_s, Causes.empty(before.operation))
            other_daily = Tally.empty(len(other.groups.sizes)).add_days(other.groups, other_s, days)
            ours, theirs = map(list, zip(*shared_groups(breakdown, other), strict=True))
            now, then = _per_arrival(daily, breakdown, ours), _per_arrival(other_daily, other, theirs)
            sums.paired += np.stack([then, now, (now - then) ** 2]).sum(axis=3)
        sums.runs += days
    return sums


def _per_arrival(daily: Floats, breakdown: Breakdown, groups: list[int]) -> Floats:
    return np.asarray(daily[groups][:, [ON_TIME, DELAY]] / breakdown.groups.sizes[groups, None, None])
