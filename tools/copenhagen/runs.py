"""The times of one run of a service. Running times and dwells are invented, where none is fixed."""

import math
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from tools.copenhagen.lines import KOGE_BAY_DYBBOLSBRO
from tools.copenhagen.network import JUNCTION, links
from tools.copenhagen.services import Service

ACCELERATION_MS2 = 1.0
BRAKING_MS2 = 0.9
SUPPLEMENT_PCT = 7
DWELL_S = 20
LONGER_DWELLS_S = {"Hellerup": 30, "Østerport": 30, "Nørreport": 35, "Vesterport": 30, "København H": 70}
_ROUNDED_TO_S = 10

_LINKS = {
    (start, end): (length_km * 1000, speed_kmh / 3.6)
    for one, other, length_km, speed_kmh in links()[["from", "to", "length_km", "speed_kmh"]].to_numpy()
    for start, end in ((one, other), (other, one))
}


@dataclass(frozen=True)
class Call:
    point: str
    arrival_s: int
    departure_s: int
    stop: bool


def southbound(service: Service) -> list[Call]:
    """With the service's fixed times kept, so 0 is its departure from København H."""
    route = service.route
    timed = [at for at, point in enumerate(route) if point not in service.passes]
    calls = [Call(route[0], 0, 0, stop=True)]
    origin_s = _origin_s(service, calls[0])
    for start, end in pairwise(timed):
        point, left = route[end], calls[-1]
        stop = point != JUNCTION
        dwell_s = LONGER_DWELLS_S.get(point, DWELL_S) if stop and point != route[-1] else 0
        passing_s = _least_times_s(route[start : end + 1], left.stop, stop)
        running_s = _ROUNDED_TO_S * math.ceil(passing_s[-1] * (1 + SUPPLEMENT_PCT / 100) / _ROUNDED_TO_S)
        if origin_s is not None and point in service.timing:
            event, minute = service.timing[point]
            running_s = origin_s + round(minute * 60) - dwell_s * (event == "departure") - left.departure_s
        for passed, least_s in zip(route[start + 1 : end], passing_s, strict=False):
            time_s = left.departure_s + round(least_s * running_s / passing_s[-1])
            calls.append(Call(passed, time_s, time_s, stop=False))
        arrival_s = left.departure_s + running_s
        calls.append(Call(point, arrival_s, arrival_s + dwell_s, stop))
        origin_s = _origin_s(service, calls[-1]) if origin_s is None else origin_s
    assert origin_s is not None
    return shifted(calls, -origin_s)


def northbound(calls: list[Call]) -> list[Call]:
    """The mirror image in time, over the northbound tracks, which do not pass the junction."""
    from_koge_bay = any(call.point == "Sydhavn" for call in calls)
    own_platforms = {"Dybbølsbro": KOGE_BAY_DYBBOLSBRO.name} if from_koge_bay else {}
    return [
        Call(own_platforms.get(call.point, call.point), -call.departure_s, -call.arrival_s, call.stop)
        for call in reversed(calls)
        if call.point != JUNCTION
    ]


def shifted(calls: list[Call], by_s: int) -> list[Call]:
    return [replace(c, arrival_s=c.arrival_s + by_s, departure_s=c.departure_s + by_s) for c in calls]


def _origin_s(service: Service, call: Call) -> int | None:
    """The time that the service's fixed times count from, if this call has one."""
    if call.point not in service.timing:
        return None
    event, minute = service.timing[call.point]
    return (call.arrival_s if event == "arrival" else call.departure_s) - round(minute * 60)


def _least_times_s(points: tuple[str, ...], starts: bool, stops: bool) -> list[float]:
    """From the first point to each of the others, at the lowest line speed on the way."""
    lengths_m, speeds_ms = zip(*(_LINKS[ends] for ends in pairwise(points)), strict=True)
    start_loss, stop_loss = starts / (2 * ACCELERATION_MS2), stops / (2 * BRAKING_MS2)
    reachable_ms = math.sqrt(sum(lengths_m) / (start_loss + stop_loss))
    speed_ms = min(*speeds_ms, reachable_ms)
    times_s = [start_loss * speed_ms + along_m / speed_ms for along_m in accumulate(lengths_m)]
    return [*times_s[:-1], times_s[-1] + stop_loss * speed_ms]
