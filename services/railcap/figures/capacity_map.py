"""The capacity map: each line section at the level of its fuller direction."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap.figures.map_points import map_points, points_trace
from railcap.figures.positions import Positions, bounds, place_points
from railcap.figures.sections import by_section, choose_period, is_sparse, links
from railcap_contracts.capacity import SectionFigure
from railcap_contracts.results import Statement
from railcap_contracts.rules import Period

_SIZE_PX = 760 + 560j
_MARGIN = 0.07
_SPARSE_DASH, _SPARSE_WIDTH = "3px,3px", 0.6
_HALO_PX, _GAP_PX = 5, 1.2
_DENSE_FROM_SECTIONS, _DENSE_WIDTH = 150, 0.7


@dataclass(frozen=True)
class _Line:
    ways: list[SectionFigure]
    spots: list[complex]
    aside_px: list[complex]
    """How far each spot is moved, where sections run side by side."""
    width_px: float

    @property
    def figure(self) -> SectionFigure:
        return self.ways[0]

    @property
    def one_way(self) -> bool:
        return len(self.ways) == 1 and not self.figure.both_ways

    def drawn(self, scale: float) -> list[complex]:
        return [spot + aside / scale for spot, aside in zip(self.spots, self.aside_px, strict=True)]


def capacity_map(statement: Statement, period: Period | None = None) -> Chart:
    """`period` is `peak` or `day`. By default it is the peak, or the window of a statement that has one."""
    period = choose_period(statement, period)
    positions, levels = place_points(statement), style.level_styles(statement.provenance.rules.levels)
    lines = _lay_lines(by_section(statement, period), positions, levels)
    low, high = bounds(list(positions.at.values()) or [0j])
    margin = (_MARGIN * max((high - low).real, (high - low).imag) or 1) * (1 + 1j)
    low, high = low - margin, high + margin
    scale = min(_SIZE_PX.real / (high - low).real, _SIZE_PX.imag / (high - low).imag)
    points = map_points(statement, positions, scale)

    counts = Counter(line.figure.level for line in lines)
    tally = ", ".join(f"{counts[level]:,} {level}" for level in reversed(levels))
    layout = base_layout(
        "map",
        f"Capacity map, {period}: {words.count(len(lines), 'line section')}; {tally}",
        height=620,
        period=period,
        schematic=positions.is_schematic,
        levels=[asdict(level) for level in levels.values()],
        points=points,
        sections=[_for_scripts(line) for line in lines],
    )
    axis = {"visible": False, "constrain": "range"}
    layout |= {
        "xaxis": {**axis, "range": [low.real, high.real]},
        "yaxis": {**axis, "range": [low.imag, high.imag], "scaleanchor": "x", "scaleratio": 1},
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "dragmode": "pan",
    }
    data = [
        *_line_traces(lines, levels, scale),
        _arrows(lines, levels, scale),
        points_trace(points, scale),
        _hover_targets(lines, scale),
        *_legend(lines, levels, positions),
    ]
    return Chart(data, layout)


def _lay_lines(
    sections: Sequence[list[SectionFigure]], positions: Positions, levels: dict[str, style.LevelStyle]
) -> list[_Line]:
    users = Counter(link for ways in sections for link in set(links(ways[0])))
    thinner = _DENSE_WIDTH if len(sections) >= _DENSE_FROM_SECTIONS else 1
    taken_px: dict[tuple[str, str], float] = defaultdict(float)
    lines = []
    for ways in sections:
        figure = ways[0]
        spots = [positions.at[point] for point in figure.points]
        width_px = levels[figure.level].width_px * thinner * (_SPARSE_WIDTH if is_sparse(figure) else 1)
        aside_px = [0j] * len(spots)
        if any(users[link] > 1 for link in links(figure)):
            # Each keeps to the right, outside those that went the same way before it.
            arcs = list(pairwise(figure.points))
            inner_px = [taken_px[arc] + _GAP_PX for arc in arcs]
            taken_px |= {arc: inner + width_px for arc, inner in zip(arcs, inner_px, strict=True)}
            at_spots = map(max, pairwise([inner_px[0], *inner_px, inner_px[-1]]))
            rights = _to_the_right(spots)
            aside_px = [right * (px + width_px / 2) for right, px in zip(rights, at_spots, strict=True)]
        lines.append(_Line(ways, spots, aside_px, round(max(width_px, 1.4), 1)))
    return lines


def _to_the_right(spots: Sequence[complex]) -> list[complex]:
    """At each spot, the unit step to the right of the way of travel."""
    ahead = [cmath.rect(1, cmath.phase(b - a)) for a, b in pairwise(spots)]
    return [-1j * cmath.rect(1, cmath.phase(a + b)) for a, b in pairwise([ahead[0], *ahead, ahead[-1]])]


def _line_traces(lines: Sequence[_Line], levels: dict[str, style.LevelStyle], scale: float) -> list[Json]:
    """One trace for all that look alike, which keeps a national network quick. The worst lie on top."""
    groups = defaultdict(list)
    for index, line in enumerate(lines):
        figure = line.figure
        if figure.assumed:
            groups[-1, 0, style.ASSUMED, line.width_px + _HALO_PX, "solid"].append(index)
        depth, dash = (0, _SPARSE_DASH) if is_sparse(figure) else (1, "solid")
        rank = list(levels).index(figure.level)
        groups[depth, rank, levels[figure.level].colour, line.width_px, dash].append(index)
    traces = []
    for (_, _, colour, width_px, dash), members in sorted(groups.items()):
        spots = [spot for index in members for spot in (*lines[index].drawn(scale), None)]
        look = {"color": colour, "width": width_px, "dash": dash, "simplify": False}
        traces.append(scatter("lines", **_columns(spots), line=look, meta={"sections": members}))
    return traces


def _middle(spots: Sequence[complex]) -> tuple[complex, complex]:
    """The middle of the longest link, and its direction."""
    a, b = max(pairwise(spots), key=lambda link: abs(link[1] - link[0]))
    return (a + b) / 2, b - a


def _arrows(lines: Sequence[_Line], levels: dict[str, style.LevelStyle], scale: float) -> Json:
    one_way = [line for line in lines if line.one_way]
    middles = [_middle(line.drawn(scale)) for line in one_way]
    return scatter(
        "markers",
        uid="arrows",
        **_columns([spot for spot, _ in middles]),
        marker={
            "symbol": "triangle-up",
            "size": [6 + line.width_px / 3 for line in one_way],
            "color": style.PAPER,
            "opacity": 1,
            "line": {"color": [levels[line.figure.level].colour for line in one_way], "width": 1.2},
            "angle": [round(90 - math.degrees(cmath.phase(ahead))) for _, ahead in middles],
        },
        meta={"arrows": [index for index, line in enumerate(lines) if line.one_way]},
    )


def _hover_targets(lines: Sequence[_Line], scale: float) -> Json:
    """Plotly finds only vertices under the pointer. Our pages drop this trace, and find whole lines."""
    return scatter(
        "markers",
        uid="targets",
        **_columns([_middle(line.drawn(scale))[0] for line in lines]),
        marker={"size": 14, "opacity": 0},
        hovertext=[words.literal(*_tip(line)) for line in lines],
    )


def _tip(line: _Line) -> list[str]:
    figure = line.figure
    return [
        words.section_title(figure),
        f"{words.percent(figure)} {figure.level}, {words.count(figure.trains, 'train')}, "
        + words.period_title(figure),
        *(f"The other way: {words.percent(other)} {other.level}" for other in line.ways[1:]),
        *["Sparse: too few trains for this figure to say much"] * is_sparse(figure),
        *["Rests on assumed values"] * bool(figure.assumed),
    ]


def _legend(lines: Sequence[_Line], levels: dict[str, style.LevelStyle], positions: Positions) -> list[Json]:
    counts = Counter(line.figure.level for line in lines)
    entries = [
        legend_entry(
            f"{level.name} ({counts[level.name]:,})",
            line={"color": level.colour, "width": level.width_px},
        )
        for level in reversed(levels.values())
    ]
    if sparse := sum(is_sparse(line.figure) for line in lines):
        look = {"color": style.MUTED, "width": 2, "dash": _SPARSE_DASH}
        entries.append(legend_entry(f"sparse, says little ({sparse:,})", line=look))
    if assumed := sum(bool(line.figure.assumed) for line in lines):
        swatch = {"symbol": "square", "size": 14, "color": style.ASSUMED}
        name = f"assumed values ({'all' if assumed == len(lines) else f'{assumed:,}'})"
        entries.append(legend_entry(name, "lines+markers", line={"color": style.MUTED}, marker=swatch))
    if any(line.one_way for line in lines):
        arrow = {
            "symbol": "triangle-right",
            "size": 8,
            "color": style.PAPER,
            "line": {"color": style.MUTED, "width": 1.2},
        }
        entries.append(legend_entry("one way", "markers", marker=arrow))
    if positions.guessed:
        symbol, name = ("circle", "schematic, not to scale")
        if not positions.is_schematic:
            symbol, name = "square", f"no coordinates ({len(positions.guessed):,})"
        dot = {"symbol": symbol, "size": 7, "color": style.PAPER, "line": {"color": style.INK, "width": 1.2}}
        entries.append(legend_entry(name, "markers", marker=dot))
    return entries


def _for_scripts(line: _Line) -> Json:
    aside = _columns(line.aside_px) if any(line.aside_px) else None
    return {
        "rank": line.figure.rank,
        "from": line.figure.from_,
        "to": line.figure.to,
        "via": line.figure.points[1],
        "tip": _tip(line),
        "aside_px": aside,
        **_columns(line.spots),
    }


def _columns(spots: Sequence[complex | None]) -> Json:
    return {
        "x": [None if spot is None else round(spot.real, 3) for spot in spots],
        "y": [None if spot is None else round(spot.imag, 3) for spot in spots],
    }
