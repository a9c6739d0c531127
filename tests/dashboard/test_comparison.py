"""What two statements may be said to differ by."""

from railcap.gateway.dashboard.comparison import compare
from tests.figures.results import plain_line, statement
from tests.studies import line, repeated, study, train


def ends(figure):
    return figure.from_ + figure.to


def test_the_change_is_stated_for_the_same_section_and_the_greatest_comes_first():
    compared = compare(statement(plain_line(10)), statement(plain_line(6), version="2"))
    assert [(ends(pair.other), pair.change_points) for pair in compared.pairs] == [("AC", -20), ("CA", 0)]
    assert (compared.only_base, compared.only_other) == ((), ())
    assert "worked out anew for each version" in compared.cautions[0]


def test_peaks_of_different_lengths_get_no_change_but_days_do():
    hour, two_hours = statement(plain_line()), statement(plain_line(), "se")
    peak, day = compare(hour, two_hours, "peak"), compare(hour, two_hours, "day")
    assert [pair.change_points for pair in (*peak.pairs, *day.pairs)] == [None, None, 0, 0]
    assert "60 min under uic and 120 min under se" in peak.cautions[0]
    assert not any("peak" in caution for caution in day.cautions)


def test_sections_that_are_cut_differently_are_not_paired_but_shown_beside_each_other():
    rows = repeated("T", "A 7:00, B 7:05, C 7:10", 10, 360)
    whole, cut = (statement(study(line("A B C"), rows + more)) for more in ([], train("S", "A 9:00, B 9:05")))
    compared = compare(whole, cut)
    assert compared.pairs == ()
    assert {ends(each.figure): list(map(ends, each.overlaps)) for each in compared.only_base} == {
        "AC": ["AB", "BC"],
        "CA": ["CB", "BA"],
    }
    assert len(compared.only_other) == 4


def test_single_track_is_not_paired_with_one_direction_of_double_track():
    compared = compare(statement(plain_line(tracks=1)), statement(plain_line(tracks=2)))
    (single,) = compared.only_base
    assert (compared.pairs, sorted(map(ends, single.overlaps))) == ((), ["AC", "CA"])
