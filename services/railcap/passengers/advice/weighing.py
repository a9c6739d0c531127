"""Putting delay and stranding on one scale, and saying what that rests on."""

from collections.abc import Iterable

from railcap.passengers.assessor import Assessor
from railcap.passengers.models import MODELS, model_assumptions
from railcap_contracts.advice import STRANDED_MIN, AdviceBasis, AdviceRequest
from railcap_contracts.capacity import Assumption
from railcap_contracts.faults import InputError
from railcap_contracts.passenger_figures import PassengerTally


def lost_min(tally: PassengerTally, basis: AdviceBasis) -> float:
    """Minutes late, with the stranded, less what early arrivals are worth.

    Without the stranded, cancelling the last train would cure its delay. And late trains that win back time
    bring many in early, so at full value a delay could pass for a gain. An early minute is one of travel.
    """
    early_s = (tally.late_s - tally.delay_s) / max(basis.delay_weight, 1)
    return round((tally.late_s - early_s) / 60 + tally.stranded * basis.stranded_min, 6)


def check_model(request: AdviceRequest) -> None:
    if request.model == "0-counted":
        raise InputError("model 0-counted needs counted alightings, which a computed day does not have")


def basis_of(
    assessor: Assessor,
    request: AdviceRequest,
    more: Iterable[Assumption] = (),
    *,
    unused: tuple[str, ...] = (),
) -> AdviceBasis:
    """`unused` names the columns of assumptions that have no say in this answer."""
    found = [*assessor.assumptions, *more]
    if request.model in MODELS:
        as_planned = assessor.day_from_times()
        found += model_assumptions(assessor.assignment, as_planned, request.model, assessor.threshold_s)
    if request.stranded_min is None:
        found.append(method("stranded_min", f"A stranded passenger counts as {STRANDED_MIN:g} min of delay"))
    return AdviceBasis(
        model=request.model,
        demand=assessor.demand.account,
        unreachable=round(assessor.unreachable, 6),
        stranded_min=STRANDED_MIN if request.stranded_min is None else request.stranded_min,
        delay_weight=sum(group.share * group.delay_weight for group in assessor.groups),
        assumptions=tuple(each for each in dict.fromkeys(found) if each.column not in unused),
    )


def method(column: str, text: str) -> Assumption:
    return Assumption(table="method", column=column, count=1, text=text)
