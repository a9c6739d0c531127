"""The delay formulas, applied to every line section of a capacity statement."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from railcap.propagation import formulas
from railcap.railway.arrays import NONE, Ints, Lookup, opens_run
from railcap.railway.model import Railway, compile_railway
from railcap_contracts.capacity import Assumption, Capacity, SectionFigure, Window
from railcap_contracts.clock import DAY_S
from railcap_contracts.delay_formulas import PropagationCurve, PropagationFindings, SectionPropagation
from railcap_contracts.rules import Period
from railcap_contracts.study import Study

_CURVE_HEADWAYS_S = (120, 300, 900)
_CURVE_PCT = tuple(float(pct) for pct in range(1, 100))
_SHARED = {"from_", "to", "from_name", "to_name", "points", "both_ways", "period", "start_s", "window_s"}
_PREMISES = {
    "": "The formulas give every train the mean buffer, and let none recover or change order",
    "mixed": "In mixed traffic the delay arises on the way, so differences in speed count as buffer",
    "single track": "On single track every stretch between the day's crossing stations has this section's "
    "buffer, the delay starts at one end of the line, and a train counts once on each stretch",
}


def estimate_propagation(
    study: Study, statement: Capacity, period: Period | Window, initial_s: int
) -> PropagationFindings:
    traffic = _Traffic(compile_railway(study))
    figures = [figure for figure in _telling(statement, period) if figure.trains and figure.occupation_s > 0]
    rows = [_estimate(figure, traffic, initial_s) for figure in figures]
    rows.sort(key=_worst_first)
    premises = [
        Assumption(table="method", column="total_delay_s", count=count, text=text)
        for kind, text in _PREMISES.items()
        if (count := sum(kind in ("", row.traffic) for row in rows))
    ]
    if period == "peak" and (count := sum(row.period == "day" for row in rows)):
        text = f"A peak of under five trains an hour says little, so the day stands for it ({count:,} rows)"
        premises.append(Assumption(table="method", column="period", count=count, text=text))
    return PropagationFindings(
        initial_s=initial_s,
        sections=tuple(rows),
        curves=tuple(_curve(initial_s, headway_s) for headway_s in _CURVE_HEADWAYS_S),
        assumptions=(*premises, *statement.assumptions),
    )


def _telling(statement: Capacity, period: Period | Window) -> list[SectionFigure]:
    """Two long runs can fill an hour of single track, but no third follows to take their delay."""
    wanted = "window" if isinstance(period, Window) else period
    sparse = {figure.points for figure in statement.sections if figure.period == "peak" and figure.sparse}
    return [
        figure
        for figure in statement.sections
        if figure.period == ("day" if wanted == "peak" and figure.points in sparse else wanted)
    ]


def _worst_first(row: SectionPropagation) -> tuple[bool, float, float]:
    most_s = max(row.total_delay_s or 0, row.even_delay_s or 0)
    return row.total_delay_s is not None, -most_s, -row.occupation_pct


class _Traffic:
    """What the formulas need of the timetable."""

    def __init__(self, railway: Railway) -> None:
        self._network, self._timetable = railway.network, railway.timetable
        self._runs_by_arc = Lookup(np.where(self._timetable.coupled, NONE, self._timetable.arc))
        self._stretches = _single_track_stretches(railway)

    def running_s(self, figure: SectionFigure) -> list[int]:
        """Of the period's trains that run all of the section, in order."""
        timetable, arcs = self._timetable, self._arcs(figure.points)
        calls = self._runs_by_arc.rows(np.array(arcs[:1]))
        for ahead, arc in enumerate(arcs):
            calls = calls[timetable.arc[calls + ahead] == arc]
        since_start_s = (timetable.departure_s[calls] - figure.start_s) % DAY_S
        calls = calls[np.argsort(since_start_s)][: np.count_nonzero(since_start_s < figure.window_s)]
        return list((timetable.arrival_s[calls + len(arcs)] - timetable.departure_s[calls]).tolist())

    def crossing_sections(self, figure: SectionFigure) -> int:
        """The most that one of the section's trains runs through on end."""
        arcs = np.array(self._arcs(figure.points))
        return int(self._stretches[self._runs_by_arc.rows(np.append(arcs, arcs ^ 1))].max(initial=1))

    def _arcs(self, point_ids: Sequence[str]) -> list[int]:
        network = self._network
        points = [network.point_index[point] for point in point_ids]
        return [
            network.arcs_from[a][b] if b in network.arcs_from[a] else network.arcs_from[b][a] ^ 1
            for a, b in pairwise(points)
        ]


def _single_track_stretches(railway: Railway) -> Ints:
    """Per call: into how many stretches crossing stations cut the single track that its train is on."""
    timetable = railway.timetable
    single = (timetable.arc != NONE) & railway.network.single_track[timetable.arc // 2]
    opens = opens_run(timetable.train, single)
    cuts = single & (opens | np.isin(timetable.point, timetable.point[railway.stays.crossed]))
    line = np.cumsum(opens) - 1
    return np.asarray(np.bincount(line, cuts)[line], np.int64)


def _estimate(figure: SectionFigure, traffic: _Traffic, initial_s: int) -> SectionPropagation:
    occupation, min_headway_s = figure.occupation_s / figure.repeat_s, figure.occupation_s / figure.trains
    buffer_s = formulas.buffer_s(occupation, min_headway_s)
    sections = traffic.crossing_sections(figure) if figure.both_ways else None
    hidden_s = 0 if sections else formulas.hidden_buffer_s(traffic.running_s(figure))
    hit = total_s = even_s = None
    if buffer_s > 0:
        hit = formulas.trains_hit(initial_s, buffer_s + hidden_s)
        total_s = formulas.single_track_delay_s(initial_s, buffer_s + hidden_s, sections or 1)
        even_s = formulas.total_delay_s(initial_s, buffer_s)
    return SectionPropagation(
        **{name: getattr(figure, name) for name in _SHARED},
        trains=figure.trains,
        traffic="single track" if sections else "mixed" if hidden_s else "even",
        consumption_pct=figure.consumption_pct,
        occupation_pct=round(100 * occupation, 2),
        min_headway_s=round(min_headway_s, 1),
        buffer_s=round(buffer_s, 1),
        hidden_buffer_s=round(hidden_s, 1),
        crossing_sections=sections,
        trains_hit=hit,
        total_delay_s=total_s and round(total_s, 1),
        factor=total_s and round(total_s / initial_s, 2),
        even_delay_s=even_s and round(even_s, 1),
    )


def _curve(initial_s: int, min_headway_s: int) -> PropagationCurve:
    buffers_s = (formulas.buffer_s(pct / 100, min_headway_s) for pct in _CURVE_PCT)
    return PropagationCurve(
        min_headway_s=min_headway_s,
        consumption_pct=_CURVE_PCT,
        total_delay_s=tuple(round(formulas.total_delay_s(initial_s, each), 1) for each in buffers_s),
    )
