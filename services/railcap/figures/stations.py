"""A station's conflict table, and the trains on its tracks."""

from collections.abc import Sequence

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap.figures.labels import width_px
from railcap.figures.time_axis import time_axis
from railcap_contracts.clock import format_time
from railcap_contracts.faults import InputError
from railcap_contracts.stations import RoutePair, StationFigure, StationReport, TrackUse

# The letter tells the kind; the colour only says how much it hinders.
_CELLS = {
    "O": ("overlapping", style.RULE),
    "D": ("diverging", style.mix(style.DIRECTIONS[0], style.PAPER, 0.7)),
    "C": ("converging", style.CHAIN),
    "X": ("crossing", style.CONFLICT),
    "#": ("cannot follow", style.INK),
}
_CELL_PX, _TRACK_PX, _NAME_LENGTH = 28, 34, 28
_SMALL = {"size": 11, "color": style.MUTED}
_STANDING, _ASSUMED = style.DIRECTIONS[0], style.mix(style.ASSUMED, style.INK, 0.35)
_ROUTE_SET = style.mix(style.DIRECTIONS[0], style.PAPER, 0.7)
_INSTANT = {"symbol": "diamond", "size": 7, "color": style.INK}


def conflict_table(report: StationReport) -> Chart:
    """Which routes of one point exclude each other: the first by row, the one set after it by column."""
    station = _only_station(report)
    if not report.routes:
        raise InputError(f"{station.name} has no routes, so it has no conflict table")
    place, size = {row.route: at for at, row in enumerate(report.routes)}, len(report.routes)
    shade = {letter: at + 1 for at, letter in enumerate(_CELLS)}
    shades, tips = [[0] * size for _ in place], [["Can be set together"] * size for _ in place]
    for pair in report.route_pairs:
        shades[place[pair.first]][place[pair.second]] = shade[pair.letter]
        tips[place[pair.first]][place[pair.second]] = _pair_tip(pair)

    colours = [style.mix(style.GRID, style.PAPER, 0.4), *(fill for _, fill in _CELLS.values())]
    cells = {
        "type": "heatmap",
        "z": shades,
        "zmin": 0,
        "zmax": len(_CELLS),
        "colorscale": [[at / len(_CELLS), colour] for at, colour in enumerate(colours)],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "text": [[("", *_CELLS)[cell] for cell in row] for row in shades],
        "texttemplate": "%{text}",
        "textfont": {"size": 12},
        "hovertext": tips,
        "hoverinfo": "text",
    }
    key = [
        legend_entry(f"{letter} {name}", "markers", marker=_swatch(fill))
        for letter, (name, fill) in _CELLS.items()
        if any(pair.letter == letter for pair in report.route_pairs)
    ]

    names = [f"{words.clipped(row.route, _NAME_LENGTH)} ({row.moves})" for row in report.routes]
    conflicting = sum(pair.relation is not None for pair in report.route_pairs)
    description = f"Routes at {station.name}: {conflicting} of {size * size} pairs conflict"
    layout = base_layout("conflict-table", description, height=size * _CELL_PX + 86)
    axis = {"tickvals": list(range(size)), "fixedrange": True, "showgrid": False, "zeroline": False}
    layout |= {
        "xaxis": axis
        | {
            "ticktext": [str(at + 1) for at in range(size)],
            "range": [-0.5, size - 0.5],
            "side": "top",
            "tickangle": 0,
            "constrain": "domain",
            "constraintoward": "left",
            "title": {"text": "Second route", "font": _SMALL, "standoff": 4},
        },
        "yaxis": axis
        | {
            "ticktext": [words.literal(f"{name}  {at + 1} ") for at, name in enumerate(names)],
            "range": [size - 0.5, -0.5],
            "scaleanchor": "x",
            "constrain": "domain",
            "title": {"text": "First route (moves)", "font": _SMALL, "standoff": 24},
        },
        "margin": {"l": 70 + max(map(width_px, names)), "r": 8, "t": 46, "b": 40},
    }
    return Chart([cells, *key], layout)


