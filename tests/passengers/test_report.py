"""The figures of a day, against the hand calculations of `branch`."""

import random
from dataclasses import replace

import pytest

from railcap.passengers.days import RealizedFile
from railcap.passengers.report import assess
from railcap.railway.model import compile_railway
from railcap.railway.realized import realized_frame
from railcap_contracts.faults import InputError
from railcap_contracts.passenger_figures import PassengerTally
from railcap_contracts.passengers import ReportScope
from railcap_contracts.tables import CONNECTIONS, PASSENGER_GROUPS
from tests.passengers.branch import (
    BRANCH,
    FEEDER,
    HEADER,
    JOURNEYS,
    LATE_FEEDER,
    MAIN1,
    MAIN2,
    assessor_of,
    branch,
    columns,
    days_of,
    report,
)
from tests.studies import repeated, train

STRANDING = f"{HEADER},status\nFeeder,D,,7:10,\nFeeder,B,7:14,,\nMain2,,,,cancelled\n"
TWO_DAYS = f"{HEADER},date\nFeeder,D,,7:10,2026-03-02\nFeeder,D,,7:02,2026-03-03\n"


def test_the_plan_alone():
    found = report()
    assert (found.passengers, found.planned_time_min, found.delay_min, found.realized) == (20, 312, 0, False)
    # Waiting: 14 × 2 + 6 × 8. Riding: 10 × 8 + 4 × 4 + 6 × 10. Changing: 10 × 8.
    assert (found.waiting_min, found.riding_min, found.changing_min, found.changes) == (76, 156, 80, 10)
    assert columns(found.pairs, "origin", "destination", "waiting_min")[:2] == [
        ("D", "C", 20),
        ("A", "C", 48),
    ]


def test_a_missed_connection_in_every_breakdown():
    found = report(LATE_FEEDER, train=["Main1", "Main2"])
    assert (found.delay_min, found.punctuality_pct, found.reliability_pct, found.missed) == (232, 30, 100, 10)
    assert (found.train_punctuality_pct, found.stop_punctuality_pct) == (pytest.approx(200 / 3), 80)
    assert found.cost == pytest.approx(232 / 60 * 2 * 10)
    held = [row for row in found.distribution if row.passengers]
    assert columns(held, "above_min", "until_min", "share_pct") == [(0, 0, 30), (7, 10, 20), (15, 20, 50)]
    assert columns(found.stations, "station", "passengers", "delay_min") == [("C", 16, 200), ("B", 4, 32)]
    assert columns(found.lines, "line", "delay_min", "train_punctuality_pct") == [
        ("M", 200, 100),
        ("F", 32, 0),
    ]
    assert columns(found.costliest_trains, "train", "greatest_delay_s", "late_min") == [("Feeder", 480, 232)]
    missed = columns(found.missed_connections, "station", "feeder", "train", "passengers", "delay_min")
    assert missed == [("B", "Feeder", "Main1", 10, 200)]
    assert columns(found.loads, "planned_load", "realized_load") == [
        (6, 6),
        (16, 6),
        (0, 0),
        (0, 0),
        (0, 10),
        (0, 0),
    ]


def test_the_stranded_are_not_punctual_and_cost_no_minutes():
    found = report(STRANDING)
    assert (found.stranded, found.delay_min, found.mean_delay_s) == (10, 32, 32 * 60 / 10)
    assert (found.punctuality_pct, found.reliability_pct) == (30, 50)
    assert (found.train_punctuality_pct, found.train_reliability_pct) == (50, pytest.approx(200 / 3))


def test_the_stranded_head_the_lists_although_they_have_no_delay():
    found = report(STRANDING, top=1)
    assert columns(found.pairs, "origin", "destination", "delay_min", "stranded") == [("D", "C", 0, 10)]


def test_a_train_that_is_cut_short_is_judged_where_it_ended():
    found = report(f"{HEADER},status\nMain2,B,7:41,,\nMain2,C,,,cancelled\n")
    assert (found.train_mean_delay_s, found.train_reliability_pct) == (420 / 3, pytest.approx(200 / 3))
    assert found.notes == ("Cancelled in part: Main2",)


def test_catching_a_late_earlier_train_is_arriving_early():
    found = report(f"{HEADER}\nMain1,A,,7:11\n", branch(journeys=["A C 7:08 7:28 20"]))
    # The 3 who come by 7:11 arrive at 7:21 in place of 7:38.
    assert (found.early_pct, found.delay_min, found.late_min, found.punctuality_pct) == (15, -51, 0, 100)


@pytest.mark.parametrize(
    ("arrival", "asked", "punctual_pct"),
    [
        ("7:11:00", {}, 100),
        ("7:11:01", {}, 80),
        ("7:11:01", {"rules": "se"}, 100),
        ("7:06:01", {"on_time_s": 0}, 80),
    ],
)
def test_the_limit_is_the_rules_unless_it_is_given(arrival, asked, punctual_pct):
    assert report(f"{HEADER}\nFeeder,B,{arrival},\n", **asked).punctuality_pct == punctual_pct


