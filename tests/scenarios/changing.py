"""Short ways to change a study and to look at the outcome."""

from railcap.compressor.contingency import examine_closure
from railcap.railway.scenarios import apply_scenario
from railcap.registry.reading import prepare_study
from railcap.runtime.plugins import load_plugins
from railcap_contracts.clock import format_time
from railcap_contracts.closure import ClosureQuestion
from railcap_contracts.study import Source
from tests.compressor.figures import rules_of, window_of


def read(text, name="works.toml"):
    return load_plugins().read_scenario(Source(name, text if isinstance(text, bytes) else text.encode()))


def changed(study, *changes):
    """Each change is `kind: key = value; key = value`. The outcome must pass the registry's checks."""
    tables = (change.partition(": ") for change in changes)
    text = "".join(f"[[{kind}]]\n{keys.replace('; ', chr(10))}\n" for kind, _, keys in tables)
    return prepare_study([apply_scenario(prepare_study([study]), read(text))])


def run_of(study, train):
    """As `studies.train` takes it."""
    calls = []
    for row in study.timetable[study.timetable["train"] == train].fillna({"stop": True}).itertuples():
        times = dict.fromkeys(
            format_time(time_s) for time_s in (row.arrival, row.departure) if time_s == time_s
        )
        calls.append(f"{row.point if row.stop else f'({row.point})'} {'-'.join(times)}")
    return ", ".join(calls)


def cells(frame, columns):
    """Empty cells as None."""
    return [tuple(None if v != v else v for v in row) for row in frame[columns.split()].to_numpy().tolist()]


def closure(study, ends, window="7:00-8:00", rules="uic", **more):
    start, end = ends.split()
    question = ClosureQuestion(from_=start, to=end, window=window_of(window), **more)
    return examine_closure(study, rules_of(rules), question)
