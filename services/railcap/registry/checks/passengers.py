"""Demand, groups and walks. Demand for an unknown station is no fault: results report it with its size."""

from typing import Any

from railcap.registry.checks.report import Report
from railcap.registry.checks.trains import clock, midnight_hint


def check_passengers(report: Report) -> None:
    study = report.study
    if len(demand := study.demand):
        report.refuse("demand", "until", demand["until"] < demand["from"], _ends_before_starting)
        for empty, other in (("from", "until"), ("until", "from")):
            cause = "the cell is empty; give both times, or neither for the day's total"
            report.refuse("demand", empty, demand[empty].isna() & demand[other].notna(), cause)
    if len(codes := study.station_codes):
        report.refuse_repeats("station_codes", "code", codes[["code"]], "row {earlier} has {code!r} too")
    if len(groups := study.passenger_groups):
        report.refuse_repeats(
            "passenger_groups", "id", groups[["id"]], "{id!r} is the id of row {earlier} too"
        )
    if len(walks := study.walks):
        start, end = walks["from"], walks["to"]
        itself = (start == end) & (end != "")
        report.refuse("walks", "to", itself, "the time to change within {to} is its min_transfer_s")
        ends = walks[["from", "to"]].assign(
            **{"from": start.where(start < end, end), "to": end.where(start < end, start)}
        )
        report.refuse_repeats(
            "walks", "to", ends, "row {earlier} has this walk too; one row serves both ways"
        )


def _ends_before_starting(row: Any) -> str:
    hint = midnight_hint(row["from"], row["until"])
    return f"the time ends at {clock(row['until'])}, before it starts at {clock(row['from'])}{hint}"