def test_each_passenger_has_the_limit_of_the_last_train():
    local = train("Feeder", "D 7:02, B 7:06", category="S-train")
    found = report(f"{HEADER}\nFeeder,B,7:09,\nMain1,C,7:21,\n", branch([*local, *MAIN1]), rules="dk")
    assert columns(found.stations, "station", "punctuality_pct") == [("C", 100), ("B", 0)]


def test_the_models_side_by_side():
    counted = f"{HEADER},alighted\nFeeder,D,,7:10,\nFeeder,B,7:14,,25\nMain1,C,7:18,,5\n"
    assert columns(report(counted, all_models=True).models, "model", "passengers", "delay_min") == [
        ("0", 30, 14 * 8),
        ("0-trains", 20, 20 / 5 * 8),
        ("0-counted", 30, 25 * 8),
        *((model, 20, 232) for model in ("1", "1.5", "2", "3")),
    ]
    assert "3 of 5 arrivals have no count" in str(report(counted, model="0-counted").assumptions)
    with pytest.raises(InputError, match="column alighted"):
        report(LATE_FEEDER, model="0-counted")
    with pytest.raises(InputError, match="only on a realized timetable"):
        report(all_models=True)


def test_model_0_strands_those_whose_train_did_not_stop():
    found = report(f"{HEADER},status\nMain1,C,,,cancelled\n", model="0")
    assert (found.stranded, found.planned_time_min, found.loads[0].realized_load) == (16, 312, None)


def test_days_are_summed_and_loads_averaged():
    found = report(TWO_DAYS, train=["Main2"])
    assert (found.days, found.passengers, found.planned_time_min, found.punctuality_pct) == (2, 40, 624, 65)
    assert columns(found.dates, "date", "delay_min") == [("2026-03-02", 232), ("2026-03-03", 0)]
    assert [row.realized_load for row in found.loads] == [0, 5, 0]
    assessor = assessor_of()
    both = sum((assessor.tally(day.realized) for day in days_of(TWO_DAYS)), PassengerTally())
    assert (both.days, both.delay_s, both.trains, both.trains_on_time, sum(both.by_delay)) == (
        2,
        232 * 60,
        6,
        5,
        40,
    )


def test_demand_without_a_journey_is_reported_and_in_no_figure():
    found = report(LATE_FEEDER, branch(journeys=[*JOURNEYS, "C A 7:00 7:00 3", "A B 7:28 7:38 5"]))
    assert (found.passengers, found.unreachable, found.demand.total) == (20, 8, 28)
    assert columns(found.unreachable_pairs, "origin", "destination", "passengers") == [
        ("A", "B", 5),
        ("C", "A", 3),
    ]


def test_groups_have_their_own_cost():
    found = report(LATE_FEEDER, group=["business:share=25,delay=4"], value_per_hour=60, delay_weight=1)
    assert columns(found.groups, "group", "passengers", "cost") == [("others", 15, 174), ("business", 5, 232)]
    assert found.cost == 406


def grouped(names, **table):
    return replace(
        BRANCH, demand=BRANCH.demand.assign(group=names), passenger_groups=PASSENGER_GROUPS.frame(table)
    )


def test_the_rows_of_a_demand_have_the_group_that_they_name():
    on = grouped(["work", "", ""], id=["idle", "work"], delay=[1, 3], value_per_hour=[1, 120])
    found = report(LATE_FEEDER, on, value_per_hour=60)
    assert columns(found.groups, "group", "passengers", "cost") == [
        ("work", 10, 200 * 3 * 2),
        ("others", 10, 64),
    ]
    assert (found.cost, found.value_per_hour) == (1264, None)
    assert "so they are empty: idle" in str(found.assumptions)
    # Half of the other rows join the group, and keep its value.
    shared = report(LATE_FEEDER, on, value_per_hour=60, group=["work:share=50,delay=1"])
    assert columns(shared.groups, "group", "passengers", "cost") == [("work", 15, 216 * 2), ("others", 5, 32)]


def test_a_group_of_the_study_chooses_by_its_weights():
    direct = train("Direct", "D 7:01, (B) 7:20, C 7:24")
    on = replace(
        grouped(["old", "", ""], id=["old"], change_penalty_s=[600], waiting=[0]),
        timetable=branch([*FEEDER, *MAIN1, *direct]).timetable,
    )
    assert (report(None, on).planned_time_min, report(None, on).changes) == (312 + 10 * 6, 0)
    with pytest.raises(InputError, match=r"names the group 'olde'.*did you mean 'old'"):
        report(None, grouped(["olde", "", ""], id=["old"]))


