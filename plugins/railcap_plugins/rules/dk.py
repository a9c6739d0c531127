"""The Danish reading of UIC 406 (Landex 3.2 and 3.12.2): long sections that stay put between timetables."""

from railcap_contracts.clock import HOUR_S
from railcap_contracts.hooks import hookimpl
from railcap_contracts.rules import PointFacts, RuleSet, TrainFacts

RUSH_HOURS = ({6, 7, 8}, {15, 16, 17})
S_TRAIN_CATEGORIES = {"s", "s-tog", "s-train", "suburban", "metro"}


@hookimpl
def railcap_rule_set() -> RuleSet:
    return RuleSet(name="dk", title="Denmark", dummy_trains=True)


@hookimpl
def railcap_cuts_at(point: PointFacts) -> bool:
    if point.junction or point.track_change:
        return True
    turns_often = _hourly_through_a_rush(point.starts_s) or _hourly_through_a_rush(point.ends_s)
    return point.kind == "station" and (turns_often or point.crossing_when_filled)


@hookimpl
def railcap_on_time_s(train: TrainFacts) -> int:
    """A train that reaches its limit is late, as in Rail Net Denmark's delay reports."""
    if train.freight:
        late_from_s = 600
    elif train.line_type == "suburban" or train.category.casefold() in S_TRAIN_CATEGORIES:
        late_from_s = 150
    else:
        late_from_s = 360 if train.date and train.date.year < 2009 else 300
    return late_from_s - 1


def _hourly_through_a_rush(times_s: tuple[int, ...]) -> bool:
    hours = {time_s // HOUR_S % 24 for time_s in times_s}
    return any(rush <= hours for rush in RUSH_HOURS)
