"""How full a study's stations and junctions are."""

from typing import Literal

import numpy as np

from railcap.railway.arrays import Lookup
from railcap.railway.limits import highest_permitted_pct
from railcap.railway.model import compile_railway
from railcap.railway.network import Network
from railcap.utilization.stations import caveats
from railcap.utilization.stations.station import Station, Terms
from railcap.utilization.stations.summary import summaries
from railcap_contracts.capacity import Assumption, Window
from railcap_contracts.clock import DAY_S
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.rules import LineType, Period, Rules
from railcap_contracts.stations import StationFigure, StationLoads
from railcap_contracts.study import Study


def analyse_stations(
    study: Study,
    rules: Rules,
    point: str | None = None,
    period: Literal["day", "peak"] | Window = "peak",
    limit_pct: float | None = None,
) -> StationLoads:
    """One point, by id or name, or all that have trains or routes."""
    if limit_pct is not None and not 0 < limit_pct <= 100:
        raise InputError(f"the limit must be above 0 % and at most 100 %, not {limit_pct:g} %")
    railway = compile_railway(study)
    kind, start_s, window_s = _span(period, rules)
    assumed = []
    if limit_pct is None:
        limit_pct, text = _limit_of(rules, kind, window_s, study.settings.line_type)
        assumed.append(Assumption(table="method", column="limit_pct", count=1, text=text))

    stay_point = railway.timetable.point[railway.stays.calls]
    busy = sorted({*np.unique(stay_point).tolist(), *railway.interlocking.tables})
    stays_at, usual_pct = Lookup(stay_point), _usual_quality_pct(study, rules)
    quality_pct = study.points["quality_factor_pct"].fillna(usual_pct).tolist()
    stations = [
        Station(
            railway,
            at,
            railway.stays.calls[stays_at.rows(np.array([at]))],
            Terms(start_s, window_s, quality_pct[at], limit_pct),
        )
        for at in (busy if point is None else [_find_point(railway.network, point)])
    ]
    figures = dict(zip(stations, summaries(study, stations, kind), strict=True))
    stations.sort(key=lambda each: _rank(figures[each]))
    guesses = sum(figure.tracks_assumed for figure in figures.values())
    return StationLoads(
        limit_pct=limit_pct,
        stations=tuple(figures[station] for station in stations),
        routes=tuple(row for station in stations for row in station.routes()),
        route_pairs=tuple(row for station in stations for row in station.route_pairs()),
        nodes=tuple(row for station in stations for row in station.nodes),
        tracks=tuple(row for station in stations for row in station.tracks),
        uses=() if point is None else tuple(stations[0].uses()),
        assumptions=(
            *caveats.assumptions(study, stations, guesses),
            *(assumed if any(station.traffic for station in stations) else ()),
        ),
        notes=(*study.settings.notes, *(text for station in stations for text in caveats.oddities(station))),
    )


def _span(period: Literal["day", "peak"] | Window, rules: Rules) -> tuple[Period, int | None, int]:
    if isinstance(period, Window):
        return "window", period.start_s, period.end_s - period.start_s
    return ("day", 0, DAY_S) if period == "day" else ("peak", None, rules.rule_set.peak_s)


def _limit_of(rules: Rules, period: Period, window_s: int, line_type: LineType) -> tuple[float, str]:
    """The highest whole per cent that the rules do not give their worst level, and a sentence on it."""
    name = rules.rule_set.name
    if pct := highest_permitted_pct(rules, period, window_s, line_type):
        return pct, f"A node or track is full at {pct} %, as a {line_type} line is by the rules {name}"
    return 100, f"The rules {name} set no limit on consumption, so a node or track is full only at 100 %"


def _usual_quality_pct(study: Study, rules: Rules) -> float:
    given = study.settings.supplements
    return (given if "quality_pct" in given.model_fields_set else rules.rule_set.supplements).quality_pct


def _find_point(network: Network, text: str) -> int:
    if text in network.point_index:
        return network.point_index[text]
    named = [point for point, name in enumerate(network.names) if name.casefold() == text.casefold()]
    if len(named) > 1:
        ids = ", ".join(sorted(network.point_ids[point] for point in named))
        raise InputError(f"{len(named)} points are called {text!r}; give one of their ids: {ids}")
    if not named:
        raise InputError(f"there is no point {text!r}{did_you_mean(text, network.names + network.point_ids)}")
    return named[0]


def _rank(figure: StationFigure) -> tuple[bool, float, int, str]:
    return figure.consumption_pct is None, -(figure.consumption_pct or 0), -figure.movements, figure.point
