"""A section's consumption through the day."""

import math

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, scatter
from railcap.figures.time_axis import time_axis
from railcap_contracts.capacity import ProfileStep, SectionFigure
from railcap_contracts.clock import DAY_S, HOUR_S, format_time
from railcap_contracts.results import Explanation


def day_profile(detail: Explanation) -> Chart:
    """At each time, the consumption of the window that starts then."""
    figure, colour = detail.figure, style.DIRECTIONS[0]
    window_s = detail.provenance.rules.peak_s if figure.period == "day" else figure.window_s
    origin_s = _quietest_night_hour_s(detail)
    steps = _through_one_day(detail.profile, origin_s)
    highest_pct = max((step.consumption_pct for _, step in steps), default=0)
    mark = words.at_least(figure.order_kept)

    def tip(start_s: int, step: ProfileStep) -> str:
        used = f"{mark}{step.consumption_pct:.1f}%, {words.count(step.trains, 'train')}"
        return words.literal(f"{format_time(start_s)}–{format_time(start_s + window_s)}", used)

    curve = scatter(
        "lines",
        x=[start_s for start_s, _ in steps],
        y=[step.consumption_pct for _, step in steps],
        hovertext=[tip(*step) for step in steps],
        # A step is given at the last start that holds its trains, so it reaches back to the one before.
        line={"shape": "vh", "color": colour, "width": 1.3},
        fill="tozeroy",
        fillcolor=style.translucent(colour, 0.14),
    )
    layout = base_layout(
        "profile",
        f"Consumption through the day on {words.section_title(figure)}: up to {mark}{highest_pct:.1f}%",
        height=160,
    )
    ticks_pct = list(range(0, int(max(100, highest_pct)) + 1, 25 * max(1, math.ceil(highest_pct / 150))))
    small = {"size": 11, "color": style.MUTED}
    layout |= {
        "xaxis": {
            **time_axis(origin_s, origin_s + DAY_S, DAY_S, 8),
            "range": [origin_s, origin_s + DAY_S],
            "title": {
                "text": f"Start of the {words.duration(window_s)} counted",
                "font": small,
                "standoff": 6,
            },
            "fixedrange": True,
            "tickangle": 0,
        },
        "yaxis": {
            "range": [0, 1.22 * max(100, highest_pct)],
            "tickvals": ticks_pct,
            "ticktext": [f"{tick}%" for tick in ticks_pct],
            "tickfont": small,
            "gridcolor": style.GRID,
            "zerolinecolor": style.RULE,
            "ticklabelstandoff": 4,
            "fixedrange": True,
        },
        "margin": {"l": 44, "r": 18, "t": 4, "b": 42},
        "hovermode": "x",
        "showlegend": False,
        "shapes": _limit(figure),
    }
    return Chart([curve, *_stated(detail, origin_s)], layout)


def _limit(figure: SectionFigure) -> list[Json]:
    """The day's limit does not hold for the peaks that the curve shows."""
    if figure.limit_pct is None or figure.period == "day":
        return []
    label = {
        "text": f"limit {figure.limit_pct}%",
        "textposition": "end",
        "font": {"size": 11, "color": style.MUTED},
    }
    across = {"xref": "paper", "x0": 0, "x1": 1, "y0": figure.limit_pct, "y1": figure.limit_pct}
    line = {"color": style.MUTED, "width": 1.2, "dash": "dot"}
    return [
        {"type": "line", **across, "line": line, "label": label | {"xanchor": "right", "yanchor": "bottom"}}
    ]


def _quietest_night_hour_s(detail: Explanation) -> int:
    """Where to cut the day open, so that the evening's trains stay in one piece."""
    hours_s = [hour_s for hour_s in range(0, 5 * HOUR_S, HOUR_S) if hour_s <= detail.figure.start_s]
    steps = _through_one_day(detail.profile, 0)
    return min(hours_s, key=lambda hour_s: next((step.trains for at_s, step in steps if at_s >= hour_s), 0))


def _through_one_day(profile: tuple[ProfileStep, ...], origin_s: int) -> list[tuple[int, ProfileStep]]:
    """The day repeats, so the first step also holds from the last one on."""
    steps = sorted({_folded(step.start_s, origin_s): step for step in profile}.items())
    return [(origin_s, steps[0][1]), *steps, (origin_s + DAY_S, steps[0][1])] if steps else []


def _folded(time_s: int, origin_s: int) -> int:
    return origin_s + (time_s - origin_s) % DAY_S


def _stated(detail: Explanation, origin_s: int) -> list[Json]:
    """The figure that the statement gives, on the curve that it comes from."""
    figure = detail.figure
    colour = style.level_styles(detail.provenance.rules.levels)[figure.level].colour
    look = {
        "text": [words.literal(f"{figure.period} {words.percent(figure)}")],
        "textfont": {"size": 11, "weight": 600, "shadow": f"0 0 3px {style.PAPER}, 0 0 3px {style.PAPER}"},
        "cliponaxis": False,
    }
    if figure.period == "day":
        x, y = [origin_s, origin_s + DAY_S], [figure.consumption_pct] * 2
        line = {"color": style.INK, "width": 1.2, "dash": "dash"}
        return [scatter("lines+text", x=x, y=y, line=line, textposition="top right", **look)]
    x, y = [_folded(figure.start_s, origin_s)], [figure.consumption_pct]
    dot = {"color": colour, "size": 10, "line": {"color": style.PAPER, "width": 1.5}}
    return [scatter("markers+text", x=x, y=y, marker=dot, textposition="top center", **look)]
