"""Skipping stops, turning short and cancelling, by hand."""

from dataclasses import replace

import pytest

from railcap_contracts.tables import ROUTES
from tests.propagation.what_if import day, late, realized, refusal, tree
from tests.studies import line, study, train

OUT = train("out", "A 7:00, B 7:10-7:11, C 7:21-7:22, D 7:32", next_train="back")
BACK = train("back", "D 7:37, C 7:47-7:48, B 7:58-7:59, A 8:09")
SHUTTLE = study(line("A B C D", length_km=12), OUT + BACK)


def test_a_skipped_stop_saves_its_dwell_and_braking_and_starting():
    # 20 m/s at 0.6 m/s² lose 17 s at each end, and the whole minute of the stop goes, not half of it.
    assert late(day(SHUTTLE, "out@A=600"))["out"] == 600 - 2 * 30
    assert late(day(SHUTTLE, "out@A=600", skip="out@B"))["out"] == 600 - 30 - (60 + 34)
    found = day(SHUTTLE, "out@A=600", skip="out@B..C")
    assert late(found) == {"out": 600 - 2 * 94, "back": 600 - 2 * 94 - 60}
    assert (found.trains[0].status, found.trains[0].recovered_s) == ("skipped stops", 188)
    assert [(each.name, each.lost_stops) for each in found.alternatives] == [
        ("as given", 2),
        ("do nothing", 0),
    ]
    assert any("braking at 0.6" in each.text for each in found.assumptions)


def test_a_train_that_skips_does_not_run_early():
    assert realized(SHUTTLE, skip="out@B") == {"out": "A -7:00, B 7:10-7:11 skipped, C 7:21-7:22, D 7:32-"}


def test_a_train_turned_short_forms_its_next_train_there():
    assert realized(SHUTTLE, "out@A=25min", turn="out@C") == {
        "out": "A -7:25, B 7:35-7:35:30, C 7:45:30-, D - cancelled",
        "back": "D - cancelled, C -7:50:30, B 8:00:30-8:01, A 8:11-",
    }
    found = day(SHUTTLE, "out@A=25min", turn="out@C")
    assert tree(found) == ["out 1500 delay", "  back 150 turn-round"]
    turned, nothing = found.alternatives
    assert (turned.total_delay_s, turned.shortened_trains, turned.lost_stops, turned.lost_km) == (
        1470 + 120,
        2,
        2,
        24,
    )
    assert (nothing.total_delay_s, nothing.lost_km) == (1440 + 1380, 0)


def test_turning_short_keeps_the_trains_out_of_a_blockage():
    assert late(day(SHUTTLE, block="C..D=7:00-9:00", turn="out@C")) == {}


def test_the_next_train_can_be_named():
    other = train("other", "D 7:10, C 7:20-7:21, B 7:31-7:32, A 7:42")
    found = day(study(line("A B C D"), OUT + BACK + other), "out@A=20min", turn="out@B=other")
    assert late(found) == {"out": 1200, "other": 180}
    assert "back runs with spare vehicles, as those of out do not come to it" in found.notes


@pytest.mark.parametrize("tracks", [1, None])
def test_a_train_cannot_turn_where_no_track_is_free(tracks):
    """A station with assumed tracks has three here, and gets no more for the occasion."""
    standing = [
        row
        for n in range(1 if tracks else 3)
        for row in train(f"x{n}", "B 7:15, C 7:25-7:35, B 7:45", 200 * n)
    ]
    crowded = study(line("A B C D"), OUT + BACK + standing, {"C": {"tracks": tracks}})
    assert "no track is free to turn on" in refusal(crowded, turn="out@C")


def test_a_train_whose_track_is_needed_turns_on_another_that_has_routes():
    rows = [
        {**row, "track": "1" * (row["point"] == "C")}
        for row in OUT + train("x", "B 7:20, C 7:30-7:31, D 7:41")
    ]
    planned = study(line("A B C D"), rows + BACK)
    ways = {"point": "C", "route": ["in", "out"], "from": ["B", ""], "to": ["", "B"], "elements": "w"}
    assert "track 1 at C taken by out" in refusal(planned, turn="out@C")
    with_siding = replace(planned, routes=ROUTES.frame(ways | {"track": "3"}))
    assert "out turns on track 3" in day(with_siding, turn="out@C").notes
    one_way = replace(planned, routes=ROUTES.frame(ways | {"track": ["1", "2"]}))
    assert "no track there has a route in and a route back out" in refusal(one_way, turn="out@C")


def test_no_train_turns_faster_than_it_can():
    def with_a_turn_of(gap_s):
        rows = train("a", "A 7:00, B 7:10, C 7:20") + train("b", "C 7:00, B 7:10, A 7:20", gap_s)
        return study(line("A B C"), rows, min_turn_s=240)

    assert "has had 240 s to turn" in refusal(with_a_turn_of(239), turn="a@B=b")
    assert late(day(with_a_turn_of(300), "a@A=100", turn="a@B=b")) == {"a": 100, "b": 40}


def test_cancelling_frees_the_line_and_is_shown_for_what_it_costs():
    busy = study(line("A B C D"), OUT + BACK + train("next", "A 7:05, B 7:15"))
    found = day(busy, "out@A=600", compare=["cancel=out", "cancel=out; cancel=back"])
    assert [
        (each.total_delay_s, each.cancelled_trains, each.lost_stops, each.lost_km)
        for each in found.alternatives
    ] == [(540 + 480 + 480, 0, 0, 0), (0, 1, 4, 30), (0, 2, 8, 60)]
    assert ["spare vehicles" in " ".join(each.notes) for each in found.alternatives] == [False, True, False]
    cancelled = day(busy, "out@A=600", cancel="out")
    assert (late(cancelled), cancelled.trains[0].on_time) == ({"out": None}, None)
    assert realized(busy, cancel="next") == {"next": "A - cancelled, B - cancelled"}


def test_a_portion_runs_on_when_its_train_is_cancelled():
    rows = train("front", "A 7:00, B 7:10") + train("rear", "A 7:00, B 7:10", coupled_to="front")
    coupled = study(line("A B"), rows)
    assert late(day(coupled, "front@A=60")) == {"front": 60, "rear": 60}
    assert late(day(coupled, "front@A=60", cancel="front")) == {"front": None}


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"skip": "out@A"}, "train out starts at A, and so must stop there"),
        ({"skip": "out@C", "turn": "out@C"}, "train out ends at C, and so must stop there"),
        ({"skip": "out@B", "cancel": "out"}, "another action keeps train out from B"),
        ({"turn": "out@D"}, "train out ends at D already"),
        ({"turn": "out@B"}, "B is a halt with no crossover, so no train can turn there; it can turn at C"),
        ({"turn": "back@C=out"}, "the next train, out, leaves C before this train is due"),
        ({"turn": "out@C=nobody"}, "there is no train 'nobody'"),
        ({"cancel": ["out", "back"]}, "cancels every train"),
        ({"compare": "cancel=oute"}, "the alternative 'cancel=oute': cancelling 'oute': there is no train"),
    ],
)
def test_an_impossible_action_is_refused(asked, message):
    assert message in refusal(study(line("A B C D"), OUT + BACK, {"B": {"kind": "halt"}}), **asked)
