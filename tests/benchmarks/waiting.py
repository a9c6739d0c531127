"""Wall time and peak memory of `railcap waiting`, warm. Run with `./run bench waiting`."""

import argparse
import json
import os
import platform
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))
from tests.benchmarks.commands import RAILCAP, peak_mb

LINE = ["waiting", "example:single-track", "--step", "2", "--spacing", "10"]
CASES = {
    "single track, all": ([*LINE, "--timetables", "all"], 13_230, 10, 500),
    "Copenhagen": (["waiting", "example:copenhagen", "--timetables", "1000"], 1_000, 30, None),
}
"""The command, its timetables, and the most seconds and megabytes that it should take."""


def answer(arguments):
    return json.loads(
        subprocess.run([RAILCAP, *arguments, "--json"], stdout=subprocess.PIPE, check=True).stdout
    )


def timed(arguments):
    """Its answer, and its wall and processor time."""
    start_s, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    result, after = answer(arguments), resource.getrusage(resource.RUSAGE_CHILDREN)
    return result, time.perf_counter() - start_s, sum(after[:2]) - sum(before[:2])


def figures(result):
    names = ("least_waiting_pct", "fractile_25_pct", "median_waiting_pct", "mean_waiting_pct")
    shown = ("over capacity" if result[name] is None else f"{result[name]:.2f} %" for name in names)
    return ", ".join(f"{name.split('_')[0]} {text}" for name, text in zip(names, shown, strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    runs, missed = parser.parse_args().runs, []
    sample = answer([*LINE, "--timetables", "500"])  # Also compiles the kernels.
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, load {os.getloadavg()[0]:.1f}")
    print(f"single track, a sample of 500: {figures(sample)}")
    for name, (arguments, timetables, most_s, most_mb) in CASES.items():
        results, *times_s = zip(*(timed(arguments) for _ in range(runs)), strict=True)
        result, (wall_s, processor_s), used_mb = (
            results[0],
            map(statistics.median, times_s),
            peak_mb(arguments),
        )
        # A deadlock would fail the job, or lose its timetable from the count.
        if result["timetables"] != timetables or result["accepted"] + result["over_capacity"] != timetables:
            sys.exit(f"{name}: not all {timetables:,} timetables were resolved")
        over, unsettled = result["over_capacity"], result["unsettled"]
        print(f"{name}: {figures(result)}")
        print(f"  {timetables:,} resolved, {over:,} over capacity, {unsettled:,} unsettled")
        print(
            f"  {wall_s:.1f} s (at most {most_s}), {processor_s:.1f} s of processor, {used_mb:.0f} MB",
            flush=True,
        )
        missed += [name] * (wall_s > most_s or used_mb > (most_mb or used_mb))
    if missed:
        sys.exit(f"too slow or too large: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
