"""The checks, on the invented study of `tests.study_files` with one thing wrong."""

from dataclasses import replace

import numpy as np
import pytest

from railcap.registry.reading import prepare_study
from tests.study_files import LINKS, POINTS, TIMETABLE, assert_fault, faults_of, read

CALLS = "train,point,arrival,departure"
DEMAND = "origin,destination,from,until,passengers\n"
SIGNALS = "from,to,km\n"
ONE_WAY = "from,to,length_km,one_way,headway_back_s\n007,Åm,6,yes,{}\nÅm,Kj,30\nKj,007,40,yes\n"


def faults(files=None, **tables):
    return faults_of(prepare_study, [read(files, **tables)])


def test_a_sound_study_passes_as_it_is():
    study = read(signals=SIGNALS + "Åm,007,0\n007,Åm,6.4\n", sections="from,to\n007,Kj\n")
    assert prepare_study([study]) is study


def test_conflicts_and_interleaved_rows_are_no_faults():
    study = read(timetable=f"{CALLS}\na,007,,7:00\nb,Kj,,7:00\na,Kj,7:30,\nb,007,7:00,\n")
    assert prepare_study([study]) is study


def test_links_are_worked_out_where_there_are_none():
    points = "id,lat,lon\n007,55.67,12.56\nÅm,55.64,12.50\nKj,55.46,12.19\n"
    links = prepare_study([read(points=points, links=None)]).links
    assert set(map(frozenset, links[["from", "to"]].to_numpy())) == {
        frozenset(("007", "Åm")),
        frozenset(("Åm", "Kj")),
    }


@pytest.mark.parametrize(
    ("table", "content", "row", "column", "words"),
    [
        ("points", POINTS + "Åm\n", 5, "id", "the id of row 3 too"),
        ("points", POINTS + ",Nameless\n", 5, "id", "empty"),
        ("points", POINTS.replace("halt", "hallt"), 3, "kind", "did you mean 'halt'"),
        ("points", POINTS.replace("halt,", "halt,3"), 3, "tracks", "make it a station"),
        ("points", POINTS.replace(",4,", ",0,"), 2, "tracks", "at least 1"),
        ("points", "id,lat,lon\n007,95,12\nÅm\nKj\n", 2, "lat", "at most 90"),
        ("points", "id,lat,lon\n007,55,\nÅm\nKj\n", 2, "lon", "both or neither"),
        ("points", "id,station\n007,Åm\nÅm,Kj\nKj\n", 2, "station", "name the main point"),
        ("links", LINKS + "Kj,Åm,3\n", 4, "to", "row 3 links Kj and Åm too"),
        ("links", LINKS + "Kj,Kj,3\n", 4, "to", "to itself"),
        ("links", LINKS.replace("6.4", ""), 2, "length_km", "empty"),
        ("links", LINKS.replace("6.4", "-6.4"), 2, "length_km", "at least 0.001"),
        ("links", LINKS.replace("Kj", "KJ"), 3, "to", "did you mean 'Kj'"),
        ("links", LINKS.replace("Kj", "Køge"), 3, "to", "the name of 'Kj'"),
        ("links", ONE_WAY.format(90), 2, "headway_back_s", "one-way"),
        ("links", "from,to,length_km,signalling\n007,Åm,6,cab\nÅm,Kj,9,moving\n", 2, "blocks", "needs"),
        ("signals", SIGNALS + "007,Kj,1\n", 2, "to", "no link joins"),
        ("signals", SIGNALS + "Åm,007,640\n", 2, "km", "off the link of 6.4 km"),
        ("signals", SIGNALS + "Åm,007,1\n007,Åm,1\nÅm,007,1\n", 4, "km", "row 2 has a signal"),
        ("timetable", CALLS, None, None, "no trains"),
        ("timetable", TIMETABLE + "2,Kj,8:00,8:00\n", 8, "train", "only this row"),
        ("timetable", TIMETABLE.replace("Åm", "Åmm"), 3, "point", "2 rows name; did you mean 'Åm'"),
        ("timetable", TIMETABLE.replace("01,Åm", "01,007"), 3, "point", "in row 2 too"),
        ("timetable", TIMETABLE.replace(",,7:05", ",7:05,"), 2, "departure", "no departure from 007"),
        ("timetable", TIMETABLE.replace("23:58", ""), 6, "arrival", "no arrival at Åm"),
        ("timetable", TIMETABLE.replace("7:10:30", ""), 3, "departure", "leave out the row"),
        ("timetable", TIMETABLE.replace("24:04", "23:57"), 6, "departure", "before it arrives at 23:58"),
        ("timetable", TIMETABLE.replace("7:40", "7:10"), 4, "arrival", "leaves Åm at 7:10:30 (row 3)"),
        ("timetable", TIMETABLE.replace("24:10", "999:00"), 7, "arrival", "out of range"),
        ("demand", DEMAND + "Kj,Åm,8:00,7:00,1\n", 2, "until", "before it starts at 8:00"),
        ("demand", DEMAND + "Kj,Åm,,7:00,1\n", 2, "from", "empty"),
        ("sections", "from,to,via\n007,Kj,Ro\n", 2, "via", "has no point 'Ro'"),
    ],
)
def test_a_fault_names_its_place_and_cause(table, content, row, column, words):
    assert_fault(faults(**{table: content}), (f"{table}.csv", row, column), words)


