"""Statements of several timetable years, side by side (Landex 5.6)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from railcap.utilization.cuts import Cut, Way, links_of, recuts
from railcap_contracts.capacity import Assumption
from railcap_contracts.faults import InputError
from railcap_contracts.history import Development, LineYear, Recut, SectionYear
from railcap_contracts.rules import Period
from railcap_contracts.utilization import Balance, SectionBalance

Row = TypeVar("Row", SectionYear, LineYear)


@dataclass(frozen=True)
class Year:
    label: str
    statement: Balance
    overlap: Balance | None = None
    """The same year under the sections that `cuts.dropped_sections` gives for it and the year before."""


def trace_history(years: Sequence[Year]) -> Development:
    """Give the oldest year first, and all under the same rules."""
    _check(years)
    names, before = _Names(), Cut(years[0].statement)
    sections = list(_section_rows(years[0].label, before, names.of(before), None, overlap=False))
    lines = list(_line_rows(years[0], {}, [], set()))
    changes: list[Recut] = []
    notes: list[str] = []
    for previous, year in pairwise(years):
        cut, overlap = Cut(year.statement), Cut(year.overlap or year.statement)
        old, new, dropped = names.of(before), names.of(cut), set(before.dropped_in(cut))
        again = {way: was for way in overlap.ways if (was := before.find(way, overlap)) and was in dropped}
        titles = {way: old[was] for way, was in again.items()}
        sections += _section_rows(year.label, overlap, titles, before, overlap=True)
        sections += _section_rows(year.label, cut, new, before, overlap=False)
        changes += [
            Recut(
                year=year.label, old=tuple(titles[way] for way in olds), new=tuple(new[way] for way in news)
            )
            for olds, news in recuts(list(again), list(cut.ways))
        ]

        # A line with a section that is neither kept nor stated again is not cut alike in the two years.
        lost = sorted(dropped - set(again.values()))
        unlike = {line for way in lost for row in before.ways[way].values() for line in row.lines}
        restated = [row for way in again for row in overlap.ways[way].values()]
        lines += _line_rows(year, _highest(previous.statement.sections), restated, unlike)
        if lost:
            more = f" and {len(lost) - 5:,} more" if lost[5:] else ""
            notes.append(f"{year.label} has no figure for {', '.join(old[way] for way in lost[:5])}{more}.")
        before = cut
    return Development(
        years=tuple(year.label for year in years),
        sections=_fullest_first(sections, [row.section for row in sections]),
        lines=_fullest_first(lines, [row.line for row in lines]),
        recuts=tuple(changes),
        assumptions=_assumptions(years),
        notes=(*notes, *(note for note, _ in _labelled(years, [year.statement.notes for year in years]))),
    )


def _check(years: Sequence[Year]) -> None:
    if len(years) < 2:
        raise InputError("a history needs at least two years")
    if twice := [label for label, count in Counter(year.label for year in years).items() if count > 1]:
        raise InputError(f"two years are called {twice[0]!r}: give each a name of its own")
    for one, other in pairwise(years):
        periods = [
            {
                (row.period, row.window_s, row.period == "window" and row.start_s)
                for row in year.statement.sections
            }
            for year in (one, other)
        ]
        if all(periods) and periods[0] != periods[1]:
            raise InputError(
                f"{one.label} and {other.label} are stated for different periods, and do not compare"
            )


class _Names:
    """Gives a section the name that it had in an earlier year, or else one that none has had."""

    def __init__(self) -> None:
        self._by_cut: dict[Cut, dict[Way, str]] = {}
        self._used: Counter[str] = Counter()

    def of(self, cut: Cut) -> dict[Way, str]:
        if cut not in self._by_cut:
            names: dict[Way, str] = {}
            for earlier, known in reversed(self._by_cut.items()):
                taken = set(names.values())
                found = {way: earlier.find(way, cut) for way in cut.ways if way not in names}
                names |= {way: known[was] for way, was in found.items() if was and known[was] not in taken}
            self._by_cut[cut] = {way: names.get(way) or self._new(cut.title(way)) for way in cut.ways}
        return self._by_cut[cut]

    def _new(self, title: str) -> str:
        self._used[title] += 1
        return title if self._used[title] == 1 else f"{title} ({self._used[title]})"


def _section_rows(
    label: str, cut: Cut, names: dict[Way, str], before: Cut | None, overlap: bool
) -> Iterator[SectionYear]:
    for way, name in names.items():
        earlier = before.ways[was] if before and (was := before.find(way, cut)) else None
        for period, row in cut.ways[way].items():
            yield SectionYear(
                section=name,
                year=label,
                period=period,
                overlap=overlap,
                from_=row.from_,
                to=row.to,
                points=row.points,
                consumption_pct=row.consumption_pct,
                change_pct=round(row.consumption_pct - earlier[period].consumption_pct, 2)
                if earlier
                else None,
                level=row.level,
                order_kept=row.order_kept,
                sparse=row.sparse,
                trains=row.trains,
                heterogeneity=row.heterogeneity,
                speed_distance_kmh=row.speed_distance_kmh,
                stability=row.stability,
            )


def _line_rows(
    year: Year, earlier_pct: dict[tuple[str, Period], float], restated: list[SectionBalance], unlike: set[str]
) -> Iterator[LineYear]:
    """Under the old cut, a line has the restated sections and those of its own that these do not cover."""
    covered = {link for row in restated for link in links_of(row.points)}
    kept = [row for row in year.statement.sections if covered.isdisjoint(links_of(row.points))]
    old_pct, recut = _highest([*restated, *kept]), _highest(restated)
    for line in year.statement.lines:
        key = line.line, line.period
        compares = key in earlier_pct and key in old_pct and line.line not in unlike
        yield LineYear(
            line=line.line,
            year=year.label,
            period=line.period,
            consumption_pct=line.consumption_pct,
            overlap_pct=old_pct[key] if key in recut else None,
            change_pct=round(old_pct[key] - earlier_pct[key], 2) if compares else None,
            level=line.level,
            order_kept=line.order_kept,
        )


def _highest(rows: Sequence[SectionBalance]) -> dict[tuple[str, Period], float]:
    highest: dict[tuple[str, Period], float] = {}
    for row in rows:
        for line in row.lines:
            highest[line, row.period] = max(row.consumption_pct, highest.get((line, row.period), 0))
    return highest


def _fullest_first(rows: list[Row], names: list[str]) -> tuple[Row, ...]:
    """By the last figure that tells: a year's peak comes after its day, and counts unless it is sparse."""
    latest_pct = {
        name: row.consumption_pct
        for name, row in zip(names, rows, strict=True)
        if not (row.period == "peak" and isinstance(row, SectionYear) and row.sparse)
    }
    return tuple(
        rows[at] for at in sorted(range(len(rows)), key=lambda at: (-latest_pct[names[at]], names[at]))
    )


def _assumptions(years: Sequence[Year]) -> tuple[Assumption, ...]:
    by_text = {found.text: found for year in years for found in year.statement.assumptions}
    texts = [[found.text for found in year.statement.assumptions] for year in years]
    return tuple(by_text[text].model_copy(update={"text": told}) for told, text in _labelled(years, texts))


def _labelled(years: Sequence[Year], texts: Sequence[Sequence[str]]) -> Iterator[tuple[str, str]]:
    """Each text once, led by its years unless it holds in all; and the text as it was."""
    labels: dict[str, list[str]] = defaultdict(list)
    for year, own in zip(years, texts, strict=True):
        for text in dict.fromkeys(own):
            labels[text].append(year.label)
    for text, held_in in labels.items():
        yield (text if len(held_in) == len(years) else f"{', '.join(held_in)}: {text}"), text
