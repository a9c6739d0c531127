"""How far the times that the source does not give could differ from those spread by distance."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.network import Network, compile_network
from railcap.railway.timetable import Timetable, compile_timetable
from railcap_contracts.study import Study

SURE_SHARE = 0.8
"""A train can cover any link in this share of its spread time, and make up for it elsewhere."""
LEAST_SHARE = 0.5
"""It can be as quick as the quickest train on the link, but no quicker than this share."""


@dataclass(frozen=True, eq=False)
class Leeway:
    """Events are numbered as in `Timetable`. A published time is its own earliest and latest."""

    network: Network
    timetable: Timetable
    published: Flags
    """Per call."""
    least_step_s: Ints
    """Per event: the least time to the train's next event."""
    earliest_s: Ints
    latest_s: Ints

    @cached_property
    def trains(self) -> Ints:
        """Per link: the day's trains, both ways together."""
        return np.bincount(self.timetable.arc[self.timetable.runs] // 2, minlength=len(self.network.tracks))

    @cached_property
    def running_s(self) -> Ints:
        """Per link: the mean running time."""
        timetable, runs = self.timetable, self.timetable.runs
        each_s = timetable.arrival_s[runs + 1] - timetable.departure_s[runs]
        total_s = np.bincount(timetable.arc[runs] // 2, each_s, len(self.trains))
        return (total_s / np.maximum(self.trains, 1)).astype(np.int64)

    @cached_property
    def gives_one_time(self) -> Flags:
        """Per call: it has one time where most trains have two, so one of its times is not real."""
        timetable = self.timetable
        on_the_way = self.published & (timetable.arc != NONE) & (timetable.arc_in != NONE)
        dwells = timetable.departure_s > timetable.arrival_s
        balance = np.bincount(timetable.point, on_the_way * np.where(dwells, 1, -1))
        return np.asarray(on_the_way & ~dwells & (balance > 0)[timetable.point])

    @cached_property
    def lanes(self) -> Ints:
        """Per link: the tracks that one direction can use."""
        return np.maximum(self.network.tracks // 2, 1)

    @cached_property
    def own_arc(self) -> Ints:
        """Per call: the arc on which the train leaves, or NONE if it ends or leaves as part of another."""
        return np.where(self.timetable.coupled, NONE, self.timetable.arc)


def find_leeway(study: Study) -> Leeway:
    network = compile_network(study)
    timetable = compile_timetable(study, network)
    published = _published(study, timetable)
    moving = np.flatnonzero(timetable.arc != NONE)
    link, spread_s = (
        timetable.arc[moving] // 2,
        timetable.arrival_s[moving + 1] - timetable.departure_s[moving],
    )
    quickest_s = np.full(len(network.tracks), np.iinfo(np.int64).max)
    np.minimum.at(quickest_s, link, spread_s)

    least_step_s = np.zeros(len(timetable.event_s), np.int64)
    least_step_s[::2] = timetable.departure_s - timetable.arrival_s
    least_step_s[2 * moving + 1] = np.clip(quickest_s[link], LEAST_SHARE * spread_s, SURE_SHARE * spread_s)
    along_s = np.cumsum(least_step_s) - least_step_s
    event, fixed = np.arange(len(along_s)), np.repeat(published, 2)
    before = np.maximum.accumulate(np.where(fixed, event, 0))
    after = np.minimum.accumulate(np.where(fixed, event, len(event))[::-1])[::-1]
    return Leeway(
        network=network,
        timetable=timetable,
        published=published,
        least_step_s=least_step_s,
        earliest_s=timetable.event_s[before] + along_s - along_s[before],
        latest_s=timetable.event_s[after] + along_s - along_s[after],
    )


def _published(study: Study, timetable: Timetable) -> Flags:
    """Listed calls, but for those whose times the reader filled in between two that it was given."""
    assumed = study.timetable["assumed"].str.contains("arrival|departure").to_numpy()[timetable.row]
    # A train that is only a frequency has assumed times throughout, but its running times are given.
    filled_in = assumed & ~assumed[timetable.first_call[timetable.train]]
    return np.asarray((timetable.row != NONE) & ~(filled_in & (timetable.arc != NONE)))
