"""An axis in seconds of the service day. Plotly's dates would turn 25:10 into 1:10."""

import math

from railcap.figures import style
from railcap.figures.chart import Json
from railcap_contracts.clock import format_time

STEPS_S = (10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600)


def time_axis(start_s: float, end_s: float, shown_s: float, most_ticks: int) -> Json:
    """Ticks from start to end, as close as suits a view of `shown_s`."""
    step_s = next((step_s for step_s in STEPS_S if shown_s / step_s <= most_ticks), STEPS_S[-1])
    ticks_s = list(range(math.ceil(start_s / step_s) * step_s, math.floor(end_s) + 1, step_s))
    return {
        "tickvals": ticks_s,
        "ticktext": [format_time(tick_s) for tick_s in ticks_s],
        "tickfont": {"size": 11, "color": style.MUTED},
        "gridcolor": style.GRID,
        "zeroline": False,
        "ticklabelstandoff": 4,
    }
