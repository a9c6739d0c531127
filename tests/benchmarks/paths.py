"""The time to find one path across Copenhagen, warm. Run with `./run bench paths`."""

import argparse
import os
import platform
import statistics
import sys
import time
from importlib.resources import files
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))
from railcap.compressor.paths import Search, find_paths
from railcap.railway.path_search import quickest_path
from railcap.registry.reading import prepare_study
from railcap_contracts.capacity import Window
from railcap_contracts.paths import PathQuery
from railcap_plugins.formats.study import railcap_read_study
from tests.study_files import zipped

QUERY = PathQuery(like="E")
"""From Hillerød to Køge, the longest line."""
WINDOW = Window(start_s=7 * 3600, end_s=24 * 3600)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=9)
    runs = parser.parse_args().runs
    folder = files("railcap") / "examples" / "copenhagen"
    study = prepare_study(
        [railcap_read_study(zipped({file.name: file.read_bytes() for file in folder.iterdir()}))]
    )
    finder = Search(study, QUERY).finder
    wait_s = find_paths(study, QUERY, WINDOW).types[0].max_wait_s

    def search():
        # With new bookings, so that no free time is remembered from the run before.
        return quickest_path(finder.bookings(), finder.itineraries[0], WINDOW.start_s, WINDOW.end_s, wait_s)

    cases = {
        "the search for one path": search,
        "compiling the train type": lambda: Search(study, QUERY),
        "both, checked and described": lambda: find_paths(study, QUERY, WINDOW).paths,
    }
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, load {os.getloadavg()[0]:.1f}")
    print(f"{'':30}{'median':>10}{'least':>10}{'most':>10}{'processor':>11}")
    for name, case in cases.items():
        if not case():
            sys.exit("no path was found")
        times_ms, processor_s = [], time.process_time()
        for _ in range(runs):
            start_s = time.perf_counter()
            case()
            times_ms.append(1000 * (time.perf_counter() - start_s))
        figures = "".join(f"{pick(times_ms):7.0f} ms" for pick in (statistics.median, min, max))
        print(f"{name:30}{figures}{1000 * (time.process_time() - processor_s) / runs:8.0f} ms", flush=True)


if __name__ == "__main__":
    main()
