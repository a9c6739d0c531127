"""The conflict table and the platform chart."""

import pytest

from railcap.figures.stations import conflict_table, platform_occupation
from railcap_contracts.faults import InputError
from tests.layouts import landex_station, report
from tests.studies import line, seconds, study, train


def test_the_conflict_table_has_the_letters_of_table_4_2():
    chart = conflict_table(report(landex_station("B")))
    rows = ["".join(letter or "-" for letter in row) for row in chart.data[0]["text"]]
    assert rows == ["O-D-", "-O-C", "D-#X", "-CX#"]
    assert chart.to_plotly().layout.meta["description"] == "Routes at S: 10 of 16 pairs conflict"


def test_trains_on_unknown_tracks_are_stacked():
    trains = train("slow", "W 7:00, S 7:10-7:22, E 7:40") + train("fast", "W 7:08, S 7:14-7:20, E 7:26")
    trains += train("late", "W 7:30, S 7:40-7:41, E 7:50")
    standing = platform_occupation(report(study(line("W S E"), trains))).to_plotly().data[1]
    assert (standing.y, standing.x, standing.base[0]) == ((0, 1, 0), (720, 360, 60), seconds("7:10"))


def test_a_chart_that_cannot_be_drawn_says_why():
    with pytest.raises(InputError, match="W has no routes"):
        conflict_table(report(landex_station("A"), "W"))
    with pytest.raises(InputError, match="shows one point"):
        platform_occupation(report(landex_station("A"), None))
