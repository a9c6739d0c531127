"""What fills a line section, in one sentence."""

from collections.abc import Sequence

from railcap.utilization.flows import Spacing
from railcap_contracts.capacity import SectionFigure
from railcap_contracts.clock import HOUR_S
from railcap_contracts.utilization import Cause

# The shares of the occupation time that trains must spend catching up, for the mix to be named at all, and
# for it to be named before a station that is the limiting place.
_MIXED_FROM, _MOSTLY_MIXED_FROM = 1 / 3, 1 / 2


def explain(figure: SectionFigure, spacings: Sequence[Spacing]) -> tuple[Cause, str]:
    trains, occupied_s, place = figure.trains, figure.occupation_s, figure.limiting_place
    added_s = figure.quality_s + figure.single_track_s + figure.maintenance_s
    if not trains:
        return "no trains", f"No train runs{f'; maintenance takes {_duration(added_s)}' if added_s else ''}."
    subject = "1 train takes" if trains == 1 else f"{trains:,} trains take"
    take = f"{subject} {_span(occupied_s, 'of', figure.repeat_s)}"
    if added_s > occupied_s:
        return "supplements", f"{take}, but supplements and maintenance take more: {_duration(added_s)}."
    each = "" if trains == 1 else f", {_duration(occupied_s / trains)} each"
    if figure.limiting_kind == "track":
        return "single track", f"{take}{each}, as the two directions must take turns on the {place}."

    at_station = figure.limiting_kind in ("platform", "switch")
    least_s = occupied_s * (_MOSTLY_MIXED_FROM if at_station else _MIXED_FROM)
    mixed = max(spacings, key=lambda spacing: spacing.catching_up_s, default=None)
    if mixed and mixed.catching_up_s >= least_s and mixed.fastest_s < mixed.slowest_s:
        span = _span(mixed.fastest_s, "to", mixed.slowest_s)
        return "mixed speeds", f"{take}, largely because fast and slow trains mix: they run it in {span}."
    if at_station:
        return "station", f"{take}, and the tightest place is not on the open line: it is the {place}."
    return "trains", f"{take}{each}: their number counts more than any mix of speeds." if each else f"{take}."


def _span(first_s: float, word: str, second_s: float) -> str:
    """`54 of 60 min`, or `54 min of 24 h`."""
    first, second = _duration(first_s), _duration(second_s)
    return f"{first.removesuffix(second[second.index(' ') :])} {word} {second}"


def _duration(time_s: float) -> str:
    if time_s >= 3 * HOUR_S:
        return f"{round(time_s / HOUR_S, 1):g} h"
    return f"{round(time_s / 60, 1):g} min"
