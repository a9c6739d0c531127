"""Each way in which delay is passed on or won back, by hand. Headways are 180 s and clearing 60 s."""

import random
import runpy
from dataclasses import replace
from types import SimpleNamespace

import pytest

from railcap.propagation.consequences import follow_delays
from railcap.registry.inference import infer_network
from railcap_contracts.delays import DelayQuestion
from railcap_contracts.tables import CONNECTIONS
from tests.platforms import ROOT
from tests.plugins.formats.gtfs_feeds import read, trips
from tests.propagation.what_if import CASE_4, day, late, realized, refusal, tree
from tests.railway.test_blocking import SETTINGS
from tests.railway.test_conflicts import TestJunction as Junction
from tests.runtime.test_plugins import with_plugin
from tests.studies import line, repeated, study, train

FOLLOWING = study(line("A B C"), repeated("t", "A 7:00, B 7:10, C 7:20", 4, 300))
FEEDING = study(
    line("A B C") + line("B D"), train("in", "A 7:00, B 7:10, C 7:20") + train("out", "B 7:15, D 7:25")
)


def test_with_no_delay_every_train_has_a_row_and_is_on_time():
    crowded = study(line("A B"), repeated("t", "A 7:00, B 7:10", 3, 60))
    found = day(crowded)
    assert [(row.arrival_delay_s, row.on_time) for row in found.trains] == [(0, True)] * 3
    assert (found.causes, found.diagram, realized(crowded)) == ((), None, {})


def test_headway():
    found = day(FOLLOWING, "t0@A=300")
    assert late(found) == {"t0": 300, "t1": 180, "t2": 60}
    assert tree(found) == ["t0 300 delay", "  t1 180 headway", "    t2 60 headway"]
    assert [(step.branch_s, step.branch_trains) for step in found.causes] == [(540, 2), (240, 1), (60, 0)]
    assert (found.causes[1].by_train, found.causes[1].place) == ("t0", "leaving A for B")
    assert (found.initial_s, found.consecutive_s, found.total_delay_s) == (300, 240, 540)


def test_two_initial_delays_have_a_tree_each():
    found = day(FOLLOWING, "t0@A=200", "t2@B=400")
    assert tree(found) == ["t2 400 delay", "  t3 280 headway", "t0 200 delay", "  t1 80 headway"]
    assert [found.causes[step.root].train for step in found.causes] == ["t2", "t2", "t0", "t0"]


def test_blocks():
    # Each block is held from 65 s before the train reaches it until 133 s after.
    rows = repeated("t", "(A) 7:00, (B) 7:05", 2, 300)
    found = day(study(line("A B", length_km=6, blocks=3), rows, blocking=SETTINGS), "t0@A=200")
    assert tree(found) == ["t0 200 delay", f"  t1 {200 + 198 - 300} block"]


def test_single_track():
    rows = train("up", "A 7:00, B 7:10") + train("down", "B 7:13, A 7:23")
    assert tree(day(study(line("A B", tracks=1), rows), "up@A=300")) == [
        "up 300 delay",
        "  down 180 single track",
    ]


def test_flat_junction():
    rows = train("out", "S 7:00, (J) 7:10, NW 7:20") + train("in", "NE 7:02, (J) 7:12, S 7:22")
    assert tree(day(study(Junction.links, rows, Junction().points()), "out@S=100")) == [
        "out 100 delay",
        "  in 40 junction",
    ]
    assert late(day(study(Junction.links, rows, Junction().points(flyover=True)), "out@S=100")) == {
        "out": 100
    }


def test_full_station():
    rows = train("first", "A 7:00, B 7:10-7:11, C 7:21") + train("second", "A 7:06, B 7:16")
    assert tree(day(study(line("A B C"), rows, {"B": {"tracks": 1}}), "first@B=600")) == [
        "first 600 delay",
        "  second 300 station track",
    ]
    assert late(day(study(line("A B C"), rows, {"B": {"tracks": 2}}), "first@B=600")) == {"first": 600}


def test_turn_round():
    rows = train("out", "A 7:00, B 7:10", next_train="back") + train("back", "B 7:18, A 7:28")
    found = day(study(line("A B"), rows), "out@A=600")
    assert tree(found) == ["out 600 delay", "  back 420 turn-round"]
    assert [(row.turn_round_s, row.recovered_s) for row in found.trains] == [(0, 0), (420, 0)]
    assert tree(day(study(line("A B"), rows), "out@A=180")) == ["out 180 delay"]


def test_turn_round_from_a_gtfs_block():
    files = trips(
        "out,r,week,b: A 7:00, B 7:10",
        "back,r,week,b: B 7:20, A 7:30",
        columns="trip_id,route_id,service_id,block_id",
    )
    # 10 minutes late, less the run's 28 whole seconds of supplement and 5 minutes to spare at B.
    assert tree(day(infer_network(read(**files)), "out@A=600")) == ["out 600 delay", "  back 272 turn-round"]


