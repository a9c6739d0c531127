"""Simulated days: beside mc-dagprop on one graph, Copenhagen on the work queue, and memory against runs.

    python3.12 -m venv /tmp/dagprop && /tmp/dagprop/bin/pip install mc-dagprop==0.9.1
    ./run bench simulation --peer /tmp/dagprop/bin/python

The graph is railcap's own of an invented timetable: 2,000 trains of 25 stations, in corridors of 100, with an
exponential delay on every run and dwell. Both run on one thread. It fails unless they agree: on every
event's time under fixed delays, and on the mean delay under random ones.
"""

import argparse
import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
CORRIDORS, TRAINS, STATIONS = 20, 100, 25
RUN_S, DWELL_S = 600, 30
"""The least. The timetable gives 60 s and 30 s more."""
RUN_DELAY_S, DWELL_DELAY_S = 48, 18
FIXED_DELAYS_S = 75, 18
OTHER, RUNNING, DWELL = range(3)
PEER_DAYS, OWN_DAYS, ROUNDS = 100, 1024, 5


def corridors():
    from tests.studies import line, study

    links, rows = [], []
    for corridor in range(CORRIDORS):
        points = [f"P{corridor}-{at}" for at in range(STATIONS)]
        links += line(" ".join(points), headway_s=180)
        for train in range(TRAINS):
            for at, point in enumerate(points):
                arrival_s = 5 * 3600 + 300 * train + 720 * at
                departure_s = arrival_s + 60 * (0 < at < STATIONS - 1)
                times = {"arrival": arrival_s + 60 * (at == 0), "departure": departure_s + 60 * (at == 0)}
                rows.append({"train": f"T{corridor}-{train}", "point": point, **times})
    return study(links, rows, supplement_pct=10, min_dwell_s=DWELL_S)


def experiment_on(study, name, delays_s):
    from railcap.propagation.simulation.experiment import Table, prepare
    from railcap.runtime.plugins import load_plugins
    from railcap_contracts.simulation import DrawDays
    from railcap_contracts.tables import DISTURBANCES

    rows = {"kind": ["running", "dwell"], "distribution": [f"{name} {each}" for each in delays_s]}
    table, asked = Table("delays", DISTURBANCES.frame(rows)), DrawDays(study="corridors", version="")
    return prepare(study, load_plugins().dispatcher("fixed-order"), asked, table)


def write_graph(model, path):
    """As activities with least durations. Of several between two events, the longest holds."""
    graph, planned_s = model.order, model.operation.planned_s
    target = np.repeat(np.arange(len(planned_s)), np.diff(graph.first))
    if (graph.limit_s < 24 * 3600).any():
        sys.exit("the graph has an edge with a longest wait, which mc-dagprop cannot be given")
    activities = {}
    for start, end, spare_s in zip(
        *(a.tolist() for a in (graph.source, target, graph.buffer_s)), strict=True
    ):
        least_s = int(planned_s[end] - planned_s[start]) - spare_s
        activities[start, end] = max(activities.get((start, end), (least_s, OTHER)), (least_s, OTHER))
    for end in np.flatnonzero(graph.previous >= 0).tolist():
        start = int(graph.previous[end])
        kind = OTHER if model.sources.table[end] < 0 else DWELL if end % 2 else RUNNING
        activities[start, end] = int(planned_s[end] - planned_s[start] - graph.slack_s[end]), kind
    np.savez(path, planned_s=planned_s, activities=[(*ends, *rest) for ends, rest in activities.items()])
    return len(activities)


def as_peer(folder):
    """In the peer's own Python, which has no railcap."""
    import mc_dagprop as peer

    graph = np.load(folder / "graph.npz")
    planned_s, activities, before = graph["planned_s"], {}, {}
    events = [
        peer.Event(str(at), peer.EventTimestamp(s, s + 1e9, s)) for at, s in enumerate(planned_s.tolist())
    ]
    for at, (start, end, least_s, kind) in enumerate(graph["activities"].tolist()):
        activities[start, end] = peer.Activity(at, least_s, kind)
        before.setdefault(end, []).append((start, at))
    context = peer.DagContext(events, activities, list(before.items()), 1e9)
    fixed, random = peer.GenericDelayGenerator(), peer.GenericDelayGenerator()
    for kind, least_s, fixed_s, mean_s in zip(
        (RUNNING, DWELL), (RUN_S, DWELL_S), FIXED_DELAYS_S, (RUN_DELAY_S, DWELL_DELAY_S), strict=True
    ):
        fixed.add_constant(kind, fixed_s / least_s)
        random.add_exponential(kind, mean_s / least_s, 1e6)
    np.save(folder / "fixed.npy", peer.MonteCarloPropagator(context, fixed).run(0).realized - planned_s)
    propagator = peer.MonteCarloPropagator(context, random)
    means_s = [float((propagator.run(seed).realized - planned_s).mean()) for seed in range(PEER_DAYS)]
    day_ms = per_day_ms(lambda: all(propagator.run(seed) for seed in range(PEER_DAYS)), PEER_DAYS)
    print(json.dumps({"means_s": means_s, "day_ms": day_ms}))


