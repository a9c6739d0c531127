"""Passenger delay: its distribution, its course through the day, and a train's loads (Landex 8.4)."""

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap_contracts.clock import HOUR_S, format_time
from railcap_contracts.faults import InputError
from railcap_contracts.passenger_figures import DelayClass, LoadRow, PeriodRow
from railcap_contracts.passengers import PassengerReport

_SMALL = {"size": 11, "color": style.MUTED}
_BLUE = style.DIRECTIONS[0]
_KINDS = {"early": _BLUE, "to the second": style.VISITOR, "late": style.CHAIN, "stranded": style.CONFLICT}
_OWN = {"color": _BLUE, "width": 2.5}
_OTHER = {"color": style.INK, "width": 1.5, "dash": "dot"}


def delay_distribution(result: PassengerReport) -> Chart:
    """A bar for each class of delay, from the first that holds anybody to the last, and for the stranded."""
    held = [at for at, row in enumerate(result.distribution) if row.passengers]
    rows = result.distribution[held[0] : held[-1] + 1] if held else ()
    bars = [(_class_name(row), _kind(row), row.passengers) for row in rows]
    bars += [("stranded", "stranded", result.stranded)] * bool(result.stranded)
    shares = [100 * passengers / result.passengers for _, _, passengers in bars]
    trace = {
        "type": "bar",
        "showlegend": False,
        "x": list(range(len(bars))),
        "y": shares,
        "text": [f"{share:.1f}" if share >= 0.05 else "" for share in shares],
        "textposition": "outside",
        "textfont": _SMALL,
        "cliponaxis": False,
        "marker": {"color": [_KINDS[kind] for _, kind, _ in bars]},
        "hoverinfo": "text",
        "hovertext": [
            words.literal(name + " min" * (kind != "stranded"), f"{passengers:,.1f} passengers, {share:.2f}%")
            for (name, kind, passengers), share in zip(bars, shares, strict=True)
        ],
    }
    legend = [
        legend_entry(kind, line={"color": _KINDS[kind], "width": 9})
        for kind in dict.fromkeys(b[1] for b in bars)
    ]
    layout = _layout(
        "passenger-delays", f"The delays of {result.passengers:,.0f} passengers", "Passengers, %"
    )
    layout["xaxis"] |= _named_ticks([name for name, _, _ in bars])
    layout["xaxis"]["title"] = {"text": "Minutes after the planned arrival", "font": _SMALL, "standoff": 4}
    layout["yaxis"]["range"] = [0, 1.1 * max(shares, default=1)]
    return Chart([trace, *legend], layout | {"bargap": 0.12})


