"""Landex's formulas against his figures, and the dispatcher against the formulas."""

from dataclasses import replace

import pytest

from railcap.propagation import formulas
from railcap.propagation.section_delays import estimate_propagation
from tests.compressor.figures import capacity
from tests.propagation.what_if import day, followed
from tests.studies import line, repeated, study, train


def estimated(of_study, initial_s, window="7:00-8:00", rules="uic"):
    return estimate_propagation(of_study, capacity(of_study, window, rules), "window", initial_s)


def even(every_s):
    return study(line("A B", headway_s=120), repeated("t", "A 7:00, B 7:10", 40, every_s))


def alternating():
    """Each 15 minutes, 10 and 13 minutes a run: 3 + 6 minutes of minimum headway, and two buffers of 3."""
    fast, slow = repeated("f", "A 7:00, B 7:10", 12, 900), repeated("s", "A 7:06, B 7:19", 12, 900)
    return study(line("A B"), fast + slow)


def crossing_everywhere(sections):
    """Runs of 8 minutes. At every station two trains arrive together, and stay for clearing and a buffer."""
    points, rows = "ABCDE"[: sections + 1], []
    for name, way, start_s in (("up", points, 0), ("down", points[::-1], sections % 2 * 600)):
        calls = [f"{point} 7:{10 * n:02}-7:{10 * n + 2:02}" for n, point in enumerate(way)]
        calls[0], calls[-1] = f"{way[0]} 7:02", calls[-1].partition("-")[0]
        for n in range(-3, 9):
            rows += train(f"{name}{n}", ", ".join(calls), start_s + 1200 * n, min_dwell_s=60)
    return study(line(" ".join(points), tracks=1), rows)


@pytest.mark.parametrize(("consumption", "total_min", "factor"), [(0.6, 8, 2), (0.85, 24.7, 6.18)])
def test_table_7_3(consumption, total_min, factor):
    total_s = formulas.total_delay_s(240, formulas.buffer_s(consumption, 120))
    assert (round(total_s / 60, 1), round(total_s / 240, 2)) == (total_min, factor)


def test_the_single_track_series_ends_where_the_delay_does():
    totals = [formulas.single_track_delay_s(6, 1, sections) for sections in (1, 2, 3, 4, 6, 50)]
    assert totals == [21, 36, 46, 52, 56, 56]


def test_a_delay_that_the_buffer_takes_hits_nobody():
    assert [formulas.trains_hit(delay_s, 60) for delay_s in (59, 60, 61, 121)] == [0, 0, 1, 2]


def test_a_section_has_its_figures_from_its_own_consumption():
    found = estimated(even(200), 240)
    (row,) = found.sections
    assert (row.traffic, row.occupation_pct, row.min_headway_s, row.buffer_s) == ("even", 60, 120, 80)
    assert (row.trains_hit, row.total_delay_s, row.factor) == (2, 480, 2)
    curve = dict(zip(found.curves[0].consumption_pct, found.curves[0].total_delay_s, strict=True))
    assert (curve[60], round(curve[85] / 60, 1)) == (480, 24.7)


def test_the_day_stands_for_a_peak_of_few_trains():
    rows = train("up", "A 7:00, B 7:29") + train("down", "B 7:30, A 7:59")
    quiet = study(line("A B", tracks=1), rows)
    (row,) = estimate_propagation(quiet, capacity(quiet), "peak", 300).sections
    assert (row.period, row.total_delay_s) == ("day", 300)
    assert [
        row.period for row in estimate_propagation(even(200), capacity(even(200)), "peak", 300).sections
    ] == ["peak"]


def test_a_supplement_is_buffer_to_a_late_train():
    plain = even(200)
    supplements = plain.settings.supplements.model_copy(update={"quality_pct": 20})
    (row,) = estimated(
        replace(plain, settings=plain.settings.model_copy(update={"supplements": supplements})), 240
    ).sections
    assert (row.consumption_pct, row.occupation_pct, row.total_delay_s) == (72, 60, 480)


@pytest.mark.parametrize("every_s", [120, 100])
def test_a_full_section_has_no_figure(every_s):
    (row,) = estimated(even(every_s), 240).sections
    assert (row.trains_hit, row.total_delay_s, row.factor, row.even_delay_s) == (None, None, None, None)


@pytest.mark.parametrize("every_s", [144, 200, 360])
@pytest.mark.parametrize("initial_s", [30, 240, 500])
def test_the_dispatcher_agrees_on_even_traffic(every_s, initial_s):
    timetable = even(every_s)
    (row,) = estimated(timetable, initial_s).sections
    found = day(timetable, f"t0@A={initial_s}")
    assert (found.total_delay_s, found.causes[0].branch_trains) == (row.total_delay_s, row.trains_hit)


def test_in_mixed_traffic_a_train_that_enters_late_finds_less_hidden_buffer():
    timetable = alternating()
    (row,) = estimated(timetable, 900).sections
    assert (row.traffic, row.buffer_s, row.hidden_buffer_s) == ("mixed", 180, 180)
    assert (row.even_delay_s, row.total_delay_s) == (900 + 720 + 540 + 360 + 180, 900 + 540 + 180)
    # A fast train is held up on the way, after it has left the entry to the slow one behind it.
    assert day(timetable, "f0@A=900").total_delay_s == 900 + 720 + 540 + 180
    assert day(timetable, "s0@A=900").total_delay_s == 900 + 720 + 360 + 180
    (row,) = estimated(timetable, 360).sections
    assert [day(timetable, f"{name}@A=360").total_delay_s for name in ("f0", "s0")] == [row.even_delay_s] * 2


def test_in_mixed_traffic_the_estimate_holds_where_the_hidden_buffer_lies_behind_the_late_train():
    # The fast train is late at the far end, where the slow one is 9 minutes behind and not 6.
    timetable = alternating()
    (row,) = estimated(timetable, 500).sections
    assert day(timetable, "f0@B=500").total_delay_s == row.total_delay_s == 500 + 140
    assert day(timetable, "s0@B=500").total_delay_s == 500 + 320 + 0


@pytest.mark.parametrize(("sections", "total_min"), [(1, 21), (2, 36), (3, 46), (4, 52)])
def test_the_dispatcher_agrees_on_single_track_with_a_train_counted_on_each_section(sections, total_min):
    timetable = crossing_everywhere(sections)
    rows = estimated(timetable, 360).sections
    assert {(row.crossing_sections, row.buffer_s, row.total_delay_s) for row in rows} == {
        (sections, 60, 60 * total_min)
    }
    both = followed(timetable, "up0@A=360")[1].merge(timetable.timetable, on=["train", "point"])
    assert (both["arrival_x"] - both["arrival_y"]).sum() == 60 * total_min
