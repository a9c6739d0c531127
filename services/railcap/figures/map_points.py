"""The map's stations: which are drawn and named at which scale."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from railcap.figures import style, words
from railcap.figures.chart import Json, scatter
from railcap.figures.labels import NEVER, place_labels, width_px
from railcap.figures.positions import Positions
from railcap_contracts.capacity import Capacity

_LONGEST_NAME = 26
_END_ROOM_PX, _STOP_ROOM_PX, _MANY_ENDS = 22, 16, 100
_AIR_WHEN_MANY = 1.5


def map_points(statement: Capacity, positions: Positions, scale: float) -> Json:
    """Columns, the most important point first."""
    ends = {end for figure in statement.sections for end in (figure.from_, figure.to)}
    ids = _by_importance(statement, positions, ends)
    names = {point.id: point.name for point in statement.points}
    texts = [
        words.clipped(name, _LONGEST_NAME) for name in words.without_common_words([names[i] for i in ids])
    ]
    spots = [positions.at[point] for point in ids]
    links = [(positions.at[a], positions.at[b]) for a in ids for b in positions.neighbours[a] if a < b]
    labels = place_labels(spots, texts, links, scale)
    dots = _dot_scales(spots, [_END_ROOM_PX if point in ends else _STOP_ROOM_PX for point in ids])
    end_px, air = (7, 1) if len(ends) < _MANY_ENDS else (5.5, _AIR_WHEN_MANY)
    # A stop on the way is named only once it stands apart, so that the overview keeps to section ends.
    named = [
        max(air * label.from_scale, 0 if point in ends else 1.2 * dot)
        for point, label, dot in zip(ids, labels, dots, strict=True)
    ]
    return {
        "x": [round(spot.real, 3) for spot in spots],
        "y": [round(spot.imag, 3) for spot in spots],
        "text": [f"&nbsp;{words.literal(text)}&nbsp;" for text in texts],
        "width_px": [round(width_px(text)) for text in texts],
        "side": [label.side for label in labels],
        "size": [end_px if point in ends else 4 for point in ids],
        "colour": [style.INK if point in ends else style.MUTED for point in ids],
        "symbol": [
            "square" if point in positions.guessed and not positions.is_schematic else "circle"
            for point in ids
        ],
        "named_from": [_rounded_up(scale) for scale in named],
        "drawn_from": [_rounded_up(min(pair)) for pair in zip(dots, named, strict=True)],
    }


def points_trace(points: Json, scale: float) -> Json:
    drawn = [i for i, least in enumerate(points["drawn_from"]) if least <= scale]

    def column(name: str) -> list[object]:
        return [points[name][i] for i in drawn]

    return scatter(
        "markers+text",
        uid="points",
        x=column("x"),
        y=column("y"),
        text=[points["text"][i] if points["named_from"][i] <= scale else words.BLANK for i in drawn],
        textposition=column("side"),
        textfont={"size": 11, "color": column("colour"), "shadow": ", ".join([f"0 0 2px {style.PAPER}"] * 4)},
        marker={
            "size": column("size"),
            "symbol": column("symbol"),
            "color": style.PAPER,
            "opacity": 1,
            "line": {"color": column("colour"), "width": 1.2},
        },
    )


def _by_importance(statement: Capacity, positions: Positions, ends: set[str]) -> list[str]:
    """The ends of the fullest section, then other ends by their trains, then the stops between."""
    trains: Counter[str] = Counter()
    fullest = {end for figure in statement.sections[:1] for end in (figure.from_, figure.to)}
    for figure in statement.sections:
        trains.update(dict.fromkeys(figure.points, figure.trains))

    def importance(point: str) -> tuple[bool, bool, float]:
        # Junctions and line ends tell a reader where they are.
        landmark = 1 if len(positions.neighbours[point]) == 2 else 3
        return point not in fullest, point not in ends, -trains[point] * landmark

    return sorted(positions.at, key=importance)


def _dot_scales(spots: Sequence[complex], room_px: Sequence[float]) -> list[float]:
    at = np.array(spots, complex)
    nearest = [np.abs(at[:i] - spot).min(initial=NEVER) for i, spot in enumerate(at)]
    return [room / max(float(apart), 1 / NEVER) for room, apart in zip(room_px, nearest, strict=True)]


def _rounded_up(scale: float) -> float:
    return float(f"{scale * 1.005:.3g}")
