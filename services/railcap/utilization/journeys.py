"""What a question about running times means: which vehicle, over which links, with which stops and times."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.network import Network
from railcap.railway.routing import Router
from railcap.railway.running_times import FastestRun, fastest_run, find_point
from railcap.railway.timetable import compile_timetable
from railcap.railway.vehicles import find_vehicle
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.study import Study


@dataclass(frozen=True, eq=False)
class Journey:
    arcs: list[int]
    run: FastestRun
    planned_s: Ints | None = None
    """Per link."""
    timed: Flags | None = None
    """Per point: the timetable gives its time, and does not mark it as a guess."""


def journey_of_train(study: Study, network: Network, train: str, vehicle: str | None) -> Journey:
    rows = study.timetable[study.timetable["train"] == train]
    if rows.empty:
        hint = did_you_mean(train, study.timetable["train"].unique().tolist())
        raise InputError(f"{study.file_of('timetable')} has no train {train!r}{hint}")
    if vehicle is not None:
        # The timetable's length is that of the train's own vehicle, unless it has none.
        others = ~rows["vehicle"].isin(["", find_vehicle(study, vehicle).id])
        rows = rows.assign(vehicle=vehicle, length_m=np.nan if others.any() else rows["length_m"])
    timetable = compile_timetable(replace(study, timetable=rows), network)
    if not timetable.fastest:
        raise InputError(f"train {train} names no vehicle; give one, or fill the timetable's vehicle column")

    guessed = rows["assumed"].str.contains(r"\b(?:arrival|departure)\b")
    given = ((rows["arrival"].notna() | rows["departure"].notna()) & ~guessed).to_numpy()
    timed = (timetable.row != NONE) & given[timetable.row]
    timed[[0, -1]] = True
    planned_s = timetable.arrival_s[1:] - timetable.departure_s[:-1]
    return Journey(timetable.arc[:-1].tolist(), timetable.fastest[0], planned_s, timed)


def journey_of_vehicle(study: Study, network: Network, vehicle: str, stops: Sequence[str]) -> Journey:
    """`stops` includes both ends."""
    router, arcs, stands = Router(network), [], [True]
    for start, end in pairwise(stops):
        if start == end:
            raise InputError(f"the run has {start} twice in a row; the stops are those between its ends")
        way = router.way(find_point(network, start), find_point(network, end))
        if way is None:
            raise InputError(f"the links give no way from {start} to {end}")
        arcs += way
        stands += [*[False] * (len(way) - 1), True]
    return Journey(arcs, fastest_run(network, find_vehicle(study, vehicle), arcs, stands))
