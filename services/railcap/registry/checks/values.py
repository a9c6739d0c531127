"""Single values: that they are there, in range, and name something that exists."""

import zoneinfo
from functools import partial
from typing import Any

import numpy as np

from railcap.registry.checks.report import Report
from railcap_contracts.clock import DAY_S, format_time
from railcap_contracts.findings import did_you_mean
from railcap_contracts.tables import REFERENCES, TABLES, Column

LATEST_S = 14 * DAY_S
"""Twice the run of the longest passenger train there is."""
_LARGEST = 1e12
"""Keeps sums of whole seconds far from the end of 64 bits."""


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
        frame = getattr(report.study, name)
        for column in table.columns if len(frame) else ():
            values = frame[column.name]
            refuse = partial(report.refuse, name, column.name)
            # Which of a train's times may be empty depends on the row, and is checked with the trains.
            if column.required and (name, column.kind) != ("timetable", "time"):
                refuse(values == "" if column.kind == "text" else values.isna(), "the cell is empty")
            if column.choices:
                refuse(~values.isin([*column.choices, ""]), partial(_no_choice, column))
            elif column.kind in ("number", "count", "time"):
                numbers = values.to_numpy(dtype=float)
                least, most = _bounds(column)
                refuse((numbers < least) | (numbers > most), partial(_out_of_range, column))
                if column.kind != "number":
                    refuse(np.floor(numbers) < numbers, f"{{{column.name}:g}} is not a whole number")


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
    what = "train" if table == "timetable" else table.removesuffix("s")
    others = f", which {row['uses']:,} rows name" if row["uses"] > 1 else ""
    named = points["id"][points["name"] == text].tolist() if table == "points" else []
    hint = f"; that is the name of {named[0]!r}, so use this id" if named else did_you_mean(text, ids)
    return f"{report.study.file_of(table)} has no {what} {text!r}{others}{hint}"


def _bounds(column: Column) -> tuple[float, float]:
    if column.kind == "time":
        return 0, LATEST_S
    return (
        -_LARGEST if column.least is None else column.least,
        _LARGEST if column.most is None else column.most,
    )


def _out_of_range(column: Column, row: Any) -> str:
    value, (least, most) = row[column.name], _bounds(column)
    spell = format_time if column.kind == "time" and np.isfinite(value) else "{:.12g}".format
    bound = f"at least {spell(least)}" if value < least else f"at most {spell(most)}"
    return f"{spell(value)} is out of range; it must be {bound}"


def _no_choice(column: Column, row: Any) -> str:
    text = row[column.name]
    return f"{text!r} is not one of {', '.join(column.choices)}{did_you_mean(text, column.choices)}"