def test_a_signal_cannot_face_against_a_one_way_link():
    found = faults(links=ONE_WAY.format(""), signals=SIGNALS + "Åm,007,1\n")
    assert_fault(found, ("signals.csv", 2, "from"), "one-way")


def test_an_assumed_number_of_tracks_does_not_hinder_making_a_halt():
    study = read(points="id,kind,tracks,assumed\n007\nÅm,halt,3,kind=station tracks=3\nKj\n")
    assert prepare_study([study]) is study


def test_an_unknown_time_zone():
    found = faults({"study.toml": 'timezone = "Europe/Oslow"'})
    assert_fault(found, ("study.toml", None, "timezone"), "did you mean 'Europe/Oslo'")


def test_trains_and_sections_need_a_way():
    found = faults(links="from,to,length_km\n007,Åm,6\n", sections="from,to\n007,Kj\n")
    assert [(fault.file, fault.row) for fault in found] == [
        ("timetable.csv", 4),
        ("timetable.csv", 6),
        ("sections.csv", 2),
    ]


@pytest.mark.parametrize(("value", "words"), [(np.inf, "out of range"), (1.5, "not a whole number")])
def test_values_from_any_plugin_are_checked(value, words):
    study = read()
    study = replace(study, links=study.links.assign(tracks=[2, value]), files={"links": "line.xml"})
    assert_fault(faults_of(prepare_study, [study]), ("line.xml", 3, "tracks"), words)


def test_faults_of_several_tables_and_studies_come_together():
    one, other = (
        read(points=POINTS + "Åm\n", links=LINKS + "Kj,Kj,1\n"),
        read(demand=DEMAND + "Åm,Kj,7:00,7:00,-1"),
    )
    found = faults_of(prepare_study, [one, other])
    assert [(fault.file, fault.row) for fault in found] == [
        ("points.csv", 5),
        ("links.csv", 4),
        ("demand.csv", 2),
    ]


def trains(column, *runs):
    """Each run is `train from departure to arrival`, with the column's value on its first and last row."""
    rows = []
    for run, on_first, on_last in runs:
        train, start, departure, end, arrival = run.split()
        rows += [f"{train},{start},,{departure},{on_first}", f"{train},{end},{arrival},,{on_last}"]
    return "\n".join([f"{CALLS},{column}", *rows])


OUT, BACK = "a 007 7:00 Kj 7:30", "b Kj 7:40 007 8:10"


@pytest.mark.parametrize("on_first", ["", "b"])
def test_a_next_train_that_fits(on_first):
    study = read(timetable=trains("next_train", (OUT, on_first, "b"), (BACK, "", "")))
    assert prepare_study([study]) is study


@pytest.mark.parametrize(
    ("runs", "row", "words"),
    [
        ([(OUT, "", "c"), (BACK, "", "")], 3, "has no train 'c'"),
        ([(OUT, "", "a")], 3, "its own next train"),
        ([(OUT, "b", ""), (BACK, "", "")], 2, "last row"),
        ([(OUT, "", "b"), ("b Åm 7:40 007 7:50", "", "")], 3, "ends at Kj, but b starts at Åm"),
        ([(OUT, "", "b"), ("b Kj 7:20 007 7:50", "", "")], 3, "leaves at 7:20, before a arrives at 7:30"),
        ([("a 007 23:00 Kj 23:55", "", "b"), ("b Kj 0:05 007 0:50", "", "")], 3, "past 24:00"),
        ([(OUT, "", "b"), ("c Åm 7:00 Kj 7:35", "", "b"), (BACK, "", "")], 5, "train a forms b too"),
    ],
)
def test_a_next_train_that_does_not_fit(runs, row, words):
    assert_fault(faults(timetable=trains("next_train", *runs)), ("timetable.csv", row, "next_train"), words)


def test_next_trains_in_a_circle():
    found = faults(
        timetable=trains("next_train", ("a 007 7:00 Kj 7:00", "", "b"), ("b Kj 7:00 007 7:00", "", "a"))
    )
    assert [(fault.row, "lead back" in fault.cause) for fault in found] == [(3, True), (5, True)]


def test_a_train_coupled_over_part_of_another_ones_run():
    study = read(timetable=trains("coupled_to", (OUT, "", ""), ("c 007 7:00 Åm 7:05", "a", "")))
    assert prepare_study([study]) is study


@pytest.mark.parametrize(
    ("run", "host", "words"),
    [
        ("c 007 9:00 Kj 9:30", "a", "does not run from 007 to Åm when c does"),
        ("c Kj 7:00 007 7:30", "a", "does not run from Kj to Åm"),
        ("c 007 7:00 Kj 7:30", "c", "a part of itself"),
        ("c 007 7:00 Kj 7:30", "x", "has no train 'x'"),
    ],
)
def test_a_coupling_that_does_not_fit(run, host, words):
    found = faults(timetable=trains("coupled_to", (OUT, "", ""), (run, host, "")))
    assert_fault(found, ("timetable.csv", 4, "coupled_to"), words)


def test_two_trains_cannot_each_be_part_of_the_other():
    found = faults(timetable=trains("coupled_to", (OUT, "c", ""), ("c 007 7:00 Kj 7:30", "a", "")))
    assert [(fault.row, "a part of itself" in fault.cause) for fault in found] == [(2, True), (4, True)]
