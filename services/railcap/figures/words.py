"""How charts and the report put things."""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from railcap_contracts.capacity import SectionFigure
from railcap_contracts.clock import HOUR_S, format_time

# Plotly reads tags and entities, fills in %{...}, and hands $...$ to MathJax.
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;", "$": "&#36;"})
_MANY_NAMES, _NEARLY_ALL = 20, 0.8
_ASSUMED = {
    "links.tracks": "line tracks",
    "links.length_km": "lengths",
    "links.headway_s": "headways",
    "links.clearing_s": "time between opposing trains",
    "links.lanes": "which track each train takes",
    "points.kind": "where trains can pass",
    "points.tracks": "station tracks",
    "points.parallel_entry": "simultaneous entry",
    "points.flyover": "flyovers",
    "points.lat": "which routes cross",
    "points.running_side": "running side",
    "points.clearing_s": "time between crossing moves",
}
BLANK = " "
"""For a label that is not shown. Given "", Plotly removes its element, and never brings it back."""


def literal(*lines: str) -> str:
    """Lines that Plotly shows as they are."""
    return "<br>".join(line.translate(_ENTITIES) for line in lines)


def clipped(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def short_ids(ids: Sequence[str], most: int) -> list[str]:
    """Long ids lose what all of them share at either end, and then their middles."""
    if all(len(each) <= most for each in ids):
        return list(ids)
    head = _shared_letters(ids)
    tail = _shared_letters([each[head:][::-1] for each in ids])

    def short(text: str) -> str:
        own = text[head : len(text) - tail]
        if len(own) >= most:
            return f"{own[: most // 3]}…{own[most // 3 + 1 - most :]}"
        start = min(head, len(text) - most + 1)
        return f"…{text[start : start + most - 1]}" if start else clipped(text, most)

    return [each if len(each) <= most else short(each) for each in ids]


def _shared_letters(texts: Sequence[str]) -> int:
    """How many all begin with, or 0 if all are the same."""
    differing = (at for at, letters in enumerate(zip_longest(*texts)) if len(set(letters)) > 1)
    return next(differing, 0)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def duration(seconds: float) -> str:
    if seconds >= 3 * HOUR_S:
        hours, minutes = divmod(round(seconds / 60), 60)
        return f"{hours} h {minutes} min" if minutes else f"{hours} h"
    return f"{round(seconds / 60, 1):g} min"


def at_least(order_kept: bool) -> str:
    """Where the planned order cannot be kept, a figure is only a lower bound."""
    return "" if order_kept else "≥"


def percent(figure: SectionFigure) -> str:
    return f"{at_least(figure.order_kept)}{figure.consumption_pct:.1f}%"


def occupied(figure: SectionFigure) -> str:
    """The sum that the percentage comes from."""
    added_s = figure.quality_s + figure.single_track_s + figure.maintenance_s
    added = f" + {duration(added_s)} of supplements," if added_s else ""
    return (
        f"{at_least(figure.order_kept)}{duration(figure.occupation_s)}{added} of {duration(figure.repeat_s)}"
    )


def level_ground(figure: SectionFigure, levels: Sequence[str]) -> tuple[str, str] | None:
    """What the rules hold a figure against, as a title and a value."""
    if figure.permitted_knock_on_s is None:
        return None if figure.limit_pct is None else (f"Limit before “{levels[-1]}”", f"{figure.limit_pct}%")
    delay_s, permitted = figure.knock_on_s, duration(figure.permitted_knock_on_s)
    delay = "no bound" if delay_s is None else at_least(figure.order_kept) + duration(delay_s)
    return "Knock-on delay, which sets the level", f"{delay}, against {permitted} permitted"


def assumed(figure: SectionFigure) -> str:
    return ", ".join(_ASSUMED.get(each) or each.split(".")[-1].replace("_", " ") for each in figure.assumed)


def section_title(figure: SectionFigure) -> str:
    return f"{figure.from_name} {'↔' if figure.both_ways else '→'} {figure.to_name}"


def span(figure: SectionFigure) -> str:
    start_s = figure.start_s // 60 * 60 if figure.period == "peak" else figure.start_s
    return f"{format_time(start_s)}–{format_time(start_s + figure.window_s)}"


def period_title(figure: SectionFigure) -> str:
    return "whole day" if figure.period == "day" else f"{figure.period} {span(figure)}"


def without_common_words(names: Sequence[str]) -> list[str]:
    """Drop the first or last words that nearly all of many names share, such as "Station"."""
    split = [name.split() or [name] for name in names]
    if len(split) < _MANY_NAMES:
        return list(names)
    for end in (0, -1):
        while True:
            long = [words for words in split if len(words) > 1 and any(map(str.isalpha, words[-1 - end]))]
            common = Counter(words[end] for words in long).most_common(1)
            if not common or common[0][1] < _NEARLY_ALL * len(split):
                break
            for words in long:
                if words[end] == common[0][0]:
                    del words[end]
    return [" ".join(words) for words in split]
