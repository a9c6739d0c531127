"""`railcap followup` and `railcap calibrate`. Each imports what it needs when it runs."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from railcap.cli import options
from railcap.cli.session import Order, reporting_errors
from railcap.cli.simulation_commands import Dispatch

Files = Annotated[
    list[Path],
    Argument(metavar="FILE...", help="Feeds, realized timetables and lists of stations, or folders of them."),
]
_STUDY = Option("--study", metavar="STUDY", help="The timetable to match to. Repeat it for several feeds.")
Ids = Annotated[
    Path | None, Option(metavar="FILE", help="A table of what the study calls the feed's trains and points.")
]
Timezone = Annotated[
    str | None, Option(metavar="ZONE", help="Of local times. Default: the study's, or else the feed's.")
]
Dates = Annotated[str | None, Option(metavar="FIRST..LAST", help="The service days to take. Default: all.")]


@reporting_errors
def followup(
    files: Files,
    late_from_s: Annotated[
        int | None,
        Option("--late-from", min=1, max=86400, metavar="SECONDS", help="Default: the rules' limit."),
    ] = None,
    rules: Annotated[
        str | None, Option(metavar="NAME", help="Sets what is late. Default: the study's, or uic.")
    ] = None,
    study: Annotated[list[str] | None, _STUDY] = None,
    date: options.Date = None,
    ids: Ids = None,
    timezone: Timezone = None,
    dates: Dates = None,
    before: Annotated[str | None, Option(metavar="FIRST..LAST", help="Service days to compare with.")] = None,
    groups: Annotated[
        list[str] | None,
        Option("--group", metavar="NAME", help="Take only this train, line or category. Repeatable."),
    ] = None,
    exclude: Annotated[
        list[str] | None, Option(metavar="NAME", help="Leave out this train, line or category. Repeatable.")
    ] = None,
    from_: options.From = None,
    to: options.To = None,
    stops_only: Annotated[bool, Option("--stops-only", help="Leave out points that are passed.")] = False,
    report: Annotated[Path | None, Option(metavar="FILE.html", help="Write a report with charts.")] = None,
    top: Annotated[int, Option(min=1, metavar="N", help="How many rows of each list to print.")] = 5,
    every: Annotated[bool, Option("--all", help="Print every row.")] = False,
    server: options.Server = None,
    json: options.Json = False,
) -> None:
    """Report on how the trains really ran."""
    from railcap.cli.followup import print_followup
    from railcap_contracts.followup import FOLLOWUP

    if date and not study:
        raise BadParameter("--date picks the day of a --study; to pick days of the record, give --dates")
    if report:
        from railcap.cli.report import check_report_path

        check_report_path(report)
    order = Order(study or [], date=date, server=server, json=json)
    with order.client("followup", "followup") as client:
        result = client.ask(
            FOLLOWUP,
            order.stored(client) if study else None,
            files=_each_file(files),
            late_from_s=late_from_s,
            rules=rules,
            ids=ids,
            timezone=timezone,
            dates=dates,
            before=before,
            groups=groups,
            exclude=exclude,
            from_=from_,
            to=to,
            stops_only=stops_only,
        )
    _warn(result.warnings)
    if report:
        from railcap.cli.files import log
        from railcap.figures.followup_report import followup_report

        report.write_text(followup_report(result), encoding="utf-8")
        log.info("wrote the report %s", report)
    order.answer(result, lambda found: print_followup(found, None if every else top))


@reporting_errors
def calibrate(
    files: Files,
    study: Annotated[list[str], _STUDY],
    out: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Save the table for `simulate --disturbances`.")
    ] = None,
    force: options.Force = False,
    date: options.Date = None,
    ids: Ids = None,
    timezone: Timezone = None,
    dates: Dates = None,
    dispatch: Dispatch = None,
    runs: Annotated[
        int | None, Option(min=1, max=1024, metavar="N", help="Simulated days for each trial. Default: 32.")
    ] = None,
    rules: options.Rules = None,
    server: options.Server = None,
    json: options.Json = False,
) -> None:
    """Fit the simulation's initial delays to a record of the study's trains."""
    from railcap.cli.files import log, write_file
    from railcap.cli.followup import print_calibration
    from railcap_contracts.followup import CALIBRATE

    if out and out.is_dir():
        raise BadParameter(f"{out} is a folder, and --out needs a file")
    order = Order(study, date=date, server=server, json=json)
    asked = {"ids": ids, "timezone": timezone, "dates": dates, "dispatch": dispatch, "runs": runs}
    with order.session("calibrate", "followup", "propagation") as (client, stored):
        result = client.ask(CALIBRATE, stored, files=_each_file(files), rules=rules, **asked)
        if out:
            write_file(out, client.fetch(result.disturbances), force)
            log.info("wrote %s, for `railcap simulate --disturbances`", out)
    _warn(result.warnings)
    order.answer(result, print_calibration)


def _each_file(named: list[Path]) -> list[Path]:
    files = []
    for path in named:
        within = sorted(path.iterdir()) if path.is_dir() else None
        wanted = [f for f in within or () if f.is_file() and f.name[0] not in ".~" and f.suffix != ".bak"]
        if within is not None and not wanted:
            raise BadParameter(f"the folder {path} holds no files")
        files += wanted or [path]
    return files


def _warn(warnings: tuple[str, ...]) -> None:
    from railcap.cli.files import log

    for warning in warnings:
        log.warning("%s", warning)


COMMANDS: tuple[Callable[..., None], ...] = (followup, calibrate)
