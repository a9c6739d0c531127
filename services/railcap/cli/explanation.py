"""One section's figure and what sets it, printed."""

from rich.text import Text

from railcap.cli.printing import Page, count, number, plain, wrapping
from railcap.cli.statement import coloured_level, print_conflicts, section_title, span_of
from railcap.cli.statement_parts import rule_remarks, supplements
from railcap_contracts.capacity import ChainStep, CompressedCall
from railcap_contracts.clock import format_time
from railcap_contracts.results import Explanation

_CONFLICTS_SHOWN = 20


def print_explanation(detail: Explanation) -> None:
    page = Page()
    _print_figure(page, detail)
    if detail.chain:
        page.heading("Critical chain: each train can run no earlier, because of the one before it")
        page.table(
            [
                wrapping("Train"),
                wrapping("Holds up"),
                wrapping("At"),
                number("km"),
                number("Adds"),
            ],
            [
                (s.first_train, _second_train(s), s.place, f"{s.km:.1f}", f"{s.adds_s:.0f} s")
                for s in detail.chain
            ],
        )
    if detail.calls:
        _print_times(page, detail)
    print_conflicts(page, detail.conflicts, _CONFLICTS_SHOWN)
    page.assumptions(detail.assumptions)
    page.provenance(detail.provenance)


def _print_figure(page: Page, detail: Explanation) -> None:
    figure = detail.figure
    period = "the day" if figure.period == "day" else f"the {figure.period} {span_of(figure)}"
    page.line(f"{section_title(figure)}, {period}", "bold")
    single = ", single track" if figure.both_ways else ""
    page.line(f"{figure.length_km:.1f} km, {count(len(detail.points), 'point')}{single}")
    level = coloured_level(figure.level, detail.provenance.rules.levels)
    added = "".join(f", plus {time_s / 60:.1f} for {name}" for name, time_s in supplements(figure) if time_s)
    share = (
        f"{count(figure.trains, 'train')} occupy {figure.occupation_s / 60:.1f} of {figure.repeat_s / 60:g} "
        f"minutes{added}: {figure.consumption_pct:.1f}%, "
    )
    page.line(Text.assemble(plain(share), level))
    for remark in rule_remarks(figure):
        page.line(remark)
    for applies, remark in (
        (figure.limiting_place, f"Limiting place: {figure.limiting_place}"),
        (figure.repeat_s != figure.window_s, "These trains need longer than the period to repeat in."),
        (figure.sparse, "There are under five trains an hour, so the figure says little."),
        (not figure.order_kept, "Conflicts make the planned order impossible, so the figure is too low."),
    ):
        if applies:
            page.line(remark)


def _second_train(step: ChainStep) -> str:
    return f"{step.second_train} (repeat {step.repeats:+})" if step.repeats else step.second_train


def _print_times(page: Page, detail: Explanation) -> None:
    """Each run as it enters and leaves the section. The JSON has every point."""
    runs: list[list[CompressedCall]] = []
    for call in detail.calls:
        if not runs or runs[-1][-1].train != call.train:
            runs.append([])
        runs[-1].append(call)
    names = {point.id: point.name for point in detail.points}
    ends = [(run[0], run[-1]) for run in sorted(runs, key=lambda run: run[0].compressed_departure_s)]
    one_way = len({(first.point, last.point) for first, last in ends}) == 1

    def times(start_s: float, end_s: float) -> str:
        return f"{format_time(start_s, seconds=True)}-{format_time(end_s, seconds=True)}"

    page.heading("Times through the section")
    page.table(
        [wrapping("Train"), wrapping("Runs"), number("Planned"), number("Compressed")],
        [
            (
                first.train,
                "" if one_way else f"{names[first.point]} → {names[last.point]}",
                times(first.departure_s, last.arrival_s),
                times(first.compressed_departure_s, last.compressed_arrival_s),
            )
            for first, last in ends
        ],
    )
