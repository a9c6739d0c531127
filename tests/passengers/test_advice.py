"""Advice over the bus and HTTP, against figures worked out by hand."""

import statistics

import pytest
from scipy import stats

from tests.advised import CASE_4, CHANGE, SHUTTLE, write_study
from tests.gateways import problem
from tests.platforms import railcap

HELD = {"feeder": "F", "train": "T1", "at": "B"}


@pytest.fixture(scope="module")
def ask(gateway, tmp_path_factory):
    stored = {}

    def asking(tables, what, status=200, **query):
        if (name := stored.get(str(tables))) is None:
            name = stored[str(tables)] = f"advised-{len(stored)}"
            gateway.store(name, write_study(tmp_path_factory.mktemp(name), tables))
        answer = gateway.result(name, what, **query)
        assert answer.status_code == status, answer.text
        return answer.json() if status == 200 else problem(answer, status)["detail"]

    return asking


def by_choice(advice, key):
    return [(row["choice"], row[key]) for row in advice["choices"]]


def test_the_local_train_of_case_4_should_wait_for_the_intercity(ask):
    advice = ask(CASE_4, "advise", delay="IC@A=600", dispatch="first-come")
    lost = dict(by_choice(advice, "lost_min"))
    assert (lost["dispatch=fixed-order"], lost["dispatch=first-come"]) == (2575, 6368)
    assert by_choice(advice, "saved_min")[0] == ("dispatch=fixed-order", 6368 - 2575)
    assert dict(by_choice(advice, "train_delay_min"))["dispatch=first-come"] == 28


def test_cancelling_the_last_train_is_no_cure_for_its_delay(ask):
    asked = {"delay": "T@A=600", "compare": "cancel=T"}
    tables = SHUTTLE | {"timetable": SHUTTLE["timetable"] + "\nEarlier,A,,6:00\nEarlier,B,6:20,"}
    advice = ask(tables, "advise", **asked)
    assert by_choice(advice, "lost_min")[0] == ("dispatch=priority", 100 * 10)
    assert by_choice(advice, "lost_min")[-1] == ("cancel=T", 100 * 120)
    assert (advice["choices"][-1]["late_min"], advice["choices"][-1]["stranded"]) == (0, 100)
    assert by_choice(ask(tables, "advise", **asked, stranded_min=5), "lost_min")[0] == ("cancel=T", 500)


def test_an_early_minute_is_worth_less_than_a_late_one(ask):
    # T is 10 min late for its 100, and 40 who came for the train at 7:30 get in 20 min early on it.
    tables = SHUTTLE | {
        "timetable": SHUTTLE["timetable"] + "\nU,A,,7:30\nU,B,7:50,",
        "demand": SHUTTLE["demand"] + "\nA,B,7:05,7:05,40",
    }
    usual = ask(tables, "advise", delay="T@A=600")["choices"][0]
    assert (usual["late_min"], usual["early_min"], usual["lost_min"]) == (1000, 800, 1000 - 800 / 2)


def test_a_held_connection_is_tried_broken(ask):
    # Held for 8 min, all 130 are that late. Broken, 20 are 30 min late.
    tables = CHANGE | {"connections": "point,feeder,train,max_wait_s\nB,F,T1,600"}
    lost = by_choice(ask(tables, "advise", delay="F@A=540"), "lost_min")
    assert lost[:2] == [("connect=F..T1@B=0", 600), ("dispatch=priority", 1040)]


def test_a_connection_is_held_until_those_aboard_lose_what_those_who_change_gain(ask):
    # 130 passengers × the wait = 20 × 30 min at 277 s.
    advice = ask(CHANGE, "hold", **HELD, late_s=180)
    assert (advice["max_wait_s"], advice["break_even_found"]) == (270, True)
    assert (advice["buffer_s"], advice["changing"], advice["hold"]) == (60, 20, True)
    assert advice["asked"] == {
        "feeder_late_s": 180,
        "wait_s": 120,
        "held_min": 260,
        "broken_min": 600,
        "saved_min": 340,
    }
    for row in advice["waits"]:
        assert row["saved_min"] == pytest.approx(600 - 130 * row["wait_s"] / 60)


