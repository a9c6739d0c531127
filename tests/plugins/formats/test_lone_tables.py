"""One table from one file, such as a realized timetable."""

import datetime
import io

import openpyxl
import pandas as pd
import pytest

from railcap.runtime.plugins import load_plugins
from railcap_contracts.errors import PluginError
from railcap_contracts.study import Source
from railcap_contracts.tables import REALIZED
from tests.runtime.test_plugins import a_format, with_plugin
from tests.study_files import assert_fault, faults_of, zipped

HEADER = "date,train,point,arrival,departure,status\n"
CLEAN = HEADER + "2026-03-24,7,A,,23:58,\n2026-03-24,7,B,24:04,,\n2026-03-25,7,,,,cancelled\n"
DAYS = [datetime.date(2026, 3, day) for day in (24, 24, 25)]
CELLS = {
    "date": DAYS,
    "train": [7, 7, 7],
    "point": ["A", "B", None],
    "arrival": [None, datetime.time(0, 4), None],
    "departure": [datetime.time(23, 58), None, None],
    "status": [None, None, "Cancelled"],
}


def read(content, name="day.csv"):
    content = content.encode() if isinstance(content, str) else content
    return load_plugins().read_table(Source(name, content), REALIZED)


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (list(CELLS), *zip(*CELLS.values(), strict=True)):
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def test_a_table_keeps_its_row_numbers():
    frame = read(CLEAN)
    assert frame.index.tolist() == [2, 3, 4]
    assert frame.loc[3, ["date", "train", "arrival"]].tolist() == ["2026-03-24", "7", 86640]


@pytest.mark.parametrize(
    "make",
    [
        lambda: CLEAN.replace(",", ";").replace("2026-03-24", "24.03.2026").replace("24:04", "0:04"),
        workbook,
        lambda: pd.DataFrame(CELLS).to_parquet(),
        lambda: load_plugins().write_table(read(CLEAN), REALIZED),
    ],
    ids=["semicolons", "workbook", "parquet", "written"],
)
def test_every_way_of_saving_it_reads_the_same(make):
    pd.testing.assert_frame_equal(read(make()), read(CLEAN))


@pytest.mark.parametrize(
    ("content", "row", "column", "words"),
    [
        (HEADER + ",7,A,,7:00,canceled\n", 2, "status", "did you mean 'cancelled'"),
        (HEADER + ",,A,,7:00,\n", 2, "train", "empty"),
        (HEADER + "03/04/2026,7,A,,7:00,\n", 2, "date", "03/04/2026"),
        ("train,point,arrival\n7,A,7:00\n", 1, "departure", "missing"),
        (b"PAR1 and no more", None, None, "cannot be read as Parquet"),
        (zipped({"a.csv": CLEAN}).content, None, None, "give the one file"),
    ],
    ids=range(6),
)
def test_a_fault_names_its_place(content, row, column, words):
    assert_fault(faults_of(read, content), ("day.csv", row, column), words)


def test_another_format_is_asked_first_and_named_if_it_is_wrong():
    frame, source = read(CLEAN), Source("day.odd", b"")
    assert with_plugin(a_format(read_table=lambda: frame)).read_table(source, REALIZED) is frame
    assert with_plugin(a_format(write_table=lambda: b"odd")).write_table(frame, REALIZED, "mine") == b"odd"
    with pytest.raises(PluginError, match="plugin odd returned a frame of realized that lacks"):
        with_plugin(a_format(read_table=lambda: frame[["train"]])).read_table(source, REALIZED)
    with pytest.raises(PluginError, match=r"plugin odd .*not a DemandFile"):
        with_plugin(a_format(read_demand=lambda: frame)).read_demand(source, None, None)
