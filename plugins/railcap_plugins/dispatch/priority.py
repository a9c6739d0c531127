"""A train is held for one of a higher priority that is due soon."""

from railcap_contracts.dispatching import DispatchRule
from railcap_contracts.hooks import hookimpl
from railcap_contracts.rules import TrainFacts

PASSENGER_PRIORITY, FREIGHT_PRIORITY = 2, 3


@hookimpl
def railcap_dispatch_rule() -> DispatchRule:
    defaults = f"by default {PASSENGER_PRIORITY}, and {FREIGHT_PRIORITY} for freight"
    return DispatchRule(name="priority", title=f"By the trains' priority: {defaults}")


@hookimpl
def railcap_rank(train: TrainFacts) -> float:
    return train.priority or (FREIGHT_PRIORITY if train.freight else PASSENGER_PRIORITY)