def platform_occupation(report: StationReport) -> Chart:
    """The trains on each track of one point. Those whose track is not known are stacked as they come."""
    station, uses = _only_station(report), report.uses
    labels = [
        f"Track {words.clipped(row.track, _NAME_LENGTH)}"
        + ("" if row.consumption_pct is None else f"  {row.consumption_pct:.0f}%")
        for row in report.tracks
    ]
    rows = _rows(uses, [row.track for row in report.tracks])
    labels += ["Track not known"] * (max(rows, default=0) + 1 - len(labels))

    def bars(colour: str, spans: list[tuple[int, int, int, TrackUse]], named: bool) -> Json:
        return {
            "type": "bar",
            "orientation": "h",
            "showlegend": False,
            "y": [row for row, *_ in spans],
            "base": [begin_s for _, begin_s, _, _ in spans],
            "x": [end_s - begin_s for _, begin_s, end_s, _ in spans],
            "width": 0.62,
            "marker": {"color": colour, "line": {"color": style.PAPER, "width": 0.5}},
            "text": [words.literal(use.train) if named else "" for *_, use in spans],
            "textposition": "inside",
            "textangle": 0,
            "insidetextanchor": "middle",
            "textfont": {"size": 11, "color": style.PAPER},
            "hovertext": [_use_tip(use) for *_, use in spans],
            "hoverinfo": "text",
        }

    placed = list(zip(rows, uses, strict=True))
    setting = [(row, use.set_s, use.arrival_s, use) for row, use in placed if use.set_s < use.arrival_s]
    standing = [(row, u.arrival_s, u.departure_s, u) for row, u in placed if u.arrival_s < u.departure_s]
    instants = [(row, use) for row, use in placed if use.arrival_s == use.departure_s]
    data = [
        bars(_ROUTE_SET, setting, named=False),
        bars(_STANDING, [span for span in standing if not span[3].assumed], named=True),
        bars(_ASSUMED, [span for span in standing if span[3].assumed], named=True),
        scatter(
            "markers",
            x=[use.arrival_s for _, use in instants],
            y=[row for row, _ in instants],
            marker=_INSTANT,
            hovertext=[_use_tip(use) for _, use in instants],
        ),
    ]
    looks = {
        "route set": _swatch(_ROUTE_SET),
        "standing": _swatch(_STANDING),
        "standing on an assumed track": _swatch(_ASSUMED),
        "passing, or with only one time": _INSTANT,
    }
    data += [
        legend_entry(name, "markers", marker=marker)
        for (name, marker), trace in zip(looks.items(), data, strict=True)
        if trace["x"]
    ]

    start_s, end_s = station.start_s, station.start_s + station.window_s
    span = f"{format_time(start_s)}–{format_time(end_s)}"
    description = f"Tracks at {station.name}, {span}: {words.count(len(uses), 'train')}"
    layout = base_layout("platforms", description, height=len(labels) * _TRACK_PX + 64)
    layout |= {
        "barmode": "overlay",
        "uniformtext": {"mode": "hide", "minsize": 10},
        "xaxis": {**time_axis(start_s, end_s, station.window_s, 12), "range": [start_s, end_s]},
        "yaxis": {
            "tickvals": list(range(len(labels))),
            "ticktext": [words.literal(f"{label} ") for label in labels],
            "range": [len(labels) - 0.5, -0.5],
            "gridcolor": style.GRID,
            "zeroline": False,
            "fixedrange": True,
        },
        "margin": {"l": 20 + max(map(width_px, labels)), "r": 18, "t": 8, "b": 56},
    }
    return Chart(data, layout)


def _swatch(colour: str) -> Json:
    return {"symbol": "square", "size": 12, "color": colour}


def _only_station(report: StationReport) -> StationFigure:
    if len(report.stations) != 1:
        raise InputError(f"this chart shows one point, and the result has {len(report.stations):,}; name one")
    return report.stations[0]


def _rows(uses: Sequence[TrackUse], tracks: list[str]) -> list[int]:
    rows: list[int] = []
    free_s: list[int] = []
    for use in uses:
        if use.track is not None:
            rows.append(tracks.index(use.track))
            continue
        spare = next((at for at, time_s in enumerate(free_s) if time_s <= use.arrival_s), len(free_s))
        free_s[spare : spare + 1] = [max(use.departure_s, use.arrival_s + 1)]
        rows.append(len(tracks) + spare)
    return rows


def _pair_tip(pair: RoutePair) -> str:
    lines = [f"{pair.first}, then {pair.second}"]
    if pair.relation:
        lines.append(f"{pair.relation.capitalize()}, at {' '.join(pair.elements)}")
    return words.literal(*lines, f"{pair.headway_s} s apart" if pair.possible else "Cannot follow")


def _use_tip(use: TrackUse) -> str:
    times = "–".join(dict.fromkeys(map(format_time, (use.arrival_s, use.departure_s))))
    trains = " → ".join(dict.fromkeys((use.train, use.leaves_as)))
    return words.literal(trains, times + ", track assumed" * use.assumed)
