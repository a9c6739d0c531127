"""The part of a record that is asked about: days, trains and a stretch of line."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from railcap.followup.record import DATED_FROM, Record
from railcap.railway.arrays import Flags
from railcap.railway.train_facts import FREIGHT
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean

MONTH_DAYS = 28


def periods(record: Record, dates: str | None, before: str | None = None) -> tuple[Record, Record | None]:
    """With no dates, the main period is all but the one before."""
    main = _within(record, dates) if dates else np.ones(len(record.day), dtype=bool)
    if not before:
        return record.of_runs(main), None
    earlier = _within(record, before)
    if dates and (main & earlier).any():
        raise InputError(f"the periods {dates} and {before} overlap")
    if not (main & ~earlier).any():
        raise InputError(f"the period {before} holds the whole record, so nothing is left to compare it with")
    return record.of_runs(main & ~earlier), record.of_runs(earlier)


def _within(record: Record, period: str) -> Flags:
    first, dots, last = (part.strip() for part in period.partition(".."))
    try:
        start = datetime.date.fromisoformat(first) if first or not dots else datetime.date.min
        end = datetime.date.fromisoformat(last) if last else datetime.date.max if dots else start
    except ValueError:
        raise InputError(f"{period!r} is no period; write 2026-03-01..2026-03-31, or one day") from None
    dated = record.day >= DATED_FROM
    taken = dated & (record.day >= np.datetime64(start)) & (record.day <= np.datetime64(end))
    if not taken.any():
        days = record.day[dated]
        held = f"it runs from {days.min()} to {days.max()}" if len(days) else "its days have no dates"
        raise InputError(f"the record has no day in {period}: {held}")
    return np.asarray(taken)


def short_period(record: Record, period: str = "The period") -> list[str]:
    if (days := len(record.days)) >= MONTH_DAYS:
        return []
    held = f"{days} day{'s' * (days != 1)}"
    return [f"{period} has {held}, which is under a month: single incidents can decide its figures"]


def of_groups(record: Record, groups: Sequence[str], exclude: Sequence[str]) -> Record:
    """A name is that of a train, a line or a category, in any case."""
    if not groups and not exclude:
        return record
    names = [{each.id, each.line, each.category, FREIGHT * each.freight} - {""} for each in record.trains]
    folded = [{name.casefold() for name in each} for each in names]
    known = {FREIGHT}.union(*folded)
    for name in (*groups, *exclude):
        if name.casefold() not in known:
            hint = did_you_mean(name, set().union(*names))
            raise InputError(f"the record has no train, line or category called {name!r}{hint}")
    wanted, unwanted = ({name.casefold() for name in each} for each in (groups, exclude))
    taken = np.array([bool(not wanted or each & wanted) and not each & unwanted for each in folded])
    return record.of_runs(taken[record.train])


def of_stretch(record: Record, start: str | None, end: str | None) -> Record:
    """Each run from its first call at `start` to its next at `end`. Runs that lack either are left out."""
    if not start and not end:
        return record
    events, count = record.events, len(record.events.run)
    begins, ends = np.full(len(record.day), count if start else -1), np.full(len(record.day), count)
    if start:
        at = np.flatnonzero(events.point == _find_point(record, start))
        np.minimum.at(begins, events.run[at], at)
    if end:
        at = np.flatnonzero(events.point == _find_point(record, end))
        at = at[at > begins[events.run[at]] + (start == end)]
        np.minimum.at(ends, events.run[at], at)
    fits = (begins < count) & ((ends < count) | (not end))
    if not fits[record.runs].any():
        raise InputError(f"no train in the record runs from {start or 'anywhere'} to {end or 'anywhere'}")
    position = np.arange(count)
    taken = fits[events.run] & (position >= begins[events.run]) & (position <= ends[events.run])
    return replace(record.of_events(taken), runs=record.runs[fits[record.runs]])


def _find_point(record: Record, text: str) -> int:
    ids, names = record.points["id"], record.points["name"]
    for fits in (ids == text, names.str.casefold() == text.casefold(), ids.str.casefold() == text.casefold()):
        if len(found := np.flatnonzero(fits)) > 1:
            raise InputError(f"several points are called {text!r}; choose from {', '.join(ids[fits][:10])}")
        if len(found):
            return int(found[0])
    raise InputError(f"the record has no point {text!r}{did_you_mean(text, [*ids, *names])}")
