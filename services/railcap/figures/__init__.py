"""Each chart once, for the dashboard, the report and a notebook."""

from railcap.figures.before_after import before_and_after
from railcap.figures.bundling import bundling
from railcap.figures.capacity_map import capacity_map
from railcap.figures.chart import Chart
from railcap.figures.free_paths import capacity_shares, path_diagram
from railcap.figures.hours import hour_profile
from railcap.figures.order_range import order_range
from railcap.figures.profile import day_profile
from railcap.figures.pyramid import capacity_pyramid
from railcap.figures.speed_profile import speed_profile
from railcap.figures.stations import conflict_table, platform_occupation
from railcap.figures.time_distance import time_distance
from railcap.figures.years import history_chart

__all__ = [
    "Chart",
    "before_and_after",
    "bundling",
    "capacity_map",
    "capacity_pyramid",
    "capacity_shares",
    "conflict_table",
    "day_profile",
    "history_chart",
    "hour_profile",
    "order_range",
    "path_diagram",
    "platform_occupation",
    "speed_profile",
    "time_distance",
]
