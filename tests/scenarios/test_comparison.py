import pytest

from railcap.utilization.comparison import compare_capacity
from railcap_contracts.faults import InputError
from tests.compressor.figures import capacity
from tests.scenarios.changing import changed
from tests.studies import line, repeated, study, train


def base(**links):
    rows = repeated("up", "A 7:00, (B) 7:05, C 7:10", 2, 1800) + repeated(
        "down", "C 7:12, (B) 7:17, A 7:22", 2, 1800
    )
    return study(line("A B C", **links), rows)


def compared(before, *changes):
    return compare_capacity(capacity(before, "7:00-8:00"), capacity(changed(before, *changes), "7:00-8:00"))


def table(changes):
    return [(row.from_ + row.to, row.before_pct, row.after_pct, row.same_section) for row in changes.sections]


def test_the_biggest_change_comes_first():
    found = compared(base(), 'change_line: from = "A"; to = "C"; headway_s = 180; headway_back_s = 360')
    assert table(found) == [("CA", 10, 20, True), ("AC", 10, 10, True)]
    assert [(row.change_pct, row.changed, row.rank) for row in found.sections] == [
        (10, True, 1),
        (0, False, 2),
    ]


def test_sections_that_differ_are_matched_by_their_track():
    # Four runs of 5 minutes, and one of clearing after each.
    found = compared(base(), 'close_track: from = "B"; to = "C"')
    assert table(found) == [
        ("BC", 10, 40, False),
        ("CB", 10, 40, False),
        ("AB", 10, 10, False),
        ("BA", 10, 10, False),
    ]
    assert (found.sections[1].before_section, found.sections[1].after_section) == ("C → A", "B ↔ C")


def test_a_new_point_does_not_hide_the_track_that_it_divides():
    loop = 'add_loop: at = "L"; from = "A"; to = "B"'
    assert table(compared(base(), loop)) == [("AC", 10, 10, True), ("CA", 10, 10, True)]
    found = compared(base(), loop, 'change_line: from = "L"; to = "C"; tracks = 4')
    assert sorted(row[0] for row in table(found)) == ["AL", "CL", "LA", "LC"]


def test_closed_track_has_no_figure_after():
    # Four runs of 10 minutes and one of clearing, and then four of 5.
    found = compared(base(tracks=1), 'close_track: from = "B"; to = "C"')
    assert table(found) == [("BC", 73.33, None, False), ("AB", 73.33, 40, False)]


def test_trains_that_now_meet_on_single_track_count_one_after_the_other():
    found = compared(
        base(), 'shift_trains: train = "down0"; by_min = -10', 'close_track: from = "A"; to = "C"'
    )
    assert [row.after_pct for row in found.sections] == [pytest.approx(100 * 4 * 11 / 60, abs=0.01)] * 2


def test_an_impossible_order_gets_no_level_and_its_conflicts_are_new():
    rows = train("slow", "A 7:00, (B) 7:15, C 7:30") + train("fast", "A 7:30, (B) 7:35, C 7:40")
    found = compared(study(line("A B C"), rows), 'shift_trains: train = "fast"; by_min = -25')
    assert [(row.after_order_kept, row.after_level) for row in found.sections if row.from_ == "A"] == [
        (False, None)
    ]
    assert (found.conflicts_before, found.resolved_conflicts) == (0, ())
    assert len(found.new_conflicts) == found.conflicts_after > 0


def test_other_periods_are_refused():
    with pytest.raises(InputError, match="different periods"):
        compare_capacity(capacity(base()), capacity(base(), "7:00-8:00"))
