"""Trains that share vehicles: one after the other (`next_train`), or at once (`coupled_to`)."""

from collections.abc import Hashable, Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE
from railcap.railway.network import Network
from railcap.railway.timetable import Timetable
from railcap.registry.checks.report import Report
from railcap.registry.checks.trains import clock, in_running_order, midnight_hint

COUPLED_WITHIN_S = 600
"""The parts of one train are often published some minutes apart, where they join or split."""

Node = TypeVar("Node", bound=Hashable)


def check_next_trains(report: Report) -> None:
    timetable = report.study.timetable
    if not (timetable["next_train"] != "").any():
        return
    rows, first, last = in_running_order(timetable[["train", "point", "arrival", "departure", "next_train"]])
    # The same value may be filled down over all of a train's rows.
    on_last_row = rows["next_train"].to_numpy()[last][np.cumsum(first) - 1]
    astray = (rows["next_train"] != "") & (rows["next_train"] != on_last_row)
    cause = "the last row of train {train} does not name {next_train}; that is the row that counts"
    report.refuse("timetable", "next_train", astray, cause, rows)

    starts = rows[first].set_index("train")
    ends = rows[last & rows["next_train"].isin(starts.index).to_numpy()]
    following = starts.loc[ends["next_train"]]
    ends = ends.assign(
        start=following["point"].to_numpy(),
        start_s=following["departure"].fillna(following["arrival"]).to_numpy(),
        end_s=ends["arrival"].fillna(ends["departure"]),
        rival=ends.groupby("next_train")["train"].transform("first"),
    )

    def refuse(wrong: Any, cause: Any) -> None:
        report.refuse("timetable", "next_train", wrong, cause, ends)

    itself = ends["train"] == ends["next_train"]
    elsewhere = ~itself & (ends["start"] != ends["point"])
    too_early = ~itself & ~elsewhere & (ends["start_s"] < ends["end_s"])
    fits = ends[~(itself | elsewhere | too_early)]
    refuse(itself, "train {train} cannot be its own next train")
    refuse(elsewhere, "train {train} ends at {point}, but {next_train} starts at {start}")
    refuse(too_early, _starts_too_early)
    refuse(ends["rival"] != ends["train"], "train {rival} forms {next_train} too; only one train can")
    circle = _on_circles(dict(zip(fits["train"], fits["next_train"], strict=True)))
    refuse(ends["train"].isin(circle), "the trains that follow {train} lead back to it")


def check_couplings(report: Report, network: Network, timetable: Timetable) -> None:
    """A coupled train takes no track, so the train that it names must really run there and then."""
    table, calls = report.study.timetable, np.flatnonzero(timetable.coupled)
    if not len(calls):
        return
    listed = timetable.row != NONE
    row = timetable.row[listed][np.cumsum(listed) - 1][calls]
    host = pd.Index(timetable.train_ids).get_indexer(pd.Index(table["coupled_to"].iloc[row]))
    runs = pd.DataFrame({"train": timetable.train, "arc": timetable.arc, "host_s": timetable.departure_s})
    pairs = pd.DataFrame({"call": calls, "train": host, "arc": timetable.arc[calls]}).merge(
        runs[np.isin(timetable.train, host)].reset_index(names="host_call"), on=["train", "arc"]
    )
    pairs["apart_s"] = np.abs(pairs["host_s"] - timetable.departure_s[pairs["call"]])
    pairs = pairs[pairs["apart_s"] <= COUPLED_WITHIN_S].sort_values("apart_s").drop_duplicates("call")
    host_call = dict(zip(pairs["call"].tolist(), pairs["host_call"].tolist(), strict=True))

    ahead = np.array(network.point_ids, dtype=object)[timetable.point[calls + 1]]
    behind = np.array(network.point_ids, dtype=object)[timetable.point[calls]]
    rows = table.iloc[row].assign(behind=behind, ahead=ahead)
    for wrong, cause in (
        (
            ~np.isin(calls, list(host_call)),
            "train {coupled_to} does not run from {behind} to {ahead} when {train} does",
        ),
        (
            np.isin(calls, list(_on_circles(host_call))),
            "this makes train {train} a part of itself; one of the coupled trains must name none",
        ),
    ):
        faulty = rows[wrong]
        report.refuse("timetable", "coupled_to", ~faulty.index.duplicated(), cause, faulty)


def _starts_too_early(row: Any) -> str:
    return (
        f"train {row['next_train']} leaves at {clock(row['start_s'])}, before {row['train']} arrives at "
        f"{clock(row['end_s'])}{midnight_hint(row['end_s'], row['start_s'])}"
    )


def _on_circles(successor: Mapping[Node, Node]) -> set[Node]:
    """The nodes that following the successors leads back to."""
    reached_from: dict[Node, Node] = {}
    circles: set[Node] = set()
    for start in successor:
        node = start
        while node in successor and node not in reached_from:
            reached_from[node] = start
            node = successor[node]
        while reached_from.get(node) == start and node not in circles:
            circles.add(node)
            node = successor[node]
    return circles