def test_model_2_expects_the_mean_of_all_dates_also_when_one_is_chosen():
    # Main1 is 50 min late on one day of two, so on both all plan for Main2, 20 min behind it.
    text = f"{HEADER},date\nMain1,A,,7:58,2026-03-02\nMain1,A,,7:08,2026-03-03\n"
    found = report(text, model="2", day="2026-03-03")
    assert (found.days, found.delay_min) == (1, 16 * 20)
    assert "With one day" not in str(found.assumptions)
    assert report(text, day="2026-03-03", all_models=True).models[-2].delay_min == 16 * 20


def test_a_connection_that_is_tighter_than_its_station_is_pointed_out():
    table = {"point": ["B"], "feeder": ["Feeder"], "train": ["Main1"]}
    for transfer_s, said in ((30, True), (60, False)):
        on = replace(BRANCH, connections=CONNECTIONS.frame(table | {"transfer_s": [transfer_s]}))
        assert ("miss a held connection" in str(report(None, on).assumptions)) == said


@pytest.mark.parametrize(
    ("groups", "words"),
    [
        (["a"], "a colon"),
        (["a:wiating=2"], "did you mean 'waiting'"),
        (["a:waiting=nan"], "must be a number"),
        (["a:share=70", "b:share=40"], "110 %"),
        (["a:share=10", "a:share=10"], "same name"),
    ],
)
def test_a_wrong_group_is_refused(groups, words):
    with pytest.raises(InputError, match=words):
        assessor_of(group=groups)


def test_the_three_timetables_in_pairs():
    """Main1 is withdrawn for works, which costs its 16 passengers 20 min. Then Main2 runs 2 min late."""
    found = report(f"{HEADER}\nMain2,C,7:40,\n", branch([*FEEDER, *MAIN2]), published=assessor_of())
    assert columns(found.timetables, "expected", "met", "delay_min") == [
        ("published", "planned", 320),
        ("planned", "realized", 32),
        ("published", "realized", 352),
    ]


@pytest.mark.parametrize(
    ("changed", "delay_min"),
    [
        (train("Main1", "A 7:08, B 7:14"), 16 * 20),
        (train("Main1", "B 7:15, C 7:19"), 10 * 1 + 6 * 20),
        (train("Main1", "A 7:08, (B) 7:13, C 7:16"), 10 * 20 - 6 * 2),
        (train("Main1", "D 7:09, B 7:14, C 7:21"), 10 * 3 + 6 * 20),
        (train("Renamed", "A 7:09, B 7:15, C 7:19"), 16),
    ],
    ids=["ends short", "starts short", "passes", "other route", "other id"],
)
def test_planned_changes_against_the_published_timetable(changed, delay_min):
    found = report(None, branch([*FEEDER, *changed, *MAIN2]), published=assessor_of())
    assert columns(found.timetables, "passengers", "delay_min") == [(20, delay_min)]


def test_a_diversion_on_the_day_is_as_unforeseen_to_those_who_go_by_the_published_timetable():
    text = f"{HEADER}\nMain1,A,,7:08\nMain1,D,7:20,7:20\nMain1,B,7:36,7:36\nMain1,C,7:40,\n"
    _, planned, published = columns(report(text, published=assessor_of()).timetables, "delay_min")
    # The 6 from A are on board and lose 22 min; the 10 at B take Main2 and lose 20.
    assert planned == published == (6 * 22 + 10 * 20,)


@pytest.mark.parametrize("seed", range(3))
def test_every_breakdown_adds_up_to_the_demand(seed):
    draw = random.Random(seed)
    rows = repeated("M", "A 7:00, B 7:10, C 7:20", 8, 900, line="M") + repeated("F", "D 6:58, B 7:08", 8, 900)
    pairs = ("A B", "A C", "D C", "B C", "D B", "C D")
    journeys = [f"{pair} 6:{draw.randrange(60):02} 9:00 {draw.uniform(1, 99)}" for pair in pairs]
    assessor = assessor_of(on := branch(rows, journeys), aiming=seed % 2)
    late_s = [draw.choice([0, 100, 700]) for _ in assessor.timetable.train_ids]
    time_s = assessor.timetable.event_s + [late_s[each] for each in assessor.timetable.train.repeat(2)]
    found = assess(assessor, RealizedFile("", realized_frame(compile_railway(on), time_s)), ReportScope())
    assert found.unreachable > 0 < found.late_min
    assert found.passengers + found.unreachable == pytest.approx(sum(float(j.split()[-1]) for j in journeys))
    assert found.waiting_min + found.riding_min + found.changing_min == pytest.approx(found.planned_time_min)
    assert sum(row.passengers for row in found.distribution) + found.stranded == pytest.approx(
        found.passengers
    )
    for name in ("late_min", "stranded"):
        assert sum(getattr(row, name) for row in found.costliest_trains) == pytest.approx(
            getattr(found, name)
        )
    for table in (found.periods, found.stations, found.pairs, found.lines):
        for name in ("passengers", "planned_time_min", "delay_min", "stranded"):
            assert sum(getattr(row, name) for row in table) == pytest.approx(getattr(found, name))
