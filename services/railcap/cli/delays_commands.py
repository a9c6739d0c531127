"""The commands on what one delay leads to. Each imports what it needs when it runs."""

from pathlib import Path
from typing import Annotated, Any

from typer import BadParameter, Option

from railcap.cli import options
from railcap.cli.session import Order, about_a_study
from railcap.cli.simulation_commands import Dispatch


def _repeatable(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=f"{text} Repeatable.")


Texts = list[str] | None
Delay = Annotated[
    Texts, _repeatable("TRAIN@POINT=SECONDS", "The train leaves there at least so late; 10min also serves.")
]
Block = Annotated[
    Texts, _repeatable("FROM..TO=7:00-9:00", "No train enters this stretch, or one point. Add ,one-way.")
]
Slow = Annotated[Texts, _repeatable("FROM..TO=KMH", "A speed restriction. Add ,7:00-9:00 or ,one-way.")]
Connect = Annotated[
    Texts, _repeatable("FEEDER..TRAIN@POINT=SECONDS", "The train waits at most so long for the feeder.")
]
Skip = Annotated[Texts, _repeatable("TRAIN@FROM..TO", "The train passes these stops, or one.")]
Turn = Annotated[
    Texts,
    _repeatable("TRAIN@POINT", "The train ends there and its next train starts there; =TRAIN names it."),
]
Cancel = Annotated[Texts, _repeatable("TRAIN", "The train does not run.")]
Compare = Annotated[
    Texts,
    _repeatable("ACTIONS", "Another way to recover, such as 'turn=T1@B;cancel=T3;dispatch=first-come'."),
]


@about_a_study
def delays(
    order: Order,
    delay: Delay = None,
    block: Block = None,
    slow: Slow = None,
    connect: Connect = None,
    dispatch: Dispatch = None,
    skip: Skip = None,
    turn: Turn = None,
    cancel: Cancel = None,
    compare: Compare = None,
    out: Annotated[Path | None, Option(metavar="FILE.csv", help="Write the resulting timetable.")] = None,
    diagram: Annotated[
        Path | None, Option(metavar="FILE.html", help="Write the time-distance diagram.")
    ] = None,
    along: Annotated[
        str | None, Option(metavar="TRAIN|FROM..TO", help="The diagram's route. Default: the late train's.")
    ] = None,
    force: options.Force = False,
    rules: options.Rules = None,
    top: Annotated[int, Option(min=1, metavar="N", help="How many trains and causes to print.")] = 20,
    every: Annotated[bool, Option("--all", help="Print every delayed train and every cause.")] = False,
) -> None:
    """Follow late trains, blockages and speed restrictions through the network."""
    from railcap.cli.delays import check_outputs, print_delays, write_chart, write_timetable
    from railcap.figures.delay_diagram import delay_diagram
    from railcap_contracts.delays import DELAYS

    check_outputs(out, diagram)
    trouble = {"delay": delay, "block": block, "slow": slow, "connect": connect, "dispatch": dispatch}
    actions = {"skip": skip, "turn": turn, "cancel": cancel, "compare": compare}
    with order.session("delays", "propagation") as (client, study):
        result = client.ask(DELAYS, study, rules=rules, along=along, **trouble, **actions)
        if diagram and not result.diagram:
            raise BadParameter("no train is delayed, so name the diagram's route with --along")
        if out:
            write_timetable(out, client.fetch(result.timetable), force)
    if diagram:
        write_chart(diagram, delay_diagram(result))
    order.answer(result, lambda found: print_delays(found, None if every else top))


@about_a_study
def propagation(
    order: Order,
    initial_s: Annotated[
        int | None, Option("--initial", metavar="SECONDS", help="How late the first train is. Default: 300.")
    ] = None,
    period: options.DayOrPeak = None,
    window: options.Window = None,
    curve: Annotated[
        Path | None, Option(metavar="FILE.html", help="Write the curve of delay against consumption.")
    ] = None,
    rules: options.Rules = None,
    top: options.Top = 20,
    every: options.Every = False,
) -> None:
    """Estimate from each section's consumption how far one delay spreads there."""
    from railcap.cli.delay_formulas import print_propagation
    from railcap.cli.delays import write_chart
    from railcap.cli.report import check_report_path
    from railcap.figures.delay_curve import delay_curve
    from railcap_contracts.delay_formulas import PROPAGATION

    asked = options.period_or_window(period, window)
    if curve:
        check_report_path(curve)
    with order.session("propagation", "compressor", "propagation") as (client, study):
        result = client.ask(PROPAGATION, study, rules=rules, period=asked, initial_s=initial_s)
    if curve:
        write_chart(curve, delay_curve(result))
    order.answer(result, lambda found: print_propagation(found, None if every else top))


COMMANDS = (delays, propagation)