def test_the_best_supplement_just_absorbs_a_delay_that_always_comes(ask):
    # Each 5 % plans a minute more, and spares a minute that counts double until both are gone.
    expected = ask(SHUTTLE, "expect", runs=2, supplement=[15, 5, 10])
    assert [(row["supplement_pct"], row["burden_min"]) for row in expected["supplements"]] == [
        (0, 24),
        (5, 23),
        (10, 22),
        (15, 23),
    ]
    assert (expected["best_supplement_pct"], expected["delay_min"], expected["passengers"]) == (10, 200, 100)
    assert expected["cost"] == pytest.approx(2 * 200 / 60 * 10)


def test_the_burden_is_that_of_a_journey_also_where_model_0_counts_alightings(ask):
    (row,) = ask(CHANGE, "expect", runs=1, scale=0, model="0", supplement=[0])["supplements"]
    assert row["burden_min"] == 22


def test_the_days_are_those_of_the_simulation_however_they_are_shared_out(ask):
    tables = SHUTTLE | {"disturbances": "kind,share_pct,distribution\nentry,100,exponential(300)"}
    expected, simulated = (ask(tables, what, runs=13, seed=5) for what in ("expect", "simulate"))
    assert expected["mean_delay_s"] == pytest.approx(simulated["mean_delay_s"], abs=0.001)
    assert expected["punctuality_pct"] == pytest.approx(simulated["punctuality_pct"], abs=0.001)
    daily = [day["delay_min"] for day in expected["days"]]
    assert len(set(daily)) > 10
    interval = stats.t.interval(0.95, 12, statistics.mean(daily), stats.sem(daily))
    assert expected["delay_ci_min"] == pytest.approx(interval, abs=0.1)


def test_model_2_plans_for_the_mean_of_all_the_days(ask):
    # T is 40 min late on one day in two, so all plan on U, which is due 5 min after it and never late.
    tables = SHUTTLE | {
        "links": "from,to,length_km,tracks\nA,B,30,4",
        "timetable": SHUTTLE["timetable"] + "\nU,A,,7:05\nU,B,7:25,",
        "disturbances": "kind,group,share_pct,distribution\nentry,T,50,fixed(2400)",
    }
    knowing, planning = (ask(tables, "expect", runs=12, model=model, dispatch="first-come") for model in "12")
    assert {day["delay_min"] for day in knowing["days"]} == {0, 500}
    assert {day["delay_min"] for day in planning["days"]} == {500}


@pytest.mark.parametrize(
    ("what", "query", "words"),
    [
        ("advise", {}, "nothing has gone wrong"),
        ("advise", {"delay": "F@A=60", "compare": "cancel=T9"}, "T9"),
        ("hold", HELD | {"feeder": "T2"}, "this is no connection"),
        ("hold", HELD | {"at": "Cel"}, "F sets down no passengers at Cel"),
        ("expect", {"model": "0-counted"}, "counted alightings"),
        ("expect", {"sheet": "May"}, "give that file too"),
    ],
)
def test_a_question_that_has_no_answer_says_why(ask, what, query, words):
    assert words in ask(CHANGE, what, 422, **query)


def test_the_command_takes_a_matrix_and_its_codes(gateway, tmp_path):
    files = {"od": "to \\ from,a,d,x\na,0,0,0\nd,20,0,3\nx,0,0,0", "codes": "code,point\na,Aby\nd,Dal"}
    folder = write_study(tmp_path / "files", files)
    options = ["--demand", folder / "od.csv", "--codes", folder / "codes.csv", "--server", gateway.broker]
    done = railcap(
        "advise",
        write_study(tmp_path / "change", CHANGE),
        *options,
        "--delay",
        "F@A=2min",
        "--compare",
        "connect=F..T1@B=60",
    )
    said = " ".join(done.stdout.split())
    assert "Best for passengers is connect=F..T1@B=60: it saves 580 passenger minutes" in said, done.stderr
    assert "Of 23 journeys, 20 are used. Left out: 3 from or to an unknown station" in said
