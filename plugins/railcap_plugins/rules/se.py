"""The Swedish levels, for the busiest two hours and for the day. Sections are cut as in UIC 406."""

import math

from railcap_contracts.clock import HOUR_S
from railcap_contracts.hooks import hookimpl
from railcap_contracts.rules import Load, RuleSet


@hookimpl
def railcap_rule_set() -> RuleSet:
    return RuleSet(name="se", title="Sweden", peak_s=2 * HOUR_S, levels=("balance", "problem", "shortage"))


@hookimpl
def railcap_on_time_s() -> int:
    return 5 * 60 + 59


@hookimpl
def railcap_level(load: Load) -> str:
    whole_pct = math.floor(load.consumption_pct + 0.5)
    if whole_pct <= 60:
        return "balance"
    return "problem" if whole_pct <= 80 else "shortage"
