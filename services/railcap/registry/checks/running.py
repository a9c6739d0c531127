"""Alignment and rolling stock."""

import pandas as pd

from railcap.registry.checks.report import Report


def check_alignment(report: Report) -> None:
    """All that running times need: the alignment, the vehicles, and the trains that name them."""
    if not report.study.alignment.empty:
        _check_places(report)
    if not report.study.vehicles.empty:
        vehicles = report.study.vehicles
        report.refuse_repeats("vehicles", "id", vehicles[["id"]], "{id!r} is the id of row {earlier} too")
        check_one_vehicle(report)


def _check_places(report: Report) -> None:
    alignment, ids = report.study.alignment, report.study.points["id"]
    there = report.study.links[["from", "to", "length_km"]].assign(linked=True)
    ways = pd.concat([there, there.rename(columns={"from": "to", "to": "from"})])
    rows = alignment.merge(ways.drop_duplicates(["from", "to"]), how="left", on=["from", "to"])
    rows = rows.set_axis(alignment.index)
    start, end, linked = rows["from"], rows["to"], rows["linked"].notna()

    no_link = ~linked & start.isin(ids) & end.isin(ids)
    report.refuse("alignment", "to", no_link, "no link joins {from} and {to}; a row lies between neighbours")
    beyond = rows["km"] > rows["length_km"]
    report.refuse(
        "alignment", "km", beyond, "{km:g} km from {from} is off the link of {length_km:g} km", rows
    )
    report.refuse_repeats("alignment", "km", rows[["from", "to", "km"]], "row {earlier} starts there too")

    link = [start.where(start < end, end), end.where(start < end, start)]
    report.refuse(
        "alignment",
        "from",
        linked & (start != start.groupby(link).transform("first")),
        "an earlier row counts this link from {to}; count all from one end, since they serve both directions",
    )
    straight = rows["radius_m"].isna() & (rows["cant_mm"] > 0)
    report.refuse("alignment", "radius_m", straight, "the cell is empty, but a cant needs a curve")


def check_one_vehicle(report: Report) -> None:
    timetable = report.study.timetable
    named = timetable[timetable["vehicle"] != ""].drop_duplicates(["train", "vehicle"])
    named = named.assign(first=named.groupby("train")["vehicle"].transform("first"))
    report.refuse(
        "timetable",
        "vehicle",
        named["vehicle"] != named["first"],
        "train {train} is made of {first!r} in an earlier row; split it in two, joined by next_train",
        named,
    )
