"""The ways to work what is left of a line: one shared track, several tracks, or none."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from railcap.compressor.compression import CYCLES, LIMIT, OCCUPIED, REPEAT, START, TRAINS
from railcap.compressor.contingency.single_track import SingleTrack, Turn
from railcap.compressor.contingency.stretch import Traffic, section_of
from railcap.compressor.contingency.thinning import cancelling_order
from railcap.compressor.headways import find_headways
from railcap.compressor.statement import state_capacity
from railcap.compressor.supplements import Surcharge
from railcap.railway.model import compile_railway
from railcap.railway.scenarios.trains import without_trains
from railcap_contracts.capacity import SectionFigure, Window
from railcap_contracts.closure import Working
from railcap_contracts.rules import Rules
from railcap_contracts.study import Study

_ORDERS_TRIED = 8
"""After each cancellation. Where bundles begin matters much to the waiting, and little to the occupation."""


@dataclass(frozen=True, eq=False)
class Plan:
    working: Working
    cancelled: set[int]
    waits_s: dict[int, int]
    """By passage."""


class SharedTrack:
    """Both directions on one track."""

    def __init__(self, traffic: Traffic, rules: Rules) -> None:
        passages, self._traffic = traffic.passages, traffic
        headways = find_headways(compile_railway(traffic.study), passages, np.arange(len(passages.course)))
        self._track = SingleTrack(headways.shape.tolist(), traffic.extents, headways.between_s.tolist())
        self._surcharge = Surcharge(traffic.study, rules.rule_set, traffic.courses, passages)

    def peak(self, window_s: int) -> Window:
        """In the planned order. Of equal ones, that with most trains, and then the first."""

        def fullness(window: Window) -> tuple[float, int]:
            trains = self._traffic.within(window)
            return self.consumption_pct(window, trains, self._track.occupation_s(trains)), len(trains)

        return max(self._traffic.sliding_windows(window_s), key=fullness)

    def consumption_pct(
        self, window: Window, trains: list[int] | None, occupation_s: float, count: int = 0
    ) -> float:
        """With the supplements of these trains; or with None, of `count` trains like the window's own."""
        mix = np.array(self._traffic.within(window) if trains is None else trains, dtype=np.int64)
        window_s, row = window.end_s - window.start_s, np.zeros((1, LIMIT + 1), dtype=np.int64)
        row[0, [START, TRAINS, REPEAT]] = window.start_s, count or len(mix), window_s
        row[0, [OCCUPIED, CYCLES]] = round(occupation_s * 1000), 1000
        return round(
            100 * float(occupation_s + self._surcharge.added_s(0, row, window_s, mix).sum()) / window_s, 2
        )

    def plans(self, window: Window, limit_pct: float, largest_bundle: int) -> list[Plan]:
        trains = self._traffic.within(window)
        going = list(cancelling_order(self._traffic, window, trains))
        ways = self._track.by_direction(trains)
        sizes = range(1, min(largest_bundle, max(map(len, ways))) + 1) if all(ways) else ()
        return [self._plan(window, limit_pct, trains, going, size) for size in (None, *sizes)]

    def _plan(
        self, window: Window, limit_pct: float, trains: list[int], going: list[int], size: int | None
    ) -> Plan:
        occupation_s, waits_s = self._best(window, limit_pct, trains, size)
        pct = self.consumption_pct(window, trains, occupation_s)
        cancelled: set[int] = set()
        left, reduced_s, reduced_waits_s = trains, occupation_s, waits_s
        while left and self.consumption_pct(window, left, reduced_s) > limit_pct:
            cancelled.add(going[len(cancelled)])
            left = [train for train in left if train not in cancelled]
            reduced_s = min(map(self._occupation_s, islice(self._orders(left, size), _ORDERS_TRIED)))
        if cancelled:
            reduced_s, reduced_waits_s = self._best(window, limit_pct, left, size)
        working = Working(
            bundle=size,
            cycle_s=_rounded(self._track.cycle_s(trains, size)) if size else None,
            occupation_s=round(occupation_s, 2),
            consumption_pct=pct,
            mean_wait_s=_mean(waits_s),
            longest_wait_s=max(waits_s.values(), default=None),
            cancelled=len(cancelled),
            reduced_pct=self.consumption_pct(window, left, reduced_s),
            reduced_mean_wait_s=_mean(reduced_waits_s),
            reduced_longest_wait_s=max(reduced_waits_s.values(), default=None),
        )
        return Plan(working, cancelled, reduced_waits_s)

    def _best(
        self, window: Window, limit_pct: float, trains: list[int], size: int | None
    ) -> tuple[float, dict[int, int]]:
        """Of the order with least waiting within the limit, or else least occupation. No waits if it jams."""
        window_s, planned_s, found = window.end_s - window.start_s, self._traffic.offsets_s(window), []
        for order in self._orders(trains, size):
            occupation_s = self._occupation_s(order)
            waits_s = self._track.waits_s(order, planned_s, window_s) if occupation_s <= window_s else []
            over_pct = max(self.consumption_pct(window, trains, occupation_s) - limit_pct, 0)
            by_train = {train: wait_s for (train, _), wait_s in zip(order, waits_s, strict=False)}
            found.append(((over_pct, not waits_s, sum(waits_s), occupation_s), by_train))
        (*_, occupation_s), by_train = min(found, key=lambda each: each[0])
        return occupation_s, by_train

    def _orders(self, trains: list[int], size: int | None) -> Iterable[list[Turn]]:
        return self._track.bundlings(trains, size) if size else [[(train, 0) for train in trains]]

    def _occupation_s(self, order: list[Turn]) -> float:
        return self._track.occupation_s([train for train, _ in order])


