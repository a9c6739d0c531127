"""Passengers against trains, the best supplement (Landex figure 8.11), and what each decision loses."""

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap.figures.rows import rows_layout
from railcap_contracts.advice import Expected, RankedChoices, WeighedHolding
from railcap_contracts.faults import InputError

_SMALL = {"size": 11, "color": style.MUTED}
_BLUE, _BROWN = style.DIRECTIONS
_DASHED = {"color": style.MUTED, "width": 1, "dash": "4px,4px"}
_LONGEST_NAME = 32


def passengers_against_trains(result: Expected) -> Chart:
    """A mark for each simulated day: the passengers' punctuality against the trains'."""
    days = [(d.day, d.train_punctuality_pct or 0, d.punctuality_pct or 0) for d in result.days]
    _, trains, passengers = map(list, zip(*days, strict=True))
    low, high = min(trains + passengers), max(trains + passengers)
    ends = [low - 0.05 * (high - low) - 0.05, high + 0.05 * (high - low) + 0.05]
    tips = [words.literal(f"Day {day}", f"Trains {x:.1f}%", f"Passengers {y:.1f}%") for day, x, y in days]
    mark = {"color": _BLUE, "size": 8}
    data = [
        scatter("lines", x=ends, y=ends, line=_DASHED),
        scatter("markers", x=trains, y=passengers, marker=mark, hovertext=tips),
        legend_entry("equally punctual", line=_DASHED),
    ]
    shares = result.punctuality_pct or 0, result.train_punctuality_pct or 0
    description = "Punctuality: passengers {:.1f}%, trains {:.1f}%".format(*shares)
    x, y = (_axis(f"{who} on time", "%") | {"range": ends} for who in ("Trains", "Passengers"))
    return Chart(data, _layout("expect", description, x, y))


def supplement_curve(result: Expected) -> Chart:
    """The mean passenger's planned time and weighted delay for each supplement, against the present one."""
    if not (rows := result.supplements):
        raise InputError("give the supplements to try, such as supplement=0&supplement=10")
    present, x = next(row for row in rows if row.present), [row.supplement_pct for row in rows]
    best = next(row for row in rows if row.supplement_pct == result.best_supplement_pct)
    planned = [row.planned_min - present.planned_min for row in rows]
    tips = [
        words.literal(
            f"Supplement {row.supplement_pct:g}%",
            f"Planned {row.planned_min:.2f} min",
            f"Lost {row.lost_min:.2f} min",
            f"Burden {row.burden_min:.2f} min",
        )
        for row in rows
    ]
    margins = [row.change_ci_min[1] - row.change_min if row.change_ci_min else 0 for row in rows]
    errors = {"array": margins, "color": style.INK, "thickness": 1, "width": 2}
    star = {"symbol": "diamond", "size": 13, "color": style.CHAIN}
    data = [
        *_curve("planned time", x, planned, _BLUE),
        *_curve(
            "weighted delay",
            x,
            [row.change_min - own for row, own in zip(rows, planned, strict=True)],
            _BROWN,
        ),
        *_curve("both", x, [row.change_min for row in rows], style.INK, hovertext=tips, error_y=errors),
        scatter("markers", x=[best.supplement_pct], y=[best.change_min], marker=star),
        legend_entry("best", "markers", marker=star),
    ]
    y = _axis(f"Minutes a passenger, against {present.supplement_pct:g}%")
    description = f"A supplement of {best.supplement_pct:g}% serves passengers best"
    return Chart(data, _layout("supplement", description, _axis("Running time supplement", "%"), y))


def choice_bars(result: RankedChoices) -> Chart:
    """The passenger minutes that each choice loses, the best first."""
    rows = result.choices
    tips = [
        words.literal(row.choice, f"{row.lost_min:,.0f} min lost", f"{row.stranded:,.0f} stranded")
        for row in rows
    ]
    parts = (
        ("delay", _BLUE, [row.lost_min - row.stranded * result.stranded_min for row in rows]),
        ("for the stranded", style.CONFLICT, [row.stranded * result.stranded_min for row in rows]),
    )
    data: list[Json] = []
    for name, colour, minutes in parts:
        bar = {"type": "bar", "orientation": "h", "x": minutes, "y": list(range(len(rows))), "width": 0.6}
        data.append(
            bar | {"marker": {"color": colour}, "hovertext": tips, "hoverinfo": "text", "showlegend": False}
        )
        data.append(legend_entry(name, "markers", marker={"symbol": "square", "size": 12, "color": colour}))
    titles = [words.clipped(row.choice, _LONGEST_NAME) for row in rows]
    layout = rows_layout("advise", f"Best for passengers is {rows[0].choice}", titles, 0, right_px=24)
    return Chart(
        data,
        layout
        | {
            "barmode": "relative",
            "height": layout["height"] + 24,
            "xaxis": _axis("", " min") | {"side": "top"},
        },
    )


def holding_curve(result: WeighedHolding) -> Chart:
    """The passenger minutes lost with the connection held and with it broken, by the wait that it needs."""
    rows = result.waits
    x = [row.wait_s / 60 for row in rows]
    tips = [
        words.literal(
            f"A wait of {words.duration(row.wait_s)}",
            f"Held {row.held_min:,.0f} min",
            f"Broken {row.broken_min:,.0f} min",
        )
        for row in rows
    ]
    data = [
        *_curve("held", x, [row.held_min for row in rows], _BLUE, hovertext=tips),
        *_curve("broken", x, [row.broken_min for row in rows], _BROWN, hovertext=tips),
    ]
    pays = f"for up to {words.duration(result.max_wait_s)}" if result.max_wait_s else "never"
    axes = (
        _axis(title) | {"rangemode": "tozero"} for title in ("Wait needed, min", "Passenger minutes lost")
    )
    layout = _layout("hold", f"Holding {result.train} for {result.feeder} pays {pays}", *axes)
    if result.max_wait_s and result.break_even_found:
        at = result.max_wait_s / 60
        layout["shapes"] = [
            {"type": "line", "x0": at, "x1": at, "yref": "paper", "y0": 0, "y1": 1, "line": _DASHED}
        ]
        data.append(legend_entry("longest wait that pays", line=_DASHED))
    return Chart(data, layout)


def _curve(name: str, x: list[float], y: list[float], colour: str, **more: object) -> list[Json]:
    line = {"color": colour, "width": 2}
    return [
        scatter("lines+markers", x=x, y=y, line=line, marker={"size": 5}, **more),
        legend_entry(name, line=line),
    ]


def _axis(title: str, unit: str = "") -> Json:
    return {
        "title": {"text": title, "font": _SMALL, "standoff": 6},
        "ticksuffix": unit,
        "tickfont": _SMALL,
        "gridcolor": style.GRID,
        "zerolinecolor": style.RULE,
        "fixedrange": True,
        "automargin": True,
    }


def _layout(kind: str, description: str, x: Json, y: Json) -> Json:
    margin = {"l": 64, "r": 16, "t": 10, "b": 44}
    return base_layout(kind, description, 340) | {"xaxis": x, "yaxis": y, "margin": margin}
