"""Demand in the form that the passenger models take."""

from dataclasses import dataclass

from railcap.railway.arrays import Floats, Ints
from railcap_contracts.capacity import Assumption
from railcap_contracts.demand import DemandAccount


@dataclass(frozen=True, eq=False)
class Demand:
    """Per cell: passengers who are ready to leave evenly over a time, or all at once if it has no length."""

    origin: Ints
    """A point, as the compiled network numbers it."""
    destination: Ints
    from_s: Ints
    until_s: Ints
    passengers: Floats
    group: Ints
    """A place in the study's `passenger_groups`, or NONE."""
    account: DemandAccount
    assumptions: tuple[Assumption, ...]
