"""Recognising a feed, reading its files however they were saved, and naming their faults."""

import subprocess
import sys

import pytest

from railcap_contracts.faults import InputError
from railcap_contracts.study import ReadOptions, Source
from railcap_plugins.formats.gtfs import railcap_read_study
from tests.plugins.formats.gtfs_feeds import FILES, STOP_TIMES, faults, notes, read, runs, zipped

CLEAN = {"007": "A 7:00, B 7:10-7:11, C 7:40"}


def test_a_feed_gives_points_and_a_timetable_but_no_links():
    study = read()
    assert runs(study) == CLEAN
    assert study.points[["id", "name", "lat"]].to_numpy().tolist() == [
        ["A", "Aby", 50.0],
        ["B", "Bury", 50.1],
        ["C", "Cove", 50.4],
    ]
    assert study.links.empty
    assert set(study.timetable["line"] + " " + study.timetable["category"]) == {"R1 rail"}
    settings = study.settings
    assert (settings.name, str(settings.date)) == ("Invented Rail", "2026-03-04")
    assert (settings.timezone, settings.supplement_pct, settings.line_type) == ("Europe/Berlin", 5, "mixed")


@pytest.mark.parametrize("source", [Source("a.xml", b"<railml/>"), zipped({"points.csv": "id\nA"})])
def test_other_formats_are_left_to_their_plugins(source):
    assert railcap_read_study(source, ReadOptions()) is None


def test_importing_the_plugin_loads_no_table_library():
    code = "import sys, railcap_plugins.formats.gtfs; print({'pandas', 'pyarrow'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_files_in_a_folder_beside_leftovers():
    members = {f"export/{name}.txt": text for name, text in FILES.items()}
    members |= {"__MACOSX/export/._stops.txt": b"\x00\x05", "licence.pdf": "terms"}
    assert runs(railcap_read_study(zipped(members), ReadOptions())) == CLEAN


def test_two_feeds_in_one_zip_are_refused():
    members = {f"{folder}/{name}.txt": text for name, text in FILES.items() for folder in ("east", "west")}
    with pytest.raises(InputError, match=r"several feeds \(east, west\)"):
        railcap_read_study(zipped(members), ReadOptions())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings(encoding):
    study = read(stops=FILES["stops"].replace("Aby", "Åmarken").encode(encoding))
    assert study.points["name"].iloc[0] == "Åmarken"


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text.replace("\n", "\r\n") + "\r\n\r\n",
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(",", " , "),
        lambda text: '"' + text.replace(",", '","').replace("\n", '"\n"') + '"',
        lambda text: text.replace(STOP_TIMES, STOP_TIMES.upper()),
        lambda text: text.replace(STOP_TIMES, STOP_TIMES + ",pickup_type,timepoint"),
        lambda text: text + ",,",
        lambda text: text + "\n" + text.splitlines()[-1],
    ],
    ids=["crlf", "cr", "spaces", "quotes", "upper-case", "short-rows", "long-row", "row-twice"],
)
def test_untidy_files_give_the_clean_result(spoil):
    assert runs(read(stop_times=spoil(FILES["stop_times"]))) == CLEAN


def test_faults_in_several_files_come_at_once():
    assert faults(
        routes=None, trips="route_id,trip_id\nr,007", stops=FILES["stops"].replace("50.1", "north")
    ) == [
        "feed.zip/stops.txt, row 3, column stop_lat: 'north' is not a number from -90 to 90",
        "feed.zip/routes.txt: a GTFS feed needs this file",
        "feed.zip/trips.txt, row 1, column service_id: the header lacks this column",
    ]


def test_row_numbers_count_empty_lines():
    assert faults(stop_times=f"{STOP_TIMES}\n007,7:00:00,7:00:00,X,1\n\n007,7:61:00,7:11:00,B,two") == [
        "feed.zip/stop_times.txt, row 2, column stop_id: stop 'X' is not in stops.txt",
        "feed.zip/stop_times.txt, row 4, column stop_sequence: 'two' is not a whole number",
        "feed.zip/stop_times.txt, row 4, column arrival_time: '7:61:00' is not a time such as 07:05:00",
    ]


def test_many_faults_of_one_kind_are_summed_up():
    found = faults(stop_times="\n".join([STOP_TIMES, *(f"007,7:00:00,7:00:00,X,{n}" for n in range(30))]))
    assert len(found) == 5
    assert found[-1].endswith("(and 25 more like it)")


@pytest.mark.parametrize(
    ("file", "old", "new", "fault"),
    [
        (
            "stop_times",
            "7:10:00,",
            "6:50:00,",
            "row 3, column arrival_time: '6:50:00' is before the departure",
        ),
        ("stop_times", "7:11:00", "7:09:00", "row 3, column departure_time: '7:09:00' is before the arrival"),
        ("stop_times", "7:00:00,7:00:00", ",", "row 2, column departure_time: a trip's first stop needs"),
        ("stop_times", "7:40:00,7:40:00", ",", "row 4, column arrival_time: a trip's last stop needs"),
        ("stop_times", "C,3", "C,2", "row 4, column stop_sequence: the trip already has a stop numbered '2'"),
        ("stops", "B,Bury", "A,Bury", "row 3, column stop_id: 'A' is already the id of another row"),
        ("stops", "Bury", "Bury, North", "row 3: more cells than the header's 4"),
        ("stops", ",", ";", "row 1, column stop_id: the header lacks this column; GTFS separates"),
        ("trips", "r,week", "q,week", "row 2, column route_id: route 'q' is not in routes.txt"),
        ("calendar", "20260331", "20260231", "row 2, column end_date: '20260231' is not a date"),
        ("calendar", "week,1", "week,yes", "row 2, column monday: 'yes' is not one of 0, 1"),
        ("agency", "Europe/Berlin", "Berlin", "row 2, column agency_timezone: 'Berlin' is not a time zone"),
    ],
)
def test_a_fault_names_its_place_and_cause(file, old, new, fault):
    assert faults(**{file: FILES[file].replace(old, new)})[0].startswith(f"feed.zip/{file}.txt, {fault}")


def test_a_feed_without_an_agency_says_that_its_time_zone_is_assumed():
    study = read(agency=None)
    assert study.settings.name == "feed"
    assert "timezone" not in study.settings.model_fields_set
    assert "no time zone" in notes(study)
