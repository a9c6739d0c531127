"""The reports, on records small enough to work out by hand."""

import numpy as np
import pytest

from railcap.followup import reading
from railcap.followup.quantiles import grouped
from railcap_contracts.faults import InputError
from tests.followup.records import MONDAY, daily, followed, picked, run
from tests.studies import line, study, train


def test_quantiles_are_the_inverse_of_the_distribution_function():
    random = np.random.default_rng(1)
    keys, values_s = random.integers(0, 60, 900) ** 6, random.integers(-5000, 5000, 900)
    found = grouped(keys, values_s)
    for pct in (50, 80):
        expected = [np.percentile(values_s[keys == key], pct, method="inverted_cdf") for key in found.keys]
        assert found.quantile(pct).tolist() == expected


def test_what_is_counted_and_what_is_not():
    made = run("1", "A> 7:00 900, B 7:10 359, C 7:20 360, D 7:30 -400, E 7:40 x, F 7:50 ?")
    result = followed(made + made[1:3] + run("2", "B 8:10 x, C 8:20 x"), late_from_s=360)
    assert (result.arrivals, result.cancelled_arrivals, result.unreported_arrivals) == (3, 3, 1)
    assert (result.punctuality_pct, result.reliability_pct) == pytest.approx((200 / 3, 50))
    assert (result.runs, result.cancelled_runs, result.partly_cancelled_runs) == (2, 1, 1)
    assert (result.record.reports, result.record.duplicates) == (10, 2)
    assert "1 day, which is under a month" in result.warnings[0]


def test_the_rules_give_each_train_its_limit():
    rows = run("IC", "B 7:10 299, C 7:20 300") + run("G", "B 8:10 599, C 8:20 599", freight=True)
    result = followed(rows, rules="dk")
    assert picked(result.groups, "group", "punctuality_pct") == [("", 50), ("freight", 100)]
    assert "300 s (1 train) or 600 s (1 train)" in result.assumptions[0].text


def test_a_train_has_the_mean_of_its_quantiles_and_one_bad_day_moves_nothing():
    rows = daily("1", "B 7:10 {}, C 7:20 {}", [0, 10, 20, 30, 9000], [100, 200, 300, 400, 500])
    (row,) = followed(rows, late_from_s=300).trains
    # (20 + 300) / 2 and (30 + 400) / 2. 215 s is between half the limit and the whole.
    assert (row.p50_s, row.p80_s, row.grade, row.days, row.punctuality_pct) == (160, 215, "C", 5, 60)


def test_both_views_along_each_direction():
    out = daily("1", "A> 7:00 {}, B 7:10 {}, B> 7:11 {}", [0, 0, 60], [-30, 20, 30], [0, 20, 90], line="L")
    back = daily("2", "B> 8:00 0, A 8:10 {}", [5, 6, 7], line="L")
    result = followed((out + back + daily("3", "C 9:00 {}, D 9:10 0", [1] * 9))[::-1], groups=("l",))
    assert picked(result.along, "route", "point", "event", "p50_s", "p80_s", "change_p50_s") == [
        (1, "A", "departure", 0, 60, None),
        (1, "B", "arrival", 20, 30, -30),
        (1, "B", "departure", 20, 90, 30),
        (2, "B", "departure", 0, 0, None),
        (2, "A", "arrival", 6, 7, 6),
    ]
    assert picked(result.sections, "from_", "to", "p50_s", "p80_s") == [("A", "B", -30, 20), ("B", "A", 6, 7)]


def test_points_that_share_a_minute_keep_their_order():
    rows = run("1", "Z> 7:00 0, Y 7:00 0, Y> 7:00 0, X 7:02 0, X> 7:03 0, W 7:03 0")
    assert [row.point for row in followed(rows[::-1]).along] == list("ZYYXXW")


def test_waiting_for_the_time_to_leave_is_no_loss_and_a_gap_is_no_section():
    result = followed(run("1", "A 7:00 -120, B 7:10 10, C 7:20 ?, D 7:30 500"))
    assert picked(result.sections, "from_", "to", "p50_s", "grade") == [("A", "B", 10, "B")]


