"""Delays as users get them: printed, drawn, written, and over HTTP."""

import csv

from railcap.cli.delay_formulas import print_propagation
from railcap.cli.delays import print_delays
from railcap.figures.delay_curve import delay_curve
from railcap.figures.delay_diagram import delay_diagram
from railcap_contracts.delay_formulas import Propagation
from railcap_contracts.delays import Delays
from railcap_contracts.results import Blob, File
from tests.cli.test_paths_and_orders import as_result, words
from tests.gateways import problem
from tests.platforms import railcap_json
from tests.propagation.test_delay_formulas import estimated, even
from tests.propagation.test_passing_on import FEEDING, FOLLOWING
from tests.propagation.test_recovery import SHUTTLE
from tests.propagation.what_if import day
from tests.studies import seconds


def printed(capsys, found, **options):
    timetable = File(name="realized.csv", content=Blob(sha256="0" * 64, size=0))
    print_delays(as_result(Delays, {**dict(found), "timetable": timetable}), **options)
    return words(capsys)


def traces(chart):
    return {trace["name"]: trace for trace in chart.data if "name" in trace and not trace["showlegend"]}


def test_the_tree_is_printed_and_cut_to_its_weightiest_part(capsys):
    found = day(FOLLOWING, "t0@A=300")
    text = printed(capsys, found)
    assert "5:00 initial + 4:00 consecutive - 0:00 recovered = 9:00" in text
    assert (
        "t0: initial delay at A 7:05 5:00 9:00 └─ t1: headway behind t0, leaving A for B 7:08 3:00 4:00"
        in text
    )
    text = printed(capsys, found, top=2)
    assert "the 2 weightiest causes of 3" in text
    assert "t2:" not in text


def test_what_cancelling_costs_is_printed(capsys):
    text = printed(capsys, day(FEEDING, "in@A=300", connect="in..out@B=3min", compare="cancel=in"))
    assert "B in out 7:15 1:00 3:00 held" in text
    assert "do nothing 6:00 11:00 0 7:26 0 0 0 0 cancel=in 0:00 0:00 0 – 1 3 20 1" in text


def test_the_diagram_marks_where_delay_was_passed_on():
    drawn = traces(delay_diagram(day(FOLLOWING, "t0@B=300")))
    assert (drawn["initial delay"]["x"], drawn["initial delay"]["y"]) == ([10], [seconds("7:15")])
    assert drawn["delay passed on"]["y"] == [seconds("7:18"), seconds("7:21")]
    assert drawn["planned"]["y"][:4] == list(map(seconds, ("7:00", "7:10", "7:10", "7:20")))
    assert drawn["late, towards C"]["y"][:4] == list(map(seconds, ("7:00", "7:10", "7:15", "7:25")))
    assert drawn["on time"]["y"][0] == seconds("7:15")


def test_the_diagram_shows_a_blockage_and_what_is_cancelled():
    drawn = traces(delay_diagram(day(SHUTTLE, block="C..D=7:15-7:50", turn="out@C", along="D..B")))
    assert set(drawn["blockage"]["x"]) == set(drawn["cancelled"]["x"]) == {0, 12, None}
    assert set(drawn["blockage"]["y"]) == {seconds("7:15"), seconds("7:50"), None}


def test_a_section_is_on_the_curve_unless_it_is_full(capsys):
    mark = traces(delay_curve(estimated(even(200), 240)))["even"]
    assert (mark["x"], mark["y"]) == ([60], [8])
    full = estimated(even(120), 240)
    assert list(traces(delay_curve(full))) == ["100% or more: no bound"]
    print_propagation(as_result(Propagation, full))
    assert "100.0 none ∞ ∞ ∞" in words(capsys)


def test_the_command_writes_the_resulting_timetable_and_the_diagram(gateway, line, tmp_path):
    # Trains every 6 minutes, at a headway of 3.
    where = (line, "--server", gateway.broker, "--name", "late")
    files = ("--out", tmp_path / "day.csv", "--diagram", tmp_path / "day.html")
    result = railcap_json("delays", *where, "--delay", "T0@Aby=4min", "--dispatch", "fixed-order", *files)
    assert (result["total_delay_s"], len(result["trains"])) == (240 + 60, 10)
    rows = csv.DictReader((tmp_path / "day.csv").read_text("utf-8-sig").splitlines())
    assert [(row["train"], row["departure"]) for row in rows if row["point"] == "A"] == [
        ("T0", "7:04:00"),
        ("T1", "7:07:00"),
    ]
    assert "with 2 late trains" in (tmp_path / "day.html").read_text("utf-8")


def test_the_routes(gateway, line):
    gateway.store("late over http", line)
    asked = {"delay": ["T0@A=240", "T5@A=60"], "dispatch": "fixed-order"}
    assert gateway.result("late over http", "delays", **asked).json()["total_delay_s"] == 360
    assert (
        "T1,T0,headway"
        in gateway.result("late over http", "delays", **asked, format="csv", table="causes").text
    )
    assert "no train 'X'" in problem(gateway.result("late over http", "delays", delay="X@A=1"), 422)["detail"]
    (row,) = gateway.result("late over http", "propagation", initial_s=240).json()["sections"]
    assert (row["occupation_pct"], row["total_delay_s"]) == (50, 300)
