"""Two statements side by side. A change is stated only between figures that measure the same thing."""

from collections import defaultdict

from railcap.figures import words
from railcap.figures.sections import choose_period, links, supplements_s
from railcap_contracts.base import Contract
from railcap_contracts.capacity import SectionFigure
from railcap_contracts.results import Provenance, Statement
from railcap_contracts.rules import Period

_Key = tuple[tuple[str, ...], bool]


class Pair(Contract):
    """A section that both statements have: the same points, in the same direction."""

    base: SectionFigure
    other: SectionFigure
    change_points: float | None
    """In percentage points. None where the two periods differ in length."""


class Unmatched(Contract):
    """A section that only one statement has."""

    figure: SectionFigure
    overlaps: tuple[SectionFigure, ...]
    """The other statement's sections on the same track, whose figures are for other stretches."""


class Comparison(Contract):
    period: Period
    base: Provenance
    other: Provenance
    pairs: tuple[Pair, ...]
    """The greatest change first."""
    only_base: tuple[Unmatched, ...]
    only_other: tuple[Unmatched, ...]
    cautions: tuple[str, ...]
    """What else differs between the two."""


def compare(base: Statement, other: Statement, period: Period | None = None) -> Comparison:
    period = choose_period(other, period)
    before, after = _by_key(base, period), _by_key(other, period)
    pairs = [_pair(before[key], figure) for key, figure in after.items() if key in before]
    return Comparison(
        period=period,
        base=base.provenance,
        other=other.provenance,
        pairs=tuple(sorted(pairs, key=lambda pair: -abs(pair.change_points or 0))),
        only_base=_unmatched(before, after),
        only_other=_unmatched(after, before),
        cautions=_cautions(base, other, period),
    )


def _by_key(statement: Statement, period: Period) -> dict[_Key, SectionFigure]:
    """A figure for both directions is the same whichever end it is named from."""
    return {
        (min(each.points, each.points[::-1]) if each.both_ways else each.points, each.both_ways): each
        for each in statement.sections
        if each.period == period
    }


def _pair(base: SectionFigure, other: SectionFigure) -> Pair:
    change = round(other.consumption_pct - base.consumption_pct, 2)
    return Pair(base=base, other=other, change_points=change if base.window_s == other.window_s else None)


def _unmatched(these: dict[_Key, SectionFigure], those: dict[_Key, SectionFigure]) -> tuple[Unmatched, ...]:
    on_link = defaultdict(list)
    for figure in those.values():
        for link, start in zip(links(figure), figure.points, strict=False):
            on_link[link].append((start, figure))

    def overlaps(figure: SectionFigure) -> tuple[SectionFigure, ...]:
        found = {
            each.points: each
            for link, start in zip(links(figure), figure.points, strict=False)
            for its_start, each in on_link[link]
            if its_start == start or each.both_ways or figure.both_ways
        }
        return tuple(found.values())

    return tuple(
        Unmatched(figure=each, overlaps=overlaps(each)) for key, each in these.items() if key not in those
    )


def _cautions(base: Statement, other: Statement, period: Period) -> tuple[str, ...]:
    a, b, cautions = base.provenance, other.provenance, []
    if period == "peak" and a.rules.peak_s != b.rules.peak_s:
        cautions.append(
            f"The peak lasts {words.duration(a.rules.peak_s)} under {a.rules.name} and "
            f"{words.duration(b.rules.peak_s)} under {b.rules.name}, so no change is stated. Compare the day."
        )
    if a.rules.name != b.rules.name:
        cautions.append("Each rule set has its own levels, so a colour may not mean the same in both.")
    if any(map(supplements_s, (*base.sections, *other.sections))):
        cautions.append("Supplements are added to the occupation, so a change may come from them too.")
    if a.date != b.date:
        cautions.append(f"The service days differ: {a.date or 'no date'} and {b.date or 'no date'}.")
    if a.version != b.version and any(each.assumed for each in (*base.sections, *other.sections)):
        cautions.append(
            "Assumed values are worked out anew for each version, so a change may come from them too."
        )
    return tuple(cautions)
