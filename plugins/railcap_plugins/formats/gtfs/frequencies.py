"""frequencies.txt: a trip that stands for many, its stop times being offsets from each start."""

import numpy as np
import pandas as pd

from railcap_contracts.clock import format_time
from railcap_plugins.formats.gtfs import cells
from railcap_plugins.formats.gtfs.feed import Feed

MOST_CALLS = 5_000_000
"""Beyond any railway's day, and short of what exhausts memory."""


def read_frequencies(feed: Feed) -> pd.DataFrame:
    required = ["trip_id", "start_time", "end_time", "headway_secs"]
    return feed.table("frequencies.txt", required, ["exact_times"], needed=False)


def expanded(feed: Feed, calls: pd.DataFrame, frequencies: pd.DataFrame) -> pd.DataFrame:
    """The calls with a `train`: the trip's id, and a repeated trip's start, as in `T1_07:05:00`."""
    calls = calls.assign(train=calls["trip_id"])
    periods = frequencies.loc[cells.positions(frequencies["trip_id"], calls["trip_id"]) >= 0]
    if periods.empty:
        return calls
    start_s = cells.times_s(feed, periods, "start_time", required=True)
    end_s = cells.times_s(feed, periods, "end_time", required=True)
    headway_s = cells.counts(feed, periods, "headway_secs")
    feed.refuse(periods, "headway_secs", headway_s == 0, "the time between trains must be more than 0")
    feed.refuse(periods, "end_time", end_s < start_s, "{} is before start_time; write 1:00 at night as 25:00")
    feed.stop_at_faults()
    # No train starts at end_time: that is where the next period takes over.
    runs = np.maximum(np.ceil((end_s - start_s) / headway_s), 1).astype(np.int64)
    made = runs * periods["trip_id"].map(calls["trip_id"].value_counts()).to_numpy(np.int64)
    too_many = (made.sum() > MOST_CALLS) & (made == made.max())
    feed.refuse(periods, "headway_secs", too_many, f"a train every {{}} s makes over {MOST_CALLS:,} calls")
    feed.stop_at_faults()

    period = np.repeat(np.arange(len(periods)), runs)
    nth = np.arange(len(period)) - (np.cumsum(runs) - runs)[period]
    starts = pd.DataFrame(
        {
            "trip_id": periods["trip_id"].array.take(period),
            "start_s": start_s[period] + nth * headway_s[period],
            "exact": (periods["exact_times"] == "1").to_numpy()[period],
        }
    ).drop_duplicates(["trip_id", "start_s"])
    starts["suffix"] = ["_" + format_time(time_s, seconds=True).zfill(8) for time_s in starts["start_s"]]
    copies = starts.merge(calls.reset_index(names="row"), on="trip_id")
    copies = copies.sort_values(["trip", "start_s", "sequence"]).set_index("row").rename_axis(None)
    shift_s = copies["start_s"] - copies.groupby("trip")["departure"].transform("first")
    copies = copies.assign(
        train=copies["trip_id"] + copies["suffix"],
        arrival=(copies["arrival"] + shift_s).clip(lower=0),
        departure=copies["departure"] + shift_s,
        guessed=copies["guessed"] | ~copies["exact"],
    )
    if inexact := np.count_nonzero(~starts["exact"]):
        feed.notes.append(f"Trains that the feed gives only as a frequency, spaced evenly here: {inexact:,}.")
    repeated = cells.positions(calls["trip_id"], periods["trip_id"]) >= 0
    return pd.concat([calls.loc[~repeated], copies[calls.columns]])