def fuller_direction(traffic: Traffic, study: Study, rules: Rules, window: Window | None) -> SectionFigure:
    figures = state_capacity(study, [section_of(traffic.way)], rules, window).sections
    return max((row for row in figures if row.period != "day"), key=lambda row: row.consumption_pct)


def plan_on_fewer_tracks(traffic: Traffic, rules: Rules, window: Window, limit_pct: float) -> Plan:
    """Each direction keeps a track, so the timetable is compressed as for a statement, and thinned."""
    trains, everyone = traffic.within(window), traffic.study.timetable["train"].nunique()
    going = [
        cancelling_order(traffic, window, [at for at in trains if traffic.passages.course[at] == course])
        for course in range(len(traffic.courses))
    ]
    full = figure = fuller_direction(traffic, traffic.study, rules, window)
    cancelled: set[int] = set()
    reduced_pct = full.consumption_pct
    while reduced_pct > limit_pct:
        if (train := next(going[figure.points != tuple(traffic.way.ids)], None)) is None:
            break
        cancelled.add(train)
        if len(names := {traffic.rows[at].train for at in cancelled}) == everyone:
            reduced_pct = 0
        else:
            figure = fuller_direction(traffic, without_trains(traffic.study, names)[0], rules, window)
            reduced_pct = figure.consumption_pct
    return _without_waits(full, cancelled, reduced_pct)


def plan_with_no_track(trains: Sequence[int]) -> Plan:
    return _without_waits(None, set(trains), 0)


def _without_waits(full: SectionFigure | None, cancelled: set[int], reduced_pct: float) -> Plan:
    working = Working(
        bundle=None,
        cycle_s=None,
        occupation_s=full.occupation_s if full else None,
        consumption_pct=full.consumption_pct if full else None,
        mean_wait_s=None,
        longest_wait_s=None,
        cancelled=len(cancelled),
        reduced_pct=reduced_pct,
        reduced_mean_wait_s=None,
        reduced_longest_wait_s=None,
    )
    return Plan(working, cancelled, {})


def _mean(waits_s: dict[int, int]) -> float | None:
    return round(sum(waits_s.values()) / len(waits_s), 1) if waits_s else None


def _rounded(time_s: float | None) -> float | None:
    return None if time_s is None else round(time_s, 1)
