"""Invented records, scripted in a line."""

import numpy as np
import pandas as pd

from railcap.followup.reading import read_record
from railcap.followup.report import follow_up
from railcap.runtime.plugins import load_plugins
from railcap_contracts.feeds import Feed, report_frame
from railcap_contracts.followup import FollowUp
from tests.studies import seconds

MONDAY = np.datetime64("2026-03-02", "s")


def run(train, events, day=0, **columns):
    """`A> 7:00 +30, B 7:10 -5, C 7:20 x, D 7:30 ?`: a departure, an arrival, one cancelled, one unreported.

    The times are those of a clock that is an hour ahead of UTC.
    """
    rows, date = [], MONDAY + 86400 * day
    for event in events.split(","):
        point, time, delay = event.split()
        status = {"x": "cancelled", "?": "unknown"}.get(delay, "actual")
        rows.append(
            {
                "day": date,
                "train": train,
                "point": point.rstrip(">"),
                "event": "departure" if point.endswith(">") else "arrival",
                "status": status,
                "planned_s": date.astype(float) + seconds(time) - 3600,
                "delay_s": float(delay) if status == "actual" else np.nan,
                "utc_offset_s": 3600,
                **columns,
            }
        )
    return rows


def daily(train, events, *delays_s, **columns):
    """The run on one day after another. Each `{}` takes its delays from one of the lists."""
    days = enumerate(zip(*delays_s, strict=True))
    return [row for day, of_day in days for row in run(train, events.format(*of_day), day, **columns)]


def frame(rows):
    return report_frame(pd.DataFrame(rows))


def followed(*files, rules="uic", study=None, **asked):
    """Each file is a list of rows."""
    feeds = [("a file", Feed(format="plain", messages=len(rows), reports=frame(rows))) for rows in files]
    request = FollowUp.model_construct(**asked)
    return follow_up(read_record(feeds, study), request, load_plugins().rules(rules))


def picked(rows, *names):
    return [tuple(getattr(row, name) for name in names) for row in rows]
