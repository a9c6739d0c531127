"""The capacity pyramid (Landex 5.3): the balance of capacity as its base, the consumption as its height."""

import textwrap
from collections.abc import Sequence

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, scatter
from railcap_contracts.faults import InputError
from railcap_contracts.rules import Period
from railcap_contracts.utilization import Measure, SectionBalance, Utilization

# The base seen from above at a slant: the full length of each axis, clockwise from the left.
_AXES = (-1 - 0.12j, 0.52 + 0.4j, 1 + 0.06j, -0.2 - 0.55j)
_FULL_HEIGHT = 1.25
_FULL_TRAINS_PER_HOUR, _FULL_DISTANCE_KMH = 30, 50


def capacity_pyramid(
    result: Utilization, points: Sequence[str], period: Period | None = None, sentence: bool = True
) -> Chart:
    """`points` are those of one of the result's sections. Default period: the peak, or the window."""
    row = balance_of(result, points, period)
    colour = style.level_styles(result.provenance.rules.levels)[row.level].colour
    measures = _measures(result, row)
    corners = [
        None if share is None else axis * share for axis, (share, _, _) in zip(_AXES, measures, strict=True)
    ]
    known = [corner for corner in corners if corner is not None]
    apex = 1j * _FULL_HEIGHT * row.consumption_pct / max(100, row.consumption_pct)

    data = [_path([*_AXES, _AXES[0]], style.GRID, fill=style.translucent(style.GRID, 0.45))]
    for axis, corner in zip((*_AXES, 1j * _FULL_HEIGHT), (*corners, apex), strict=True):
        data.append(_path([0, axis], style.RULE, dash="dot" if corner is None else "solid"))
    # A face is drawn only between two known corners, so that a gap does not look like a nought.
    for one, other in zip(corners, [*corners[1:], corners[0]], strict=True):
        if one is not None and other is not None:
            data.append(_path([one, other, apex, one], colour, fill=style.translucent(colour, 0.16)))
    data += [_path([corner, apex], colour) for corner in known]
    data.append(
        scatter("markers", **_xy([*known, apex]), marker={"color": colour, "size": 7}, cliponaxis=False)
    )

    title = f"{words.section_title(row)}, {words.period_title(row)}"
    reason = textwrap.wrap(row.reason, 62) if sentence else []
    hidden = {"visible": False, "fixedrange": True}
    layout = base_layout("pyramid", f"Capacity pyramid of {title}: {row.reason}", 350 + 16 * len(reason))
    layout |= {
        "xaxis": {**hidden, "range": [-1.75, 1.75], "constrain": "domain"},
        "yaxis": {**hidden, "range": [-0.9, _FULL_HEIGHT + 0.3], "scaleanchor": "x", "constrain": "domain"},
        "margin": {"l": 4, "r": 4, "t": 4, "b": 12 + 16 * len(reason)},
        "showlegend": False,
        "annotations": [
            *(
                _label(axis, text, tip, share is None, anchors)
                for axis, (share, text, tip), anchors in zip(_AXES, measures, _ANCHORS, strict=True)
            ),
            _label(
                1j * _FULL_HEIGHT,
                ("Consumption", f"{words.at_least(row.order_kept)}{row.consumption_pct:.0f}%, {row.level}"),
                title,
                False,
                ("center", "bottom"),
            ),
            {
                **{"xref": "paper", "yref": "paper", "x": 0.5, "y": 0, "yanchor": "top", "showarrow": False},
                "text": words.literal(*reason),
                "visible": sentence,
            },
        ],
    }
    return Chart(data, layout)


_ANCHORS = (("right", "middle"), ("left", "bottom"), ("left", "middle"), ("center", "top"))


def balance_of(result: Utilization, points: Sequence[str], period: Period | None = None) -> SectionBalance:
    for row in result.sections:
        if row.points == tuple(points) and (row.period == period if period else row.period != "day"):
            return row
    raise InputError(f"the statement has no {period or 'such'} figure along {', '.join(points)}")


def _measures(result: Utilization, row: SectionBalance) -> list[tuple[float | None, tuple[str, str], str]]:
    """For each axis: how far out the corner is, its name and value, and what the pointer shows."""
    # All pyramids of a statement share their scales.
    most_trains = max(_FULL_TRAINS_PER_HOUR, *(each.trains_per_hour for each in result.sections))
    most_kmh = max(_FULL_DISTANCE_KMH, *(each.speed_distance_kmh or 0 for each in result.sections))
    axes: tuple[tuple[str, float | None, float, str, Measure | None], ...] = (
        ("Trains", row.trains_per_hour, most_trains, "{:.3g} an hour", None),
        ("Off optimal speed", row.speed_distance_kmh, most_kmh, "{:.0f} km/h", "speed"),
        ("Heterogeneity", row.heterogeneity, 1, "{:.2f}", "heterogeneity"),
        ("Stability", row.stability, 1, "{:.2f}", "stability"),
    )
    return [
        (None, (name, "not known"), row.lacking.get(measure, "") if measure else "")
        if value is None
        else (value / most, (name, form.format(value)), f"The axis ends at {form.format(most)}")
        for name, value, most, form, measure in axes
    ]


def _label(at: complex, text: tuple[str, str], tip: str, lacking: bool, anchors: tuple[str, str]) -> Json:
    return {
        **{"x": at.real, "y": at.imag, "xanchor": anchors[0], "yanchor": anchors[1], "showarrow": False},
        "text": words.literal(*text),
        "hovertext": words.literal(*textwrap.wrap(tip, 50)),
        "font": {"size": 12, "color": style.MUTED if lacking else style.INK},
        "borderpad": 4,
    }


def _path(spots: Sequence[complex], colour: str, fill: str | None = None, dash: str = "solid") -> Json:
    filled = {"fill": "toself", "fillcolor": fill} if fill else {}
    return scatter("lines", **_xy(spots), line={"color": colour, "width": 1.3, "dash": dash}, **filled)


def _xy(spots: Sequence[complex]) -> Json:
    return {"x": [round(spot.real, 4) for spot in spots], "y": [round(spot.imag, 4) for spot in spots]}
