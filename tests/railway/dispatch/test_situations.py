"""Situations worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from railcap.railway.arrays import NONE
from railcap.railway.dispatch import dispatch, operation_of, ranking_of
from railcap_contracts.dispatching import DispatchRule
from railcap_contracts.tables import VEHICLES
from tests.railway.dispatch.days import RULES, event_at, final_min, guarded_everywhere, ranking, run
from tests.studies import line, study, train

SINGLE = {"tracks": 1, "headway_s": 120, "clearing_s": 0}
FREE = ("first-come", "priority")


def single_line(rows, names="A B C", **middle):
    ends = names.split()
    points = {point: {"tracks": 2, **middle} for point in ends[1:-1]}
    return study(line(names, **SINGLE), rows, points | {ends[0]: {"tracks": 4}, ends[-1]: {"tracks": 4}})


class TestSipilasFigure5:
    """In each, first come, first served with no look-ahead would lock the trains in."""

    @pytest.mark.parametrize("rule", FREE)
    def test_two_trains_do_not_fill_the_loop_that_an_opposing_one_is_heading_for(self, rule):
        rows = train("one", "A 7:00, B 7:10, C 7:20") + train("two", "C 7:30, B 7:40, A 7:50")
        of = single_line(rows + train("three", "C 7:33, B 7:43, A 7:53"))
        # One is on its way from 7:35 to 7:45, and two waits for it at B. Three must not take the other
        # track at 7:43. It comes in as two leaves, and follows it at 7:47.
        day = run(of, rule, one=35)
        assert day.time_s[event_at(of, "three", "B", False)] == 7 * 3600 + 45 * 60
        assert final_min(of, day) == {"one": 35, "two": 5, "three": 4}

    @pytest.mark.parametrize("rule", FREE)
    def test_no_two_trains_head_for_a_station_that_is_full(self, rule):
        rows = train("five", "A 6:50, B 7:00-7:30, C 7:40") + train("six", "C 6:50, B 7:00-7:30, A 7:40")
        of = single_line(
            rows + train("four", "A 7:40, B 7:50, C 8:00") + train("seven", "C 7:40, B 7:50, A 8:00")
        )
        operation = operation_of(of)
        late_s = np.zeros_like(operation.planned_s)
        late_s[[event_at(of, "five", "B"), event_at(of, "six", "B")]] = 30 * 60
        # Five and six stand in B until 8:00, and are out of the way at 8:10.
        day = dispatch(operation, ranking(of, rule), late_s)
        assert final_min(of, day) == {"five": 30, "six": 30, "four": 30, "seven": 30}

    @pytest.mark.parametrize("rule", FREE)
    def test_two_trains_that_are_too_long_for_the_loop_do_not_meet_there(self, rule):
        def with_length(length_m):
            rows = train("eight", "A 7:00, B 7:10, C 7:20", length_m=length_m)
            return single_line(rows + train("ten", "C 7:20, B 7:30, A 7:40", length_m=700), length_m=500)

        long, short = with_length(700), with_length(300)
        # Eight leaves at 7:15. Ten waits at C until 7:35, unless eight fits into the loop at 7:25.
        assert final_min(long, run(long, rule, eight=15)) == {"eight": 15, "ten": 15}
        assert final_min(short, run(short, rule, eight=15)) == {"eight": 20, "ten": 0}

    @pytest.mark.parametrize("rule", FREE)
    def test_two_trains_that_need_the_same_platform_do_not_meet_there(self, rule):
        rows = train("ten", "A 7:00, B 7:10, C 7:20") + train("eleven", "C 7:20, B 7:30, A 7:40")
        free = single_line(rows)
        bound = single_line([row | {"track": "1" * (row["point"] == "B")} for row in rows])
        assert final_min(bound, run(bound, rule, ten=15)) == {"ten": 15, "eleven": 15}
        assert final_min(free, run(free, rule, ten=15)) == {"ten": 20, "eleven": 0}


class TestCrossings:
    rows = train("east", "A 7:00, B 7:10, C 7:20, D 7:30", priority=2)
    rows += train("west", "D 7:10, C 7:20, B 7:30, A 7:40", priority=1)

    def test_fixed_order_keeps_the_crossing_where_it_is(self):
        of = single_line(self.rows, "A B C D")
        assert final_min(of, run(of, "fixed-order", east=20)) == {"east": 20, "west": 20}

    @pytest.mark.parametrize("rule", FREE)
    def test_a_crossing_moves_to_the_next_station(self, rule):
        of = single_line(self.rows, "A B C D")
        assert final_min(of, run(of, rule, east=20)) == {"east": 20, "west": 0}

    def test_only_priority_holds_the_lesser_train_that_comes_first(self):
        of = single_line(self.rows, "A B C D")
        # East is at B at 7:18, two minutes before west is ready at C.
        assert final_min(of, run(of, "first-come", east=8)) == {"east": 8, "west": 8}
        assert final_min(of, run(of, "priority", east=8)) == {"east": 20, "west": 0}

    @pytest.mark.parametrize("rule", FREE)
    def test_a_crossing_never_moves_to_a_halt(self, rule):
        points = {"B": {"kind": "halt"}, "C": {"tracks": 2}}
        of = study(line("A B C D", **SINGLE), self.rows, points)
        assert final_min(of, run(of, rule, east=25)) == {"east": 40, "west": 0}


class TestOvertakings:
    def double_line(self, slow_m=200, **middle):
        rows = train("fast", "A 7:00, (B) 7:05, C 7:10", priority=1)
        rows += train("slow", "A 7:05, B 7:15, C 7:25", priority=2, length_m=slow_m)
        return study(line("A B C", headway_s=120), rows, {"B": middle})

    def test_the_slow_train_waits_at_the_last_station_where_it_hinders_nobody(self):
        of = self.double_line()
        # Fast passes B at 7:17, and slow follows at 7:19.
        day = run(of, "priority", fast=12)
        assert final_min(of, day) == {"fast": 12, "slow": 4}
        assert day.time_s[event_at(of, "slow", "A")] == 7 * 3600 + 5 * 60
        assert day.by[event_at(of, "slow", "B")] == event_at(of, "fast", "B")

    def test_first_come_lets_it_go_on(self):
        of = self.double_line()
        assert final_min(of, run(of, "first-come", fast=12)) == {"fast": 17, "slow": 0}

    @pytest.mark.parametrize("middle", [{"kind": "halt"}, {"tracks": 1}, {"length_m": 500}])
    def test_with_no_track_that_fits_it_waits_at_the_station_before(self, middle):
        of = self.double_line(700, **middle)
        assert final_min(of, run(of, "priority", fast=12)) == {"fast": 12, "slow": 9}

    def test_it_is_not_held_for_a_train_beyond_the_look_ahead(self):
        of = self.double_line(kind="halt")
        short_sighted = ranking(of, "priority")._replace(look_ahead_s=6 * 60)
        operation = operation_of(of)
        late_s = 12 * 60 * (operation.events["train"] == 0)
        assert final_min(of, dispatch(operation, short_sighted, late_s)) == {"fast": 17, "slow": 0}

    def test_a_rule_can_rank_by_delay(self):
        class OnTimeFirst:
            rule = DispatchRule(name="on-time-first", title="", delay_steps_s=(300,))

            def rank(self, train, delay_s):
                return train.priority + 10 * (delay_s >= 300)

        of = self.double_line()
        operation, ranks = operation_of(of), ranking_of(of, OnTimeFirst())
        fast = operation.events["train"] == 0
        assert final_min(of, dispatch(operation, ranks, 240 * fast)) == {"fast": 4, "slow": 1}
        assert final_min(of, dispatch(operation, ranks, 720 * fast)) == {"fast": 17, "slow": 0}


class TestPlannedConflicts:
    @pytest.mark.parametrize("rule", RULES)
    def test_trains_that_are_planned_too_close_come_no_closer(self, rule):
        of = study(
            line("A B", headway_s=180), train("one", "A 7:00, B 7:10") + train("two", "A 7:01, B 7:11")
        )
        assert final_min(of, run(of, rule)) == {"one": 0, "two": 0}
        assert final_min(of, run(of, rule, one=0.5)) == {"one": 0.5, "two": 0.5}

    def test_a_crossing_that_rounding_puts_on_the_line_still_passes_delay_on(self):
        rows = train("east", "A 7:00, B 7:11") + train("west", "B 7:10, A 7:20")
        of = study(line("A B", **SINGLE), rows)
        assert final_min(of, run(of, "fixed-order", east=5)) == {"east": 5, "west": 5}


def test_a_queue_in_one_direction_leaves_a_track_for_the_other():
    rows = [row for n in range(4) for row in train(f"east{n}", "A 7:00, B 7:05, C 7:10", n * 180)]
    of = study(
        line("A B C", headway_s=120), rows + train("west", "C 7:30, B 7:35, A 7:40"), {"A": {"tracks": 9}}
    )
    closed = [(event_at(of, f"east{n}", "B"), 7 * 3600, 8 * 3600, NONE) for n in range(4)]
    day = dispatch(operation_of(of), ranking(of, "first-come"), restrictions=np.array(closed))
    assert final_min(of, day) == {"east0": 55, "east1": 54, "east2": 53, "east3": 52, "west": 0}


def test_a_portion_waits_for_the_train_that_carries_it_and_that_for_the_portion():
    rows = train("main", "A 7:00, B 7:10-7:15, C 7:25")
    portion = train("portion", "D 7:00, B 7:12-7:15, C 7:25")
    portion[1]["coupled_to"] = "main"
    of = study(line("A B C") + line("D B"), rows + portion, min_dwell_s=120)
    for rule in RULES:
        assert final_min(of, run(of, rule, main=10)) == {"main": 7, "portion": 7}
        assert final_min(of, run(of, rule, portion=10)) == {"main": 9, "portion": 9}


def test_the_guard_everywhere_gives_the_same_crossing():
    of = single_line(TestCrossings.rows, "A B C D")
    operation = guarded_everywhere(operation_of(of))
    day = dispatch(operation, ranking(of, "priority"), 1200 * (operation.events["train"] == 0))
    assert final_min(of, day) == {"east": 20, "west": 0}


@pytest.mark.parametrize(
    ("settings", "late_s"), [({"supplement_pct": 20}, 400), ({"supplement_pct": 0}, 600)]
)
def test_a_late_train_wins_back_the_studys_supplement_though_its_vehicle_could_do_more(settings, late_s):
    of = study(line("A B"), train("one", "A 7:00, B 7:20", vehicle="unit"), **settings)
    vehicles = VEHICLES.frame({"id": ["unit"], "mass_t": 100, "power_kw": 2000, "max_speed_kmh": 120})
    of = replace(of, vehicles=vehicles)
    assert final_min(of, run(of, "fixed-order", one=10)) == {"one": late_s / 60}
