"""What the measures of utilization add to a statement: `python -m tests.benchmarks.utilization STUDY...`."""

import argparse
import statistics
import time
from dataclasses import replace

from railcap.utilization.statement import state_utilization
from tests.compressor.figures import capacity, rules_of
from tests.utilization.statements import read_sources

RUNS = 5


def cpu_s(work, *arguments):
    started_s = time.process_time()
    result = work(*arguments)
    return time.process_time() - started_s, result


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="+")
    parser.add_argument("--date")
    asked = parser.parse_args()
    study = read_sources(asked.study, asked.date)
    rules = study.settings.rules
    times_s = []
    for _ in range(RUNS + 1):
        # A copy is compiled anew, as in a service that runs apart from the others.
        statement_s, statement = cpu_s(capacity, replace(study), None, rules)
        times_s.append((statement_s, cpu_s(state_utilization, replace(study), statement, rules_of(rules))[0]))
    statement_s, added_s = map(statistics.median, zip(*times_s[1:], strict=True))
    print(f"statement {statement_s:.2f} s, utilization {added_s:.2f} s: {added_s / statement_s:.0%} more CPU")


if __name__ == "__main__":
    main()
