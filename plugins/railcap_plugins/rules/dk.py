"""The Danish reading of UIC 406 (Landex 3.2 and 3.12.2): long sections that stay put between timetables."""

from railcap_contracts.clock import HOUR_S
from railcap_contracts.hooks import hookimpl
from railcap_contracts.rules import PointFacts, RuleSet

RUSH_HOURS = ({6, 7, 8}, {15, 16, 17})


@hookimpl
def railcap_rule_set() -> RuleSet:
    return RuleSet(name="dk", title="Denmark", dummy_trains=True)


@hookimpl
def railcap_cuts_at(point: PointFacts) -> bool:
    if point.junction or point.track_change:
        return True
    turns_often = _hourly_through_a_rush(point.starts_s) or _hourly_through_a_rush(point.ends_s)
    return point.kind == "station" and (turns_often or point.crossing_when_filled)


def _hourly_through_a_rush(times_s: tuple[int, ...]) -> bool:
    hours = {time_s // HOUR_S % 24 for time_s in times_s}
    return any(rush <= hours for rush in RUSH_HOURS)
