"""Demand as people save it: rows, and matrices among titles and totals."""

import io

import openpyxl
import pytest

from railcap_contracts.study import Source
from railcap_contracts.tables import STATION_CODES
from railcap_plugins.formats.demand.files import read_demand
from railcap_plugins.formats.study.reading import read_lone_table
from tests.study_files import faults_of, read

JOURNEYS = {("A", "B"): 10, ("A", "C"): 2.5, ("B", "A"): 30, ("C", "A"): 4, ("C", "B"): 7}
BY_ORIGIN = ",A,B,C\nA,,10,2.5\nB,30,,\nC,4,7,\n"
BY_DESTINATION = ",A,B,C\nA,,30,4\nB,10,,7\nC,2.5,,\n"


def from_text(text, **options):
    return read_demand(Source("od.csv", text.encode()), **options)


def journeys(rows):
    return {(row.origin, row.destination): row.passengers for row in rows.itertuples()}


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return Source("od.xlsx", saved.getvalue())


@pytest.mark.parametrize(
    "text",
    [
        "origin,destination,passengers\nA,B,10\nA,C,2.5\nB,A,30\nC,A,4\nC,B,7\n",
        "from \\ to" + BY_ORIGIN,
        "Origin" + BY_ORIGIN,
        "from,Name,A,B,C,Remarks\nA,Aby,,10,2.5,new\nB,Bro 2,30,,\nC,Cel,4,7,\n",
        "to / from" + BY_DESTINATION,
        "From → / To ↓" + BY_DESTINATION,
        "Destination station" + BY_DESTINATION,
        ",Origin\n" + BY_DESTINATION,
        "Trips to work\n\nfra/til;A;B;C;I alt\n"
        "A;-;10;2,5;12,5\nB;30;-;0;30\nC;4;7;-;11\nI alt;34;17;2,5;53,5\n\nCounted in May",
        "from\tB\tC\tA\nC\t7\t\t4\nA\t10\t2.5\t\nB\t\t\t30\n",
        ",A,B,C,Exits\nA,,30,4,34\nB,10,,7,17\nC,2.5,,,2.5\nEntries,12.5,30,11,53.5\n",
        "from,A,B,C,Yhteensä\nA,,10,2.5,12.5\nB,30,,,30\nC,4,7,,11\nYhteensä,34,17,2.5,53.5\n",
        "from,A,B,C,\nA,,10,2.5,12.5\nB,30,,,30\nC,4,7,,11\n,34,17,2.5,53.5\n",
    ],
)
def test_every_shape_gives_the_same_journeys(text):
    found = from_text(text)
    assert journeys(found.rows) == JOURNEYS
    assert found.rows["from"].isna().all()
    assert not any("no heading" in note or "agree" in note for note in found.notes)


def test_an_orientation_that_no_heading_gives_is_stated_and_can_be_set():
    guessed = from_text("Origin-destination matrix\n" + BY_ORIGIN)
    assert journeys(guessed.rows) == JOURNEYS
    assert "no heading says" in guessed.notes[0]
    assert "--origins" in guessed.notes[0]
    assert journeys(from_text(BY_DESTINATION, origins="columns").rows) == JOURNEYS


def test_a_study_takes_a_matrix_as_its_demand():
    study = read(demand="to\\from;7;Kj\n7;;1,5\nKj;20;\n")
    assert journeys(study.demand) == {("Kj", "007"): 1.5, ("007", "Kj"): 20}


def test_a_workbook_with_exits_in_rows_and_a_sheet_for_each_kind_of_day():
    def sheet(title, scale):
        return [
            ["Exit stations", "Entry stations->", None, title],
            [None, "RM", 19, "Exits"],
            ["RM", scale, 2 * scale, 3 * scale],
            [19, 5 * scale, 0, 5 * scale],
            ["Entries", 6 * scale, 2 * scale, 8 * scale],
        ]

    source = workbook(About=[["Counted in May"]], Weekday=sheet("WEEKDAY", 10), Sunday=sheet("SUNDAY", 1))
    first = read_demand(source)
    assert journeys(first.rows) == {("RM", "RM"): 10, ("19", "RM"): 20, ("RM", "19"): 50}
    assert "'Weekday' is read; --sheet chooses 'Sunday'" in first.notes[0]
    assert read_demand(source, "sunday").rows["passengers"].sum() == 8
    assert "did you mean 'Sunday'" in faults_of(read_demand, source, "Sundy")[0].cause


def test_the_two_sides_may_differ_in_case():
    assert journeys(from_text("from,ABY,BRO\nAby,0,4\nBro,0,0\n").rows) == {("Aby", "BRO"): 4}


def test_zones_that_are_numbers_are_told_from_the_figures():
    rows = from_text("from,1,2,3\n1,0,2,3\n2,1,0,3\n3,1,2,0\n").rows
    assert journeys(rows) == {(a, b): int(b) for a in "123" for b in "123" if a != b}


def test_a_station_is_no_total_for_having_such_a_name_or_such_figures():
    assert len(from_text("from,A,Sum Road\nA,0,5\nSum Road,3,0\n").rows) == 2
    assert from_text("from,A,B,C\nA,0,0,5\nB,5,0,0\nC,5,0,5\n").rows["passengers"].sum() == 20


def test_totals_that_do_not_agree_are_pointed_out():
    found = from_text("from,A,B,Total\nA,0,10,10\nB,30,0,90\n")
    assert found.rows["passengers"].sum() == 40
    assert "'Total' comes to 100" in found.notes[0]


def test_rows_with_times_run_on_past_midnight():
    rows = from_text("origin,destination,from,until,passengers\nA,B,23:30,0:30,5\nA,B,,,9\n").rows
    assert rows["until"].tolist()[0] == 24.5 * 3600
    assert rows["from"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("text", "row", "words"),
    [
        ("from,A,B\nA,0,many\nB,1,0\n", 2, "under 'B', 'many' is not a number"),
        ("from,A,B\nA,0,-4\nB,1,0\n", 2, "at least 0"),
        ("from,A,B\nA,0,4\nB,1,0\nA,0,2\n", 4, "'A' has two rows"),
        ("from,A,B\nA,0,4,5\nB,1,0\n", 1, "decimal comma"),
        (",origin\norigin,A,B\nA,0,4\nB,1,0\n", None, "puts the origins in the rows"),
        ("origin,destination,from,until,passengers\nA,B,7:00,,5\n", 2, "give both times"),
        ("origin,destination,passengers\nA,B,-5\n", 2, "at least 0"),
        ("origin,destination,passengers\n", None, "no passengers"),
        ("a,b\n1,2\n", None, "it holds no demand"),
    ],
)
def test_faults_name_their_row_and_cause(text, row, words):
    (fault,) = faults_of(from_text, text)
    assert (fault.file, fault.row) == ("od.csv", row)
    assert words in fault.cause


def test_an_operators_own_list_of_codes_is_read():
    source = Source("names.csv", b"station_code,station_name,section_name\n19,19th Street,town\n")
    assert read_lone_table(source, STATION_CODES).values.tolist() == [["19", "19th Street"]]
