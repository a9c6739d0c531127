"""Each train's rows."""

from typing import Any

import numpy as np
import pandas as pd

from railcap.railway.arrays import Flags, opens_run
from railcap.railway.network import flags
from railcap.registry.checks.report import Report
from railcap_contracts.clock import DAY_S, format_time

_PAST_MIDNIGHT = "; after midnight, count on past 24:00"


def in_running_order(timetable: pd.DataFrame) -> tuple[pd.DataFrame, Flags, Flags]:
    """The rows with each train's together, and which of them are a train's first and last."""
    train = pd.factorize(timetable["train"])[0]
    order = np.argsort(train, kind="stable")
    order = order[(timetable["train"] != "").to_numpy()[order]]
    first = opens_run(train[order])
    return timetable.iloc[order], first, np.roll(first, -1)


def check_trains(report: Report) -> None:
    study = report.study
    if study.timetable.empty:
        if study.plan.empty:
            table = "plan" if "plan" in study.files and "timetable" not in study.files else "timetable"
            report.findings.add(f"the {table} has no trains", study.file_of(table))
        return
    rows, first, last = in_running_order(study.timetable[["train", "point", "arrival", "departure", "stop"]])
    arrival_s, departure_s = (rows[name].to_numpy(dtype=float) for name in ("arrival", "departure"))
    leaves_s = np.where(np.isnan(departure_s), arrival_s, departure_s)
    rows = rows.assign(
        earlier=np.roll(rows.index, 1),
        before=rows["point"].shift(),
        left_s=np.roll(leaves_s, 1),
        reaches_s=np.where(np.isnan(arrival_s), departure_s, arrival_s),
    )

    def refuse(column: str, wrong: Any, cause: Any) -> None:
        report.refuse("timetable", column, wrong, cause, rows)

    refuse("train", first & last, "train {train!r} has only this row; it needs one for each end of its run")
    twice = ~first & (rows["point"] == rows["before"]).to_numpy() & (rows["point"] != "").to_numpy()
    refuse("point", twice, "train {train} is at {point} in row {earlier} too; one row holds both its times")

    stops, untimed = flags(rows["stop"], True), np.isnan(leaves_s)
    refuse(
        "departure", untimed & ~stops, "train {train} has no time at {point}; give one, or leave out the row"
    )
    refuse("arrival", np.isnan(arrival_s) & ~first & stops, "train {train} has no arrival at {point}")
    refuse("departure", np.isnan(departure_s) & ~last & stops, "train {train} has no departure from {point}")
    refuse("departure", departure_s < arrival_s, _leaves_before_arriving)
    refuse("arrival", ~first & (rows["reaches_s"] < rows["left_s"]).to_numpy(), _arrives_before_leaving)


def clock(time_s: float) -> str:
    return format_time(time_s) if np.isfinite(time_s) else str(time_s)


def midnight_hint(first_s: float, then_s: float) -> str:
    return _PAST_MIDNIGHT if first_s - then_s > DAY_S / 2 else ""


def _leaves_before_arriving(row: Any) -> str:
    times = f"at {clock(row['departure'])}, before it arrives at {clock(row['arrival'])}"
    return (
        f"train {row['train']} leaves {row['point']} {times}{midnight_hint(row['arrival'], row['departure'])}"
    )


def _arrives_before_leaving(row: Any) -> str:
    hint = midnight_hint(row["left_s"], row["reaches_s"])
    return (
        f"train {row['train']} reaches {row['point']} at {clock(row['reaches_s'])}, before it leaves "
        f"{row['before']} at {clock(row['left_s'])} (row {row['earlier']}){hint}"
    )
