"""The one row that sums up a point."""

from collections.abc import Iterator, Sequence

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.conflicts import find_clashes
from railcap.railway.model import Railway, compile_railway
from railcap.railway.network import KIND_NAMES, Kind
from railcap.railway.resources import Use
from railcap.utilization.stations import caveats
from railcap.utilization.stations.complexity import complexity
from railcap.utilization.stations.platforms import most_at_once
from railcap.utilization.stations.station import Station
from railcap_contracts.rules import Period
from railcap_contracts.stations import StationFigure
from railcap_contracts.study import Study


def summaries(study: Study, stations: Sequence[Station], period: Period) -> Iterator[StationFigure]:
    railway = compile_railway(study)
    second, held = find_clashes(railway).second, railway.occupations
    clash_point, move = railway.resources.point[held.resource[second]], held.move[second]
    move_s = np.append(railway.interlocking.moves.time_s, 0)[move]
    clash_s = np.where(move == NONE, held.begin_s[second], move_s)
    tracks, guessed = _tracks(study, railway)
    for station in stations:
        at = station.point
        yield _figure(station, period, int(tracks[at]), bool(guessed[at]), clash_s[clash_point == at])


def _tracks(study: Study, railway: Railway) -> tuple[Ints, Flags]:
    """Per point: its tracks, or 0, and whether that is a guess. A halt has those of the line in use."""
    network, resources = railway.network, railway.resources
    platforms = resources.use == Use.PLATFORM
    of_line = np.bincount(resources.point[platforms], resources.capacity[platforms], len(network.kind))
    at_point, on_link = (
        (table["tracks"].isna() | table["assumed"].str.contains(r"\btracks\b")).to_numpy()
        for table in (study.points, study.links)
    )
    beside = np.isin(np.arange(len(network.kind)), network.arc_from[np.repeat(on_link, 2)])
    kinds = [network.kind == Kind.STATION, network.kind == Kind.HALT]
    tracks = np.select(kinds, [railway.stays.tracks, of_line.astype(np.int64)], 0)
    return tracks, np.select(kinds, [at_point, beside], False) & (tracks > 0)


def _figure(station: Station, period: Period, tracks: int, guessed: bool, clashes_s: Ints) -> StationFigure:
    railway, point, stands, traffic = station.railway, station.point, station.stands, station.traffic
    standing_s, untimed = (
        station.covered_s(stands.arrival_s, stands.departure_s),
        caveats.untimed_stays(station),
    )
    # Trains that stand for an unknown time do not make a zero.
    known = tracks and (standing_s or not untimed)

    places = [(node.consumption_pct, node.name) for node in station.nodes]
    places += [(row.consumption_pct, f"track {row.track}") for row in station.tracks if row.consumption_pct]
    consumption_pct, place = max(places, key=lambda place: place[0], default=(None, None))
    measures = complexity(traffic, station.window_s) if traffic else None
    return StationFigure(
        point=station.id,
        name=railway.network.names[point],
        kind=KIND_NAMES[railway.network.kind[point]],
        period=period,
        start_s=station.start_s,
        window_s=station.window_s,
        movements=int(station.during(station.movements_s).sum()),
        shunting_moves=int((railway.interlocking.moves.shunt[traffic.moves] != NONE).sum()) if traffic else 0,
        tracks=tracks or None,
        tracks_assumed=guessed,
        most_at_once=most_at_once(stands.arrival_s, stands.departure_s, station.start_s, station.window_s),
        standing_pct=round(100 * standing_s / (tracks * station.window_s), 2) if known else None,
        untimed_stays=untimed,
        routes=len(traffic.table.routes) if traffic else 0,
        layout_complexity=_rounded(measures.layout if measures else None),
        probability_complexity=_rounded(measures.probability if measures else None),
        potthoff_complexity=_rounded(measures.potthoff if measures else None),
        occupied_s=round(measures.occupied_s, 2) if measures else None,
        quality_factor_pct=station.terms.quality_pct,
        consumption_pct=consumption_pct,
        limiting_place=place if consumption_pct else None,
        conflicts=int(station.during(clashes_s).sum()),
        lacks=tuple(caveats.lacks(station)),
    )


def _rounded(share: float | None) -> float | None:
    return None if share is None else round(share, 4)
