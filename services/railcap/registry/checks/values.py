"""Single values: that they are there, in range, and name something that exists."""

import zoneinfo
from functools import partial
from typing import Any

from railcap.registry.checks.report import Report
from railcap_contracts.cells import check_cells
from railcap_contracts.findings import did_you_mean
from railcap_contracts.tables import REFERENCES, TABLES

_NOUNS = {"timetable": "train", "plan": "service", "passenger_groups": "group"}


def check_settings(report: Report) -> None:
    timezone = report.study.settings.timezone
    try:
        zoneinfo.ZoneInfo(timezone)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        hint = did_you_mean(timezone, zoneinfo.available_timezones()) or "; write it as Region/City"
        file = report.study.files.get("settings", "study.toml")
        report.findings.add(f"{timezone!r} is not a time zone{hint}", file, column="timezone")


def check_values(report: Report) -> None:
    for name, table in TABLES.items():
        check_cells(getattr(report.study, name), table, report.study.file_of(name), report.findings)


def check_ids(report: Report) -> None:
    study = report.study
    report.refuse_repeats("points", "id", study.points[["id"]], "{id!r} is the id of row {earlier} too")
    for (table, column), referrers in REFERENCES.items():
        ids = getattr(study, table)[column].unique().tolist()
        for referrer, reference in referrers:
            values = getattr(study, referrer)[reference]
            if unknown := set(values.unique().tolist()).difference(ids, [""]):
                # One misspelling in many rows is one fault, and must not crowd out the others.
                rows = getattr(study, referrer).assign(
                    unknown=values, uses=values.map(values.value_counts()).to_numpy()
                )
                wrong = values.isin(unknown) & ~values.duplicated()
                report.refuse(referrer, reference, wrong, partial(_unknown, report, table, ids), rows)


def _unknown(report: Report, table: str, ids: list[str], row: Any) -> str:
    text, points = row["unknown"], report.study.points
    what = _NOUNS.get(table, table.removesuffix("s"))
    others = f", which {row['uses']:,} rows name" if row["uses"] > 1 else ""
    named = points["id"][points["name"] == text].tolist() if table == "points" else []
    hint = f"; that is the name of {named[0]!r}, so use this id" if named else did_you_mean(text, ids)
    return f"{report.study.file_of(table)} has no {what} {text!r}{others}{hint}"
