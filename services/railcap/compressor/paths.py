"""Free paths for a named type of train (Landex 3.10)."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from railcap.compressor.assumptions import Assumptions
from railcap.compressor.courses import Course
from railcap.railway.arrays import NONE, opens_run
from railcap.railway.extra_paths import Filled, PathFinder
from railcap.railway.model import compile_railway
from railcap.railway.named_types import NamedType, named_types
from railcap.railway.vehicles import find_vehicle
from railcap_contracts.capacity import Assumption, SectionPoint, Window
from railcap_contracts.clock import DAY_S, HOUR_S
from railcap_contracts.paths import FoundPath, FreePaths, PathCall, PathQuery, PathType, Trace
from railcap_contracts.study import Study

WAIT_SHARE = 0.2
"""Landex 3.10 cites 15 to 20 % of the running time as the scheduled waiting time that can be accepted."""
WHOLE_DAY = Window(start_s=0, end_s=DAY_S)
_AROUND_S = HOUR_S // 2
"""The diagram shows the other trains for so long before and after the paths."""


def find_paths(
    study: Study, query: PathQuery, window: Window | None = None, count: int | None = 1
) -> FreePaths:
    """The first `count` paths in each direction that start within the window; with None, all that fit."""
    search, window = Search(study, query), window or WHOLE_DAY
    return search.describe(search.fill(window, count), window)


class Search:
    def __init__(self, study: Study, query: PathQuery) -> None:
        self._study, self._query, self._network = study, query, compile_railway(study).network
        self.types = named_types(study, query)
        self.finder = PathFinder(study, [named.pattern for named in self.types], query.buffer_s)
        usual_s = round(WAIT_SHARE * max(named.pattern.duration_s for named in self.types))
        self._max_wait_s = usual_s if query.max_wait_s is None else query.max_wait_s
        self._routes = [self._route(named) for named in self.types]

    def fill(self, window: Window, count: int | None) -> Filled:
        return self.finder.fill(window.start_s, window.end_s - 1, self._max_wait_s, count)

    def describe(self, filled: Filled, window: Window) -> FreePaths:
        network, route = self._network, self._routes[0]
        paths = tuple(self._paths(filled))
        from_s = min((path.departure_s for path in paths), default=window.start_s) - _AROUND_S
        until_s = max((path.arrival_s for path in paths), default=window.end_s) + _AROUND_S
        return FreePaths(
            title=self._title(),
            start_s=window.start_s,
            window_s=window.end_s - window.start_s,
            types=tuple(self._type(number, filled) for number in range(len(self.types))),
            paths=paths,
            calls=tuple(PathCall(**row) for rows in filled.rows for row in rows),
            points=tuple(
                SectionPoint(**dict(network.describe(point)), km=round(km, 3))
                for point, km in zip(route.points, route.km, strict=True)
            ),
            traces=tuple(_traces(filled.study, route, {path.train for path in paths}, from_s, until_s)),
            assumptions=(*self._assumed(filled), *self._assumed_of_study()),
        )

    def _route(self, named: NamedType) -> Course:
        arcs = named.pattern.arcs(self._network)
        km = list(accumulate((float(self._network.length_km[arc // 2]) for arc in arcs), initial=0.0))
        return Course(NONE, named.pattern.points, arcs, km, both_ways=False, multiple_track=False)

    def _title(self) -> str:
        query = self._query
        parts = (
            f"a {query.category} train" if query.category else "a train",
            query.like and f"like {query.like}",
            query.speed_kmh and f"at {query.speed_kmh:g} km/h",
            query.vehicle and f"of the vehicle {query.vehicle}",
        )
        return " ".join(part for part in parts if part)

    def _type(self, number: int, filled: Filled) -> PathType:
        pattern, network = self.types[number].pattern, self._network
        start, end = pattern.points[0], pattern.points[-1]
        return PathType(
            from_=network.point_ids[start],
            to=network.point_ids[end],
            from_name=network.names[start],
            to_name=network.names[end],
            like=self.types[number].like,
            length_km=round(self._routes[number].km[-1], 3),
            stops=sum(call.stops for call in pattern.calls[1:-1]),
            unhindered_s=pattern.duration_s,
            max_wait_s=self._max_wait_s,
            paths=sum(found.pattern == number for found in filled.paths),
        )

    def _paths(self, filled: Filled) -> Iterator[FoundPath]:
        for found, rows in zip(filled.paths, filled.rows, strict=True):
            pattern = self.types[found.pattern].pattern
            yield FoundPath(
                train=rows[0]["train"],
                from_=rows[0]["point"],
                to=rows[-1]["point"],
                departure_s=rows[0]["departure"],
                arrival_s=rows[-1]["arrival"],
                wait_s=rows[-1]["arrival"] - rows[0]["departure"] - pattern.duration_s,
                waits_at=tuple(
                    self._network.names[call.point]
                    for call, row in zip(pattern.calls, rows, strict=True)
                    if row["departure"] - row["arrival"] > call.dwell_s
                ),
            )

    def _assumed(self, filled: Filled) -> Iterator[Assumption]:
        query, settings, patterns = self._query, self._study.settings, [named.pattern for named in self.types]
        vehicle = patterns[0].columns.get("vehicle")
        rates = settings.blocking
        cost = (
            "the time that its vehicle loses"
            if vehicle
            else f"braking at {rates.braking_ms2:g} and starting at {rates.acceleration_ms2:g} m/s²"
        )
        guessed = ", ".join(find_vehicle(self._study, vehicle).assumed) if vehicle else ""
        texts = {
            "max_wait_s": query.max_wait_s is None
            and f"A path may take {100 * WAIT_SHARE:g} % longer than an unhindered run",
            "buffer_s": not query.buffer_s and "A path keeps no buffer beyond the minimum headway",
            "speed_kmh": query.speed_kmh
            and "The train holds its average speed on every link, whatever the line speed",
            "vehicle": query.vehicle
            and f"Running times are the vehicle's least, plus the study's {settings.supplement_pct:g} %",
            "vehicles": guessed and f"The vehicle {vehicle} has default values for {guessed}",
            "route": query.like is None and "The train takes the shortest way, and has no planned stop",
            "stop": any(pattern.may_also_stop(self._network) for pattern in patterns)
            and f"An unplanned stop lasts at least {max(settings.min_dwell_s, 1)} s, and costs {cost}",
            "length_m": "Every station track is long enough for the train",
            "ends": "The train needs a track at each end only at the moment that it leaves or arrives",
            "refused": filled.refused
            and f"Free paths were left out where they would move other trains to tracks or turn-rounds "
            f"that conflict ({filled.refused:,} tried)",
        }
        for column, text in texts.items():
            if text:
                yield Assumption(table="method", column=column, count=1, text=text)

    def _assumed_of_study(self) -> Iterator[Assumption]:
        listed = Assumptions(self._study, compile_railway(self._study)).listed(self._routes)
        # No planned dwell is cut here, and no level is given.
        return (each for each in listed if each.column not in ("min_dwell_s", "line_type"))


def _traces(study: Study, route: Course, found: set[str], from_s: int, until_s: int) -> Iterator[Trace]:
    """Every run along the route, either way, on each day that brings it within the times."""
    railway = compile_railway(study)
    timetable, km = railway.timetable, np.full(len(railway.network.point_ids), np.nan)
    km[route.points[::-1]] = np.round(route.km[::-1], 3)
    runs = timetable.runs[
        ~np.isnan(km[timetable.point[timetable.runs]] + km[timetable.point[timetable.runs + 1]])
    ]
    opens = opens_run(runs - np.arange(len(runs)))
    for first, last in np.column_stack([runs[opens], runs[np.roll(opens, -1)] + 1]).tolist():
        times_s = timetable.event_s[2 * first + 1 : 2 * last + 1]
        places = km[timetable.point[first : last + 1]].repeat(2)[1:-1]
        train, moves = timetable.train_ids[int(timetable.train[first])], opens_run(times_s, places)
        days = range(-((int(times_s[-1]) - from_s) // DAY_S), (until_s - int(times_s[0])) // DAY_S + 1)
        for day in (0,) if train in found else days:
            time_s = (times_s[moves] + day * DAY_S).tolist()
            yield Trace(train=train, found=train in found, km=places[moves].tolist(), time_s=time_s)
