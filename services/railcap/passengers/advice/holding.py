"""How long a train should wait for a late feeder: until those aboard lose what those who change gain."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

import numpy as np

from railcap.passengers.models import Assignment
from railcap.passengers.routing import passenger_timetable
from railcap.railway.arrays import NONE, Flags
from railcap.railway.dispatch import operation_of
from railcap.railway.scenarios.names import find_point
from railcap.railway.scenarios.trains import unknown
from railcap_contracts.advice import HoldingOutcome, WeighHolding
from railcap_contracts.clock import DAY_S
from railcap_contracts.delays import PropagateDelays
from railcap_contracts.faults import InputError
from railcap_contracts.study import Study

WAITS_S = (10, 60, 120, 180, 300, 420, 600, 900, 1200, 1800, 2700, 3600)
STEP_S = 10
_PAYS_FROM_MIN = 1e-3
_LOSSES_SHOWN = 2


@dataclass(frozen=True)
class Change:
    """One train's arrival and another's departure at a station."""

    arrival: int
    departure: int
    """Calls, as the compiled timetable numbers them."""
    point: str
    point_name: str
    departure_s: int
    buffer_s: int
    transfer_s: int
    feeder_leaves: str
    """The feeder's call before, as `TRAIN@POINT`."""
    recovery_s: int
    """What the feeder wins back from there."""
    connection: str
    """As `FEEDER..TRAIN@POINT`."""

    def days(self, request: WeighHolding, wait_s: int) -> list[PropagateDelays]:
        """Held and broken, with the feeder so late that the train would have to wait that long."""
        shared = {name: getattr(request, name) for name in ("study", "version", "rules", "dispatch")}
        late = f"{self.feeder_leaves}={wait_s + self.buffer_s + self.recovery_s}"
        return [
            PropagateDelays(
                **shared, delay=(late,), connect=(f"{self.connection}={most_s},{self.transfer_s}",)
            )
            for most_s in (DAY_S, 0)
        ]


def find_change(study: Study, feeder: str, train: str, at: str) -> Change:
    """The tightest change from the one to the other that the timetable allows at that station."""
    operation, timetable = operation_of(study), passenger_timetable(study)
    network, railway_calls = operation.railway.network, operation.railway.timetable
    station = timetable.station_of_point[find_point(network, at)]
    name, transfer_s = timetable.station_names[station], int(timetable.change_s[station])
    if feeder == train:
        raise InputError(f"train {train} cannot wait for itself")

    def calls(train_id: str, serves: Flags, doing: str) -> list[int]:
        if train_id not in timetable.train_ids:
            raise InputError(unknown("train", train_id, timetable.train_ids))
        own = timetable.train == timetable.train_ids.index(train_id)
        if not (found := np.flatnonzero(own & serves & (timetable.station == station))).size:
            raise InputError(f"train {train_id} {doing} no passengers at {name}")
        return list(found.tolist())

    arrivals = calls(feeder, timetable.alighting & (railway_calls.arc_in != NONE), "sets down")
    departures = calls(train, timetable.boarding & (railway_calls.arc != NONE), "takes up")
    changes = [
        (int(timetable.departure_s[second] - timetable.arrival_s[first]) - transfer_s, first, second)
        for first in arrivals
        for second in departures
    ]
    if max(changes)[0] < 0:
        raise InputError(
            f"this is no connection: {train} is not planned to leave {name} at least {transfer_s} s after "
            f"{feeder} arrives"
        )
    buffer_s, arrival, departure = min(change for change in changes if change[0] >= 0)

    def place(call: int) -> str:
        earlier = timetable.point[timetable.first_call[timetable.train[call]] : call]
        before = int((earlier == timetable.point[call]).sum())
        return network.point_ids[int(timetable.point[call])] + f"#{before + 1}" * bool(before)

    running_s = timetable.arrival_s[arrival] - timetable.departure_s[arrival - 1]
    return Change(
        arrival=arrival,
        departure=departure,
        point=network.point_ids[timetable.point[departure]],
        point_name=name,
        departure_s=int(timetable.departure_s[departure]),
        buffer_s=buffer_s,
        transfer_s=transfer_s,
        feeder_leaves=f"{feeder}@{place(arrival - 1)}",
        recovery_s=int(running_s - operation.least_s[2 * arrival]),
        connection=f"{feeder}..{train}@{place(departure)}",
    )


def changing(assignment: Assignment, change: Change) -> float:
    """The passengers who plan to make the change."""
    total = 0.0
    for plans in assignment.batches:
        legs = plans.legs
        both = np.intersect1d(
            legs.piece[legs.alight == change.arrival], legs.piece[legs.board == change.departure]
        )
        total += float(plans.passengers[both].sum())
    return round(total, 6)


def pays(outcome: HoldingOutcome) -> bool:
    return outcome.saved_min > _PAYS_FROM_MIN


def _loses(outcome: HoldingOutcome) -> bool:
    return outcome.saved_min < -_PAYS_FROM_MIN


async def longest_wait(
    weigh: Callable[[int], Awaitable[HoldingOutcome]], changing: float
) -> tuple[int, bool, list[HoldingOutcome]]:
    """The longest wait that pays, whether a longer one does not, and every wait that was tried.

    Short waits may gain nothing, as the train is held up anyway. So if anybody plans to change, the search
    ends only at waits that lose.
    """
    tried: dict[int, HoldingOutcome] = {}
    for wait_s in WAITS_S:
        tried[wait_s] = await weigh(wait_s)
        if sum(_loses(each) if changing else not pays(each) for each in tried.values()) == _LOSSES_SHOWN:
            break
    first_loss_s = next((wait_s for wait_s, each in tried.items() if _loses(each)), DAY_S)
    low_s = max((wait_s for wait_s, each in tried.items() if wait_s < first_loss_s and pays(each)), default=0)
    high_s = min((wait_s for wait_s in tried if wait_s > low_s), default=None)
    while high_s and high_s - low_s > STEP_S:
        wait_s = (low_s + high_s) // (2 * STEP_S) * STEP_S
        tried[wait_s] = await weigh(wait_s)
        low_s, high_s = (wait_s, high_s) if pays(tried[wait_s]) else (low_s, wait_s)
    return low_s, high_s is not None, [tried[wait_s] for wait_s in sorted(tried)]
