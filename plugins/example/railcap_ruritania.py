"""The rules of Ruritania, an invented country. They state only what differs from UIC 406."""

from railcap_contracts.dispatching import DispatchRule
from railcap_contracts.hooks import hookimpl
from railcap_contracts.rules import Load, PointFacts, RuleSet, TrainFacts

LATE_FROM_S = 180


@hookimpl
def railcap_rule_set() -> RuleSet:
    return RuleSet(name="ruritania", title="Ruritania", peak_s=30 * 60, levels=("calm", "busy", "jammed"))


@hookimpl
def railcap_cuts_at(point: PointFacts) -> bool | None:
    """Every station ends a section. Halts and junctions are left to the base rules."""
    return True if point.kind == "station" else None


@hookimpl
def railcap_level(load: Load) -> str:
    if load.consumption_pct < 50:
        return "calm"
    return "busy" if load.consumption_pct < 90 else "jammed"


@hookimpl
def railcap_on_time_s(train: TrainFacts) -> int | None:
    """Freight is left to the base rules."""
    return None if train.freight else LATE_FROM_S - 1


@hookimpl
def railcap_dispatch_rule() -> DispatchRule:
    title = "On-time trains go before late ones"
    return DispatchRule(name="on-time-first", title=title, delay_steps_s=(LATE_FROM_S,))


@hookimpl
def railcap_rank(delay_s: int) -> float:
    return 2 if delay_s >= LATE_FROM_S else 1
