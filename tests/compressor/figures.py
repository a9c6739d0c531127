"""Short ways to ask the compressor about a study."""

from functools import cache

from railcap.compressor.detail import explain_section
from railcap.compressor.statement import state_capacity
from railcap.registry.sections import cut_sections
from railcap.runtime.plugins import load_plugins
from railcap_contracts.capacity import Window
from tests.studies import seconds


@cache
def rules_of(name):
    return load_plugins().rules(name)


def window_of(text):
    if isinstance(text, tuple):
        return Window(start_s=text[0], end_s=text[1])
    return text and window_of(tuple(map(seconds, text.split("-"))))


def capacity(study, window=None, rules="uic"):
    return state_capacity(study, cut_sections(study, rules_of(rules)), rules_of(rules), window_of(window))


def figure(study, ends, window="7:00-8:00", rules="uic"):
    """The figure from `A B`, for a window, or for the `day` or `peak`."""
    period = window if window in ("day", "peak") else "window"
    rows = capacity(study, window if period == "window" else None, rules).sections
    (row,) = (
        row
        for row in rows
        if row.period == period
        and ends in (f"{row.from_} {row.to}", row.both_ways and f"{row.to} {row.from_}")
    )
    return row


def detail(study, ends, window="7:00-8:00", rules="uic", via=None):
    period = window if window in ("day", "peak") else window_of(window)
    return explain_section(
        study, cut_sections(study, rules_of(rules)), rules_of(rules), *ends.split(), via, period
    )
