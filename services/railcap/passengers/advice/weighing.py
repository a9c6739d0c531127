"""Putting delay and stranding on one scale, and saying what that rests on."""

from collections.abc import AsyncIterator, Callable, Iterable

from railcap.passengers.assessor import Assessor
from railcap.passengers.models import method, model_assumptions
from railcap.passengers.routing import PassengerTimetable
from railcap_contracts.advice import STRANDED_MIN, AdviceBasis, AdviceRequest
from railcap_contracts.capacity import Assumption
from railcap_contracts.delays import Delays, PropagateDelays
from railcap_contracts.passenger_figures import PassengerTally

RunDays = Callable[[Iterable[PropagateDelays]], AsyncIterator[tuple[Delays, PassengerTally]]]
"""Has each incident run, and gives what it does to the trains and to the passengers."""


def lost_min(tally: PassengerTally, basis: AdviceBasis) -> float:
    """Minutes late, with the stranded, less what early arrivals are worth.

    Without the stranded, cancelling the last train would cure its delay. And late trains that win back time
    bring many in early, so at full value a delay could pass for a gain. An early minute is one of travel.
    """
    early_s = (tally.late_s - tally.delay_s) / max(basis.delay_weight, 1)
    return round((tally.late_s - early_s) / 60 + tally.stranded * basis.stranded_min, 6)


def call_text(timetable: PassengerTimetable, call: int) -> str:
    """`TRAIN@POINT`, or `TRAIN@POINT#2` at its second call there, as the propagation service reads it."""
    train, point = timetable.train[call], timetable.point[call]
    before = int((timetable.point[timetable.first_call[train] : call] == point).sum())
    return f"{timetable.train_ids[train]}@{timetable.point_ids[point]}" + f"#{before + 1}" * bool(before)


def basis_of(
    assessor: Assessor,
    request: AdviceRequest,
    more: Iterable[Assumption] = (),
    *,
    unused: tuple[str, ...] = (),
) -> AdviceBasis:
    """`unused` names the columns of assumptions that have no say in this answer."""
    found = [*assessor.assumptions, *more]
    found += model_assumptions(assessor.assignment, request.model, assessor.threshold_s)
    if request.stranded_min is None:
        found.append(method("stranded_min", f"A stranded passenger counts as {STRANDED_MIN:g} min of delay"))
    return AdviceBasis(
        model=request.model,
        demand=assessor.demand.account,
        unreachable=round(assessor.unreachable, 6),
        stranded_min=STRANDED_MIN if request.stranded_min is None else request.stranded_min,
        delay_weight=round(assessor.mean_over_groups([group.delay_weight for group in assessor.groups]), 6),
        assumptions=tuple(each for each in dict.fromkeys(found) if each.column not in unused),
    )
