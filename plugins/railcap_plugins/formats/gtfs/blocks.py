"""Which train the same vehicles form next."""

import numpy as np
import pandas as pd

from railcap_plugins.formats.gtfs.calls import ends_of_runs


def next_trains(calls: pd.DataFrame, trips: pd.DataFrame, linked: pd.DataFrame) -> pd.Series:
    """For each call, its train's successor on a last row, and "" elsewhere.

    A successor comes from `block_id` or from a linked trip, which wins. It counts only if it starts where the
    train ends, and no earlier: otherwise the vehicles made a move that the feed does not show.
    """
    first, last = ends_of_runs(pd.factorize(calls["train"])[0])
    starts, ends = calls.loc[first].set_index("train"), calls.loc[last].set_index("train")
    starts["block"] = trips["block_id"].array.take(starts["trip"].to_numpy())
    # The runs of a repeated trip share its block_id, but not its vehicles.
    blocks = starts.loc[(starts["block"] != "") & (starts["trip_id"] == starts.index)].reset_index()
    blocks = blocks.sort_values(["block", "departure", "train"])
    blocks["next"] = blocks.groupby("block")["train"].shift(-1)
    pairs = pd.concat([linked.set_axis(["train", "next"], axis=1), blocks[["train", "next"]].dropna()])

    end = ends[["stop", "arrival"]].reindex(pairs["train"]).to_numpy()
    start = starts[["stop", "departure"]].reindex(pairs["next"]).to_numpy()
    fits = (end[:, 0] == start[:, 0]) & (end[:, 1] <= start[:, 1]) & (pairs["train"] != pairs["next"])
    successor = pairs[fits].drop_duplicates("train").drop_duplicates("next").set_index("train")["next"]
    names = np.full(len(calls), "", object)
    names[last] = successor.reindex(ends.index).fillna("").to_numpy()
    return pd.Series(names, calls.index, "str")
