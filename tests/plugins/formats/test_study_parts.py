"""A study's files, and its settings."""

import datetime
import subprocess
import sys
from pathlib import Path

import pytest

from railcap_contracts.study import BlockingSettings, Source, StudySettings
from railcap_contracts.tables import TABLES
from railcap_plugins.formats.study import railcap_read_study
from tests.study_files import LINKS, assert_fault, assert_same_tables, faults_of, read, study_files, zipped


def test_the_plugin_is_light_to_import():
    code = "import sys, railcap_plugins.formats.study; print(sorted({'pandas', 'numpy'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize(
    "source",
    [
        zipped({"stops.txt": "stop_id\n", "stop_times.txt": "trip_id\n", "timetable.txt": ""}),
        zipped({"checks.json": "[]"}),
        Source("line.xml", b"<railml/>"),
    ],
)
def test_other_formats_are_left_to_others(source):
    assert railcap_read_study(source) is None


def test_a_wrapped_study_with_other_files_and_spellings():
    files = study_files(
        {"checks.json": "[]", "late.csv": "x", "old/links.csv": "x", "Links.TXT": LINKS}, links=None
    )
    study = railcap_read_study(zipped({f"my study/{name}": content for name, content in files.items()}))
    assert_same_tables(study, read())
    assert study.files["links"] == "Links.TXT"


def test_links_may_be_left_out():
    assert read(links=None).links.empty


@pytest.mark.parametrize(
    ("files", "file", "words"),
    [
        ({"timetable.csv": None}, "study.zip", "needs timetable.csv"),
        ({"links.csv": None, "link.csv": LINKS}, "link.csv", "did you mean links.csv"),
        ({"links.csv": None, "links (1).csv": LINKS}, "links (1).csv", "did you mean links.csv"),
        ({"links.txt": LINKS}, "links.txt", "links.csv holds the links too"),
        ({"study.toml.txt": ""}, "study.toml.txt", "did you mean study.toml"),
        ({"settings.toml": ""}, "settings.toml", "did you mean study.toml"),
    ],
)
def test_a_missing_or_misnamed_part(files, file, words):
    assert_fault(faults_of(read, files), (file, None, None), words)


def test_one_table_is_not_a_study():
    faults = faults_of(railcap_read_study, Source("links.csv", LINKS.encode()))
    assert_fault(faults, ("links.csv", None, None), "give the folder")


def test_settings():
    text = (
        'name = "Køge"\rDate\xa0= "24.03.2026"\rsupplement_pct = "2,5"\r[blocking]\rsetup_s = 9\rrules = "DK"'
    )
    settings = read({"study.toml": text.encode("cp1252")}).settings
    assert settings.model_dump(exclude_unset=True) == {
        "name": "Køge",
        "date": datetime.date(2026, 3, 24),
        "supplement_pct": 2.5,
        "rules": "dk",
        "blocking": {"setup_s": 9},
    }


def test_an_unknown_setting_is_noted():
    settings = read({"study.toml": 'notes = "Draft."\nauthor = "x"'}).settings
    assert settings.notes == ("Draft.", "study.toml: the setting 'author' is not used.")


@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ('rule = "dk"', "rule", "did you mean 'rules'"),
        ("min_turn = 5", "min_turn", "did you mean 'min_turn_s'"),
        ("blocking.overlap = 5", "blocking.overlap", "did you mean 'blocking.overlap_m'"),
        ("headway_s = 0", "headway_s", "greater than or equal to 1"),
        ("headway_s = true", "headway_s", "not true or false"),
        ('line_type = "metro"', "line_type", "'suburban'"),
        ('date = "03/04/2026"', "date", "2026-03-04 or 2026-04-03"),
        ("rules = dk", None, "text in quotes"),
    ],
)
def test_a_bad_setting(line, column, words):
    assert_fault(faults_of(read, {"study.toml": f'name = "A"\n{line}\n'}), ("study.toml", 2, column), words)


def test_the_manual_names_every_column_and_setting():
    manual = (Path(__file__).parents[3] / "docs" / "study-format.md").read_text(encoding="utf-8")
    chapters = {chapter.partition("\n")[0]: chapter for chapter in manual.split("\n## ")}
    expected = {name: [column.name for column in table.columns] for name, table in TABLES.items()}
    expected["Settings"] = {*StudySettings.model_fields, *BlockingSettings.model_fields} - {"blocking"}
    missing = [
        (title, name) for title in expected for name in expected[title] if f"`{name}`" not in chapters[title]
    ]
    assert missing == []
