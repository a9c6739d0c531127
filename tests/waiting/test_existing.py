"""The scheduled waiting time in a timetable, against sums by hand."""

from dataclasses import replace

import pytest

from railcap.waiting.existing import timetable_waiting
from railcap_contracts.faults import InputError
from railcap_contracts.tables import VEHICLES
from railcap_contracts.windows import parse_window
from tests.studies import line, study, train
from tests.waiting.lines import as_services

QUICK = train("quick", "A 7:00, B 7:10-7:11, C 7:20", line="L")


def by_train(found):
    return {row.train: row.waiting_s for row in found.by_train}


def by_place(found):
    return {row.name: row.waiting_s for row in found.places}


def test_a_train_waits_what_it_takes_more_than_the_quickest_of_its_line():
    slow = train("slow", "A 8:00, B 8:13-8:18, C 8:27", line="L")
    other = train("other", "A 9:00, B 9:20-9:21, C 9:40", line="M")
    found = timetable_waiting(study(line("A B C"), QUICK + slow + other))
    assert by_train(found) == {"slow": 420, "quick": 0, "other": 0}
    assert by_place(found) == {"B": 240, "A → B": 180}
    assert [(row.line, row.trains, row.waiting_pct) for row in found.lines] == [("L", 2, 17.5), ("M", 1, 0)]
    assert (found.unhindered_s, found.waiting_pct, found.rounding_s) == (4800, 8.75, 60)
    assert "quickest train of the same line" in found.assumptions[0].text


def test_a_dwell_that_is_folded_into_the_running_time_is_no_waiting():
    folded = train("folded", "A 8:00, B 8:11, C 8:20", line="L")
    assert timetable_waiting(study(line("A B C"), QUICK + folded)).waiting_s == 0


def test_a_stop_is_not_held_against_a_train_that_passes():
    express = train("express", "A 8:00, C 8:15", line="L")
    assert timetable_waiting(study(line("A B C"), QUICK + express)).waiting_s == 0


def test_a_crossing_counts_though_no_other_train_is_quicker():
    up, down = train("up", "A 7:00, B 7:10-7:16, C 7:26"), train("down", "C 7:05, (B) 7:15, A 7:25")
    found = timetable_waiting(study(line("A B C", tracks=1), up + down, min_dwell_s=60))
    assert (by_train(found), by_place(found)) == ({"up": 300, "down": 0}, {"B": 300})


def test_standing_where_a_train_has_no_stop_is_waiting():
    found = timetable_waiting(study(line("A B C"), train("held", "A 7:00, (B) 7:10-7:14:30, C 7:24")))
    assert (by_place(found), found.rounding_s) == ({"B": 270}, 60)


def test_a_vehicle_gives_the_unhindered_time():
    """10 km at 20 m/s, with 20 s lost in starting and stopping, and 10 % on top: 572 s."""
    railcar = {"id": ["car"], "mass_t": 10, "power_kw": 10_000, "max_speed_kmh": 72}
    rates = {
        "acceleration_ms2": 1,
        "braking_ms2": 1,
        "resistance_n": 0,
        "resistance_kg_s": 0,
        "resistance_kg_m": 0,
    }
    trains = train("slow", "A 7:00, B 7:10", vehicle="car") + train("rushed", "A 8:00, B 8:09", vehicle="car")
    given = study(line("A B"), trains, supplement_pct=10)
    found = timetable_waiting(replace(given, vehicles=VEHICLES.frame(railcar | rates)))
    assert (by_train(found), found.by_train[0].basis, found.rounding_s) == (
        {"slow": 28, "rushed": 0},
        "vehicle",
        0,
    )
    assert [each.count for each in found.assumptions if each.column == "too_quick"] == [1]


def test_the_plan_shows_what_all_trains_wait_and_time_made_up_is_taken_off():
    plan = as_services(study(line("A B C"), train("L", "A 0:00, B 0:07-0:08, C 0:18"))).plan
    found = timetable_waiting(replace(study(line("A B C"), QUICK), plan=plan))
    assert (by_train(found), by_place(found), found.by_train[0].basis) == (
        {"quick": 120},
        {"A → B": 120},
        "plan",
    )


def test_a_window_chooses_trains_but_not_the_yardstick():
    given = study(line("A B C"), QUICK + train("slow", "A 8:00, B 8:12-8:13, C 8:22", line="L"))
    assert by_train(timetable_waiting(given, parse_window("8-9"))) == {"slow": 120}
    assert timetable_waiting(given, parse_window("2-3")).trains == 0


def test_a_plan_alone_is_refused():
    with pytest.raises(InputError, match="no timetable"):
        timetable_waiting(as_services(study(line("A B C"), QUICK)))
