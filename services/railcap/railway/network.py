"""The network as arrays.

Points and links are numbered by their place in the study's tables. An arc is a link in one direction:
arc 2n runs along link n as it is listed, and arc 2n + 1 runs back, so `arc ^ 1` is the opposite arc.
"""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from railcap.railway.alignment import Stretch, compile_alignment
from railcap.railway.arrays import NONE, Flags, Floats, Ints
from railcap_contracts.capacity import Point
from railcap_contracts.study import Study

KIND_NAMES: tuple[Literal["station", "halt", "junction"], ...] = ("station", "halt", "junction")


class Kind(IntEnum):
    STATION = 0
    HALT = 1
    JUNCTION = 2


class Signalling(IntEnum):
    HEADWAY = 0
    FIXED = 1
    CAB = 2
    MOVING = 3


@dataclass(frozen=True, eq=False)
class Network:
    # Per point
    point_ids: list[str]
    names: list[str]
    lat: Floats
    lon: Floats
    kind: Ints
    given_tracks: Ints
    """0 where the study does not say."""
    parallel_entry: Flags
    flyover: Flags
    point_clearing_s: Ints

    # Per link
    length_km: Floats
    tracks: Ints
    one_way: Flags
    clearing_s: Ints
    track_margin_s: Ints
    """How long a shared track is held after a train: the clearing time, less the next one's route setting."""
    signalled: Flags
    """Blocking times hold in both directions."""
    speed_kmh: Floats
    blocks: Ints
    """0 where the study does not say."""

    # Per arc
    arc_from: Ints
    arc_to: Ints
    headway_s: Ints
    signalling: Ints
    signals: dict[int, tuple[Floats, Floats]]
    """For arcs with listed signals: their positions and the lead of their distant signals, in metres."""
    alignment: dict[int, tuple[Stretch, ...]]
    """For arcs with rows in the alignment table."""

    def stretches(self, arc: int) -> tuple[Stretch, ...]:
        """An arc's limits, gradients and curves, in running order."""
        if arc in self.alignment:
            return self.alignment[arc]
        length_km, speed_kmh = float(self.length_km[arc // 2]), float(self.speed_kmh[arc // 2])
        return (Stretch(length_km * 1000, math.inf if math.isnan(speed_kmh) else speed_kmh),)

    def describe(self, point: int) -> Point:
        lat, lon = (
            None if math.isnan(degrees) else degrees for degrees in (self.lat[point], self.lon[point])
        )
        kind = KIND_NAMES[self.kind[point]]
        return Point(id=self.point_ids[point], name=self.names[point], kind=kind, lat=lat, lon=lon)

    @cached_property
    def point_index(self) -> dict[str, int]:
        return {point_id: index for index, point_id in enumerate(self.point_ids)}

    @cached_property
    def arc_open(self) -> Flags:
        """False for the way back along a one-way link."""
        return np.column_stack([np.ones_like(self.one_way), ~self.one_way]).ravel()

    @cached_property
    def single_track(self) -> Flags:
        """Per link: both directions share its one track."""
        return np.asarray((self.tracks == 1) & ~self.one_way)

    @cached_property
    def line_tracks(self) -> Ints:
        """Per link: its tracks, with a one-way link counted as one half of a line."""
        return self.tracks * np.where(self.one_way, 2, 1)

    @cached_property
    def arcs_from(self) -> list[dict[int, int]]:
        """Per point: the open arc to each neighbour."""
        arcs: list[dict[int, int]] = [{} for _ in self.point_ids]
        starts, ends = self.arc_from.tolist(), self.arc_to.tolist()
        for arc in np.flatnonzero(self.arc_open).tolist():
            arcs[starts[arc]][ends[arc]] = arc
        return arcs

    @cached_property
    def next_arc(self) -> Ints:
        """Per arc: the arc on which the line runs on, or NONE where it branches or ends."""
        arriving: list[dict[int, int]] = [{} for _ in self.point_ids]
        for point, arcs in enumerate(self.arcs_from):
            for neighbour, arc in arcs.items():
                arriving[neighbour][point] = arc
        following = np.full(len(self.arc_from), NONE)
        for ins, outs in zip(arriving, self.arcs_from, strict=True):
            for came_from, going_to in _only_pairing(list(ins), list(outs)):
                following[ins[came_from]] = outs[going_to]
        return following

    @cached_property
    def runs_through(self) -> Flags:
        """Per point: the line runs on through it, with no branch."""
        through = np.zeros(len(self.point_ids), dtype=bool)
        through[self.arc_to[self.next_arc != NONE]] = True
        return through

    @cached_property
    def link_count(self) -> Ints:
        """Per point: the links that end at it."""
        return np.bincount(self.arc_from, minlength=len(self.point_ids))

    @cached_property
    def widest_link(self) -> Ints:
        """Per point: the most tracks on any of its links."""
        widest = np.ones(len(self.point_ids), dtype=np.int64)
        np.maximum.at(widest, self.arc_from, np.repeat(self.tracks, 2))
        return widest


def _only_pairing(came_from: list[int], going_to: list[int]) -> list[tuple[int, int]]:
    """The one way to lead each arriving track on without reversing; none if there are more or fewer."""
    if len(came_from) != len(going_to) or len(came_from) > 2:
        return []
    pairings = {tuple(zip(came_from, order, strict=True)) for order in (going_to, going_to[::-1])}
    onward = [pairs for pairs in pairings if all(before != after for before, after in pairs)]
    return list(onward[0]) if len(onward) == 1 else []


def counts(column: "pd.Series[float]", default: int | Ints) -> Ints:
    """A column of whole numbers, with the default in its empty cells."""
    values = column.to_numpy(dtype=float)
    return np.where(np.isnan(values), default, values).astype(np.int64)


def flags(column: "pd.Series[bool]", default: bool | Flags) -> Flags:
    """A column of flags, with the default in its empty cells."""
    return np.where(column.isna().to_numpy(), default, column.fillna(False).to_numpy(dtype=bool))


def compile_network(study: Study) -> Network:
    points, links, settings = study.points, study.links, study.settings
    ids = pd.Index(points["id"])
    ends = np.column_stack([ids.get_indexer(pd.Index(links[end])) for end in ("from", "to")])
    kind = np.maximum(pd.Index(KIND_NAMES).get_indexer(pd.Index(points["kind"])), Kind.STATION)
    one_way = flags(links["one_way"], False)
    headway_s = counts(links["headway_s"], settings.headway_s)
    blocks = counts(links["blocks"], 0)
    signals = _signals_by_arc(study)

    system = np.select(
        [links["signalling"] == "cab", links["signalling"] == "moving"],
        [Signalling.CAB, Signalling.MOVING],
        Signalling.FIXED,
    )
    has_blocks = np.repeat((blocks > 0) | (system == Signalling.MOVING), 2)
    has_blocks[list(signals)] = True
    signalled, clearing_s = (
        has_blocks[::2] & has_blocks[1::2],
        counts(links["clearing_s"], settings.clearing_s),
    )

    return Network(
        point_ids=points["id"].tolist(),
        names=points["name"].where(points["name"] != "", points["id"]).tolist(),
        lat=points["lat"].to_numpy(dtype=float),
        lon=points["lon"].to_numpy(dtype=float),
        kind=kind,
        given_tracks=counts(points["tracks"], 0),
        parallel_entry=flags(points["parallel_entry"], True),
        flyover=flags(points["flyover"], kind == Kind.STATION),
        point_clearing_s=counts(points["clearing_s"], settings.clearing_s),
        length_km=links["length_km"].to_numpy(dtype=float),
        tracks=counts(links["tracks"], np.where(one_way, 1, 2)),
        one_way=one_way,
        clearing_s=clearing_s,
        track_margin_s=clearing_s - signalled * (settings.blocking.setup_s + settings.blocking.sighting_s),
        signalled=signalled,
        speed_kmh=links["speed_kmh"].to_numpy(dtype=float),
        blocks=blocks,
        arc_from=ends.ravel(),
        arc_to=ends[:, ::-1].ravel(),
        headway_s=np.column_stack([headway_s, counts(links["headway_back_s"], headway_s)]).ravel(),
        signalling=np.where(has_blocks, np.repeat(system, 2), Signalling.HEADWAY),
        signals=signals,
        alignment=compile_alignment(study),
    )


def _signals_by_arc(study: Study) -> dict[int, tuple[Floats, Floats]]:
    if study.signals.empty:
        return {}
    arcs: dict[object, int] = {}
    for link, (start, end) in enumerate(zip(study.links["from"], study.links["to"], strict=True)):
        arcs[start, end], arcs[end, start] = 2 * link, 2 * link + 1
    return {
        arcs[ends]: (rows["km"].to_numpy(dtype=float) * 1000, rows["distant_m"].to_numpy(dtype=float))
        for ends, rows in study.signals.sort_values("km").groupby(["from", "to"])
    }
