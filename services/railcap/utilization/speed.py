"""How far a section's trains run from their optimal speeds (Landex 4.3)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from railcap.railway.arrays import NONE, Ints, Lookup, opens_run
from railcap.railway.blocking import lay_out_steps
from railcap.railway.model import compile_railway
from railcap.railway.network import Signalling
from railcap.railway.running_times import find_point
from railcap.railway.vehicles import vehicle_assumption
from railcap.utilization.speed_headways import HeadwayCurves, SpeedHeadways
from railcap_contracts.clock import DAY_S
from railcap_contracts.faults import InputError
from railcap_contracts.study import Study

_SAME_S = 1e-3


@dataclass(frozen=True)
class TypeSpeed:
    """Trains of one line, category, vehicle and length that run the same links with the same stops."""

    name: str
    trains: int
    average_kmh: float
    """As planned, dwells included."""
    optimal_kmh: float
    """The average speed, with the same dwells, that gives the least headway."""
    optimal_top_kmh: float
    """The top speed that goes with it."""
    least_headway_s: float


@dataclass(frozen=True)
class SpeedDistance:
    kmh: float | None
    lacking: str | None = None
    """Why there is no figure."""
    types: tuple[TypeSpeed, ...] = ()
    assumed: tuple[str, ...] = ()
    """What the figure rests on that the study does not give, as sentences."""


def mean_distance_kmh(types: Sequence[TypeSpeed]) -> float:
    """Formula 4.9."""
    total_kmh = sum(abs(each.optimal_kmh - each.average_kmh) * each.trains for each in types)
    return total_kmh / sum(each.trains for each in types)


class OptimalSpeeds:
    def __init__(self, study: Study) -> None:
        self._study, self._railway = study, compile_railway(study)
        self._flat = (self._railway.network.signalling == Signalling.HEADWAY).tolist()
        self._found: dict[tuple[int, int], SpeedHeadways] = {}

    def distance(self, points: Sequence[str], both_ways: bool, start_s: int, window_s: int) -> SpeedDistance:
        """For the trains that enter a section in a window of the repeating day. Give all its points."""
        ways = [self._arcs(points)]
        if both_ways:
            ways.append([arc ^ 1 for arc in reversed(ways[0])])
        if flat := [arc for arcs in ways for arc in arcs if self._flat[arc]]:
            return SpeedDistance(None, self._lacks_blocks(flat, sum(map(len, ways))))

        timetable = self._railway.timetable
        alike: dict[object, list[tuple[int, int]]] = defaultdict(list)
        for arcs in ways:
            firsts, lasts = self._passages(arcs)
            enters = (timetable.departure_s[firsts] - start_s) % DAY_S < window_s
            for first, last in zip(firsts[enters].tolist(), lasts[enters].tolist(), strict=True):
                way = (timetable.arc[first:last].tobytes(), timetable.stop[first : last + 1].tobytes())
                alike[self._kinds[timetable.train[first]], way].append((first, last))
        if not alike:
            return SpeedDistance(None, "No train enters the section in this period.")
        groups = [np.array(passages).T for passages in alike.values()]
        if any(
            (timetable.arrival_s[lasts] == timetable.departure_s[firsts]).all() for firsts, lasts in groups
        ):
            return SpeedDistance(
                None, "Some trains are given no time to run the section, so they have no speed."
            )
        types = tuple(self._type_speed(firsts, lasts) for firsts, lasts in groups)
        trains = timetable.train[np.concatenate([firsts for firsts, _ in groups])].tolist()
        return SpeedDistance(mean_distance_kmh(types), None, types, self._assumed(ways[0], trains))

    def _arcs(self, points: Sequence[str]) -> list[int]:
        network, arcs = self._railway.network, []
        for start, end in pairwise(points):
            arcs.append(network.arcs_from[find_point(network, start)].get(find_point(network, end), NONE))
            if arcs[-1] == NONE:
                raise InputError(f"no link leads from {start} to {end}")
        if not arcs:
            raise InputError("a section needs at least two points")
        return arcs

    def _lacks_blocks(self, flat: list[int], arcs: int) -> str:
        network = self._railway.network
        start, end = (network.names[ends[flat[0]]] for ends in (network.arc_from, network.arc_to))
        place = "the section" if len(flat) == arcs else f"the link from {start} to {end}"
        return f"The optimal speed needs blocks or signals, and {place} has only a flat headway."

    def _passages(self, arcs: list[int]) -> tuple[Ints, Ints]:
        """The first and last call of each unbroken run along the arcs, or some of them."""
        place, run = self._runs_on.join(np.array(arcs))
        order = np.argsort(run)
        place, calls = place[order], self._railway.timetable.runs[run[order]]
        opens = opens_run(calls - np.arange(len(calls)), calls - place)
        return calls[opens], calls[np.roll(opens, -1)] + 1

    def _type_speed(self, firsts: Ints, lasts: Ints) -> TypeSpeed:
        network, timetable = self._railway.network, self._railway.timetable
        taken_s = timetable.arrival_s[lasts] - timetable.departure_s[firsts]
        middle = np.argsort(taken_s, kind="stable")[len(firsts) // 2]
        first, last = int(firsts[middle]), int(lasts[middle])
        if (first, last) not in self._found:
            self._found[first, last] = self._curves.over(first, last)
        curve = self._found[first, last]

        between = firsts[:, None] + np.arange(1, last - first)
        dwell_s = (timetable.departure_s[between] - timetable.arrival_s[between]).sum(axis=1).mean()
        length_km = network.length_km[timetable.arc[first:last] // 2].sum()
        average_kmh = 3600 * length_km / taken_s.mean()
        # Where a range of speeds is equally good, the nearest counts.
        best = curve.headway_s <= curve.headway_s.min() + _SAME_S
        best_kmh = 3600 * length_km / (curve.running_s[best] + dwell_s)
        optimal_kmh = np.clip(average_kmh, best_kmh[0], best_kmh[-1])
        return TypeSpeed(
            name=self._name(first, last),
            trains=len(firsts),
            average_kmh=float(average_kmh),
            optimal_kmh=float(optimal_kmh),
            optimal_top_kmh=float(curve.top_kmh[best][np.abs(best_kmh - optimal_kmh).argmin()]),
            least_headway_s=float(curve.headway_s.min()),
        )

    def _name(self, first: int, last: int) -> str:
        timetable, names = self._railway.timetable, self._railway.network.names
        line, category, vehicle, _ = self._kinds[timetable.train[first]]
        stops = int(timetable.stop[first + 1 : last].sum())
        calling = f"{stops} stop{'s' * (stops > 1)}" if stops else "non-stop"
        way = f"{names[timetable.point[first]]} → {names[timetable.point[last]]}, {calling}"
        return f"{label}, {way}" if (label := line or category or vehicle) else way

    def _assumed(self, arcs: list[int], trains: list[int]) -> tuple[str, ...]:
        fastest, settings = self._railway.timetable.fastest, self._study.settings.blocking
        vehicles = dict.fromkeys(fastest[train].vehicle for train in trains if train in fastest)
        assumed = [each.text for each in map(vehicle_assumption, vehicles) if each]
        if all(train in fastest for train in trains):
            return tuple(assumed)
        assumed += [
            f"For its optimal speed, a train with no vehicle accelerates at {settings.acceleration_ms2:g} "
            f"m/s² and brakes at {settings.braking_ms2:g} m/s², at any speed and on any gradient"
        ]
        if any(np.isinf(each.speed_kmh) for arc in arcs for each in self._railway.network.stretches(arc)):
            assumed.append(
                "With no line speed, such a train may run as fast as the signals let it brake from"
            )
        return tuple(assumed)

    @cached_property
    def _runs_on(self) -> Lookup:
        return Lookup(self._railway.timetable.arc[self._railway.timetable.runs])

    @cached_property
    def _curves(self) -> HeadwayCurves:
        settings = self._study.settings.blocking
        return HeadwayCurves(self._railway, lay_out_steps(self._railway.network, settings), settings)

    @cached_property
    def _kinds(self) -> list[tuple[str, str, str, float]]:
        """Per train: its line, category, vehicle and length."""
        timetable, table = self._railway.timetable, self._study.timetable
        labels = []
        for column in ("line", "category", "vehicle"):
            named = table[table[column] != ""].drop_duplicates("train")
            by_train = dict(zip(named["train"].tolist(), named[column].tolist(), strict=True))
            labels.append([by_train.get(train_id, "") for train_id in timetable.train_ids])
        return list(zip(*labels, timetable.length_m.tolist(), strict=True))
