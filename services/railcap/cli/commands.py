"""The commands. Each imports what it needs when it runs, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from railcap.cli import (
    advice_commands,
    analyses,
    delays_commands,
    followup_commands,
    investment_commands,
    options,
    passengers_commands,
    simulation_commands,
    waiting_commands,
)
from railcap.cli.session import Order, about_a_study, reporting_errors

TOP = 20
DEMO_REPORT = "railcap-report.html"

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"railcap {version('railcap')}")
        raise typer.Exit


@app.callback()
def railcap(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """A railway's capacity and delays, from the timetable you already have. Start with `railcap demo`."""


@about_a_study
def capacity(
    order: Order,
    rules: options.Rules = None,
    window: options.Window = None,
    top: options.Top = TOP,
    every: options.Every = False,
    report: Annotated[
        Path | None, Option(metavar="FILE.html", help="Also write the map and diagrams as one file.")
    ] = None,
) -> None:
    """State how full each line section is, by UIC 406 compression."""
    _state_capacity(order, rules, window, None if every else top, report)


def _state_capacity(
    order: Order, rules: str | None, window: str | None, top: int | None, report: Path | None
) -> None:
    from railcap.cli.statement import print_statement
    from railcap_contracts.windows import parse_window

    period = None if window is None else parse_window(window)
    if report:
        from railcap.cli.report import check_report_path, write_report

        check_report_path(report)
    with order.session("capacity", "compressor") as (client, study):
        statement = client.capacity(study, rules=rules, window=period)
        if report:
            write_report(report, client, study, statement, period)
    order.answer(statement, lambda found: print_statement(found, study, top))


@about_a_study
def explain(
    order: Order,
    from_: Annotated[str, Option("--from", metavar="POINT", help="Where the section starts.")],
    to: Annotated[str, Option(metavar="POINT", help="Where it ends.")],
    via: options.Via = None,
    period: options.DayOrPeak = None,
    window: options.Window = None,
    rules: options.Rules = None,
) -> None:
    """Show what sets one section's figure, and its compressed times."""
    from railcap.cli.explanation import print_explanation

    asked = options.period_or_window(period, window)
    with order.session("explain", "compressor") as (client, study):
        explanation = client.explain(study, from_, to, via=via, rules=rules, period=asked)
    order.answer(explanation, print_explanation)


@about_a_study
def import_(
    order: Order,
    out: Annotated[Path, Option(metavar="DIR", help="The folder to write the study in.")],
    force: options.Force = False,
) -> None:
    """Write feeds as a study that you can correct in a spreadsheet."""
    from railcap.cli.files import write_study
    from railcap.cli.listings import print_import
    from railcap.cli.printing import print_json

    with order.session("import") as (client, study):
        files = client.export(study)
    write_study(out, files, force)
    if order.json:
        print_json(study, out=str(out), files=sorted(files))
    else:
        print_import(study, out, sorted(files))


@about_a_study
def sections(
    order: Order,
    rules: options.Rules = None,
    freeze: Annotated[
        bool, Option("--freeze", help="Write them to the study folder's sections.csv, so that they stay put.")
    ] = False,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write that table to this file instead.")] = None,
    force: options.Force = False,
) -> None:
    """List the line sections, or freeze them."""
    from railcap.cli.files import SECTIONS_FILE, sections_file_of, write_file
    from railcap.cli.listings import print_sections

    if freeze and order.scenario and not out:
        raise typer.BadParameter("a scenario's sections may not fit the study itself; write them with --out")
    target = out or (sections_file_of(order.studies) if freeze else None)
    with order.session("sections") as (client, study):
        found = client.sections(study, rules=rules)
        frozen = client.export(study, freeze_rules=found.provenance.rules.name) if target else {}
    if target:
        write_file(target, frozen[SECTIONS_FILE], force)
    order.answer(found, lambda listed: print_sections(listed, target))


for _command in (
    capacity,
    explain,
    import_,
    sections,
    *analyses.COMMANDS,
    *delays_commands.COMMANDS,
    *simulation_commands.COMMANDS,
    *passengers_commands.COMMANDS,
    *advice_commands.COMMANDS,
    *waiting_commands.COMMANDS,
    *investment_commands.COMMANDS,
    *followup_commands.COMMANDS,
):
    app.command(_command.__name__.rstrip("_"), short_help=_command.__doc__)(_command)


@app.command()
@reporting_errors
def plugins(server: options.Server = None, json: options.Json = False) -> None:
    """List the rules, file formats and feeds that are installed."""
    from railcap.cli.listings import print_plugins
    from railcap.cli.printing import print_json
    from railcap.client import Client

    with Client(server, services=["registry"]) as client:
        found = client.plugins()
    print_json(plugins=found) if json else print_plugins(found)


@app.command()
@reporting_errors
def demo(json: options.Json = False) -> None:
    """Run the built-in example, and write its report."""
    _state_capacity(Order(["example:copenhagen"], json=json), None, None, TOP, Path(DEMO_REPORT))
    typer.echo(f"\nOpen {DEMO_REPORT} in a browser for the map and the diagrams.", err=json)
    typer.echo("For the dashboard, run `railcap up` and open the address that it prints.", err=json)


@app.command()
@reporting_errors
def up(
    host: options.Host = None,
    port: options.Port = None,
    data: Annotated[
        Path | None, Option(metavar="DIR", help="Where to keep studies and results. Default: RAILCAP_DATA.")
    ] = None,
    broker_port: Annotated[
        int | None,
        Option(min=0, max=65535, metavar="N", help="The broker's, on loopback. Default: 4222, if free."),
    ] = None,
    services: Annotated[
        list[str] | None, Option("--service", metavar="NAME", help="Run only this service. Repeatable.")
    ] = None,
) -> None:
    """Run the broker, every service and the dashboard."""
    from railcap.cli.serving import run_platform

    run_platform(data, broker_port, services, host, port)


@app.command()
@reporting_errors
def service(
    name: Annotated[str, Argument(metavar="NAME", help="Such as registry, compressor or gateway.")],
    server: Annotated[
        str | None, Option(metavar="nats://HOST:PORT", help="The broker. Default: that of `railcap up`.")
    ] = None,
    host: options.Host = None,
    port: options.Port = None,
) -> None:
    """Run one service against any NATS server with JetStream. More copies go faster."""
    from railcap.cli.serving import run_service

    run_service(name, server, host, port)
