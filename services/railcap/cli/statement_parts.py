"""What rule sets and studies may add to a statement: supplements, knock-on delay, framework paths."""

from collections.abc import Iterator, Mapping, Sequence

from railcap.cli.printing import Page, fixed, number, wrapping
from railcap_contracts.capacity import SectionFigure

Titles = Mapping[tuple[str, ...], str]


def supplements(figure: SectionFigure) -> list[tuple[str, float]]:
    return [
        ("quality", figure.quality_s),
        ("single track", figure.single_track_s),
        ("maintenance", figure.maintenance_s),
    ]


def rule_remarks(figure: SectionFigure) -> Iterator[str]:
    if figure.permitted_knock_on_s is not None:
        delay, permitted, _ = _knock_on(figure)
        yield f"The level goes by knock-on delay, in minutes: {delay}, against {permitted} permitted."
    if figure.framework_pct is not None:
        verdict = "over" if figure.over_framework_limit else "within"
        yield f"Paths under framework contracts consume {figure.framework_pct:.1f}%, {verdict} their limit."


def print_supplements(page: Page, figures: Sequence[SectionFigure], titles: Titles) -> None:
    if not (used := {name for figure in figures for name, time_s in supplements(figure) if time_s}):
        return
    page.heading("The parts of each figure, in minutes")
    added = [number(f"+ {name}") for name, _ in supplements(figures[0])]
    page.table(
        [wrapping("Section"), fixed(""), number("Occupied"), *added, number("Of"), number("")],
        [
            (
                *(title, figure.period, _minutes(figure.occupation_s)),
                *(_minutes(time_s) if name in used else "" for name, time_s in supplements(figure)),
                *(f"{figure.repeat_s / 60:.0f}", f"{figure.consumption_pct:.0f}%"),
            )
            for title, figure in titled(figures, titles)
        ],
    )


def print_knock_on(page: Page, figures: Sequence[SectionFigure], titles: Titles) -> None:
    if not (judged := [figure for figure in figures if figure.permitted_knock_on_s is not None]):
        return
    page.heading("The levels go by knock-on delay, in minutes")
    page.table(
        [wrapping("Section"), fixed(""), number("Expected"), number("Permitted"), number("Ratio"), fixed("")],
        [
            (title, figure.period, *_knock_on(figure), figure.level)
            for title, figure in titled(judged, titles)
        ],
    )


def print_framework(
    page: Page, figures: Sequence[SectionFigure], titles: Titles, limit_pct: float | None
) -> None:
    """Every figure over the limit, or else the highest."""
    if limit_pct is None or not (known := [figure for figure in figures if figure.framework_pct is not None]):
        return
    known.sort(key=lambda figure: -(figure.framework_pct or 0))
    over = [figure for figure in known if figure.over_framework_limit]
    verdict = f"over the limit of {limit_pct:g}%" if over else f"all within {limit_pct:g}%; the highest"
    page.heading(f"Paths under framework contracts: {verdict}")
    page.table(
        [wrapping(""), fixed(""), number("")],
        [
            (titles[figure.points], figure.period, f"{figure.framework_pct:.1f}%")
            for figure in over or known[:1]
        ],
    )


def titled(figures: Sequence[SectionFigure], titles: Titles) -> Iterator[tuple[str, SectionFigure]]:
    """A section's second period goes untitled."""
    for at, figure in enumerate(figures):
        yield ("" if at and figures[at - 1].points == figure.points else titles[figure.points]), figure


def _knock_on(figure: SectionFigure) -> tuple[str, str, str]:
    permitted_s = figure.permitted_knock_on_s or 0
    if figure.knock_on_s is None:
        return "no bound", _minutes(permitted_s), ""
    ratio = f"{figure.knock_on_s / permitted_s:.2f}" if permitted_s else ""
    return _minutes(figure.knock_on_s), _minutes(permitted_s), ratio


def _minutes(time_s: float) -> str:
    return f"{time_s / 60:.1f}"
