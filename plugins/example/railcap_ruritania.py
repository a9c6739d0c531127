"""The capacity rules of Ruritania, an invented country. They state only what differs from UIC 406."""

from railcap_contracts.hooks import hookimpl
from railcap_contracts.rules import Load, PointFacts, RuleSet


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
