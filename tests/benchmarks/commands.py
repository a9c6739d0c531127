"""Wall time and peak memory of whole commands, warm. Run with `./run bench`."""

import argparse
import contextlib
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[2]))
from tests.platforms import write_line

RAILCAP = Path(sys.executable).with_name("railcap")
SNCF_DAY = "2019-09-17"


def wall_s(arguments):
    start = time.perf_counter()
    subprocess.run([RAILCAP, *arguments], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def peak_mb(arguments):
    """The command's own peak as the system counts it, plus the sampled peaks of the broker and its warden.

    A run of its own, since sampling takes processor time.
    """
    command = psutil.Popen([RAILCAP, *arguments], stdout=subprocess.DEVNULL)
    helpers = {}
    while not (ended := os.wait4(command.pid, os.WNOHANG))[0]:
        with contextlib.suppress(psutil.Error):
            for helper in command.children(recursive=True):
                if helper.cmdline() != command.cmdline():  # Else it is a fork that has yet to start.
                    helpers[helper.pid] = max(helpers.get(helper.pid, 0), helper.memory_info().rss)
        time.sleep(0.02)
    if ended[1]:
        sys.exit(f"railcap {' '.join(map(str, arguments))} failed")
    return (ended[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024) + sum(helpers.values())) / 1e6


def main():
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("--sncf", type=Path, metavar="FEED.zip", help="the SNCF TER feed of autumn 2019")
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        cases = {
            "--help": ["--help"],
            "a small study": ["capacity", write_line(Path(folder) / "line")],
            "example:copenhagen": ["capacity", "example:copenhagen"],
        }
        if options.sncf:
            for rules in ("uic", "dk"):
                cases[f"SNCF, {rules}"] = ["capacity", options.sncf, "--date", SNCF_DAY, "--rules", rules]
        load = os.getloadavg()[0]
        print(f"{os.cpu_count()} cores, Python {platform.python_version()}, load {load:.1f}")
        print(f"{'':20}{'median':>9}{'least':>9}{'most':>9}{'memory':>10}")
        for name, arguments in cases.items():
            wall_s(arguments)  # Compiles the kernels and fills the file cache.
            times = [wall_s(arguments) for _ in range(options.runs)]
            figures = "".join(f"{pick(times):7.2f} s" for pick in (statistics.median, min, max))
            print(f"{name:20}{figures}{peak_mb(arguments):7.0f} MB", flush=True)


if __name__ == "__main__":
    main()
