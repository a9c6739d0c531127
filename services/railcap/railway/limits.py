"""The consumption that a rule set permits, found by asking it for levels."""

from railcap_contracts.faults import InputError
from railcap_contracts.rules import LineType, Load, Period, Rules


def highest_permitted_pct(rules: Rules, period: Period, window_s: int, line_type: LineType) -> int | None:
    """The highest whole consumption below the worst level. None if the levels do not go by consumption."""
    for pct in range(1, 102):
        load = Load(consumption_pct=pct, period=period, window_s=window_s, line_type=line_type)
        if rules.level(load) == rules.rule_set.levels[-1]:
            return pct - 1 or None
    return None


def needed_limit_pct(rules: Rules, period: Period, window_s: int, line_type: LineType) -> int:
    if limit_pct := highest_permitted_pct(rules, period, window_s, line_type):
        return limit_pct
    raise InputError(
        f"the rules {rules.rule_set.name} set no limit on consumption; give one, as with --limit 75"
    )
