"""An independent reference: random lines that repeat hourly, and their compression as a linear programme.

It shares nothing with the product. Every event has a variable, and every two trains on a link have their
constraints in every repetition, where the product has rigid pieces and neighbours only.
"""

import random
from dataclasses import dataclass, field
from itertools import pairwise, product

import numpy as np
from scipy.optimize import linprog

from tests.studies import study

HOUR = 3600
REPETITIONS = range(-4, 5)


@dataclass
class Run:
    """A train of the hourly pattern: its points in running order, with (arrival, departure) at each."""

    points: list
    times: list
    least_s: int

    @property
    def step(self):
        return self.points[1] - self.points[0]


@dataclass
class Line:
    single: bool
    stations: list
    headways_s: list
    clearing_s: int
    runs: list = field(default_factory=list)

    def study(self, hours=range(3, 12), shift_s=0, cuts=(), shuffle=None):
        ids = [f"P{point}" for point in range(len(self.stations))]
        links = [
            {"from": ids[n], "to": ids[n + 1], "length_km": 5, "tracks": 1 if self.single else 2}
            | {"headway_s": headway_s, "clearing_s": self.clearing_s}
            for n, headway_s in enumerate(self.headways_s)
        ]
        trains = [
            [
                {"train": f"t{number}-{hour}", "point": ids[point], "min_dwell_s": run.least_s}
                | {"arrival": arrival + hour * HOUR + shift_s, "departure": departure + hour * HOUR + shift_s}
                for point, (arrival, departure) in zip(run.points, run.times, strict=True)
            ]
            for hour, (number, run) in product(hours, enumerate(self.runs))
        ]
        if shuffle:
            shuffle(trains)
            shuffle(links)
            links[0] |= {"from": links[0]["to"], "to": links[0]["from"]}
        kinds = {
            point: {"kind": "station", "tracks": 99} if station else {"kind": "halt"}
            for point, station in zip(ids, self.stations, strict=True)
        }
        ends = [0, *cuts, len(ids) - 1]
        sections = [{"from": ids[a], "to": ids[b]} for a, b in pairwise(ends)]
        return study(links, [row for rows in trains for row in rows], kinds, sections=sections)


def random_line(seed, attempts=12):
    """Trains are drawn at random, some over part of the line, and kept if they are free of conflicts."""
    draw = random.Random(seed)
    links = draw.randint(1, 4)
    line = Line(
        single=draw.random() < 0.5,
        stations=[True, *(draw.random() < 0.75 for _ in range(links - 1)), True],
        headways_s=[draw.choice([60, 120, 180]) for _ in range(links)],
        clearing_s=draw.choice([10, 60]),
    )
    stations = [point for point, station in enumerate(line.stations) if station]
    for _ in range(attempts * 4):
        low, high = sorted(draw.sample(stations, 2)) if draw.random() < 0.25 else (0, links)
        points = list(range(low, high + 1))[:: draw.choice([1, -1]) if line.single else 1]
        time_s, pace_s, times = draw.randrange(HOUR), draw.choice([120, 240, 480]), []
        for point in points:
            inside = point not in (points[0], points[-1])
            dwell_s = inside * draw.choice([0, 30, 400, 900] if line.stations[point] else [0, 30])
            times.append((time_s, time_s + dwell_s))
            time_s += dwell_s + pace_s + draw.randrange(30)
        line.runs.append(Run(points, times, draw.choice([0, 30, 120])))
        if len(line.runs) > attempts or not _free_of_conflicts(line):
            line.runs.pop()
    return line


def _separations(line):
    """(first event, second event, repetitions that the second is later, least gap), an event being
    (train, place in its run, 0 for arrival or 1 for departure)."""
    for (i, one), (j, other), later in product(enumerate(line.runs), enumerate(line.runs), REPETITIONS):
        for a, b in product(range(len(one.points) - 1), range(len(other.points) - 1)):
            link = min(one.points[a : a + 2])
            follows = (one.times[a][1], i) < (other.times[b][1] + later * HOUR, j)
            if link != min(other.points[b : b + 2]) or not follows:
                continue
            if one.step == other.step:
                yield (i, a, 1), (j, b, 1), later, line.headways_s[link]
                yield (i, a + 1, 0), (j, b + 1, 0), later, line.headways_s[link]
            else:
                yield (i, a + 1, 0), (j, b, 1), later, line.clearing_s


def _free_of_conflicts(line):
    def time_s(train, place, side):
        return line.runs[train].times[place][side]

    gaps_hold = all(time_s(*b) + later * HOUR - time_s(*a) >= gap for a, b, later, gap in _separations(line))
    return gaps_hold and all(line.stations[line.runs[train].points[place]] for train, place in _waits(line))


def _waits(line):
    """The calls at which a train is overtaken or crossed."""
    for (i, one), other, later in product(enumerate(line.runs), line.runs, REPETITIONS):
        for a, b in product(range(1, len(one.points) - 1), range(len(other.points))):
            if one.points[a] == other.points[b]:
                (comes, goes), (other_comes, other_goes) = one.times[a], np.add(other.times[b], later * HOUR)
                if one.step != other.step:
                    if comes <= other_goes and other_comes <= goes:
                        yield i, a
                elif 0 < b < len(other.points) - 1 and comes < other_comes and other_goes < goes:
                    yield i, a


def occupation_s(line):
    """The shortest period, by HiGHS."""
    events = [
        (i, a, side) for i, run in enumerate(line.runs) for a in range(len(run.points)) for side in (0, 1)
    ]
    column = {event: index for index, event in enumerate(events)}
    rows, bounds = [], []

    def at_least(first, second, gap_s, later=0):
        row = np.zeros(len(events) + 1)
        row[column[first]] += 1
        row[column[second]] -= 1
        row[-1] = -later
        rows.append(row)
        bounds.append(-gap_s)

    waits = set(_waits(line))
    for i, run in enumerate(line.runs):
        for a, (arrival, departure) in enumerate(run.times):
            dwell_s = departure - arrival
            at_least((i, a, 0), (i, a, 1), min(run.least_s, dwell_s) if (i, a) in waits else dwell_s)
            at_least((i, a, 1), (i, a, 0), -dwell_s)
            if a:
                running_s = arrival - run.times[a - 1][1]
                at_least((i, a - 1, 1), (i, a, 0), running_s)
                at_least((i, a, 0), (i, a - 1, 1), -running_s)
    for first, second, later, gap_s in _separations(line):
        at_least(first, second, gap_s, later)

    result = linprog(np.eye(len(events) + 1)[-1], A_ub=np.array(rows), b_ub=bounds, bounds=(None, None))
    assert result.success
    return result.fun


def has_waits(line):
    return any(_waits(line))