def test_too_little_and_too_much_time_must_hold_in_four_runs_of_five():
    def trains(name, points, lost_s, **columns):
        return daily(name, f"{points[0]}> 7:00 300, {points[1]} 7:10 {{}}", np.add(lost_s, 300), **columns)

    rows = [
        *trains("tight", "AB", [-200, 30, 40, 50, 60], line="T"),
        *trains("unlucky", "CD", [0, 0, 400, 500, 600], line="U"),
        *trains("supplement", "EF", [-80] * 5, line="S"),  # Under 30 s and a tenth of 10 min.
        *trains("slack", "GH", [-90] * 5, line="M"),
        *trains("fellow", "GH", [0] * 5, line="M"),
        *trains("seldom", "IJ", [90] * 4, line="R"),
    ]
    assert picked(followed(rows).allowances, "verdict", "group", "train", "to", "planned_s", "lost_s") == [
        ("too little", "T", "", "B", 600, 40),
        ("too much", "M", "slack", "H", 600, -90),
    ]


def test_hours_and_weekdays_follow_the_local_clock_past_midnight():
    result = followed(run("1", "B 23:50 10, C 24:10 20"))
    assert picked(result.week, "weekday", "hour", "p50_s") == [("Monday", 23, 10), ("Tuesday", 0, 20)]


def test_the_top_100_leaves_out_what_is_asked_and_what_seldom_runs():
    rows = [row for n in range(110) for row in daily(f"T{n}", "B 7:10 {}", [n, n])]
    rows += daily("G", "B 8:00 {}", [900] * 6, category="Goods") + run("once", "B 9:00 5000")
    assert followed(rows).top[0].train == "G"
    rows += run("T0", "B 7:10 0", 5) + daily("T1", "B 7:10 {}", [1] * 6)
    assert [row.p50_s for row in followed(rows, exclude=("goods",)).top] == list(range(109, 9, -1))


def test_two_periods_and_a_stretch():
    rows = daily("1", "A 7:00 999, B 7:10 {}, C 7:20 {}, D 7:30 999", [0] * 30, [400] * 28 + [20] * 2)
    rows += run("back", "C 8:00 999, B 8:10 999")
    result = followed(rows, before="..2026-03-29", from_="b", to="C")
    assert picked([result, result.before], "first_date", "days", "punctuality_pct") == [
        ("2026-03-30", 2, 100),
        ("2026-03-02", 28, 50),
    ]
    assert [(row.p80_s, row.before.p80_s) for row in (*result.sections, result.top[0])] == [(20, 400)] * 2
    assert len(result.warnings) == 1


def test_a_day_that_is_spread_over_files_is_merged_whatever_the_batches(monkeypatch):
    monkeypatch.setattr(reading, "_BATCH_ROWS", 1)
    first, second, third = (run("1", "A 7:00 0, B 7:10 60", day) for day in range(3))
    result = followed(third, first + second[:1], second)
    assert (result.arrivals, result.record.duplicates, result.sections[0].observations) == (6, 1, 3)


def test_a_study_gives_the_plan_and_the_stops_of_a_cancelled_train():
    planned = study(line("A B C"), train("1", "A 7:00, (B) 7:10, C 7:20") + train("2", "A 8:00, B 8:10"))
    at_s = MONDAY.astype(float) + 7 * 3600
    seen = {"day": MONDAY, "event": "arrival", "status": "actual"}
    rows = [
        seen | {"train": "1", "point": "B", "time_s": at_s + 610},
        seen | {"train": "1", "point": "C", "time_s": at_s + 1290},
        seen | {"train": "ghost", "point": "C", "time_s": at_s},
        seen | {"train": "2", "event": "onward", "status": "cancelled"},
    ]
    result = followed(rows, study=planned, stops_only=True)
    assert (result.arrivals, result.p50_s, result.cancelled_arrivals, result.cancelled_runs) == (1, 90, 1, 1)
    assert picked(result.left_out, "where", "cause", "count") == [("ghost", "unknown train", 1)]
    assert result.record.duplicates == 0
    with pytest.raises(InputError, match="no planned times; give the study"):
        followed(rows[:2])


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"exclude": ("Regionl",)}, "did you mean 'Regional'"),
        ({"exclude": ("Regional",)}, "no arrival with an actual and a planned time"),
        ({"dates": "03/02/2026"}, "is no period"),
        ({"dates": "2025-01-01..2025-01-31"}, "it runs from 2026-03-02 to 2026-03-03"),
        ({"dates": "2026-03-02..", "before": "2026-03-03"}, "overlap"),
        ({"before": "2026-03-02.."}, "nothing is left"),
        ({"from_": "C", "to": "B"}, "no train in the record runs from C to B"),
        ({"to": "Q"}, "no point 'Q'"),
    ],
)
def test_a_question_that_the_record_cannot_answer_names_its_cause(asked, cause):
    with pytest.raises(InputError, match=cause):
        followed(daily("1", "B 7:10 {}, C 7:20 0", [0, 0], category="Regional"), **asked)
