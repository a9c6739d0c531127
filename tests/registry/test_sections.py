import pytest

from railcap.registry.sections import cut_sections
from railcap_contracts.faults import InputError
from tests.compressor.figures import figure, rules_of
from tests.studies import line, repeated, study, train

HALT = {"kind": "halt"}
THROUGH = repeated("through", "A 5:00, C 5:20")


def sections(given, rules="uic"):
    found = cut_sections(given, rules_of(rules))
    return sorted((">" if section.one_way else "").join(section.points) for section in found)


@pytest.mark.parametrize("rules", ["uic", "dk", "se"])
def test_sections_end_at_junctions_and_where_the_tracks_change(rules):
    assert sections(study(line("A B C"), THROUGH), rules) == ["ABC"]
    assert sections(study(line("A B C") + line("B X"), THROUGH, {"B": HALT}), rules) == ["AB", "BC", "BX"]
    assert sections(study(line("A B C"), THROUGH, {"B": {"kind": "junction"}}), rules) == ["AB", "BC"]
    assert sections(study(line("A B") + line("B C", tracks=4), THROUGH, {"B": HALT}), rules) == ["AB", "BC"]


def test_an_overtaking_cuts_for_uic_and_not_for_dk():
    given = study(
        line("A B C"), train("slow", "A 7:00, B 7:10-7:20, C 7:30") + train("fast", "A 7:08, C 7:22")
    )
    assert (sections(given), sections(given, "se"), sections(given, "dk")) == (
        ["AB", "BC"],
        ["AB", "BC"],
        ["ABC"],
    )


@pytest.mark.parametrize(
    ("first", "trains", "kind", "uic", "dk"),
    [
        ("6:10", 3, "station", True, True),
        ("15:40", 3, "station", True, True),
        ("6:10", 2, "station", True, False),
        ("19:10", 5, "station", True, False),
        ("6:10", 3, "halt", False, False),
    ],
)
def test_dk_cuts_only_at_stations_where_trains_turn_through_a_rush(first, trains, kind, uic, dk):
    rows = THROUGH + repeated("short", f"B {first}, A {first}:50", trains)
    given = study(line("A B C"), rows, {"B": {"kind": kind}})
    assert (len(sections(given)) == 2, len(sections(given, "dk")) == 2) == (uic, dk)


def test_a_junction_that_is_passed_one_way_gives_one_way_sections():
    links = line("A B") + line("B J C B", one_way=True) + line("J X", one_way=True) + line("C D")
    given = study(links, train("1", "A 7:00, D 7:30") + train("2", "D 8:00, A 8:30"))
    assert sections(given) == ["A>B>J", "D>C>B>A", "J>C>D", "J>X"]


def test_a_ring_with_no_cut_is_one_section_that_a_train_can_go_round_twice():
    halts = dict.fromkeys("ABC", HALT)
    given = study(
        line("B C A B"), train("1", "A 7:00, B 7:05, C 7:10, A 7:15, B 7:20, C 7:25, A 7:30"), halts
    )
    assert sections(given) == ["ABCA"]


class TestDummyTrains:
    links = line("A B C D", tracks=1, clearing_s=0)
    rows = repeated("up", "A 5:00, B 5:09, C 5:18, D 5:27", 6) + repeated(
        "down", "D 5:30, C 5:39, B 5:48, A 5:57", 6
    )

    def test_unused_loops_cut_the_line_and_the_dummies_are_not_counted(self):
        given = study(self.links, self.rows)
        assert (sections(given), sections(given, "dk")) == (["ABCD"], ["AB", "BC", "CD"])
        assert figure(given, "A D").occupation_s == 2 * 27 * 60
        cut = figure(given, "B C", rules="dk")
        assert (cut.trains, cut.occupation_s) == (2, 2 * 9 * 60)

    @pytest.mark.parametrize("point", [HALT, {"tracks": 1}])
    def test_they_cross_only_where_there_is_a_second_track(self, point):
        assert sections(study(self.links, self.rows, {"B": point}), "dk") == ["ABC", "CD"]

    def test_a_loop_that_no_further_pair_can_use_is_no_cut(self):
        # From 5:00 to 5:39 the link A-B is free for one minute.
        links = line("A B C", tracks=1, clearing_s=0, headway_s=1200)
        rows = train("up", "A 5:00, B 5:18, C 5:19") + train("down", "C 5:19, B 5:20, A 5:38")
        assert sections(study(links, rows), "dk") == ["ABC"]


class TestGivenSections:
    links = line("A B C D") + line("B X C", length_km=20)
    rows = train("1", "A 7:00, D 7:30")

    def test_they_stand_and_the_rules_cut_the_rest(self):
        given = study(self.links, self.rows, sections=[{"from": "A", "to": "C"}])
        assert sections(given) == ["ABC", "BXC", "CD"]

    def test_via_picks_the_way_and_the_way_back_may_be_listed_too(self):
        listed = [{"from": "A", "to": "D", "via": "X"}, {"from": "D", "to": "A", "via": "X"}]
        assert sections(study(self.links, self.rows, sections=listed)) == ["ABXCD", "BC"]

    def test_every_bad_row_is_named(self):
        listed = [
            {"from": "A", "to": "C"},
            {"from": "B", "to": "D"},
            {"from": "Q", "to": "A"},
            {"from": "X", "to": "X"},
        ]
        with pytest.raises(InputError) as refusal:
            sections(study(self.links, self.rows, sections=listed))
        assert [str(fault) for fault in refusal.value.faults] == [
            "sections.csv, row 3, column from: it overlaps the section in row 2 on B – C",
            "sections.csv, row 4, column from: there is no point 'Q'",
            "sections.csv, row 5, column to: the links give no way along X – X",
        ]
