import pytest

from railcap.utilization.history import Year, trace_history
from railcap_contracts.faults import InputError
from tests.studies import line, repeated, study, train
from tests.utilization.statements import history, utilization


def coast(extra=(), points="A B C"):
    """Twice an hour, a slow train loses 5 minutes to a fast one on each half of the line."""
    rows = repeated("fast", "A 7:00, C 7:20", 2, 1800) + repeated("slow", "A 7:05, C 7:35", 2, 1800)
    return study(line(points, line="Coast"), [*rows, *extra])


def recut():
    """A train that starts at B cuts the line there, and one more slow train runs."""
    return coast(train("new", "B 12:00, C 12:10") + train("more", "A 7:10, C 7:40"))


def test_a_new_cut_does_not_hide_growth():
    """4 × 3 + 2 × 10 = 32 min; then 35 on the whole line, but 5 × 3 + 2 × 5 = 25 on each half."""
    found = history({"2000": coast(), "2001": recut(), "2002": recut()})
    assert [(r.year, r.consumption_pct, r.overlap_pct, r.change_pct) for r in found.lines] == [
        ("2000", 53.33, None, None),
        ("2001", 41.67, 58.33, 5),
        ("2002", 41.67, None, 0),
    ]
    assert [(r.section, r.year, r.overlap, r.consumption_pct, r.change_pct) for r in found.sections] == [
        ("A – C", "2000", False, 53.33, None),
        ("A – C", "2001", True, 58.33, 5),
        ("A – B", "2001", False, 41.67, None),
        ("A – B", "2002", False, 41.67, 0),
        ("B – C", "2001", False, 41.67, None),
        ("B – C", "2002", False, 41.67, 0),
    ]
    assert [(cut.year, cut.old, cut.new) for cut in found.recuts] == [
        ("2001", ("A – C",), ("A – B", "B – C"))
    ]


def test_sections_that_merge_and_split_again_keep_their_names():
    found = history({"1": recut(), "2": coast(), "3": recut()})
    assert [(cut.old, cut.new) for cut in found.recuts] == [
        (("A – B", "B – C"), ("A – C",)),
        (("A – C",), ("A – B", "B – C")),
    ]
    assert [row.overlap_pct for row in found.lines] == [None, 36.67, 58.33]


def test_a_new_halt_or_a_second_track_leaves_the_section_the_same():
    single = study(line("A C", tracks=1), train("t", "C 7:00, A 7:20"))
    found = history({"1": single, "2": coast(), "3": coast(points="A H B C")})
    assert [(row.section, row.change_pct) for row in found.sections] == [
        ("A – C", None),
        ("A – C", 48.33),
        ("A – C", 0),
    ]
    assert not found.recuts


def test_an_old_section_is_stated_again_through_a_new_station():
    found = history({"1": coast(points="A C"), "2": recut()})
    assert [(row.points, row.consumption_pct) for row in found.sections if row.overlap] == [
        (("A", "B", "C"), 58.33)
    ]


def test_a_closed_section_is_not_stated_along_another_line():
    triangle = line("S A C T", line="Coast") + line("A X C", line="Inland")
    rows = train("t", "S 7:00, A 7:10")
    found = history({"1": study(triangle, rows), "2": study([*triangle[:1], *triangle[2:]], rows)})
    assert found.notes == ("2 has no figure for A – C.",)
    assert {row.line: row.change_pct for row in found.lines if row.year == "2"} == {
        "Coast": None,
        "Inland": 0,
    }


def test_years_that_cannot_be_compared_are_refused():
    window, day = utilization(coast()), utilization(coast(), None)
    for years, words in (
        ([Year("1", day)], "at least two years"),
        ([Year("1", day), Year("1", day)], "two years are called '1'"),
        ([Year("1", day), Year("2", window)], "1 and 2 are stated for different periods"),
    ):
        with pytest.raises(InputError, match=words):
            trace_history(years)
