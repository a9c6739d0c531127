"""The forms in which people save and type CSV tables."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railcap.registry.checks import check_tables, check_ways
from railcap_contracts.faults import InputError
from tests.study_files import LINKS, POINTS, TIMETABLE, assert_fault, assert_same_tables, faults_of, read

DEMAND = "origin,destination,from,until,passengers\n"


def test_the_clean_study():
    study = read()
    assert study.points["id"].tolist() == ["007", "Åm", "Kj"]
    assert study.points["parallel_entry"].dropna().to_dict() == {2: True, 4: False}
    assert study.links["length_km"].to_dict() == {2: 6.4, 3: 32.625}
    assert math.isnan(study.links["headway_s"][3])
    assert study.timetable["departure"].dropna().to_dict() == {2: 25500, 3: 25830, 5: 84600, 6: 86640}
    assert study.files == {name: f"{name}.csv" for name in ("points", "links", "timetable")}
    assert study.settings.model_fields_set == set()


def in_header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def danish(text):
    return text.replace(",", ";").replace(".", ",").replace("yes", "Ja").replace(";no", ";NEJ")


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "Unicode text": lambda text: text.replace(",", "\t").encode("utf-16"),
    "Danish Windows": lambda text: danish(text).replace("\n", "\r\n").encode("cp1252"),
    "semicolons with decimal points": lambda text: text.replace(",", ";"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "header in capitals": in_header(str.upper),
    "header in words": in_header(lambda line: re.sub(r"_(km|s)\b", r" (\1)", line).title()),
    "title rows": lambda text: "Plan for 2026; draft, from A to B\n\n" + text,
    "separator line": lambda text: "sep=;\n" + danish(text),
    "empty rows": lambda text: text.replace("\n", "\n,,\n  \n\n"),
    "empty columns": each_line(lambda line: f",{line},,"),
    "short rows": each_line(lambda line: line.rstrip(",")),
    "spaces": lambda text: text.replace(",", "\xa0, "),
    "all quoted": each_line(lambda line: '"' + line.replace(",", '","') + '"'),
    "each line in one cell": each_line(lambda line: f'"{line}"'),
    "reversed columns": each_line(lambda line: ",".join(reversed(line.split(",")))),
    "a column of remarks": each_line(lambda line: line + ",#tracks later"),
    "code fence": lambda text: f"```csv\n{text}```\n",
    "flags as digits": lambda text: text.replace(",yes", ",1").replace(",no", ",0"),
    "kinds in capitals": lambda text: text.replace("halt", "Halt"),
    "decomposed letters": lambda text: text.replace("Å", "A\u030a", 1),
    "times with points": lambda text: text.replace(",7:", ",07.").replace(":", "."),
    "twelve-hour clock": lambda text: text.replace("7:05", "7:05:00 AM").replace("23:30", "11:30 pm"),
    "the clock starts again at midnight": lambda text: text.replace("24:", "00:"),
    "the clock starts again, then counts on": lambda text: text.replace("24:04", "0:04"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_gives_the_clean_result(form):
    change = FORMS[form]
    study = read(points=change(POINTS), links=change(LINKS), timetable=change(TIMETABLE))
    assert_same_tables(study, read())
    assert study.settings.notes == ()


def test_rows_keep_the_numbers_that_a_spreadsheet_shows():
    study = read(points='Title\n\nid,name\nA,"two\nlines"\n\nB,b\n')
    assert study.points["id"].to_dict() == {4: "A", 6: "B"}


def test_time_cells_that_lost_their_format_are_parts_of_a_day():
    study = read(timetable="train,point,arrival,departure\n1,007,,0.25\n1,Kj,1.006944444,\n")
    assert (study.timetable["departure"][2], study.timetable["arrival"][3]) == (6 * 3600, 86400 + 600)


def test_each_train_passes_midnight_on_its_own():
    rows = "a,Kj,,23:58\nb,Kj,,0:02\na,Åm,0:04,\nb,Åm,0:08,\n"
    study = read(timetable="train,point,arrival,departure\n" + rows, demand=DEMAND + "Kj,Åm,23:00,0:30,5\n")
    assert study.timetable["arrival"].dropna().tolist() == [86640, 480]
    assert study.demand["until"].tolist() == [88200]


@pytest.mark.parametrize("times", [("17:05", "7:10", "17:15"), ("23:05", "2:10", "23:15")])
def test_a_slip_is_not_taken_for_midnight(times):
    rows = "".join(
        f"1,{point},{time},{time}\n" for point, time in zip(("007", "Åm", "Kj"), times, strict=True)
    )
    study = read(timetable="train,point,arrival,departure\n" + rows)
    assert_fault(faults_of(check_tables, study), ("timetable.csv", 3, "arrival"), "before it leaves 007")


@pytest.mark.parametrize(
    ("separator", "cell", "value"),
    [
        (",", "1.200", 1.2),
        (";", "1,200", 1.2),
        (",", '"1,200.5"', 1200.5),
        (";", "1.200,5", 1200.5),
        (";", "1\xa0200", 1200),
        (",", '"12,5"', 12.5),
        (",", "1.2E+03", 1200),
    ],
)
def test_numbers(separator, cell, value):
    study = read(demand=(DEMAND + "Kj,Åm,7:00,8:00,").replace(",", separator) + cell)
    assert study.demand["passengers"].tolist() == [value]


@pytest.mark.parametrize(("separator", "cell"), [(",", '"1,200"'), (";", "1.200"), ("\t", "1.200")])
def test_thousands_or_decimals_is_not_guessed(separator, cell):
    faults = faults_of(read, demand=(DEMAND + "Kj,Åm,7:00,8:00,").replace(",", separator) + cell)
    assert_fault(faults, ("demand.csv", 2, "passengers"), "can mean 1.2 or 1200")


@pytest.mark.parametrize(
    ("table", "old", "new", "row", "column", "words"),
    [
        ("links", "6.4", "6.4 km", 2, "length_km", "leave out the unit"),
        ("links", "6.4", "NaN", 2, "length_km", "not a number"),
        ("links", "6.4", "6,4", 2, None, "decimal comma"),
        ("links", "32.625", "32,625", 3, None, "decimal comma"),
        ("links", "120", "120.5", 2, "headway_s", "not a whole number"),
        ("links", "120", "1.000", 2, "headway_s", "can mean 1 or 1000"),
        ("links", "headway_s", "headway_min", 1, "headway_min", "did you mean 'headway_s'"),
        ("links", "tracks", "trakcs", 1, "trakcs", "did you mean 'tracks'"),
        ("links", "length_km", "length_m", 1, "length_m", "did you mean 'length_km'"),
        ("links", "length_km", "distance", 1, "length_km", "missing"),
        ("links", "headway_s", "Tracks", 1, "tracks", "two columns"),
        ("points", ",no", ",perhaps", 4, "parallel_entry", "neither yes nor no"),
        ("points", "Åmarken", "#REF!", 3, "name", "spreadsheet error"),
        ("points", "Åmarken", '"Åmarken', 3, None, "quotation mark"),
        ("points", "Kj", "8.76543E+11", 4, "id", "rounded"),
        ("points", POINTS, "", None, None, "empty"),
        ("points", POINTS, "A,B\n", None, None, "needs a header with id"),
        ("timetable", "7:05", "7:65", 2, "departure", "not a time"),
        ("timetable", "7:05", "7.5", 2, "departure", "not a time"),
        ("timetable", "7:05", "705", 2, "departure", "not a time"),
        ("timetable", "7:05", "13:05 PM", 2, "departure", "not a time"),
        ("timetable", "24:10", "01/01/1900 00:10", 7, "arrival", "holds a date"),
    ],
)
def test_a_fault_names_its_place_and_cause(table, old, new, row, column, words):
    clean = {"points": POINTS, "links": LINKS, "timetable": TIMETABLE}[table]
    assert_fault(faults_of(read, **{table: clean.replace(old, new)}), (f"{table}.csv", row, column), words)


def test_faults_come_together_and_many_of_a_kind_are_counted():
    faults = faults_of(read, links=LINKS.replace("6.4", "?"), timetable=TIMETABLE + "2,Kj,soon,,\n" * 1000)
    assert [(fault.file, fault.row) for fault in faults[:-1]] == [
        ("links.csv", 2),
        *(("timetable.csv", row) for row in range(8, 13)),
    ]
    assert faults[-1].cause == "and 995 more like this, from row 13"


def test_an_unknown_column_is_noted():
    study = read(points=POINTS.replace("parallel_entry", "owner"))
    assert study.settings.notes == ("points.csv: the column 'owner' is not used.",)


@pytest.mark.parametrize("number", ["7", "7.0"])
def test_ids_that_became_numbers_are_restored(number):
    assert_same_tables(read(timetable=TIMETABLE.replace("007", number)), read())


def test_references_follow_when_only_the_points_became_numbers():
    assert read(points=POINTS.replace("007", "7")).links["from"].tolist() == ["7", "Åm"]


def test_a_number_that_fits_two_ids_is_not_guessed():
    study = read(points=POINTS + "07\n", links=LINKS.replace("007", "7"))
    assert_fault(faults_of(check_tables, study), ("links.csv", 2, "from"), "has no point '7'")


SCRAPS = st.sampled_from([*",;\t\"\n\r\0:.-=#' 09Åe", "1e999", "99:99", "Kj", "assumed", "\n\n"])


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.data())
def test_a_mangled_table_ends_in_a_result_or_in_faults(data):
    name, text = data.draw(st.sampled_from([("points", POINTS), ("links", LINKS), ("timetable", TIMETABLE)]))
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(text)))
        text = text[:at] + data.draw(SCRAPS) + text[at + data.draw(st.integers(0, 6)) :]
    try:
        study = read(**{name: text})
        check_tables(study)
        check_ways(study)
    except InputError as error:
        assert all(fault.file and fault.cause for fault in error.faults)
    else:
        assert study.timetable["point"].isin(study.points["id"]).all()
