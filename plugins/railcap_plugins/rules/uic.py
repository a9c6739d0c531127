"""UIC leaflet 406 (2004), as Landex sets it out in chapters 3 and 5 of his thesis."""

from railcap_contracts.clock import DAY_S
from railcap_contracts.hooks import hookimpl
from railcap_contracts.rules import BASE_RULES, LineType, Load, PointFacts, RuleSet

PEAK_LIMIT_PCT: dict[LineType, float] = {"suburban": 85, "high-speed": 75, "mixed": 75}
DAY_LIMIT_PCT: dict[LineType, float] = {"suburban": 70, "high-speed": 60, "mixed": 60}
NEAR_POINTS = 10
ON_TIME_S = 5 * 60


@hookimpl
def railcap_rule_set() -> RuleSet:
    return RuleSet(name=BASE_RULES, title="UIC 406")


@hookimpl
def railcap_cuts_at(point: PointFacts) -> bool:
    traffic_changes = point.starts_s or point.ends_s or point.overtakings or point.crossings
    return point.junction or point.track_change or (point.kind == "station" and bool(traffic_changes))


@hookimpl
def railcap_level(load: Load) -> str:
    limit_pct = (DAY_LIMIT_PCT if load.window_s >= DAY_S else PEAK_LIMIT_PCT)[load.line_type]
    if load.consumption_pct > limit_pct:
        return "over"
    return "near" if load.consumption_pct >= limit_pct - NEAR_POINTS else "free"


@hookimpl
def railcap_on_time_s() -> int:
    return ON_TIME_S
