"""The passenger router and model 3: their answers beside pynigiri's and ferrobus's, their speed and memory.

    python -m venv /tmp/routers && /tmp/routers/bin/pip install ferrobus==0.2.1 pynigiri==0.1.5 osmium
    ./run bench passengers --peers /tmp/routers/bin/python --sncf FEED.zip

Times are processor seconds on one thread: the median of the warm runs. Each day runs in a process of its own,
and its memory is that process's peak, the study included. The peers get the timetable written out as GTFS.
It fails if an answer differs or a target is missed.
"""

import argparse
import json
import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[2]))
from railcap.passengers.assessor import Assessor
from railcap.passengers.days import RealizedFile
from railcap.passengers.demand import prepare_demand
from railcap.passengers.models import Cells, Status, assign
from railcap.passengers.report import assess
from railcap.passengers.routing import (
    NEVER,
    earliest_arrivals,
    passenger_timetable,
)
from railcap.railway.model import compile_railway
from railcap.railway.realized import realized_frame
from railcap.registry.reading import prepare_study
from railcap.runtime.plugins import load_plugins
from railcap.sources import gather_sources
from railcap_contracts.passengers import Behaviour, ReportScope
from railcap_contracts.study import ReadOptions, Source
from railcap_contracts.tables import DEMAND, REALIZED
from tests.benchmarks.commands import SNCF_DAY
from tests.studies import line, repeated, study

GRID, QUERIES, NATIONAL_CELLS = 30, 1000, 1_000_000
NIGIRI_CHANGE_S, NIGIRI_MOST_CHANGES = 120, 7


def load(source, date=None):
    plugins = load_plugins()
    return prepare_study(
        [plugins.read_study(each, ReadOptions(date=date)) for each in gather_sources([source])]
    )


def timed(runs, compute):
    """The median time after a first run that loads the kernels, and the result."""
    times_s = []
    for _ in range(runs + 1):
        start_s = time.process_time()
        result = compute()
        times_s.append(time.process_time() - start_s)
    return statistics.median(times_s[1:]), result


def disturbed(timetable, random):
    """An invented bad day: 1 % of trains cancelled, and a delay of 3 min on average at 3 % of the calls."""
    gained_s = np.rint(
        random.exponential(180, len(timetable.train)) * (random.random(len(timetable.train)) < 0.03)
    )
    total_s = np.cumsum(gained_s).astype(np.int64)
    delay_s = total_s - total_s[timetable.first_call[timetable.train]]
    return timetable.event_s + np.repeat(delay_s, 2), random.random(len(timetable.train_ids)) < 0.01


