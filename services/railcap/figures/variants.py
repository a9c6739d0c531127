"""Variants of the infrastructure: their sorted curves, their delays, and waiting against load."""

from collections.abc import Iterator

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap_contracts.investment import VariantFigures, Variants

_COLOURS = (style.INK, "#1f6aa5", "#d9820a", "#1b9e77", "#b3123a", "#8a5fc0")
_SYMBOLS = ("circle", "square", "diamond", "triangle-right", "x")
_LONGEST_NAME = 32


def variant_curves(result: Variants) -> Chart:
    """Sipilä's figure 30. A curve ends where the timetables over capacity begin."""
    data = []
    for variant, line, marker in _looks(result):
        points = [point for point in result.curves if point.variant == variant.variant]
        shares, waits = [point.share_pct for point in points], [point.waiting_pct for point in points]
        tips = [
            words.literal(variant.variant, f"{share:.0f}% of the timetables wait at most {wait:.1f}%")
            for share, wait in zip(shares, waits, strict=True)
        ]
        data += [
            scatter("lines", x=shares, y=waits, line=line, hovertext=tips),
            scatter("markers", x=[25], y=[variant.fractile_25_pct], marker=marker),
            _legend(variant, line, marker),
        ]
    description = f"Generated timetables of {words.count(len(result.variants), 'variant')}, sorted by waiting"
    x_axis = _axis("Share of timetables, with the 25% fractile marked", "%") | {"range": [0, 100]}
    return Chart(data, _layout("variant-curves", description, x_axis, _axis("Scheduled waiting", "%")))


def delay_spread(result: Variants) -> Chart:
    """Sipilä's figures 23 and 35: a dot for each timetable, and a mean with one standard deviation."""
    data = []
    for variant, line, marker in _looks(result):
        if variant.scheduled_delay_s is None or variant.operational_delay_s is None:
            continue
        rows = [row for row in result.simulated if row.variant == variant.variant]
        bars = {
            f"error_{axis}": {"array": [(sd_s or 0) / 60], "color": line["color"], "thickness": 1.5}
            for axis, sd_s in (("x", variant.scheduled_sd_s), ("y", variant.operational_sd_s))
        }
        dots = [(f"rank {row.rank}", row.scheduled_delay_s, row.operational_delay_s) for row in rows]
        mean = [("mean", variant.scheduled_delay_s, variant.operational_delay_s)]
        data += [
            _delays(variant, dots, marker=marker | {"size": 7, "opacity": 0.5}, cliponaxis=False),
            _delays(variant, mean, marker=marker | {"size": 12}, cliponaxis=False, **bars),
            legend_entry(words.clipped(variant.variant, _LONGEST_NAME), "markers", marker=marker),
        ]
    description = f"Scheduled against operational delay of {words.count(len(result.simulated), 'timetable')}"
    axes = _axis("Scheduled delay, minutes a train"), _axis("Operational delay, minutes a train")
    return Chart(data, _layout("variant-delays", description, *axes))


def waiting_by_load(result: Variants) -> Chart:
    """Landex's figure 11.8. A line ends at the last load at which a quarter of the timetables can run."""
    data = []
    for variant, line, marker in _looks(result):
        rows = [row for row in result.loads if row.variant == variant.variant]
        tips = [
            words.literal(
                f"{variant.variant}, {row.trains_per_hour:.1f} trains an hour",
                f"25% fractile {row.fractile_25_pct or 0:.1f}%",
                f"{row.over_capacity:,} of {row.timetables:,} timetables over capacity",
            )
            for row in rows
        ]
        loads, waits = [row.trains_per_hour for row in rows], [row.fractile_25_pct for row in rows]
        data += [
            scatter("lines+markers", x=loads, y=waits, line=line, marker=marker, hovertext=tips),
            _legend(variant, line, marker),
        ]
    most = max(row.trains_per_hour for row in result.loads)
    x_axis = _axis("Trains an hour") | {"range": [0, 1.05 * most]}
    y_axis = _axis("Scheduled waiting, 25% fractile", "%")
    # Near capacity the waiting soars, and would flatten the rest.
    planned_pct = max(row.fractile_25_pct or 0 for row in result.variants)
    if max(row.fractile_25_pct or 0 for row in result.loads) > (top_pct := max(4 * planned_pct, 50)):
        y_axis["range"] = [0, top_pct]
    return Chart(data, _layout("variant-load", "Scheduled waiting against traffic load", x_axis, y_axis))


def _delays(variant: VariantFigures, dots: list[tuple[str, float, float]], **look: object) -> Json:
    tips = [
        words.literal(
            f"{variant.variant}, {name}", f"Scheduled {x_s / 60:.1f} min", f"Operational {y_s / 60:.1f} min"
        )
        for name, x_s, y_s in dots
    ]
    return scatter(
        "markers", x=[dot[1] / 60 for dot in dots], y=[dot[2] / 60 for dot in dots], hovertext=tips, **look
    )


def _looks(result: Variants) -> Iterator[tuple[VariantFigures, Json, Json]]:
    """Told apart by symbol too, so that they need no colour vision."""
    for at, variant in enumerate(result.variants):
        colour = _COLOURS[at % len(_COLOURS)]
        line = {"color": colour, "width": 2}
        yield variant, line, {"color": colour, "size": 9, "symbol": _SYMBOLS[at % len(_SYMBOLS)]}


def _legend(variant: VariantFigures, line: Json, marker: Json) -> Json:
    return legend_entry(
        words.clipped(variant.variant, _LONGEST_NAME), "lines+markers", line=line, marker=marker
    )


def _axis(title: str, suffix: str = "") -> Json:
    return {
        "title": {"text": title, "font": {"size": 12, "color": style.MUTED}, "standoff": 8},
        "ticksuffix": suffix,
        "tickfont": {"size": 11, "color": style.MUTED},
        "ticklabelstandoff": 4,
        "rangemode": "tozero",
        "gridcolor": style.GRID,
        "zerolinecolor": style.RULE,
        "fixedrange": True,
    }


def _layout(kind: str, description: str, x_axis: Json, y_axis: Json) -> Json:
    margin = {"l": 58, "r": 22, "t": 12, "b": 48}
    return base_layout(kind, description, 380) | {"xaxis": x_axis, "yaxis": y_axis, "margin": margin}
