"""Writing the report."""

import logging
from pathlib import Path

from railcap.cli.utilization import fullest_rows
from railcap.client import Client
from railcap.figures import capacity_pyramid, pages
from railcap.figures.report import fullest, report
from railcap_contracts.capacity import Window
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.results import Statement, StudyVersion
from railcap_contracts.utilization import Utilization

log = logging.getLogger(__name__)


def check_report_path(path: Path) -> None:
    """Before any work is done. The ending keeps `--report feed.zip` from overwriting the feed."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError([Fault(file=str(path), cause="the report's name must end in .html")])
    if not path.parent.is_dir():
        raise InputError([Fault(file=str(path.parent), cause="there is no such folder for the report")])


def write_report(
    path: Path, client: Client, study: StudyVersion, statement: Statement, window: Window | None
) -> None:
    details = [
        client.explain(
            study,
            figure.from_,
            figure.to,
            via=figure.points[1],
            rules=statement.provenance.rules.name,
            period=window or figure.period,
        )
        for figure in fullest(statement)
    ]
    path.write_text(report(study, statement, details), encoding="utf-8")
    log.info("wrote the report %s", path)


def write_pyramids(path: Path, result: Utilization, top: int | None) -> None:
    charts = [
        (
            f"{row.from_name} {'↔' if row.both_ways else '→'} {row.to_name}",
            capacity_pyramid(result, row.points, row.period),
        )
        for row in fullest_rows(result, top)
    ]
    title = f"How the capacity of {result.provenance.study} is used"
    path.write_text(pages.render("charts.html", title=title, charts=charts), encoding="utf-8")
    log.info("wrote the pyramids %s", path)
