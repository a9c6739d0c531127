"""The plan of operation, and the tables that name trains: connections and disturbances."""

import re
from collections.abc import Callable

from railcap.railway.scenarios.mentions import train_names
from railcap.railway.scenarios.plans import as_timetable
from railcap.registry.checks.report import Report
from railcap_contracts.findings import did_you_mean


def check_plan(report: Report, *checks: Callable[[Report], None]) -> None:
    """Put the plan through some of the timetable's checks, and speak of services."""
    if report.study.plan.empty:
        return
    own = Report(as_timetable(report.study))
    with own.findings.gathering():
        for check in checks:
            check(own)
    for fault in own.findings.faults:
        cause = re.sub(r"^(the links give )?train ", r"\1service ", fault.cause)
        column = "service" if fault.column == "train" else fault.column
        if fault.file == report.study.file_of("plan"):
            report.findings.add(cause, fault.file, fault.row, column)


def check_intervals(report: Report) -> None:
    if len(plan := report.study.plan):
        rows = plan.dropna(subset="every_min").drop_duplicates(["service", "every_min"])
        rows = rows.assign(first=rows.groupby("service")["every_min"].transform("first"))
        cause = "service {service} runs every {first:g} min in an earlier row; it can have only one interval"
        report.refuse("plan", "every_min", rows["every_min"] != rows["first"], cause, rows)


def check_connections(report: Report) -> None:
    if len(report.study.connections):
        for column in ("feeder", "train"):
            _refuse_unknown(
                report, "connections", column, "train, line or service", train_names(report.study)
            )


def check_disturbances(report: Report) -> None:
    if len(rows := report.study.disturbances):
        known = train_names(report.study, categories=True)
        _refuse_unknown(report, "disturbances", "group", "category, line or train", known)
        on_a_way, running = rows["to"] != "", rows["kind"] == "running"
        report.refuse(
            "disturbances", "to", on_a_way & ~running, "only running delays arise on the way to a point"
        )
        report.refuse(
            "disturbances",
            "point",
            on_a_way & running & (rows["point"] == ""),
            "the way to {to} needs a start",
        )


def _refuse_unknown(report: Report, table: str, column: str, noun: str, known: set[str]) -> None:
    report.refuse(
        table,
        column,
        ~getattr(report.study, table)[column].isin({"", *known}),
        lambda row: f"the study has no {noun} {row[column]!r}{did_you_mean(row[column], sorted(known))}",
    )