def national_demand(timetable, random):
    """Invented: an hour each, from 6:00 to 20:00, between stations that a journey joins from that hour on."""
    cells = []
    for from_s in range(6 * 3600, 20 * 3600, 3600):
        arrival_s = earliest_arrivals(timetable, from_s)
        pairs = np.flatnonzero((arrival_s < NEVER) & (arrival_s > from_s))
        chosen = random.choice(pairs, -(-NATIONAL_CELLS // 14), replace=False)
        cells.append([*np.divmod(chosen, len(arrival_s)), np.full(len(chosen), from_s)])
    origin, destination, from_s = np.concatenate(cells, axis=1)[:, :NATIONAL_CELLS]
    ids = pd.array(timetable.station_ids, dtype="str")
    ends = {"origin": ids.take(origin), "destination": ids.take(destination)}
    return DEMAND.frame(ends | {"from": from_s, "until": from_s + 3600, "passengers": np.ones(len(origin))})


def whole_day(source, date, runs, most_s, most_mb):
    """All that `railcap passengers --realized` computes: from the file's bytes to the result as JSON."""
    plugins, loaded, random = load_plugins(), load(source, date), np.random.default_rng(1)
    timetable = passenger_timetable(loaded)
    if date:
        loaded = replace(loaded, demand=national_demand(timetable, random))
    time_s, cancelled = disturbed(timetable, random)
    day = realized_frame(compile_railway(loaded), time_s)
    day["status"] = np.where(cancelled[timetable.train], "cancelled", "ran")
    file, rules = Source("day.csv", plugins.write_table(day, REALIZED)), plugins.rules(loaded.settings.rules)

    def model_3():
        realized = RealizedFile(file.name, plugins.read_table(file, REALIZED))
        found = assess(Assessor(loaded, prepare_demand(loaded), rules, Behaviour()), realized, ReportScope())
        found.model_dump_json()
        return found

    time_s, found = timed(runs, model_3)
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(
        f"{Path(source).name}: {len(timetable.station_ids):,} stations, {len(timetable.train_ids):,} trains, "
        f"{found.demand.cells:,} cells, {len(day):,} realized rows\n"
        f"  {found.punctuality_pct:.0f} % on time, mean delay {found.mean_delay_s:.0f} s\n"
        f"  {time_s:.2f} s, {peak_mb:.0f} MB; target {most_s} s, {most_mb} MB",
        flush=True,
    )
    adds_up = np.isclose(found.passengers + found.unreachable, found.demand.total)
    return adds_up and time_s < most_s and peak_mb < most_mb


def write_feed(timetable, folder):
    """Stations lie 20 km apart on a lattice, so that no peer walks between them. Gives their positions."""
    row, column = np.divmod(np.arange(len(timetable.station_ids)), 60)
    stops = pd.DataFrame(
        {"stop_id": np.arange(len(row)), "stop_lat": 45 + row / 5, "stop_lon": 5 + column / 3}
    )
    calls = np.flatnonzero(timetable.boarding | timetable.alighting)
    trains = np.unique(timetable.train[calls])

    def clock(times_s):
        return [f"{each // 3600:02}:{each // 60 % 60:02}:{each % 60:02}" for each in times_s[calls].tolist()]

    patterns = pd.Series(timetable.station[calls]).groupby(timetable.train[calls]).agg(tuple).factorize()[0]
    days = dict.fromkeys(["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"], 1)
    day = SNCF_DAY.replace("-", "")
    agency = {"agency_name": "A", "agency_url": "https://example.org", "agency_timezone": "Etc/UTC"}
    tables = {
        "agency": {"agency_id": ["A"], **agency},
        "calendar": {"service_id": ["S"], **days, "start_date": day, "end_date": day},
        "stops": stops.assign(stop_name=stops["stop_id"]),
        "routes": {
            "route_id": np.unique(patterns),
            "agency_id": "A",
            "route_short_name": "R",
            "route_type": 2,
        },
        "trips": {"route_id": patterns, "service_id": "S", "trip_id": trains},
        "stop_times": {
            "trip_id": timetable.train[calls],
            "arrival_time": clock(timetable.arrival_s),
            "departure_time": clock(timetable.departure_s),
            "stop_id": timetable.station[calls],
            "stop_sequence": calls - timetable.first_call[timetable.train[calls]],
            "pickup_type": 1 - timetable.boarding[calls],
            "drop_off_type": 1 - timetable.alighting[calls],
        },
    }
    for name, table in tables.items():
        pd.DataFrame(table).to_csv(folder / f"{name}.txt", index=False)
    return stops[["stop_lat", "stop_lon"]].to_numpy().tolist()


def ask_peer(python, peer, timetable, **question):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        question |= {"positions": write_feed(timetable, folder), "date": SNCF_DAY}
        (folder / "question.json").write_text(json.dumps(question))
        command = [python, "-P", Path(__file__).with_name("passenger_peers.py"), peer, folder]
        ended = subprocess.run(command, capture_output=True, env=os.environ | {"RAYON_NUM_THREADS": "1"})
        if ended.returncode:
            sys.exit(ended.stderr.decode())
        return json.loads((folder / "answer.json").read_text())


def beside_nigiri(python, feed):
    """Random queries that have a journey, and a fifth as many that have none."""
    timetable, random = passenger_timetable(load(feed, SNCF_DAY)), np.random.default_rng(1)
    timetable = replace(timetable, change_s=np.full_like(timetable.change_s, NIGIRI_CHANGE_S))
    origin, destination = random.choice(np.unique(timetable.station[timetable.boarding]), (2, 20 * QUERIES))
    time_s = random.integers(5 * 60, 20 * 60, len(origin)) * 60
    planned = np.zeros((3, len(origin)), dtype=np.int64)
    for plans in assign(timetable, Cells(origin, destination, time_s, time_s, np.ones(len(origin)))).batches:
        planned[:, plans.cell] = (
            plans.status,
            np.nan_to_num(plans.planned_arrival_s, nan=NEVER),
            (np.bincount(plans.legs.piece, minlength=len(plans)) - 1).clip(0),
        )
    status, arrival_s, changes = planned
    # pynigiri looks no further than so many changes.
    joined = np.flatnonzero((status == Status.ARRIVED) & (changes < NIGIRI_MOST_CHANGES))[:QUERIES]
    asked = np.concatenate([joined, np.flatnonzero(arrival_s == NEVER)[: QUERIES // 5]])
    queries = np.column_stack([origin, destination, time_s])[asked].tolist()
    answer = ask_peer(python, "pynigiri", timetable, queries=queries, most_changes=NIGIRI_MOST_CHANGES)
    theirs = np.array([best or (NEVER, 0) for best in answer["journeys"]])
    forward_s = [
        earliest_arrivals(timetable, at_s, np.array([start]))[0, end] for start, end, at_s in queries
    ]
    same = (theirs[:, 0] == arrival_s[asked]) & (theirs[:, 0] == forward_s) & (theirs[:, 1] == changes[asked])
    beyond = (changes[: joined[-1]] >= NIGIRI_MOST_CHANGES).sum()
    print(
        f"pynigiri: the same arrival and changes in {same[: len(joined)].sum():,} of {len(joined):,} "
        f"journeys, and no journey in {same[len(joined) :].sum()} of {len(asked) - len(joined)}\n"
        f"  {beyond} with {NIGIRI_MOST_CHANGES} changes or more were not asked"
    )
    for at in np.flatnonzero(~same):
        own = arrival_s[asked[at]], changes[asked[at]], forward_s[at]
        print(f"  {queries[at]}: {theirs[at]} beside railcap's {np.array(own)}")
    return same.all() and len(joined) == QUERIES


def grid():
    """A line along each row and column, both ways every 30 min from 5:00 to 23:00, 3 min between stations."""
    names = np.array([f"P{n}" for n in range(GRID * GRID)]).reshape(GRID, GRID).tolist()
    lines = [*names, *map(list, zip(*names, strict=True))]
    rows = []
    for number, points in enumerate([*lines, *(points[::-1] for points in lines)]):
        calls = ", ".join(f"{point} 5:{number * 7 % 30 + 3 * at}" for at, point in enumerate(points))
        rows += repeated(f"L{number}-", calls, 36, 1800)
    return passenger_timetable(study([link for points in lines for link in line(" ".join(points))], rows))


def beside_ferrobus(python, runs):
    # Ferrobus changes trains in no time. A start between two minutes leaves no doubt about the first train.
    timetable, time_s = grid(), 8 * 3600 - 30
    timetable = replace(timetable, change_s=np.zeros_like(timetable.change_s))
    # A copy each time, so that ordering the hops is timed too.
    own_s, arrival_s = timed(runs, lambda: earliest_arrivals(replace(timetable), time_s))
    answer = ask_peer(python, "ferrobus", timetable, time_s=time_s, runs=runs)
    # It adds up to a second for the way between street and platform.
    same = np.isin(np.array(answer["travel_s"], dtype=float) - (arrival_s - time_s), (0, 1))
    print(
        f"ferrobus: the same arrival for {same.sum():,} of {same.size:,} pairs\n"
        f"  {answer['time_s']:.3f} s beside railcap's {own_s:.3f} s: "
        f"{answer['time_s'] / own_s:.1f} times; target 3"
    )
    return same.all() and answer["time_s"] >= 3 * own_s


def main():
    parser = argparse.ArgumentParser(prog="./run bench passengers", description=__doc__.split("\n")[0])
    parser.add_argument("--sncf", metavar="FEED.zip", help="the SNCF TER feed of autumn 2019")
    parser.add_argument("--peers", metavar="PYTHON", help="a Python that has ferrobus and pynigiri")
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    days = [("example:copenhagen", None, options.runs, 1, 500)]
    days += [(options.sncf, SNCF_DAY, 1, 60, 2000)] if options.sncf else []
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        held = [pool.apply(whole_day, day) for day in days]
    if options.peers:
        held.append(beside_ferrobus(options.peers, options.runs))
    if options.peers and options.sncf:
        held.append(beside_nigiri(options.peers, options.sncf))
    sys.exit(0 if all(held) else "An answer differs, or a target is missed.")


if __name__ == "__main__":
    main()