def per_day_ms(case, days):
    times_s = []
    for _ in range(ROUNDS):
        start_s = time.process_time()
        case()
        times_s.append(time.process_time() - start_s)
    return 1000 * statistics.median(times_s) / days


def beside_peer(python):
    from railcap.propagation.simulation.causes import Causes
    from railcap.propagation.simulation.days import all_delays, run_days
    from railcap.propagation.simulation.draws import LANES
    from railcap.propagation.simulation.sums import run_shard
    from railcap.runtime.plugins import load_plugins

    study, rules = corridors(), load_plugins().rules("uic")
    fixed_s = all_delays(experiment_on(study, "fixed", FIXED_DELAYS_S).model, 1, 0, 1)[0]
    experiment = experiment_on(study, "exponential", (RUN_DELAY_S, DWELL_DELAY_S))
    model = experiment.model
    with tempfile.TemporaryDirectory() as name:
        activities = write_graph(model, Path(name) / "graph.npz")
        theirs = json.loads(subprocess.check_output([python, __file__, "--as-peer", name]))
        apart_s = np.abs(np.load(Path(name) / "fixed.npy") - fixed_s).max()
    means_s = np.concatenate([all_delays(model, 1, day, LANES).mean(axis=1) for day in range(0, 128, LANES)])
    error_s = np.hypot(*(np.std(each, ddof=1) / len(each) ** 0.5 for each in (means_s, theirs["means_s"])))
    own_s, their_s = means_s.mean(), np.mean(theirs["means_s"])
    print(f"{len(fixed_s):,} events, {activities:,} activities")
    print(f"fixed delays, up to {fixed_s.max()} s: at most {apart_s:.1g} s apart")
    print(f"random delays: a mean of {own_s:.2f} s against {their_s:.2f} s, standard error {error_s:.2f} s")
    if apart_s > 1e-6 or abs(own_s - their_s) > 4 * error_s:
        sys.exit("the answers differ")

    def propagation():
        delay_s, causes = model.batch(), Causes.empty(model.operation)
        for day in range(0, OWN_DAYS, LANES):
            run_days(model, 1, day, LANES, delay_s, causes)

    print(f"{'mc-dagprop':44}{theirs['day_ms']:7.3f} ms a day")
    for title, case in {
        "railcap: draws, propagation and causes": propagation,
        "railcap: with all the statistics": lambda: run_shard(experiment, rules, 0, OWN_DAYS),
    }.items():
        day_ms = per_day_ms(case, OWN_DAYS)
        print(f"{title:44}{day_ms:7.3f} ms a day, {theirs['day_ms'] / day_ms:.0f} times as fast", flush=True)


def copenhagen(runs, dispatch):
    """The whole command, with its broker. Wall and processor seconds, and the largest process in MB."""
    command = [sys.executable, "-m", "railcap", "simulate", "example:copenhagen", "--json"]
    start_s = time.perf_counter()
    process = subprocess.Popen(
        [*command, f"--runs={runs}", f"--dispatch={dispatch}"], stdout=subprocess.DEVNULL
    )
    _, status, used = os.wait4(process.pid, 0)
    if status:
        sys.exit("the simulation failed")
    return time.perf_counter() - start_s, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--peer", help="a Python that has mc-dagprop; without it, that part is left out")
    parser.add_argument("--as-peer", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.as_peer:
        return as_peer(arguments.as_peer)
    sys.path.insert(0, str(ROOT))
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, load {os.getloadavg()[0]:.1f}")
    # Before this process grows: a child's peak memory starts from its parent's.
    for dispatch in ("priority", "fixed-order"):
        copenhagen(1, dispatch)  # Compiles the kernels, if that is still to do.
    print(f"{'Copenhagen, the whole command':34}{'wall':>9}{'processor':>11}{'memory':>10}")
    for dispatch, runs in (
        ("priority", 1),
        ("priority", 250),
        ("priority", 1000),
        ("fixed-order", 1000),
        ("fixed-order", 10_000),
        ("fixed-order", 50_000),
    ):
        wall_s, processor_s, memory_mb = copenhagen(runs, dispatch)
        print(
            f"{f'{runs:,} × {dispatch}':34}{wall_s:7.1f} s{processor_s:9.1f} s{memory_mb:7.0f} MB", flush=True
        )
    if arguments.peer:
        beside_peer(arguments.peer)
    return None


if __name__ == "__main__":
    main()
