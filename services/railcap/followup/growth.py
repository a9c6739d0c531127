"""Sipilä 5.2: the growth in delay by train group, section and direction, as base distributions."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railcap.followup.arrivals import REGULAR_SHARE
from railcap.followup.measuring import Delays
from railcap.followup.record import group_of
from railcap.railway.arrays import NONE, Floats, Ints, opens_run
from railcap.railway.dispatch import Operation
from railcap_contracts.clock import DAY_S
from railcap_contracts.followup import KeptShares
from railcap_contracts.rules import TrainFacts
from railcap_contracts.tables import DISTURBANCES

_PLACE = ["kind", "group", "point", "to"]
_BIN_RATIO = 1.3
_STEP = 0.6
"""Of what is lacking. An initial delay also causes growth in the trains that it hinders."""


def measured_events(operation: Operation, delay_s: Delays) -> Ints:
    """Those that were observed regularly, and at which a train really arrives or leaves."""
    timetable = operation.railway.timetable
    regular = (~np.isnan(delay_s)).mean(axis=0) >= REGULAR_SHARE
    regular[0::2] &= timetable.arc_in != NONE
    # The simulation has dwell delays at stops only, so what is lost at a passing counts to the run after it.
    regular[1::2] &= (timetable.arc != NONE) & (timetable.stop | ~regular[0::2])
    return np.flatnonzero(regular)


class Growth:
    """A row for each kind of delay, group and place, with the growth that was observed there."""

    def __init__(
        self, operation: Operation, trains: list[TrainFacts], delay_s: Delays, measured: Ints
    ) -> None:
        self._operation, timetable = operation, operation.railway.timetable
        opens = opens_run(timetable.train[measured // 2])
        firsts, starts, ends = measured[opens], measured[:-1][~opens[1:]], measured[1:][~opens[1:]]
        origins = 2 * timetable.first_call[timetable.train[firsts // 2]] + 1
        self._entries, self._stretches = (origins, firsts), (starts, ends)

        call, ids = (
            np.append(origins, starts) // 2,
            np.array(operation.railway.network.point_ids, dtype=object),
        )
        kind = np.append(["entry"] * len(firsts), np.where(starts // 2 == ends // 2, "dwell", "running"))
        growth_s = self._of(delay_s)
        cases = pd.DataFrame(
            {
                "kind": kind,
                "group": np.array(list(map(group_of, trains)), dtype=object)[timetable.train[call]],
                "point": ids[timetable.point[call]],
                "to": np.where(kind == "running", ids[timetable.point[np.append(firsts, ends) // 2]], ""),
                "freight": np.array([train.freight for train in trains])[timetable.train[call]],
                "days": (~np.isnan(growth_s)).sum(axis=0),
            }
        )
        # A coupled train has the delays of the one that it is part of.
        self._cases = cases[~timetable.coupled[call] & (cases["days"] > 0)]
        places = self._cases.groupby(_PLACE)
        self._row = places.ngroup().to_numpy()
        self._rows = places["freight"].mean().reset_index()
        values = [growth_s[:, at] for at in places.groups.values()]
        grown = [np.minimum(values_s[values_s > 0], DAY_S) for values_s in values]
        self._observations = places["days"].sum().to_numpy()
        self._rows["share_pct"] = 100 * np.array(list(map(len, grown))) / self._observations
        self._rows["distribution"] = list(map(_empirical, grown))
        self._mean_s = np.array([values_s.sum() for values_s in grown]) / self._observations
        self._error_s = np.array([np.nanstd(values_s) for values_s in values]) / np.sqrt(self._observations)

    def shares_that_matter(self) -> list[str]:
        return [name for name in KeptShares.model_fields if self._mean_s[self._share_names() == name].any()]

    def kept(self, shares: KeptShares) -> Floats:
        """Per row, from 0 to 1."""
        return np.array([(getattr(shares, name) or 0) / 100 for name in self._share_names()])

    def disturbances(self, kept: Floats) -> pd.DataFrame:
        """The same share of every length of delay is kept, and the rest become no delay."""
        share_pct = (self._rows["share_pct"] * kept).round(3)
        return DISTURBANCES.frame(self._rows.drop(columns="freight").assign(share_pct=share_pct))

    def sums_s(self, simulated_s: Delays) -> Floats:
        """Per row: the mean growth on each of these days, summed. Trains weigh as they do in the record."""
        sums_s = self._of(simulated_s).sum(axis=0, dtype=float)[self._cases.index] * self._cases["days"]
        return np.asarray(np.bincount(self._row, sums_s) / self._observations)

    def adjusted(self, kept: Floats, simulated_s: Floats) -> Floats:
        """Keep more where the simulated mean growth is below the record's, and less where it is above.

        Keep none where knock-on delay explains most of the growth, and chance the rest.
        """
        knock_on_s = simulated_s - kept * self._mean_s
        explained = (knock_on_s > self._mean_s / 2) & (self._mean_s - knock_on_s < 2 * self._error_s)
        moved = kept + _STEP * (self._mean_s - simulated_s) / np.maximum(self._mean_s, 1e-9)
        return np.where(explained, 0, np.clip(moved, 0, 1))

    def _share_names(self) -> NDArray[np.str_]:
        on_the_way = np.where(self._rows["freight"] > 0.5, "freight_pct", "passenger_pct")
        return np.where(self._rows["kind"] == "entry", "entry_pct", on_the_way)

    def _of(self, delay_s: Delays) -> Delays:
        entry_s = _entry_s(self._operation, delay_s, *self._entries)
        return np.hstack([entry_s, _growth_s(self._operation, delay_s, *self._stretches)])


def _growth_s(operation: Operation, delay_s: Delays, starts: Ints, ends: Ints) -> Delays:
    """max(0, exit − max(0, entry)), where a train that exits late has also used up its slack.

    The simulation lets it win that slack back, and would otherwise take it off a second time.
    """
    slack_s = operation.events["slack_s"].astype(np.int64)
    so_far_s = np.cumsum(slack_s)
    # From an arrival, the slack of that stop helps only a train that came late.
    stop_s = np.where((starts % 2 == 0) & (ends > starts + 1), slack_s[starts + 1], 0)
    entry_s, exit_s = np.maximum(delay_s[:, starts] - stop_s, 0), delay_s[:, ends]
    growth_s = np.maximum(exit_s - entry_s + (so_far_s[ends] - so_far_s[starts] - stop_s), 0)
    return np.asarray(growth_s * (exit_s > 0), dtype=np.float32)


def _entry_s(operation: Operation, delay_s: Delays, origins: Ints, firsts: Ints) -> Delays:
    """The delay where a train is first measured, unless its vehicles brought it from their last run."""
    slack_s = operation.events["slack_s"].astype(np.int64)
    so_far_s = np.cumsum(slack_s)
    entry_s = (delay_s[:, firsts] + so_far_s[firsts] - so_far_s[origins]) * (delay_s[:, firsts] > 0)
    former = operation.previous[origins - 1]
    brought_s = np.where(former == NONE, 0, delay_s[:, former - 1] - slack_s[origins - 1])
    return np.asarray(np.where(entry_s <= brought_s, 0, entry_s), dtype=np.float32)


def _empirical(values_s: Delays) -> str:
    """Each bin stands at its own mean, so the mean of the whole is kept."""
    if not len(values_s):
        return "fixed 0"
    bins = np.unique(np.floor(np.log(values_s) / np.log(_BIN_RATIO)), return_inverse=True)[1]
    counts = np.bincount(bins)
    means_s = np.bincount(bins, values_s) / counts
    return " ".join(["empirical", *(f"{at_s:.0f}={n}" for at_s, n in zip(means_s, counts, strict=True))])
