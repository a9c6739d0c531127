"""A pattern: how one type of train runs over its route when nothing hinders it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from railcap.railway.model import compile_railway
from railcap.railway.network import Kind, Network
from railcap_contracts.study import BlockingSettings, Study
from railcap_contracts.tables import TIMETABLE

Row = dict[str, Any]
"""Of the timetable."""


class Call(NamedTuple):
    point: int
    stops: bool
    dwell_s: int = 0
    running_s: int = 0
    """On to the next point."""
    braking_loss_s: int = 0
    starting_loss_s: int = 0
    """What a stop that is not planned here adds to the run before, and to the run after."""
    may_stop: bool = True
    """False where the train could not start again."""
    track: str = ""


@dataclass(frozen=True)
class Pattern:
    calls: tuple[Call, ...]
    columns: Mapping[str, Any] = field(default_factory=dict)
    """What the timetable says of such a train: its category, length and so on."""

    @property
    def points(self) -> list[int]:
        return [call.point for call in self.calls]

    @property
    def duration_s(self) -> int:
        return sum(call.dwell_s + call.running_s for call in self.calls)

    def arcs(self, network: Network) -> list[int]:
        points = self.points
        return [network.arcs_from[points[at]][points[at + 1]] for at in range(len(points) - 1)]

    def may_also_stop(self, network: Network) -> list[int]:
        """The places of the stations that it passes."""
        return [
            at
            for at, call in enumerate(self.calls)
            if call.may_stop and not call.stops and network.kind[call.point] == Kind.STATION
        ]

    def stopping_at(self, places: Collection[int], dwell_s: int) -> "Pattern":
        """With these stops as well, and the time that they cost."""
        calls = list(self.calls)
        for at in places:
            before, call = calls[at - 1], calls[at]
            calls[at - 1] = before._replace(running_s=before.running_s + call.braking_loss_s)
            calls[at] = call._replace(
                stops=True,
                dwell_s=max(call.dwell_s, dwell_s),
                running_s=call.running_s + call.starting_loss_s,
            )
        return replace(self, calls=tuple(calls))

    def on_tracks(self, tracks: Sequence[str]) -> "Pattern":
        calls = (call._replace(track=track) for call, track in zip(self.calls, tracks, strict=True))
        return replace(self, calls=tuple(calls))

    def with_stop_losses(self, network: Network, rates: BlockingSettings) -> "Pattern":
        """Between a speed v and rest at a steady rate, a train loses v / (2 × rate)."""
        speeds_ms = [
            1000 * network.length_km[arc // 2] / max(call.running_s, 1)
            for call, arc in zip(self.calls, self.arcs(network), strict=False)
        ]
        calls = list(self.calls)
        for at in range(1, len(calls) - 1):
            # A link cannot be shorter than the braking distance, as one with a rounded time may seem to be.
            calls[at] = calls[at]._replace(
                braking_loss_s=min(
                    round(speeds_ms[at - 1] / (2 * rates.braking_ms2)), calls[at - 1].running_s
                ),
                starting_loss_s=min(round(speeds_ms[at] / (2 * rates.acceleration_ms2)), calls[at].running_s),
            )
        return replace(self, calls=tuple(calls))

    def rows(self, network: Network, train: str, departures_s: Sequence[int]) -> list[Row]:
        """A train that leaves each point but the last at these times."""
        arrivals_s = [time_s + call.running_s for time_s, call in zip(departures_s, self.calls, strict=False)]
        times_s = zip([departures_s[0], *arrivals_s], [*departures_s, arrivals_s[-1]], strict=True)
        return [
            {
                "train": train,
                "point": network.point_ids[call.point],
                "arrival": arrival_s,
                "departure": departure_s,
                "stop": call.stops,
                "track": call.track,
                **self.columns,
            }
            for call, (arrival_s, departure_s) in zip(self.calls, times_s, strict=True)
        ]

    def departures_s(self, start_s: int) -> list[int]:
        steps_s = [
            before.running_s + call.dwell_s
            for before, call in zip(self.calls, self.calls[1:-1], strict=False)
        ]
        return list(np.cumsum([start_s, *steps_s]).tolist())


def with_rows(study: Study, rows: Sequence[Row]) -> Study:
    """The study with more trains, in rows numbered on from its last."""
    if not rows:
        return study
    first = int(study.timetable.index.max()) + 1
    added = TIMETABLE.frame(pd.DataFrame(list(rows), index=range(first, first + len(rows))))
    return replace(study, timetable=pd.concat([study.timetable, added]))


def unused_names(study: Study, stem: str, count: int) -> list[str]:
    """`stem-1`, `stem-2` and so on, but for those that trains have."""
    taken = set(compile_railway(study).timetable.train_ids)
    names = (f"{stem}-{number}" for number in range(1, count + len(taken) + 1))
    return [name for name in names if name not in taken][:count]
