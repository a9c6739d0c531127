"""A study as one workbook, with the typed cells that a spreadsheet holds."""

import io
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from railcap_contracts.study import Source
from railcap_plugins.formats.study import railcap_read_study
from tests.study_files import assert_fault, assert_same_tables, faults_of, read, zipped

SHEETS = {
    "Points": [
        ["id", "name", "kind", "tracks", "parallel_entry"],
        ["007", "København", "station", 4, True],
        ["Åm", "Åmarken", "halt"],
        ["Kj", "Køge", "station", 2, False],
    ],
    "links": [
        [],
        [None, "The line"],
        [None, "From", "To", "Length (km)", "Tracks", "Headway (s)"],
        [None, 7, "Åm", 6.4, 2, 120],
        [None, "Åm", "Kj", 32.625, 1],
    ],
    "timetable": [
        ["train", "point", "arrival", "departure", "stop"],
        ["01", "007", None, time(7, 5), "ja"],
        ["01", "Åm", time(7, 10, 30), "07.10.30", 0],
        ["01", "Kj", timedelta(hours=7, minutes=40), None, 1],
        ["N", "Kj", None, time(23, 30), "yes"],
        ["N", "Åm", time(23, 58), timedelta(hours=24, minutes=4), "yes"],
        ["N", 7, time(0, 10), None, "yes"],
    ],
    "my sums": [[1, "#DIV/0!"]],
}


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    for name, rows in (SHEETS | sheets).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    content = io.BytesIO()
    book.save(content)
    return Source("plan.xlsx", content.getvalue())


def test_a_workbook_gives_the_clean_result():
    study = railcap_read_study(workbook())
    assert_same_tables(study, read())
    assert study.links.index.tolist() == [4, 5]
    assert study.files["links"] == "plan.xlsx, sheet links"


def test_a_folder_that_holds_one_workbook():
    assert_same_tables(railcap_read_study(zipped({"plan.xlsx": workbook().content})), read())


def test_one_table_of_a_folder_saved_as_a_workbook():
    assert_same_tables(read({"links.xlsx": workbook().content}, links=None), read())


@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm:ss", "yyyy-mm-dd hh:mm", "General"])
@pytest.mark.parametrize("hours", [24, 24.25, 49])
def test_a_time_cell_past_midnight_in_any_format(number_format, hours):
    def change(book):
        for place, days in (("D2", 7 / 24), ("C3", hours / 24)):
            book["timetable"][place] = days
            book["timetable"][place].number_format = number_format

    timetable = [["train", "point", "arrival", "departure"], [1, "007"], [1, "Kj"]]
    study = railcap_read_study(workbook(change, timetable=timetable))
    assert (study.timetable["departure"][2], study.timetable["arrival"][3]) == (7 * 3600, hours * 3600)
    assert study.timetable["train"].tolist() == ["1", "1"]


def test_a_merged_cell_holds_for_all_its_rows():
    study = railcap_read_study(workbook(lambda book: book["links"].merge_cells("F4:F5")))
    assert study.links["headway_s"].tolist() == [120, 120]


@pytest.mark.parametrize(
    ("sheet", "place", "value", "column", "words"),
    [
        ("links", "F4", "#DIV/0!", "headway_s", "#DIV/0!"),
        ("links", "F4", "=60*2", "headway_s", "#UNCALCULATED!"),
        ("links", "F4", time(0, 2), "headway_s", "not a number"),
        ("Points", "B4", "#N/A", "name", "spreadsheet error"),
        ("Points", "A4", date(2026, 1, 2), "id", "format the column as text"),
        ("timetable", "C4", 7.4, "arrival", "type the time with a colon"),
        ("timetable", "D4", 7.4, "departure", "type the time with a colon"),
        ("timetable", "D4", datetime(2026, 1, 2, 7, 40), "departure", "holds a date"),
    ],
)
def test_a_cell_that_cannot_be_trusted(sheet, place, value, column, words):
    source = workbook(lambda book: book[sheet].__setitem__(place, value))
    assert_fault(faults_of(railcap_read_study, source), (f"plan.xlsx, sheet {sheet}", 4, column), words)


def test_a_sheet_of_settings():
    rows = [["Setting", "Value"], ["name", 2026], ["date", date(2026, 3, 4)], ["Setup (s)", 9, "a guess"]]
    study = railcap_read_study(workbook(settings=[*rows, ["notes", "One."], ["notes", "Two."], ["rules"]]))
    assert study.settings.model_dump(exclude_unset=True) == {
        "name": "2026",
        "date": date(2026, 3, 4),
        "blocking": {"setup_s": 9},
        "notes": ("One.", "Two."),
    }


def test_a_percentage_cell_is_not_taken_for_a_hundredth_of_itself():
    faults = faults_of(railcap_read_study, workbook(settings=[["supplement_pct", 0.05]]))
    assert_fault(faults, ("plan.xlsx, sheet settings", 1, "supplement_pct"), "shows 5%")


def test_a_missing_sheet():
    faults = faults_of(railcap_read_study, workbook(lambda book: book.remove(book["timetable"])))
    assert_fault(faults, ("plan.xlsx", None, None), "a sheet named timetable")


def test_a_damaged_workbook():
    faults = faults_of(railcap_read_study, zipped({"xl/workbook.xml": "<", "a": ""}, "plan.xlsx"))
    assert_fault(faults, ("plan.xlsx", None, None), "cannot be read as a workbook")


def test_a_stray_value_in_the_far_corner():
    source = workbook(lambda book: book["links"].__setitem__("XFD1048576", 1))
    assert_fault(
        faults_of(railcap_read_study, source), ("plan.xlsx", None, None), "column XFD and row 1048576"
    )