def test_supplements_win_delay_back():
    # 11 minutes hold 1 of supplement, and the stop 90 s more than it must.
    rows = train("t", "A 7:00, B 7:11-7:13, C 7:24")
    padded = study(line("A B C"), rows, supplement_pct=10)
    (row,) = day(padded, "t@A=300").trains
    assert (row.initial_s, row.recovered_s, row.arrival_delay_s, row.greatest_delay_s) == (300, 210, 90, 300)
    assert realized(padded, "t@A=100") == {"t": "A -7:01:40, B 7:11:40-7:13, C 7:24-"}


@pytest.mark.parametrize(
    ("delay_s", "waits_s", "outcomes"),
    [
        (240, None, []),
        (360, 120, [("held", 120)]),
        (420, 180, [("held", 180)]),
        (421, None, [("broken", 181)]),
    ],
)
def test_a_connection_is_held_up_to_its_longest_wait(delay_s, waits_s, outcomes):
    found = day(FEEDING, f"in@A={delay_s}", connect="in..out@B=3min")
    assert late(found).get("out") == waits_s
    assert [(each.outcome, each.needed_s) for each in found.connections] == outcomes
    assert tree(found)[1:] == [f"  out {waits_s} connection"] * bool(waits_s)


def test_a_given_connection_takes_the_place_of_the_studys():
    table = CONNECTIONS.frame({"point": ["B"], "feeder": ["in"], "train": ["out"], "transfer_s": [120]})
    planned = replace(FEEDING, connections=table)
    assert late(day(planned, "in@A=300")) == {"in": 300, "out": 120}
    assert late(day(planned, "in@A=300", connect="in..out@B=0")) == {"in": 300}
    assert late(day(planned, "in@A=600", connect="in..out@B=10:00")) == {"in": 600, "out": 420}
    assert late(day(planned, "in@A=600", connect="in..out@B=600,30")) == {"in": 600, "out": 330}
    assert [each.outcome for each in day(planned, cancel="in").connections] == ["broken"]


def test_a_blocked_link_in_both_directions_or_one():
    rows = repeated("t", "A 7:00, B 7:10, C 7:20", 3, 600) + train("back", "C 7:12, B 7:22, A 7:32")
    both = study(line("A B C"), rows)
    # t0 has entered by then, and runs on.
    assert late(day(both, block="B..C=7:11-7:31")) == {"t1": 660, "t2": 240, "back": 1140}
    assert late(day(both, block="C..B=7:11-7:31,one-way")) == {"back": 1140}
    found = day(both, block="B..C=7:11-7:31,one-way")
    assert sum(step.lost_s for step in found.causes) == 900
    assert (found.causes[0].kind, found.causes[0].place) == ("blockage", "B → C blocked 7:11-7:31")


def test_a_blocked_point_is_neither_entered_nor_left():
    rows = train("in", "A 7:00, B 7:10") + train("out", "B 7:08, C 7:18") + train("gone", "B 7:00, A 7:10")
    assert late(day(study(line("A B C"), rows), block="B=7:05-7:15")) == {"in": 300, "out": 420}


def test_a_speed_restriction_for_the_day_or_a_part_of_it():
    # 10 km at 40 km/h take 15 minutes.
    found = day(FOLLOWING, slow="A..C=40")
    assert late(found) == dict.fromkeys(("t0", "t1", "t2", "t3"), 600)
    assert tree(found) == [f"t{n} 600 restriction" for n in range(4)]
    assert tree(day(FOLLOWING, slow="A..B=40,6:00-7:01")) == [
        "t0 300 restriction",
        "  t1 180 headway",
        "    t2 60 headway",
    ]
    assert "delays no train" in day(FOLLOWING, slow="B..A=40,one-way").notes[0]


def test_landex_case_4():
    found = day(
        CASE_4, "IC@A=10min", dispatch="priority", compare=["dispatch=first-come", "dispatch=fixed-order"]
    )
    assert late(found) == {"IC": 600, "L1": 420}
    assert [each.total_delay_s for each in found.alternatives] == [1020, 1680, 1020]
    behind = day(CASE_4, "IC@A=600", dispatch="first-come")
    # The local is on time, so the intercity's own lateness is what put it there.
    assert tree(behind) == ["IC 600 delay", "  IC 1080 headway"]
    assert behind.causes[1].by_train == "L1"


def test_a_plugins_rule_decides_who_waits():
    """The example lets the local go first, as it is on time and the intercity is not."""
    example = SimpleNamespace(**runpy.run_path(ROOT / "plugins/example/railcap_ruritania.py"))
    own, question = with_plugin(example), DelayQuestion(delay=("IC@A=600",), dispatch="on-time-first")
    assert late(follow_delays(CASE_4, question, own.rules("uic"), own.dispatcher)[0]) == {"IC": 1680}


