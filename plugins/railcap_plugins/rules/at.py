"""The Austrian way (Landex 5.2): a quality factor on the occupation time, judged against 100 %."""

from railcap_contracts.hooks import hookimpl
from railcap_contracts.rules import Load, RuleSet, Supplements

QUALITY_PCT = 20
LIMIT_PCT = 100
NEAR_POINTS = 10


@hookimpl
def railcap_rule_set() -> RuleSet:
    return RuleSet(name="at", title="Austria", supplements=Supplements(quality_pct=QUALITY_PCT))


@hookimpl
def railcap_level(load: Load) -> str:
    if load.consumption_pct > LIMIT_PCT:
        return "over"
    return "near" if load.consumption_pct >= LIMIT_PCT - NEAR_POINTS else "free"
