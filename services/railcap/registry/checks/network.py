"""Points, links and signals."""

import numpy as np
import pandas as pd

from railcap.railway.network import flags
from railcap.registry.checks.report import Report, given


def check_points(report: Report) -> None:
    points, links = report.study.points, report.study.links
    for one, other in (("lat", "lon"), ("lon", "lat")):
        lacking = points[one].isna() & points[other].notna()
        report.refuse("points", one, lacking, f"the cell is empty, but {other} is not; give both or neither")

    is_part = (points["station"] != "") & (points["station"] != points["id"])
    report.refuse(
        "points",
        "station",
        is_part & points["station"].isin(points["id"][is_part]),
        "{station!r} is itself a part of a station; name the main point",
    )

    ways = _both_ways(links)
    # A one-way link is one half of a line.
    line_tracks = ways["tracks"].fillna(2 - ways["one_way"]) * (1 + ways["one_way"])
    widest = points["id"].map(line_tracks.groupby(ways["from"].to_numpy()).max()).astype(float)
    report.refuse(
        "points",
        "tracks",
        (points["kind"] == "halt") & given(points, "tracks") & (points["tracks"] > widest),
        "a halt has only the line's {widest:g} tracks, not {tracks:g}; make it a station or empty the cell",
        points.assign(widest=widest),
    )


def check_links(report: Report) -> None:
    links, signals = report.study.links, report.study.signals
    start, end = links["from"], links["to"]
    report.refuse("links", "to", (start == end) & (end != ""), "the link leads from {to} to itself")
    report.refuse_repeats(
        "links",
        "to",
        pd.DataFrame({"low": start.where(start < end, end), "high": end.where(start < end, start)}),
        "row {earlier} links {from} and {to} too; one row serves both directions",
    )
    report.refuse(
        "links",
        "headway_back_s",
        flags(links["one_way"], False) & given(links, "headway_back_s"),
        "no train runs back on a one-way link; empty this cell or one_way",
    )
    signalled = set(map(frozenset, signals[["from", "to"]].to_numpy().tolist()))
    has_signals = np.array(
        [frozenset(ends) in signalled for ends in zip(start, end, strict=True)], dtype=bool
    )
    report.refuse(
        "links",
        "blocks",
        links["signalling"].isin(["fixed", "cab"]) & links["blocks"].isna() & ~has_signals,
        "{signalling} signalling needs a number of blocks, or rows in the signals table",
    )


def check_signals(report: Report) -> None:
    signals, ids = report.study.signals, report.study.points["id"]
    if signals.empty:
        return
    ways = _both_ways(report.study.links).drop_duplicates(["from", "to"])
    rows = signals.merge(ways, how="left", on=["from", "to"]).set_axis(signals.index)
    no_link = rows["back"].isna() & rows["from"].isin(ids) & rows["to"].isin(ids)
    report.refuse(
        "signals", "to", no_link, "no link joins {from} and {to}; a signal stands between neighbours"
    )
    closed = (rows["back"] == 1) & (rows["one_way"] == 1)
    report.refuse("signals", "from", closed, "the link is one-way, from {to} to {from}")
    beyond = rows["km"] > rows["length_km"]
    report.refuse("signals", "km", beyond, "{km:g} km from {from} is off the link of {length_km:g} km", rows)
    cause = "row {earlier} has a signal at the same place, facing the same way"
    report.refuse_repeats("signals", "km", signals[["from", "to", "km"]], cause)


def _both_ways(links: pd.DataFrame) -> pd.DataFrame:
    """Each link as it is listed, and back."""
    there = links[["from", "to", "length_km", "tracks"]].assign(one_way=flags(links["one_way"], False) * 1.0)
    back = there.rename(columns={"from": "to", "to": "from"})
    return pd.concat([there.assign(back=0.0), back.assign(back=1.0)], ignore_index=True)
