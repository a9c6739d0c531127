"""A plan of operation from an existing timetable: the patterns that repeat at one time of day."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from railcap.railway.arrays import Ints
from railcap.railway.model import Railway, compile_railway
from railcap.railway.train_facts import train_facts
from railcap.waiting.unhindered import Service, service_like
from railcap_contracts.capacity import Assumption
from railcap_contracts.clock import HOUR_S, format_time
from railcap_contracts.faults import InputError
from railcap_contracts.study import Study

INTERVALS_S = (120, 150, 180, 240, 300, 360, 450, 600, 720, 900, 1200, 1800, 2400, 3600, 7200)
"""Each divides two hours, and so does the plan's cycle."""
FEWEST_TRAINS = 3
MOST_OFF_BEAT_S = 360


@dataclass(frozen=True)
class _Series:
    """Trains that run alike at a regular interval."""

    every_s: int
    trains: list[int]
    from_s: float
    until_s: float
    """It stands for the traffic between these times."""
    running_s: float


def derived_services(study: Study, at_s: int | None) -> tuple[list[Service], list[Assumption]]:
    railway = compile_railway(study)
    timetable, calls = railway.timetable, _own_calls(railway)
    start_s = {train: int(timetable.departure_s[own[0]]) for train, own in calls.items()}
    end_s = {train: int(timetable.arrival_s[own[-1]]) for train, own in calls.items()}
    every_series = _regular_series(study, calls, start_s, end_s)
    if not every_series:
        raise InputError(
            f"the study has no plan table, and its timetable has no {FEWEST_TRAINS} trains with the same "
            "stops at a regular interval to derive one from; add a plan.csv"
        )

    when_s = _busiest_s(every_series) if at_s is None else at_s
    chosen = [each for each in every_series if each.from_s <= when_s < each.until_s]
    if not chosen:
        busiest = format_time(_busiest_s(every_series))
        raise InputError(f"no service repeats at {format_time(when_s)}; most do at {busiest}")
    services = _named(study, [_unhindered(study, railway, calls, each) for each in chosen])

    kept = {train for each in chosen for train in each.trains}
    near = [train for train in calls if abs((start_s[train] + end_s[train]) / 2 - when_s) <= HOUR_S]
    regular = {train for each in every_series for train in each.trains}
    return services, _remarks(when_s, len(services), near, kept, regular, timetable.train_ids)


def _own_calls(railway: Railway) -> dict[int, Ints]:
    """By train: its calls, or the longest part on which it is not coupled to another."""
    timetable = railway.timetable
    runs = timetable.runs
    parts = np.split(runs, np.flatnonzero(np.diff(runs) > 1) + 1) if len(runs) else []
    longest = {
        int(timetable.train[part[0]]): np.append(part, part[-1] + 1) for part in sorted(parts, key=len)
    }
    return {
        train: calls
        for train, calls in sorted(longest.items())
        if timetable.arrival_s[calls[-1]] > timetable.departure_s[calls[0]]
    }


def _pattern(railway: Railway, calls: Ints) -> tuple[bytes, bytes]:
    return railway.timetable.point[calls].tobytes(), railway.timetable.stop[calls].tobytes()


def _regular_series(
    study: Study, calls: dict[int, Ints], start_s: dict[int, int], end_s: dict[int, int]
) -> list[_Series]:
    """Of trains with the same stops; then of those left that start, or else end, alike on one line."""
    railway, facts = compile_railway(study), train_facts(study)
    found: list[_Series] = []
    for part, beat_s in ((slice(None), start_s), (slice(2), start_s), (slice(-2, None), end_s)):
        taken = {train for each in found for train in each.trains}
        groups: dict[object, list[int]] = defaultdict(list)
        for train in sorted(calls.keys() - taken, key=lambda train: (beat_s[train], train)):
            line, category = facts[train].line, facts[train].category
            groups[line, category, _pattern(railway, calls[train][part if line else slice(None)])].append(
                train
            )
        for every_s, trains in (each for group in groups.values() for each in _on_intervals(group, beat_s)):
            running_s = float(np.median([end_s[train] - start_s[train] for train in trains]))
            from_s = (start_s[trains[0]] + end_s[trains[0]] - every_s) / 2
            found.append(_Series(every_s, trains, from_s, from_s + len(trains) * every_s, running_s))
    return found


