import pytest

from railcap_contracts.clock import format_time
from railcap_contracts.faults import InputError
from tests.compressor.figures import capacity, detail
from tests.compressor.test_known_answers import overtaking
from tests.studies import line, repeated, study, train


def test_the_chain_and_the_compressed_times_of_an_overtaking():
    found = detail(overtaking(), "A C", rules="dk")
    assert [(step.first_train, step.second_train, step.place, step.adds_s / 60) for step in found.chain] == [
        ("Local2", "Slow2", "leaving A for B", 3),
        ("Slow2", "Fast2", "arriving at B from A", 10),
        ("Fast2", "Slow2", "leaving B for C", -10),
        ("Slow2", "Local2", "arriving at C from B", 14),
    ]
    assert [
        (call.train, format_time(call.compressed_arrival_s), format_time(call.compressed_departure_s))
        for call in found.calls
        if call.point == "B"
    ] == [("Local2", "7:37", "7:38"), ("Slow2", "7:43", "7:49"), ("Fast2", "7:46", "7:46")]


def test_occupations_lie_along_the_section_in_each_trains_direction():
    rows = train("up", "A 7:00, B 7:10, C 7:20") + train("down", "C 7:30, B 7:40, A 7:50")
    found = detail(study(line("C B A", tracks=1), rows), "C A")
    assert [(held.train, held.from_km, held.to_km) for held in found.occupations if held.kind == "track"] == [
        ("up", 0, 10),
        ("down", 10, 0),
        ("up", 10, 20),
        ("down", 20, 10),
    ]


def test_the_profile_follows_the_day():
    found = detail(study(line("A B"), repeated("t", "A 7:00, B 7:10", 3, 1200)), "A B", "peak")
    assert [(format_time(step.start_s), step.consumption_pct) for step in found.profile] == [
        ("6:00", 0),
        ("6:20", 5),
        ("6:40", 10),
        ("7:00", 15),
        ("7:20", 10),
        ("7:40", 5),
    ]


def test_an_empty_window_has_nothing_to_show():
    found = detail(overtaking(), "A C", "20:00-21:00", "dk")
    assert (found.figure.trains, found.chain, found.calls, found.occupations) == (0, (), (), ())


@pytest.mark.parametrize(
    ("ends", "message"),
    [
        ("Q B", "there is no point 'Q'"),
        ("A C", "no line section runs from A to C; those from A end at B"),
        ("B C", "more than one line section runs from B to C: say via C or X"),
    ],
)
def test_a_section_that_cannot_be_found_gets_a_hint(ends, message):
    given = study(line("A B C D") + line("B X C"), train("1", "A 7:00, D 7:30"))
    with pytest.raises(InputError, match=message):
        detail(given, ends)
    assert detail(given, "B C", via="X").figure.points == ("B", "X", "C")


class TestAssumptions:
    rows = train("1", "A 7:00, C 7:20")

    def test_each_default_is_named_with_its_value(self):
        result = capacity(study(line("A B C", tracks=1), self.rows))
        texts = [assumption.text for assumption in result.assumptions]
        assert "The headway is 180 s (2 of 2 links)" in texts
        assert "Opposing trains need 60 s between them on one track (2 of 2 links)" in texts
        assert "A passing time is estimated from the times around it (1 call)" in texts
        assert {"links.headway_s", "links.clearing_s", "points.tracks"} < set(result.sections[0].assumed)

    def test_a_given_value_is_not_assumed_unless_a_reader_guessed_it(self):
        points = {point: {"kind": "station", "tracks": 2} for point in "ABC"}
        links = line("A B C", tracks=2, headway_s=120)
        assert capacity(study(links, self.rows, points)).sections[0].assumed == ()
        links[0] |= {"assumed": "tracks"}
        assert capacity(study(links, self.rows, points)).sections[0].assumed == ("links.tracks",)
