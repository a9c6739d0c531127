"""Keeping turn-rounds and couplings true when trains move or go."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE
from railcap.railway.network import compile_network
from railcap.railway.scenarios.calls import moved
from railcap.railway.scenarios.frames import assign
from railcap.railway.scenarios.names import count
from railcap.railway.timetable import compile_timetable
from railcap_contracts.study import Study

_COUPLED_WITHIN_S = 600
"""As the study format allows."""


def turn_rounds(study: Study) -> pd.DataFrame:
    """By arriving train, in order of arrival: its `next_train`, the time between them, and the least."""
    table = study.timetable[["train", "arrival", "departure", "next_train", "min_dwell_s"]]
    ends = table.drop_duplicates("train", keep="last").set_index("train")
    starts = table.drop_duplicates("train").set_index("train")
    ends = ends[ends["next_train"].isin(starts.index)]
    end_s = ends["arrival"].fillna(ends["departure"])
    gap_s = ends["next_train"].map(starts["departure"].fillna(starts["arrival"])).astype(float) - end_s
    least_s = np.minimum(ends["min_dwell_s"].fillna(study.settings.min_turn_s), gap_s)
    turns = pd.DataFrame(
        {"next_train": ends["next_train"], "end_s": end_s, "gap_s": gap_s, "least_s": least_s}
    )
    return turns.sort_values("end_s", kind="stable")


def _shortfalls(before: Study, after: Study) -> Iterator[tuple[str, str, float]]:
    """Each turn-round, and how much shorter it has become than it may be."""
    # In the old order, in which a train comes before the one that it forms.
    turns = turn_rounds(before)[["least_s"]].join(turn_rounds(after)[["next_train", "gap_s"]], how="inner")
    return zip(turns.index, turns["next_train"], turns["least_s"] - turns["gap_s"], strict=True)


def wait_for_vehicles(before: Study, after: Study) -> tuple[Study, int]:
    """Start trains later whose vehicles now come too late, and so on through the day. Also counts them."""
    later_s: dict[str, float] = {}
    for train, next_train, short_s in _shortfalls(before, after):
        if (late_s := short_s + later_s.get(train, 0)) > 0:
            later_s[next_train] = late_s
    by_s = after.timetable["train"].map(later_s).astype(float).fillna(0)
    return replace(after, timetable=moved(after.timetable, by_s)), len(later_s)


def drop_broken_turns(before: Study, after: Study) -> tuple[Study, str]:
    """Forget the turn-rounds that are too short now, or that lack one of their trains."""
    table = after.timetable
    short = [train for train, _, short_s in _shortfalls(before, after) if short_s > 0]
    lost = (table["next_train"] != "") & ~table["next_train"].isin(table["train"].unique())
    after = replace(after, timetable=assign(table, lost | table["train"].isin(short), next_train=""))
    return after, lost_turns(before, after)


def lost_turns(before: Study, after: Study) -> str:
    """An ending for a note. Those between two trains that are both gone are no loss."""
    was, left = turn_rounds(before), after.timetable["train"].unique()
    concern = was.index.isin(left) | was["next_train"].isin(left)
    lost = int((concern & ~was["next_train"].isin(after.timetable["next_train"].unique())).sum())
    return f"; {count(lost, 'turn-round')} can no longer be made, and other vehicles are assumed" * bool(lost)


def mend_couplings(study: Study, parts: Mapping[str, Sequence[str]] | None = None) -> tuple[Study, str]:
    """A portion runs on its own where its train no longer runs with it. `parts` has trains that were cut."""
    table = study.timetable
    if not (table["coupled_to"] != "").any():
        return study, ""
    timetable = compile_timetable(study, compile_network(study))
    hosts = table["coupled_to"].tolist()
    candidates = {host: (parts or {}).get(host, [host]) for host in hosts if host}
    wanted = {name for names in candidates.values() for name in names}
    leaves_s: dict[tuple[str, int], list[int]] = defaultdict(list)
    is_host = np.array([name in wanted for name in timetable.train_ids])
    for call in np.flatnonzero(is_host[timetable.train]).tolist():
        key = timetable.train_ids[timetable.train[call]], int(timetable.arc[call])
        leaves_s[key].append(int(timetable.departure_s[call]))

    def runs_with(name: str, call: int) -> bool:
        times_s = leaves_s[name, int(timetable.arc[call])]
        return any(abs(time_s - timetable.departure_s[call]) <= _COUPLED_WITHIN_S for time_s in times_s)

    alone = set()
    listed = np.flatnonzero(timetable.row != NONE).tolist()
    for call, next_call in zip(listed, [*listed[1:], len(timetable.row)], strict=True):
        if host := hosts[row := timetable.row[call]]:
            hop = range(call, next_call) if timetable.coupled[call] else ()
            fitting = (name for name in candidates[host] if hop and all(runs_with(name, at) for at in hop))
            hosts[row] = next(fitting, "")
            if hop and not hosts[row]:
                alone.add(timetable.train[call])
    mended = table.assign(coupled_to=pd.Series(hosts, index=table.index, dtype="str"))
    return replace(study, timetable=mended), uncoupled(len(alone))


def uncoupled(portions: int) -> str:
    """An ending for a note."""
    return f"; {count(portions, 'coupled portion')} must now run alone" * bool(portions)
