"""How long a train should wait for a late feeder: until those aboard lose what those who change gain."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

import numpy as np

from railcap.passengers.advice.weighing import RunDays, basis_of, call_text, lost_min
from railcap.passengers.assessor import Assessor
from railcap.passengers.models import Assignment, method
from railcap.railway.arrays import NONE, Flags
from railcap.railway.dispatch import operation_of
from railcap.railway.scenarios.names import find_point
from railcap.railway.scenarios.trains import unknown
from railcap_contracts.advice import HoldingOutcome, WeighedHolding, WeighHolding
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

    point: str
    point_name: str
    departure_s: int
    buffer_s: int
    changing: float
    """The passengers who plan to make it."""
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


def find_change(study: Study, assignment: Assignment, request: WeighHolding) -> Change:
    """The tightest change from the one to the other that the timetable allows at that station."""
    operation, timetable, feeder, train = (
        operation_of(study),
        assignment.timetable,
        request.feeder,
        request.train,
    )
    network, railway_calls = operation.railway.network, operation.railway.timetable
    station = timetable.station_of_point[find_point(network, request.at)]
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

    running_s = timetable.arrival_s[arrival] - timetable.departure_s[arrival - 1]
    return Change(
        point=network.point_ids[timetable.point[departure]],
        point_name=name,
        departure_s=int(timetable.departure_s[departure]),
        buffer_s=buffer_s,
        changing=_changing(assignment, arrival, departure),
        transfer_s=transfer_s,
        feeder_leaves=call_text(timetable, arrival - 1),
        recovery_s=int(running_s - operation.least_s[2 * arrival]),
        connection=f"{feeder}..{call_text(timetable, departure)}",
    )


def _changing(assignment: Assignment, arrival: int, departure: int) -> float:
    total = 0.0
    for plans in assignment.batches:
        legs = plans.legs
        both = np.intersect1d(legs.piece[legs.alight == arrival], legs.piece[legs.board == departure])
        total += float(plans.passengers[both].sum())
    return round(total, 6)


async def weigh_holding(
    request: WeighHolding, assessor: Assessor, change: Change, run: RunDays
) -> WeighedHolding:
    assumed = [
        method("delay", f"{request.feeder} alone is disturbed, and only just before {change.point_name}")
    ]
    weights = basis_of(assessor, request)

    async def weigh(wait_s: int) -> HoldingOutcome:
        days = [day async for day in run(change.days(request, wait_s))]
        assumed.extend(days[0][0].assumptions)
        held, broken = (lost_min(tally, weights) for _, tally in days)
        return HoldingOutcome(
            feeder_late_s=wait_s + change.buffer_s,
            wait_s=wait_s,
            held_min=held,
            broken_min=broken,
            saved_min=round(broken - held, 6),
        )

    max_wait_s, found, waits = await longest_wait(weigh, change.changing)
    needed_s = (request.late_s or 0) - change.buffer_s
    asked = await weigh(needed_s) if needed_s > 0 else None
    return WeighedHolding(
        **dict(basis_of(assessor, request, assumed, unused=("value_per_hour", "on_time_s"))),
        **{
            name: getattr(change, name)
            for name in ("point", "point_name", "departure_s", "buffer_s", "changing")
        },
        feeder=request.feeder,
        train=request.train,
        max_wait_s=max_wait_s,
        break_even_found=found,
        asked=asked,
        hold=None if request.late_s is None else asked is not None and _pays(asked),
        waits=tuple(waits),
    )


def _pays(outcome: HoldingOutcome) -> bool:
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
        if sum(_loses(each) if changing else not _pays(each) for each in tried.values()) == _LOSSES_SHOWN:
            break
    first_loss_s = next((wait_s for wait_s, each in tried.items() if _loses(each)), DAY_S)
    low_s = max(
        (wait_s for wait_s, each in tried.items() if wait_s < first_loss_s and _pays(each)), default=0
    )
    high_s = min((wait_s for wait_s in tried if wait_s > low_s), default=None)
    while high_s and high_s - low_s > STEP_S:
        wait_s = (low_s + high_s) // (2 * STEP_S) * STEP_S
        tried[wait_s] = await weigh(wait_s)
        low_s, high_s = (wait_s, high_s) if _pays(tried[wait_s]) else (low_s, wait_s)
    return low_s, high_s is not None, [tried[wait_s] for wait_s in sorted(tried)]