def punctuality_by_hour(result: PassengerReport) -> Chart:
    """Passengers' punctuality beside the trains' at their stops, over the number of passengers."""
    by_hour = {row.start_s // HOUR_S: row for row in result.periods}
    hours = range(min(by_hour, default=0), max(by_hour, default=0) + 1)
    rows, middles = [by_hour.get(hour) for hour in hours], [hour + 0.5 for hour in hours]
    tips = [_hour_tip(row) if row else "" for row in rows]
    data: list[Json] = [
        scatter("lines+markers", x=middles, y=shares, line=line, marker={"size": 5}, hovertext=tips)
        for shares, line in (
            ([row and row.train_punctuality_pct for row in rows], _OTHER),
            ([row and row.punctuality_pct for row in rows], _OWN),
        )
    ]
    heights = [row.passengers if row else 0 for row in rows]
    bars = {"type": "bar", "x": middles, "y": heights, "yaxis": "y2", "marker": {"color": style.RULE}}
    data.append(bars | {"showlegend": False, "hoverinfo": "text", "hovertext": tips})
    data += [legend_entry("passengers", line=_OWN), legend_entry("trains, at every stop", line=_OTHER)]
    layout = _layout("passenger-hours", "Passenger and train punctuality, hour by hour", "Punctual, %")
    ticks = range(hours.start, hours.stop + 1, 1 + len(hours) // 9)
    layout["xaxis"] |= {
        "tickvals": list(ticks),
        "ticktext": [f"{hour}:00" for hour in ticks],
        "ticklabelstandoff": 6,
        "anchor": "y2",
    }
    layout["xaxis"]["range"] = [hours.start, hours.stop]
    lowest = min((share for trace in data[:2] for share in trace["y"] if share is not None), default=0)
    layout["yaxis2"] = _axis("Passengers") | {"domain": [0, 0.25], "nticks": 3}
    layout["yaxis"] |= {"domain": [0.33, 1], "range": [min(lowest, 90) - 3, 102]}
    return Chart(data, layout | {"bargap": 0.12})


def train_loads(result: PassengerReport, train: str | None = None) -> Chart:
    """Who is on board from stop to stop. Default: the first train that the result has loads of."""
    train = train or next((row.train for row in result.loads), None)
    if not (rows := [row for row in result.loads if row.train == train]):
        raise InputError(
            "no train has passengers" if train is None else f"there are no loads of train {train!r:.60}"
        )
    places, tips = list(range(len(rows))), list(map(_load_tip, rows))
    series = {"planned": ([row.planned_load for row in rows], _OTHER)}
    if result.realized and rows[0].realized_load is not None:
        series["realized"] = ([row.realized_load or 0 for row in rows], _OWN)
    data = [
        scatter(
            "lines+markers",
            x=places,
            y=loads,
            line=line | {"shape": "hv"},
            marker={"size": 5},
            hovertext=tips,
        )
        for loads, line in reversed(series.values())
    ]
    data += [legend_entry(name, line=line) for name, (_, line) in series.items()]
    layout = _layout("passenger-loads", f"Passengers on board train {train}", "On board")
    names = words.without_common_words([row.name for row in rows])
    layout["xaxis"] |= _named_ticks([words.clipped(name, 18) for name in names]) | {"tickangle": -50}
    layout["yaxis"]["rangemode"] = "tozero"
    return Chart(data, layout | {"height": 380})


def _kind(row: DelayClass) -> str:
    if row.above_min == row.until_min:
        return "to the second"
    return "early" if row.above_min is None or row.above_min < 0 else "late"


def _class_name(row: DelayClass) -> str:
    if row.above_min is None or row.until_min is None:
        name = f"≤ {row.until_min}" if row.above_min is None else f"> {row.above_min}"
    else:
        name = "0" if row.above_min == row.until_min else f"{row.above_min} to {row.until_min}"
    return name.replace("-", "−")


def _hour_tip(row: PeriodRow) -> str:
    trains = (
        [] if row.train_punctuality_pct is None else [f"Trains: {row.train_punctuality_pct:.1f}% punctual"]
    )
    return words.literal(
        f"{format_time(row.start_s)}–{format_time(row.start_s + HOUR_S)}",
        f"{row.passengers:,.0f} passengers: {row.punctuality_pct or 0:.1f}% punctual",
        *trains,
    )


def _load_tip(row: LoadRow) -> str:
    def told(what: str, time_s: int | None, load: float) -> str:
        return f"{what}: {'no stop' if time_s is None else format_time(time_s)}, {load:,.1f} on board"

    realized = [] if row.realized_load is None else [told("Realized", row.realized_s, row.realized_load)]
    return words.literal(row.name, told("Planned", row.planned_s, row.planned_load), *realized)


def _named_ticks(names: list[str]) -> Json:
    """A few bars stay narrow, and in the middle."""
    spare = max(0, 6 - len(names)) / 2 + 0.5
    ticks = {"tickvals": list(range(len(names))), "ticktext": [words.literal(name) for name in names]}
    return ticks | {"range": [-spare, len(names) - 1 + spare]}


def _axis(title: str) -> Json:
    axis = {"tickfont": _SMALL, "gridcolor": style.GRID, "zerolinecolor": style.RULE, "fixedrange": True}
    return axis | {"title": {"text": title, "font": _SMALL, "standoff": 4}}


def _layout(kind: str, description: str, counted: str) -> Json:
    across = {
        "tickfont": _SMALL,
        "fixedrange": True,
        "automargin": True,
        "showgrid": False,
        "zeroline": False,
    }
    margin = {"l": 56, "r": 18, "t": 12, "b": 30}
    return base_layout(kind, description, height=340) | {
        "xaxis": across,
        "yaxis": _axis(counted),
        "margin": margin,
    }
