"""What bundling gains past a closed track, and what it costs."""

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap_contracts.closure import Closure, Working

_ROW_PX = 44
_LIMIT_LINE = {"color": style.INK, "width": 1.2, "dash": "5px,4px"}


def bundling(closure: Closure) -> Chart:
    """A row for each order of trains: its consumption with all of them, and with as many as fit the limit."""
    rows = [row for row in closure.workings if row.consumption_pct is not None]
    places, full_pct = list(range(len(rows))), [row.consumption_pct or 0 for row in rows]
    pale, dark = style.mix(style.CONFLICT, style.PAPER, 0.7), style.DIRECTIONS[0]
    bar = {
        "type": "bar",
        "orientation": "h",
        "y": places,
        "width": 0.4,
        "hoverinfo": "text",
        "showlegend": False,
    }
    tips = [words.literal(_name(row), f"All trains: {row.consumption_pct:.1f}%", _cost(row)) for row in rows]
    data: list[Json] = [
        bar | {"x": full_pct, "marker": {"color": pale}, "hovertext": tips},
        bar
        | {
            "x": [row.reduced_pct for row in rows],
            "marker": {"color": dark},
            "hovertext": tips,
        },
        scatter(
            "text",
            x=full_pct,
            y=places,
            text=[words.literal(f" {pct:.0f}%") for pct in full_pct],
            textposition="middle right",
            cliponaxis=False,
        ),
        *(
            legend_entry(name, "markers", marker={"symbol": "square", "size": 12, "color": colour})
            for name, colour in (("with all trains", pale), ("with those that fit", dark))
        ),
        legend_entry(f"limit {closure.limit_pct:g}%", line=_LIMIT_LINE),
    ]
    there, small = closure.directions[0], {"size": 11, "color": style.MUTED}
    outcome = next((f"{_name(row)}, {_cost(row)}" for row in rows if row.proposed), "no track is left")
    description = f"One track closed between {there.from_name} and {there.to_name}: {outcome}"
    layout = base_layout("bundling", description, 44 + _ROW_PX * max(len(rows), 1))
    layout |= {
        "barmode": "overlay",
        "xaxis": {
            "range": [0, 1.04 * max([100, *full_pct])],
            "ticksuffix": "%",
            "tickfont": small,
            "side": "top",
            "gridcolor": style.GRID,
            "zerolinecolor": style.RULE,
            "fixedrange": True,
        },
        "yaxis": {
            "range": [max(len(rows), 1) - 0.3, -0.4],
            "tickvals": places,
            "ticktext": [f"{_name(row)} " for row in rows],
            "showgrid": False,
            "zeroline": False,
            "fixedrange": True,
        },
        "shapes": [
            {
                "type": "line",
                "x0": closure.limit_pct,
                "x1": closure.limit_pct,
                "yref": "paper",
                "y0": 0,
                "y1": 1,
                "line": _LIMIT_LINE,
            }
        ],
        "annotations": [
            {
                "x": 0,
                "y": place + 0.2,
                "text": words.literal(("Proposed: " if row.proposed else "") + _cost(row)),
                "font": small | ({"color": style.INK, "weight": 600} if row.proposed else {}),
                "bgcolor": style.PAPER,
                "xanchor": "left",
                "yanchor": "top",
                "showarrow": False,
            }
            for place, row in enumerate(rows)
        ]
        or [
            {
                "text": "No track is left",
                "xref": "paper",
                "yref": "paper",
                "x": 0.5,
                "y": 0.5,
                "showarrow": False,
            }
        ],
        "margin": {"l": 104, "r": 44, "t": 26, "b": 8},
    }
    return Chart(data, layout)


def _name(row: Working) -> str:
    return {None: "planned order", 1: "alternating"}.get(row.bundle, f"bundles of {row.bundle}")


def _cost(row: Working) -> str:
    cancelled = f"cancel {row.cancelled} for {row.reduced_pct:.0f}%" if row.cancelled else "all trains run"
    if row.reduced_mean_wait_s is None or row.reduced_longest_wait_s is None:
        return cancelled
    mean, longest = words.duration(row.reduced_mean_wait_s), words.duration(row.reduced_longest_wait_s)
    return f"{cancelled}; mean wait {mean}, longest {longest}"
