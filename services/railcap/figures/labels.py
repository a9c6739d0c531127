"""Labels that never pile up: each gets the least scale, in pixels per unit, at which it has room.

So a page need only compare that number with its zoom, and labels do not jump about as it changes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

CHAR_PX, LINE_PX = 6.3, 15.0
"""Of 11 px text, with a little air."""
NEVER = 1e9
_STANDOFF_PX = 5.0
_SIDES = {
    "middle right": 1 + 0j,
    "middle left": -1 + 0j,
    "top right": 1 + 1j,
    "bottom right": 1 - 1j,
    "top left": -1 + 1j,
    "bottom left": -1 - 1j,
    "top center": 1j,
    "bottom center": -1j,
}
_TOWARDS = np.array(list(_SIDES.values()))
_TRACK_PX = np.array([0, 12, 24, 40, 60, 90])


@dataclass(frozen=True)
class Label:
    side: str
    """As Plotly's `textposition`."""
    from_scale: float


def width_px(text: str) -> float:
    wide = sum(letter.isupper() or letter > "\u2e7f" for letter in text)
    return CHAR_PX * (len(text) + 0.4 * wide) + 8


def place_labels(
    spots: Sequence[complex], texts: Sequence[str], links: Sequence[tuple[complex, complex]], scale: float
) -> list[Label]:
    """Give the most important first. Each takes a side where it shows early and covers little track.

    `scale` is that of a usual overview.
    """
    starts, ends = np.array(links, complex).reshape(-1, 2).T
    at, half_widths = np.array(spots, complex), np.array([width_px(text) / 2 for text in texts])
    centres, scales = np.zeros(len(at), complex), np.zeros(len(at))
    labels = []
    for i, half_width in enumerate(half_widths):
        options = _TOWARDS.real * (half_width + _STANDOFF_PX) + 1j * _TOWARDS.imag * (
            LINE_PX / 2 + _STANDOFF_PX
        )
        # Only a label that shows before the two have drifted apart can be in the way.
        near = np.flatnonzero(np.abs(at.imag[:i] - at.imag[i]) * scales[:i] < 3 * LINE_PX)
        apart, shifted = at[i] - at[near], options[:, None] - centres[near]
        clear = np.minimum(
            _parting_scale(apart.real, shifted.real, half_width + half_widths[near]),
            _parting_scale(apart.imag, shifted.imag, LINE_PX),
        )
        needed = np.where(clear > scales[near], clear, 0).max(axis=1, initial=0)
        first_seen = max(float(needed.min()), 0.8 * scale)
        track = _track_near((starts - at[i]) * first_seen, (ends - at[i]) * first_seen) - options[:, None]
        covered = ((np.abs(track.real) < half_width + 3) & (np.abs(track.imag) < LINE_PX / 2 + 2)).sum(axis=1)
        best = int(np.argmin(np.maximum(needed, scale / 2) * (1 + covered / 2)))
        centres[i], scales[i] = options[best], needed[best]
        labels.append(Label(list(_SIDES)[best], float(needed[best])))
    return labels


def _parting_scale(
    apart: NDArray[np.float64], shifted_px: NDArray[np.float64], room_px: NDArray[np.float64] | float
) -> NDArray[np.float64]:
    """The scale from which |apart × scale + shifted| stays at least the room."""
    level = np.where(np.abs(shifted_px) >= room_px, 0, NEVER)
    parting = (room_px - np.sign(apart) * shifted_px) / np.maximum(np.abs(apart), 1 / NEVER)
    return np.where(apart == 0, level, np.minimum(parting, NEVER))


def _track_near(starts_px: NDArray[np.complex128], ends_px: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Samples of the links that have an end near the origin, closest around that end."""
    flip = np.abs(ends_px) < np.abs(starts_px)
    near, far = np.where(flip, ends_px, starts_px), np.where(flip, starts_px, ends_px)
    reached = np.abs(near) < _TRACK_PX[-1]
    near, along = near[reached], (far - near)[reached]
    samples = near[:, None] + np.exp(1j * np.angle(along))[:, None] * _TRACK_PX
    return np.asarray(samples[np.abs(along)[:, None] >= _TRACK_PX], np.complex128)


def room_along(values: Sequence[float], preferred: Sequence[bool] | None = None) -> list[float]:
    """For labels on one axis: each one's distance to the nearest that is shown before it.

    The two outermost come first, then the preferred ones, each time the one with the most room.
    """
    at = np.array(values, float)
    if not len(at):
        return []
    room, left = np.full(len(at), NEVER), np.ones(len(at), bool)
    first = [int(at.argmax()), int(at.argmin())]
    favour = np.where(preferred if preferred is not None else left, 3, 1)
    while left.any():
        chosen = first.pop() if first else int(np.argmax(np.where(left, room * favour, -1)))
        left[chosen] = False
        room[left] = np.minimum(room[left], np.abs(at[left] - at[chosen]))
    return [round(float(each), 4) for each in room]
