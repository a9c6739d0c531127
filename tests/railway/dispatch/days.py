"""Dispatching tiny studies, and making invented dense ones."""

from dataclasses import replace

import numpy as np

from railcap.railway.dispatch import dispatch, new_conflicts, operation_of, ranking_of, resolve
from railcap.runtime.plugins import load_plugins
from railcap_contracts.tables import POINTS, TIMETABLE
from tests.studies import line, study

RULES = ("fixed-order", "first-come", "priority")


def ranking(of, rule):
    return ranking_of(of, load_plugins().dispatcher(rule))


def event_at(of, train, point, leaves=True):
    railway = operation_of(of).railway
    timetable = railway.timetable
    calls = (timetable.train == timetable.train_ids.index(train)) & (
        timetable.point == railway.network.point_index[point]
    )
    return 2 * int(np.flatnonzero(calls)[0]) + leaves


def run(of, rule, **late_min):
    """The day on which some trains come to their first point so many minutes late. It has no new conflict."""
    operation = operation_of(of)
    timetable, late_s = operation.railway.timetable, np.zeros_like(operation.planned_s)
    for train, minutes in late_min.items():
        first = 2 * timetable.first_call[timetable.train_ids.index(train)]
        late_s[first : first + 2] = minutes * 60
    day = dispatch(operation, ranking(of, rule), late_s)
    assert new_conflicts(operation, day) == []
    return day


def final_min(of, day):
    operation = operation_of(of)
    timetable = operation.railway.timetable
    delay_s = (day.time_s - operation.planned_s)[2 * timetable.last_call]
    return dict(zip(timetable.train_ids, (delay_s / 60).tolist(), strict=True))


def as_run(of, time_s):
    """The study with these times as its timetable."""
    railway = operation_of(of).railway
    timetable = railway.timetable
    rows = of.timetable.iloc[timetable.row].assign(arrival=time_s[::2], departure=time_s[1::2])
    return replace(of, timetable=TIMETABLE.frame(rows))


def guarded_everywhere(operation):
    """As the dispatcher runs a day again, should it stall."""
    events = operation.events.copy()
    events["guarded"] = True
    return replace(operation, events=events)


def random_runs(seed, link_tracks=(1,), station_tracks=(1, 2, 2, 2, 3), trains=14, branch=True, **link):
    """A line with a branch, and trains that take no heed of each other."""
    random = np.random.default_rng(seed)
    main, side = [f"M{n}" for n in range(random.integers(4, 8))], ["S0", "S1"] * branch
    fork = int(random.integers(1, len(main) - 1))
    links = line(" ".join(main)) + line(" ".join([main[fork], *side]))
    for each in links:
        each |= {"tracks": random.choice(link_tracks), "headway_s": 120, "clearing_s": 30, **link}
    points = {}
    for point in (*main, *side):
        halt = point in (*main[1:-1], "S0") and point != main[fork] and random.random() < 0.25
        points[point] = {"kind": "halt"} if halt else {"tracks": random.choice(station_tracks)}
    running_s = {frozenset((each["from"], each["to"])): random.integers(120, 480) for each in links}

    rows = []
    for number in range(trains):
        way = main if not branch or random.random() < 0.6 else [*main[: fork + 1], *side]
        way = way[:: random.choice([1, -1])]
        if random.random() < 0.3:
            way = way[random.choice([n for n, point in enumerate(way[:-1]) if "tracks" in points[point]]) :]
        time_s, slowness, priority = (
            6 * 3600 + random.integers(3600),
            random.uniform(1, 1.6),
            random.integers(1, 4),
        )
        for point, onward in zip(way, [*way[1:], None], strict=True):
            dwell_s = random.choice([0, 60])
            rows.append(
                {"train": f"T{number}", "point": point, "arrival": time_s, "departure": time_s + dwell_s}
                | {"priority": priority}
            )
            time_s += dwell_s + int(running_s.get(frozenset((point, onward)), 0) * slowness)
    return study(links, rows, points, supplement_pct=5)


def with_complications(of, seed):
    """A flat junction, stations with no parallel entry or a short loop, and given platforms."""
    random, rows = np.random.default_rng(seed), of.timetable.copy()
    points = of.points.assign(
        parallel_entry=random.random(len(of.points)) < 0.7,
        flyover=False,
        length_m=random.choice([500, 800], len(of.points)),
    )
    rows["length_m"] = np.where(rows["priority"] == 3, 600.0, 200.0)
    rows["track"] = np.where((rows["point"] == "M2") & (rows["priority"] == 1), "1", "")
    return replace(of, points=POINTS.frame(points), timetable=TIMETABLE.frame(rows))


def with_turn_rounds(of):
    """Each train forms the first that starts where it ends and that no other forms."""
    rows = of.timetable.copy()
    by_train = rows.groupby("train", sort=False)
    starts = by_train.head(1).sort_values("arrival").to_dict("records")
    for number, end in by_train.tail(1).iterrows():
        for start in starts:
            if start["point"] == end["point"] and start["arrival"] > end["departure"]:
                rows.loc[number, "next_train"] = start["train"]
                starts.remove(start)
                break
    return replace(of, timetable=rows)


def timetabled(runs, rule="priority"):
    operation = operation_of(runs)
    shift_s = np.zeros(len(operation.railway.timetable.train_ids), dtype=np.int64)
    return as_run(runs, resolve(operation, ranking(runs, rule), shift_s).time_s)


def random_delays(operation, seed):
    """Large ones: half of the trains enter late, and one event in ten takes longer."""
    random, timetable = np.random.default_rng(seed), operation.railway.timetable
    count, firsts = len(operation.planned_s), 2 * timetable.first_call[:-1]
    late_s = np.zeros(count, dtype=np.int64)
    late_s[firsts] = late_s[firsts + 1] = random.exponential(1500, len(firsts)) * (
        random.random(len(firsts)) < 0.5
    )
    return late_s, (random.exponential(300, count) * (random.random(count) < 0.1)).astype(np.int64)
