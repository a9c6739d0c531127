"""A train's speed along its way, against the limits, over the height of the line."""

from itertools import accumulate, pairwise

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap.figures.labels import room_along
from railcap_contracts.running import RunningTimes

_MOST_NAMES = 30
_STEPS = 600
"""Along the whole run. Even acceleration is a curve over distance, so long steps are drawn in parts."""
_SMALL = {"size": 11, "color": style.MUTED}


def speed_profile(run: RunningTimes) -> Chart:
    who = f"train {run.train}" if run.train else run.vehicle
    way = f"{run.links[0].from_name} to {run.links[-1].to_name}"
    hilly = any(stretch.gradient_permille for stretch in run.track)
    layout = base_layout(
        "speed",
        f"Speed of {who} from {way}: at least {words.duration(run.minimum_s)} without dwells",
        height=480 if hilly else 400,
    )
    highest_kmh = max(
        *(each.limit_kmh for each in run.track), *(each.planned_kmh or 0 for each in run.profile)
    )
    grid = {"tickfont": _SMALL, "gridcolor": style.GRID, "zerolinecolor": style.RULE, "fixedrange": True}
    layout |= {
        "xaxis": {
            "range": [0, run.length_km],
            "title": {"text": "km", "font": _SMALL, "standoff": 4},
            "tickfont": _SMALL,
            "ticks": "outside",
            "tickcolor": style.RULE,
            "showgrid": False,
            "zeroline": False,
            "anchor": "y2" if hilly else "y",
        },
        "xaxis2": _points_axis(run),
        "yaxis": {
            **grid,
            "domain": [0.26 if hilly else 0, 1],
            "range": [0, 1.08 * highest_kmh],
            "title": {"text": "km/h", "font": _SMALL},
        },
        "margin": {"l": 56, "r": 64, "t": 24, "b": 44},
    }
    # Plotly draws an axis only if a trace uses it.
    data = [
        *_limits(run),
        *_too_fast(run, 1.08 * highest_kmh),
        *_speeds(run),
        scatter("lines", x=[], y=[], xaxis="x2"),
    ]
    if hilly:
        layout["yaxis2"] = {
            **grid,
            "domain": [0, 0.19],
            "nticks": 4,
            "title": {"text": "Rise, m", "font": _SMALL},
        }
        data.append(_heights(run))
    return Chart(data, layout)


def _points_axis(run: RunningTimes) -> Json:
    at_km = [0, *(link.to_km for link in run.links)]
    names = words.without_common_words([run.links[0].from_name, *(link.to_name for link in run.links)])
    stops = [run.profile[0].fastest_kmh == 0, *(link.stop for link in run.links)]
    shown = [
        at for at, room in enumerate(room_along(at_km, stops)) if room >= run.length_km / _MOST_NAMES / 2
    ]
    labels = [
        words.clipped(names[at], 18) if stops[at] else f"({words.clipped(names[at], 18)})" for at in shown
    ]
    return {
        "matches": "x",
        "overlaying": "x",
        "side": "top",
        "tickvals": [at_km[at] for at in shown],
        "ticktext": [words.literal(label) for label in labels],
        "tickangle": -55,
        "tickfont": {"size": 11},
        "automargin": True,
        "gridcolor": style.GRID,
        "zeroline": False,
    }


def _limits(run: RunningTimes) -> list[Json]:
    return _with_legend(
        "Limit",
        x=[km for each in run.track for km in (each.from_km, each.to_km)],
        y=[each.limit_kmh for each in run.track for _ in range(2)],
        line={"color": style.VISITOR, "width": 1.2},
        fill="tozeroy",
        fillcolor=style.translucent(style.VISITOR, 0.14),
    )


def _too_fast(run: RunningTimes, top_kmh: float) -> list[Json]:
    links = [link for link in run.links if link.too_fast]
    band = _with_legend(
        "Planned faster than it can run",
        line={"width": 0},
        x=[km for link in links for km in (link.from_km, link.from_km, link.to_km, link.to_km, None)],
        y=[0, top_kmh, top_kmh, 0, None] * len(links),
        fill="toself",
        fillcolor=style.translucent(style.CONFLICT, 0.12),
    )
    return band if links else []


def _speeds(run: RunningTimes) -> list[Json]:
    fastest = [(each.km, each.fastest_kmh) for each in run.profile]
    planned = [(each.km, each.planned_kmh) for each in run.profile if each.planned_kmh is not None]
    traces = []
    for name, samples, line in (
        ("Fastest", fastest, {"color": style.DIRECTIONS[0], "width": 2}),
        ("As planned", planned, {"color": style.DIRECTIONS[1], "width": 1.4, "dash": "3px,2px"}),
    ):
        if samples:
            x, y = zip(*_curved(samples, run.length_km / _STEPS), strict=True)
            tips = [f"{name}: {kmh:.0f} km/h at km {km:.1f}" for km, kmh in zip(x, y, strict=True)]
            traces += _with_legend(name, x=x, y=y, hovertext=tips, line=line)
    return traces


def _with_legend(name: str, **attributes: object) -> list[Json]:
    look = {key: value for key, value in attributes.items() if key in ("line", "fill", "fillcolor")}
    return [legend_entry(name, "lines", **look), scatter("lines", name=name, **attributes)]


def _curved(samples: list[tuple[float, float]], step_km: float) -> list[tuple[float, float]]:
    """With further samples at even steps of time, in which the speed changes evenly."""
    drawn = samples[:1]
    for (from_km, from_kmh), (to_km, to_kmh) in pairwise(samples):
        parts = 1 + int((to_km - from_km) / step_km + abs(to_kmh - from_kmh) / 8)
        for part in range(1, parts if from_kmh + to_kmh else 1):
            kmh = from_kmh + (to_kmh - from_kmh) * part / parts
            share = part / parts * (from_kmh + kmh) / (from_kmh + to_kmh)
            drawn.append((round(from_km + share * (to_km - from_km), 4), round(kmh, 1)))
        drawn.append((to_km, to_kmh))
    return drawn


def _heights(run: RunningTimes) -> Json:
    rises_m = (each.gradient_permille * (each.to_km - each.from_km) for each in run.track)
    return scatter(
        "lines",
        x=[0, *(each.to_km for each in run.track)],
        y=[round(height_m, 1) for height_m in accumulate(rises_m, initial=0)],
        hovertext=[*(f"From here {each.gradient_permille:g} ‰" for each in run.track), ""],
        yaxis="y2",
        line={"color": style.MUTED, "width": 1.4},
    )
