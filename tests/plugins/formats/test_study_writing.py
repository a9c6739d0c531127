import datetime
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railcap_contracts.study import BlockingSettings, Study, StudySettings
from railcap_contracts.tables import POINTS, TABLES
from railcap_plugins.formats.study import railcap_read_study, railcap_write_study
from railcap_plugins.formats.table.texts import tidy
from tests.study_files import assert_fault, assert_same_tables, faults_of, read, zipped


def written(study):
    return railcap_write_study(study, "study")


def read_back(study):
    return railcap_read_study(zipped(written(study)))


def test_another_format_is_left_to_others():
    assert railcap_write_study(read(), "gtfs") is None


def test_only_what_has_a_value_is_written():
    files = written(replace(read(), settings=StudySettings(rules="uic")))
    assert sorted(files) == ["links.csv", "points.csv", "study.toml", "timetable.csv"]
    assert files["study.toml"] == b'rules = "uic"\n'
    assert files["links.csv"].decode() == (
        "\ufefffrom,to,length_km,tracks,headway_s\r\n007,Åm,6.4,2,120\r\nÅm,Kj,32.625,1,\r\n"
    )
    assert b"\r\nN,007,24:10:00,,yes\r\n" in files["timetable.csv"]


def test_settings_come_back():
    blocking, notes = BlockingSettings(overlap_m=50.5), ('A "quoted"\nnote\\.', "Two\xa0words.")
    before = StudySettings(name="Køge", date=datetime.date(2026, 3, 4), blocking=blocking, notes=notes)
    after = read_back(replace(read(), settings=before)).settings
    assert after.model_dump(exclude_unset=True) == before.model_dump(exclude_unset=True)


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        *(
            (text, f"'{text}")
            for text in ("=1+1", "+45", "-", "@A", "#N/A", "1-2", "12E3", "876543210123", "'=1")
        ),
        *((text, text) for text in ("007", "'s-Hertogenbosch", "NA", "A=B")),
    ],
)
def test_text_stays_text(text, cell):
    study = Study(points=POINTS.frame({"id": ["A"], "name": [text]}))
    assert written(study)["points.csv"].decode().splitlines()[1] == f"A,{cell}"
    assert read_back(study).points["name"].tolist() == [text]


def test_ids_that_are_the_same_number_are_kept_apart():
    study = Study(points=POINTS.frame({"id": ["7", "007", "08"]}))
    assert written(study)["points.csv"].decode().split()[1:] == ["'7", "'007", "08"]
    assert_same_tables(read_back(study), study)


def test_an_assumed_value_is_recorded_and_a_correction_clears_its_mark():
    study = read()
    study.links["assumed"] = ["tracks headway_s", "length_km"]
    files = written(study)
    assert files["links.csv"].decode().splitlines()[1] == "007,Åm,6.4,2,120,tracks=2 headway_s=120"
    assert_same_tables(railcap_read_study(zipped(files)), study)

    saved = (
        files["links.csv"].decode().replace(",", ";").replace(";2;120", ";4;120").replace(";32.6", ";32,6")
    )
    assert read(links=saved).links["assumed"].tolist() == ["headway_s", "length_km"]


def test_bare_names_are_assumed_whatever_the_value():
    study = read(points="id,kind,tracks,assumed\nA,halt,3,tracks kind=station\nB,halt,,kind=halt tracks=3\n")
    assert study.points["assumed"].tolist() == ["tracks", "kind"]


def test_an_assumed_column_must_exist():
    faults = faults_of(read, points="id,assumed\nA,track=1\n")
    assert_fault(faults, ("points.csv", 2, "assumed"), "did you mean 'tracks'")


def values_of(column, table):
    if column.name == "assumed":
        names = st.sampled_from([other.name for other in table.columns if other is not column])
        return st.lists(names, max_size=3, unique=True).map(" ".join)
    if column.kind == "text":
        text = st.text("aÅ1 ,;\t\"'=-.#%\n", min_size=1, max_size=6).map(tidy).filter(bool)
        return st.sampled_from(["", *column.choices]) if column.choices else text
    return (
        st.none()
        | {
            "number": st.floats(-1e6, 1e6),
            "count": st.integers(0, 10**9),
            # Close together, so that no order of them looks like a run over midnight.
            "time": st.integers(80_000, 100_000),
            "flag": st.booleans(),
        }[column.kind]
    )


@pytest.mark.parametrize("name", TABLES)
@settings(max_examples=15, derandomize=True, deadline=None)
@given(data=st.data())
def test_any_table_comes_back_exactly(name, data):
    table = TABLES[name]
    columns = {
        c.name: data.draw(st.lists(values_of(c, table), min_size=3, max_size=3)) for c in table.columns
    }
    study = Study(**{name: table.frame(columns)})
    assert_same_tables(read_back(study), study)