@pytest.mark.parametrize("dispatch", ["fixed-order", "first-come", "priority"])
def test_with_nothing_to_win_back_the_causes_add_up_to_each_delay_and_go_back_to_an_initial_one(dispatch):
    draw = random.Random(5)
    for tracks in (1, 2):
        rows = repeated("u", "A 7:00, B 7:05, C 7:10, D 7:15", 8, 2100 // tracks**2, priority=1)
        rows += repeated("d", "D 7:17, C 7:22, B 7:27, A 7:32", 8, 2100 // tracks**2, priority=2)
        busy = study(line("A B C D", tracks=tracks), rows, {point: {"tracks": 2} for point in "BC"})
        for _ in range(8):
            delays = [
                f"{way}{draw.randrange(5)}@{draw.choice('BC')}={draw.randint(400, 2400)}" for way in "ud"
            ]
            found = day(busy, *delays, dispatch=dispatch, block=f"B..C=7:{draw.randint(10, 40)}-7:50")
            for row in found.trains:
                assert (
                    sum(step.lost_s for step in found.causes if step.train == row.train)
                    == row.arrival_delay_s
                )
            roots = [step for step in found.causes if step.parent is None]
            assert {step.kind for step in roots} <= {"delay", "blockage"}
            assert sum(step.branch_s for step in roots) == found.total_delay_s > found.initial_s


@pytest.mark.parametrize(
    ("tracks", "every_s", "leaves", "delay"), [(2, 600, 6, "d1@C=1200"), (1, 1200, 10, "u0@C=2400")]
)
def test_a_wait_between_two_trains_on_time_goes_back_to_the_late_third(tracks, every_s, leaves, delay):
    down = "D 7:{:02}, C 7:{}-7:{}, B 7:{}-7:{}, A 7:{}".format(*(leaves + n for n in (0, 5, 6, 11, 12, 17)))
    rows = repeated("u", "A 7:00, B 7:05-7:06, C 7:11-7:12, D 7:17", 3, every_s, priority=1)
    rows += repeated("d", down, 3, every_s, priority=2)
    found = day(
        study(line("A B C D", tracks=tracks), rows, {point: {"tracks": 2} for point in "BC"}),
        delay,
        dispatch="priority",
    )
    assert [step.kind for step in found.causes if step.parent is None] == ["delay"]
    assert found.causes[0].branch_s == found.initial_s + found.consecutive_s > found.initial_s


def test_ids_may_hold_the_marks_and_points_go_by_name():
    links = [{"from": "x@y=1", "to": "B..2", "length_km": 10}]
    rows = [
        {**row, "point": point}
        for row, point in zip(train("a@b=c: d", "A 7:00, B 7:10"), ("x@y=1", "B..2"), strict=True)
    ]
    odd = study(links, rows, {"x@y=1": {"name": "Køge Nord"}})
    for text in ("a@b=c: d@x@y=1=90", "a@b=c: d@køge nord=1:30", "a@b=c: d@B..2=1.5min"):
        assert late(day(odd, text)) == {"a@b=c: d": 90}
    for text in ("B..2=7:00-7:11", "x@y=1..B..2=7:00-7:01"):
        assert late(day(odd, block=text)) == {"a@b=c: d": 60}


def test_a_loops_second_call():
    loop = study(line("A B C"), train("t", "A 7:00, B 7:10, C 7:20, B 7:30, A 7:40"))
    assert realized(loop, "t@B#2=60") == {"t": "A -7:00, B 7:10-7:10, C 7:20-7:20, B 7:30-7:31, A 7:41-"}
    assert [point.id for point in day(loop, "t@B#2=60").diagram.points] == ["C", "B", "A"]
    assert "does not come to B 3 times" in refusal(loop, "t@B#3=60")


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"delay": "ouy@B=60"}, "the delay 'ouy@B=60': there is no train 'ouy'; the study has in, out"),
        ({"delay": "outt@B=60"}, "did you mean 'out'?"),
        ({"delay": "out@Z=60"}, "there is no point 'Z'"),
        ({"delay": "out@A=60"}, "train out does not come to A; it runs B, D"),
        ({"delay": "out@B"}, "write it as TRAIN@POINT=SECONDS"),
        ({"delay": "out=60"}, "write it as TRAIN@POINT=SECONDS"),
        ({"delay": "out@B=-5"}, "'-5' is no duration"),
        ({"delay": "out@B=25h"}, "more than 24 hours"),
        ({"block": "A..B=9:00-8:00"}, "must end after it starts"),
        ({"block": "A=7-8,one-way"}, "a point is blocked both ways"),
        ({"slow": "A..B=0"}, "'0' is no speed"),
        ({"slow": "A=40"}, "write it as FROM..TO"),
        ({"connect": "out..in@B=60"}, "out is no other train that arrives and stops at B"),
        ({"connect": "in..out@B=60,6min"}, "not planned to leave B at least 360 s after in arrives"),
        ({"compare": "hurry"}, "must be parts such as cancel=TRAIN"),
        ({"dispatch": "fifo"}, "first-come"),
        ({"along": "nobody"}, "the route 'nobody': there is no train"),
    ],
)
def test_bad_input_is_named(asked, message):
    delays = [asked["delay"]] if "delay" in asked else []
    assert message in refusal(FEEDING, *delays, **{name: v for name, v in asked.items() if name != "delay"})
