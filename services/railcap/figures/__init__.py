"""Each chart once, for the dashboard, the report and a notebook."""

from railcap.figures.capacity_map import capacity_map
from railcap.figures.chart import Chart
from railcap.figures.profile import day_profile
from railcap.figures.time_distance import time_distance

__all__ = ["Chart", "capacity_map", "day_profile", "time_distance"]
