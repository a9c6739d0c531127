"""The top 100 from 10 million observations, and on a real record, how well one day forecasts the next.

    ./run bench followup [--record FILE]

The observations are invented: 200 days of 1,000 trains with 50 events each, in a Parquet file a day. One
train is made late at one point, and the benchmark fails unless that pair comes first. The time is that of the
whole `railcap followup` command, which makes every report. The memory is its peak and its broker's together.
"""

import argparse
import json
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from railcap_contracts.feeds import report_frame

DAYS, TRAINS, EVENTS, LINES = 200, 1000, 50, 40
FIRST_DAY = np.datetime64("2026-01-01", "s")
LATE_TRAIN, LATE_EVENT = 617, 21
MOST_S, MOST_BYTES = 10, 2e9


def write_days(folder):
    random = np.random.default_rng(1)
    train, event = np.divmod(np.arange(TRAINS * EVENTS), EVENTS)
    call = (event + 1) // 2
    planned_s = 5 * 3600 + 60 * train + 240 * call + 30 * (event % 2 == 0)
    same = {
        "train": [f"T{each}" for each in train],
        "point": [f"P{each}" for each in train % LINES * 13 + call],
        "event": np.where(event % 2, "arrival", "departure"),
        "line": [f"L{each}" for each in train % LINES],
        "sequence": call + 1,
        "status": "actual",
        "utc_offset_s": 0,
        "stop": True,
    }
    base = report_frame(pd.DataFrame(same))
    for day in FIRST_DAY + 86400 * np.arange(DAYS):
        delay_s = np.rint(random.exponential(12, (TRAINS, EVENTS)) - 10).cumsum(axis=1)
        delay_s[LATE_TRAIN, LATE_EVENT] += 600
        moment_s = day.astype(float) + planned_s
        reports = base.assign(day=day, planned_s=moment_s, time_s=moment_s + delay_s.ravel())
        reports.assign(delay_s=delay_s.ravel(), reported_s=reports["time_s"]).to_parquet(
            folder / f"{day.astype('datetime64[D]')}.parquet"
        )
    late = base.iloc[LATE_TRAIN * EVENTS + LATE_EVENT]
    return late["train"], late["point"]


def measured(*arguments):
    """The command's JSON, its wall and CPU seconds, and its peak bytes."""
    with tempfile.TemporaryFile() as output:
        began, peak, cpu_s = time.perf_counter(), 0, {}
        command = psutil.Popen([sys.executable, "-m", "railcap", *arguments, "--json"], stdout=output)
        while command.poll() is None:
            try:
                family = [command, *command.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
                cpu_s |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
            except psutil.NoSuchProcess:
                pass
            time.sleep(0.05)
        wall_s = time.perf_counter() - began
        if command.returncode:
            raise subprocess.CalledProcessError(command.returncode, command.args)
        output.seek(0)
        return json.load(output), wall_s, sum(cpu_s.values()), peak


def forecast_errors(path):
    """Each arrival of the second full day, from the train's delay at the arrival so many points before."""
    from railcap.followup.reading import feed_options, read_record
    from railcap.followup.record import State
    from railcap.runtime.plugins import load_plugins
    from railcap_contracts.study import Source

    feed = load_plugins().read_feed(Source(path.name, path.read_bytes()), feed_options(0, None, None))
    record = read_record([(path.name, feed)]).record
    rows = pd.DataFrame(record.events._asdict()).assign(day=record.day[record.events.run])
    rows = rows[(rows["state"] == State.ACTUAL) & ~rows["departs"]]
    first, second = sorted(rows["day"].value_counts().index[:2])
    print(f"Fitted on {first:%Y-%m-%d}, forecast for {second:%Y-%m-%d}. Mean absolute and RMS error, s")
    for ahead in (1, 3, 10):
        earlier = rows.groupby("run")[["point", "delay_s"]].shift(ahead)
        pairs = rows.assign(start=earlier["point"], change_s=rows["delay_s"] - earlier["delay_s"]).dropna()
        usual_s = pairs[pairs["day"] == first].groupby(["start", "point"])["change_s"].median()
        pairs = pairs[pairs["day"] == second].join(usual_s.rename("usual_s"), on=["start", "point"])
        errors = {"usual change": pairs["change_s"] - pairs["usual_s"].fillna(0), "stays": pairs["change_s"]}
        shown = [
            f"{name} {each.abs().mean():.1f} {(each**2).mean() ** 0.5:.1f}" for name, each in errors.items()
        ]
        print(f"{ahead:>3} ahead, {len(pairs):,} arrivals: {'; '.join(shown)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--record", type=Path, help="A feed with planned times that holds two days.")
    if record := parser.parse_args().record:
        return forecast_errors(record)
    with tempfile.TemporaryDirectory() as folder:
        late = write_days(Path(folder))
        result, wall_s, cpu_s, peak = measured("followup", folder)
    top = result["top"]
    print(f"{platform.machine()}, {psutil.cpu_count()} cores")
    print(f"{result['record']['reports']:,} events: {wall_s:.1f} s, CPU {cpu_s:.1f} s, {peak / 1e9:.2f} GB")
    if len(top) != 100 or (top[0]["train"], top[0]["point"]) != late:
        return f"the top 100 should begin with {late}, and begins with {top[0]}"
    return (
        f"the target is {MOST_S} s and {MOST_BYTES / 1e9:g} GB"
        if wall_s > MOST_S or peak > MOST_BYTES
        else None
    )


if __name__ == "__main__":
    sys.exit(main())
