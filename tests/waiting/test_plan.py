"""A plan of operation from its table, or from a timetable."""

from dataclasses import replace

import numpy as np
import pytest

from railcap.waiting.plan import plan_of
from railcap.waiting.plan_runs import as_plan, intervals_s, single_runs
from railcap_contracts.faults import InputError
from railcap_contracts.tables import VEHICLES
from railcap_contracts.waiting import PlanOptions
from tests.plans import planned, service, single_link
from tests.studies import line, repeated, study, train


def runs(plan):
    return {each.name: (each.every_s // 60, each.running_s / 60) for each in plan.services}


def remarks(plan):
    return " ".join(each.text for each in plan.assumptions)


def test_points_that_are_passed_get_their_times_and_a_supplement_stretches_only_the_runs():
    given = planned(line("A B C D"), service("S", 30, "A 0:00, C 0:10-0:12, D 0:17"), supplement_pct=10)
    assert (plan_of(given).services[0].event_s / 60).tolist() == [0, 0, 5, 5, 10, 12, 17, 17]
    slower = plan_of(given, PlanOptions(supplement_pct=20))
    assert (slower.services[0].event_s / 60).tolist() == [0, 0, 6, 6, 12, 14, 20, 20]
    assert slower.study.settings.supplement_pct == pytest.approx(32)


def test_running_times_are_calculated_from_a_vehicle():
    """10 km at 20 m/s, with 20 s lost in starting and 20 s in braking: 540 s, and 594 s with 10 %."""
    rows = [
        row | {"arrival": np.nan, "departure": np.nan}
        for row in service("S", 60, "A 0:00, B 0:00, C 0:00", vehicle="V")
    ]
    vehicle = {"id": ["V"], "mass_t": 100, "power_kw": 50_000, "max_speed_kmh": 72, "rotating_pct": 0}
    vehicle |= {
        "acceleration_ms2": 0.5,
        "braking_ms2": 0.5,
        "resistance_n": 0,
        "resistance_kg_s": 0,
        "resistance_kg_m": 0,
    }
    given = planned(line("A B C"), rows, supplement_pct=10, min_dwell_s=45)
    (calculated,) = plan_of(replace(given, vehicles=VEHICLES.frame(vehicle))).services
    assert calculated.event_s == pytest.approx([0, 0, 594, 639, 1233, 1233], abs=1)
    with pytest.raises(InputError, match=r"plan\.csv, row 2.*needs times, or a vehicle"):
        plan_of(given)


def test_traffic_is_scaled_in_whole_steps():
    given = planned(line("A B"), service("S", 20, "A 0:00, B 0:10") + service("T", 60, "B 0:00, A 0:10"))
    assert runs(plan_of(given, PlanOptions(traffic_pct=200))) == {"S": (10, 10), "T": (30, 10)}
    rounded = plan_of(given, PlanOptions(traffic_pct=150))
    assert runs(rounded) == {"S": (13, 10), "T": (39, 10)}
    assert "154 % of the plan's" in remarks(rounded)


def test_the_step_divides_every_interval():
    assert plan_of(planned(line("A B"), service("S", 7.5, "A 0:00, B 0:10"))).step_s == 30
    with pytest.raises(InputError, match="a step of 7 minutes does not divide the 60 minutes"):
        plan_of(single_link(), PlanOptions(step_min=7))


def test_a_cycle_of_days_is_refused():
    rows = [row for every in (59, 60, 61) for row in service(f"S{every}", every, "A 0:00, B 0:10")]
    with pytest.raises(
        InputError, match=r"every 59, 60, 61 minutes repeat together only after 3,599\.0 hours"
    ):
        plan_of(planned(line("A B"), rows))


@pytest.fixture(scope="module")
def crossing_line():
    """Up waits six minutes at B for Down, which runs twice an hour. One freight train runs alone."""
    rows = repeated("U", "A 7:00, B 7:10-7:16, C 7:26", line="Up")
    rows += repeated("D", "C 7:04, B 7:14-7:14:30, A 7:24:30", times=10, every_s=1800, line="Down")
    rows += train("F", "A 8:27, C 8:33") + repeated("N", "A 20:00, B 20:10", times=3, line="Night")
    return study(line("A B C", tracks=1), rows)


def test_a_timetable_gives_its_repeating_patterns_without_their_waits(crossing_line):
    plan = plan_of(crossing_line, PlanOptions(at_s=9 * 3600))
    assert runs(plan) == {"Down C to A": (30, 20.5), "Up A to C": (60, 20.5)}
    assert "1 with no regular interval, such as F." in remarks(plan)
    assert runs(plan_of(crossing_line)) == runs(plan)
    assert runs(plan_of(as_plan(single_runs(plan), intervals_s(plan)))) == runs(plan)


def test_another_time_of_day_gives_another_plan(crossing_line):
    assert runs(plan_of(crossing_line, PlanOptions(at_s=21 * 3600))) == {"Night A to B": (60, 10)}
    with pytest.raises(InputError, match="no service repeats at 15:00"):
        plan_of(crossing_line, PlanOptions(at_s=15 * 3600))


def test_uneven_intervals_are_two_services_and_a_longer_run_stays_in_its_own():
    rows = repeated("a", "A 7:00, B 7:10", line="S") + repeated("b", "A 7:15, B 7:25", line="S")
    rows += train("x", "C 6:50, B 7:00, A 7:10", line="T")
    rows += train("y", "B 8:00, A 8:10", line="T") + train("z", "B 9:00, A 9:10", line="T")
    found = runs(plan_of(study(line("A B C"), rows)))
    assert found == {"S A to B": (60, 10), "S A to B (2)": (60, 10), "T B to A": (60, 10)}


def test_a_timetable_without_a_pattern_asks_for_a_plan():
    with pytest.raises(InputError, match=r"add a plan\.csv"):
        plan_of(study(line("A B"), train("1", "A 7:00, B 7:10")))
