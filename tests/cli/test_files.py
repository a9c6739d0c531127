import pytest

from railcap.cli.files import write_study
from railcap_contracts.faults import InputError

STUDY = {"points.csv": b"points", "links.csv": b"links"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_writing_the_same_study_again_is_harmless(tmp_path):
    for _ in range(2):
        write_study(tmp_path / "new/study", STUDY, force=False)
    assert contents(tmp_path / "new/study") == STUDY


def test_edits_and_stale_tables_stop_an_import_before_it_writes_anything(tmp_path):
    before = {"links.csv": b"edited", "Signals.csv": b"stale"}
    for name, content in before.items():
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=r"(?s)links\.csv: .*--force.*Signals\.csv"):
        write_study(tmp_path, STUDY, force=False)
    assert contents(tmp_path) == before


def test_force_loses_nothing(tmp_path):
    before = {
        "links.csv": b"edited",
        "links.csv.bak": b"older",
        "signals.csv": b"stale",
        "notes.txt": b"mine",
    }
    for name, content in before.items():
        (tmp_path / name).write_bytes(content)
    write_study(tmp_path, STUDY, force=True)
    kept = {"links.csv.2.bak": b"edited", "links.csv.bak": b"older", "signals.csv.bak": b"stale"}
    assert contents(tmp_path) == STUDY | kept | {"notes.txt": b"mine"}
