"""Blocking time stairs: what each run over a link holds, and when (Büker 2, Landex 2.2).

A link has a row of steps in each direction. With a flat headway they are its entry and its exit, each held
for the headway. With signals they are its blocks, each held from route setting to release.
"""

import math
from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Flags, Floats, Ints, ranges
from railcap.railway.motion import Motion, fit_motion
from railcap.railway.network import Kind, Network, Signalling
from railcap.railway.stays import Stays
from railcap.railway.timetable import Timetable
from railcap_contracts.study import BlockingSettings

MOVING_BLOCK_SLICE_M = 50
MOST_SLICES = 400


@dataclass(frozen=True, eq=False)
class Steps:
    """The steps of every arc, in running order."""

    first: Ints
    """Per arc, with the number of steps as a last entry."""
    from_m: Floats
    to_m: Floats
    distant_m: Floats
    """How far before the step its distant signal stands."""


@dataclass(frozen=True, eq=False)
class Stairs:
    """A row for each run and step, in the order of both. It begins relative to the run's departure."""

    call: Ints
    step: Ints
    begin_s: Ints
    end_s: Ints
    end_event: Ints
    """The event that the end moves with."""

    def ends(self, runs: Ints) -> tuple[Ints, Ints]:
        """The first and the last row of each run."""
        return np.searchsorted(self.call, runs, side="left"), np.searchsorted(
            self.call, runs, side="right"
        ) - 1


def lay_out_steps(network: Network, settings: BlockingSettings) -> Steps:
    from_m: list[float] = []
    to_m: list[float] = []
    distant_m: list[float] = []
    first = [0]
    braking_m = np.nan_to_num(
        (network.speed_kmh / 3.6) ** 2 / (2 * settings.braking_ms2), nan=settings.distant_m
    )
    for arc, signalling in enumerate(network.signalling.tolist()):
        length_m = float(network.length_km[arc // 2]) * 1000
        if signalling == Signalling.HEADWAY:
            starts = ends = [0, length_m]
            leads = [0.0, 0.0]
        else:
            signals = _signals(network, arc, length_m)
            starts = list(signals)
            ends = [*starts[1:], length_m]
            leads = [braking_m[arc // 2] if math.isnan(lead) else lead for lead in signals.values()]
        from_m += starts
        to_m += ends
        distant_m += leads
        first.append(len(from_m))
    return Steps(np.array(first), np.array(from_m, float), np.array(to_m, float), np.array(distant_m, float))


def _signals(network: Network, arc: int, length_m: float) -> dict[float, float]:
    """Where each block starts, with the lead of its distant signal or NaN. One starts at the point."""
    if network.signalling[arc] == Signalling.MOVING:
        count = min(math.ceil(length_m / MOVING_BLOCK_SLICE_M), MOST_SLICES)
    elif arc in network.signals:
        listed = zip(*network.signals[arc], strict=True)
        return {0: math.nan} | {at_m: lead_m for at_m, lead_m in listed if at_m < length_m}
    else:
        count = network.blocks[arc // 2]
    return {length_m * block / count: math.nan for block in range(count)}


def build_stairs(
    network: Network, timetable: Timetable, stays: Stays, steps: Steps, settings: BlockingSettings
) -> Stairs:
    arcs = timetable.arc[timetable.runs]
    step, run = ranges(steps.first[arcs], np.diff(steps.first)[arcs])
    call, arc = timetable.runs[run], arcs[run]

    end_event = 2 * call + 1 + (step > steps.first[arc])
    begin_s = timetable.event_s[end_event]
    end_s = begin_s + network.headway_s[arc]

    block = np.flatnonzero(network.signalling[arc] != Signalling.HEADWAY)
    if len(block):
        course = _Course(network, timetable, stays, fit_motion(network, timetable, settings), settings)
        begin_s[block] = course.approach_s(
            call[block], steps.from_m[step[block]], steps.distant_m[step[block]]
        )
        begin_s[block] -= settings.setup_s + settings.sighting_s
        end_s[block], end_event[block] = course.cleared(call[block], steps.to_m[step[block]])
        end_s[block] += settings.release_s
    return Stairs(call, step, begin_s, end_s, end_event)


@dataclass(frozen=True, eq=False)
class _Course:
    """Follows trains back and forth from a block, over as many links as it takes."""

    network: Network
    timetable: Timetable
    stays: Stays
    motion: Motion
    settings: BlockingSettings

    def approach_s(self, call: Ints, signal_m: Floats, distant_m: Floats) -> Ints:
        """When the train needs a block to be free: at its distant signal, or a braking distance before it."""
        timetable, motion = self.timetable, self.motion
        fixed = self.network.signalling[timetable.arc[call]] == Signalling.FIXED
        at_m = signal_m - distant_m
        at_m[~fixed] = motion.braking_point_m(call[~fixed], signal_m[~fixed])

        run = call.copy()
        while (back := (at_m < 0) & ~timetable.stop[run] & (timetable.arc_in[run] != NONE)).any():
            run[back] -= 1
            at_m[back] += motion.length_m[run[back]]
        at_m = np.where(timetable.stop[run], np.maximum(at_m, 0), at_m)
        return self._time_s(run, at_m)

    def cleared(self, call: Ints, end_m: Floats) -> tuple[Ints, Ints]:
        """When the tail has left a block and its overlap, and the event that this moves with."""
        timetable, motion = self.timetable, self.motion
        at_m = end_m + self.settings.overlap_m + timetable.length_m[timetable.train[call]]
        in_station = timetable.stop & (self.network.kind[timetable.point] == Kind.STATION)
        goes_on: Flags = (timetable.arc != NONE) & ~self.stays.turns & ~in_station

        run = call.copy()
        while (on := (at_m > motion.length_m[run]) & goes_on[run + 1]).any():
            at_m[on] -= motion.length_m[run[on]]
            run[on] += 1
        time_s, event = self._time_s(run, at_m), 2 * run + 1

        # A station track takes the train off the line. At a halt it stands in the block until it leaves.
        stands = (at_m > motion.length_m[run]) & timetable.stop[run + 1]
        leaves = np.where(in_station[run + 1], 2 * (run + 1), 2 * self.stays.leaves_as[run + 1] + 1)
        event = np.where(stands, leaves, event)
        return np.where(stands, timetable.event_s[event], time_s), event

    def _time_s(self, run: Ints, at_m: Floats) -> Ints:
        return self.timetable.departure_s[run] + np.rint(self.motion.time_to(run, at_m)).astype(np.int64)