def _on_intervals(trains: list[int], start_s: dict[int, int]) -> Iterator[tuple[int, list[int]]]:
    """The shortest intervals first, so that a train every 20 minutes is not taken for three hourly ones."""
    left = list(trains)
    for every_s in INTERVALS_S:
        for first in list(left) if len(left) >= FEWEST_TRAINS else ():
            found = _on_the_beat(left[left.index(first) :], start_s, every_s) if first in left else []
            if len(found) >= FEWEST_TRAINS and len(found) * every_s >= HOUR_S:
                left = [train for train in left if train not in found]
                yield every_s, found


def _on_the_beat(trains: list[int], start_s: dict[int, int], every_s: int) -> list[int]:
    """The first train, and one for each interval after it until one is missing."""
    found, off_beat_s = trains[:1], min(every_s // 5, MOST_OFF_BEAT_S)
    for train in trains[1:]:
        late_s = start_s[train] - start_s[trains[0]] - len(found) * every_s
        if late_s > off_beat_s:
            break
        if late_s >= -off_beat_s:
            found.append(train)
    return found


def _busiest_s(series: list[_Series]) -> int:
    """When the regular services have the most trains under way."""
    from_s, until_s, under_way = np.array([(s.from_s, s.until_s, s.running_s / s.every_s) for s in series]).T
    times_s = np.arange(0, until_s.max(), 300)[:, None]
    totals = ((from_s <= times_s) & (times_s < until_s)) @ under_way
    return int(times_s[totals.round(6).argmax(), 0])


def _unhindered(study: Study, railway: Railway, calls: dict[int, Ints], series: _Series) -> Service:
    """The quickest train with its commonest stops, at its least dwell where it is crossed or overtaken."""
    timetable, stays = railway.timetable, railway.stays
    waits = (stays.crossed | stays.overtaken) & ~stays.turns
    dwell_s = np.where(waits, stays.least_s * timetable.stop, timetable.departure_s - timetable.arrival_s)

    def duration_s(train: int) -> int:
        own = calls[train]
        return int(
            (timetable.arrival_s[own[1:]] - timetable.departure_s[own[:-1]]).sum() + dwell_s[own[1:-1]].sum()
        )

    pattern = {train: _pattern(railway, calls[train]) for train in series.trains}
    ((commonest, _),) = Counter(pattern.values()).most_common(1)
    own = calls[min((train for train in series.trains if pattern[train] == commonest), key=duration_s)]
    service = service_like(study, timetable, own, "", series.every_s)
    trains = frozenset(timetable.train_ids[train] for train in series.trains)
    return replace(service.with_times(service.link_s, dwell_s[own[1:-1]]), trains=trains)


def _named(study: Study, services: list[Service]) -> list[Service]:
    """By line and ends, with a number where that does not tell them apart."""
    names = dict(zip(study.points["id"], study.points["name"], strict=True))

    def title(service: Service) -> str:
        start, end = (names[point] or point for point in (service.points[0], service.points[-1]))
        return f"{service.line or service.category} {start} to {end}".strip()

    used: Counter[str] = Counter()
    named = []
    for service in sorted(services, key=title):
        used[name := title(service)] += 1
        name = name if used[name] == 1 else f"{name} ({used[name]})"
        named.append(replace(service, name=name, rows=service.rows.assign(train=name)))
    return named


def _remarks(
    when_s: int, services: int, near: list[int], kept: set[int], regular: set[int], ids: list[str]
) -> list[Assumption]:
    texts = [
        (
            services,
            f"The plan is derived from the timetable: the {services} services that repeat at "
            f"{format_time(when_s)}, all day long. Each runs as its quickest train, without its waits for "
            "crossings and overtakings. Waiting that is padded into all its running times stays unseen.",
        )
    ]
    if left_out := [train for train in near if train not in kept]:
        odd = [ids[train] for train in left_out if train not in regular]
        causes = (
            (len(odd), f"with no regular interval, such as {', '.join(odd[:3])}"),
            (len(left_out) - len(odd), "of services that repeat at other times only"),
        )
        which = "; ".join(f"{count:,} {cause}" for count, cause in causes if count)
        text = f"Left out, of the {len(near):,} trains within an hour of {format_time(when_s)}: {which}."
        texts.append((len(left_out), text))
    return [Assumption(table="plan", column="service", count=count, text=text) for count, text in texts]
