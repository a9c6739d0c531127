"""Colours and weights. A level is told by hue and by width, so that it needs no colour vision."""

from collections.abc import Sequence
from dataclasses import dataclass

FONT = '-apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'
PAPER, INK, MUTED, RULE, GRID = "#ffffff", "#17232f", "#5a6875", "#c5cdd5", "#e9edf1"
ASSUMED = "#e4e0f0"
DIRECTIONS = ("#1f6aa5", "#8a6a12")
"""With the kilometres, and against them."""
VISITOR, CHAIN, CONFLICT = "#98a3ae", "#f59e0b", "#b3123a"

# Blue against yellow and red stays apart in the common colour deficiencies; the warm ones darken as they go.
_BEST, _FIRST_WARNING, _WORST = "#4a90c2", "#eda520", "#b3123a"
_THINNEST_PX, _THICKEST_PX = 2.5, 7.0


@dataclass(frozen=True)
class LevelStyle:
    name: str
    colour: str
    width_px: float


def level_styles(levels: Sequence[str]) -> dict[str, LevelStyle]:
    """For any rule set's levels, from best to worst."""
    last = len(levels) - 1
    styles = {levels[0]: LevelStyle(levels[0], _BEST, _THINNEST_PX)}
    for at, level in enumerate(levels[1:], 1):
        colour = mix(_WORST, _FIRST_WARNING, (last - at) / max(last - 1, 1))
        styles[level] = LevelStyle(level, colour, _THINNEST_PX + (_THICKEST_PX - _THINNEST_PX) * at / last)
    return styles


def mix(colour: str, other: str, share: float) -> str:
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(a + (b - a) * share) for a, b in pairs).hex()


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
