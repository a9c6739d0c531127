"""The time-distance diagram and the profile, against figures worked out by hand."""

import bisect

import pytest

from railcap.figures import day_profile, time_distance
from tests.compressor.figures import figure
from tests.figures.results import explanation, legend, named, paths, plain_line
from tests.studies import line, repeated, seconds, study, train

SEVEN = seconds("7:00")


def single_track(back="B 7:30, A 7:40", **columns):
    links = line("A B", tracks=1, headway_s=180, **{"clearing_s": 60} | columns)
    return study(links, train("There", "A 7:00, B 7:10") + train("Back", back))


def test_trains_are_drawn_as_planned_and_as_compressed():
    chart = time_distance(explanation(plain_line(), "A C"))
    planned, compressed = (paths(*named(chart, "trains", axis)) for axis in ("x", "x2"))
    assert [path[1] for path in planned] == [(0, SEVEN + 360 * n) for n in range(10)]
    assert [path[1] for path in compressed] == [(0, SEVEN + 180 * n) for n in range(10)]
    assert compressed[0][-1] == (20, SEVEN + 600)
    assert paths(*named(chart, "repeat", "x2"))[0][1] == (0, SEVEN + 1800)
    assert [(bar["y0"], bar["y1"]) for bar in chart.layout["shapes"]] == [
        (SEVEN, SEVEN + 3600),
        (SEVEN, SEVEN + 1800),
    ]
    assert chart.layout["yaxis2"]["matches"] == "y"


def test_a_flat_headway_is_a_band_from_entry_to_exit():
    chart = time_distance(explanation(plain_line(), "A C"))
    bands = paths(*named(chart, "headway", "x"))
    assert len(bands) == 20
    assert bands[0][:4] == [(0, SEVEN), (10, SEVEN + 300), (10, SEVEN + 480), (0, SEVEN + 180)]
    assert "headway" in legend(chart)


def test_an_assumed_headway_is_hatched_and_says_so():
    given, assumed = (time_distance(explanation(plain_line(headway_s=each), "A C")) for each in (180, None))
    assert ["fillpattern" in named(chart, "headway", "x")[0] for chart in (given, assumed)] == [False, True]
    assert "headway (assumed)" in legend(assumed)


def test_each_block_is_a_step_and_compressed_stairs_touch_where_the_chain_is():
    detail = explanation(plain_line(trains=3, headway_s=None, blocks=4, speed_kmh=160), "A C")
    chart = time_distance(detail)
    steps = {(path[0][0], path[1][0], path[0][1], path[2][1]) for path in paths(*named(chart, "block", "x2"))}
    assert len(steps) == 3 * 8
    assert {(left, right) for left, right, *_ in steps} == {(2.5 * n, 2.5 * n + 2.5) for n in range(8)}
    (touches,) = paths(*named(chart, "chain", "x2"))
    assert len(touches) == 3
    for km, time_s in touches[:-1]:
        assert time_s in {end for left, _, _, end in steps if left == km}
        assert time_s in {begin for left, _, begin, _ in steps if left == km}


def test_single_track_is_held_until_it_is_cleared_and_directions_differ():
    chart = time_distance(explanation(single_track(), "A B"))
    there, back = named(chart, "track", "x2")
    assert paths(there)[0][:4] == [(0, SEVEN), (10, SEVEN), (10, SEVEN + 660), (0, SEVEN + 660)]
    assert paths(back)[0][0] == (0, SEVEN + 660)
    assert there["fillcolor"] != back["fillcolor"]
    assert legend(chart)[:2] == ["train to B", "train to A"]


def test_a_conflict_is_marked_where_the_second_train_enters():
    chart = time_distance(explanation(single_track(back="B 7:08, A 7:18"), "A B"))
    (marks,) = named(chart, "conflicts", "x")
    assert paths(marks) == [[(10, seconds("7:08"))]]
    assert marks["hovertext"][0].startswith("Conflict at 7:08: 180 s short<br>There, then Back")
    assert not named(chart, "conflicts", "x2")


def test_a_conflict_after_midnight_is_marked_on_the_day_that_is_shown():
    night = study(line("A B", headway_s=180), repeated("N", "A 24:10, B 24:20", 2, 60))
    chart = time_distance(explanation(night, "A B", "0:00-1:00"))
    assert paths(*named(chart, "conflicts", "x")) == [[(0, seconds("0:11"))]]


def test_a_train_that_runs_there_and_back_is_two_runs():
    shuttle = study(line("A B", tracks=1), train("S", "A 7:00, B 7:10-7:20, A 7:30"))
    runs = paths(*named(time_distance(explanation(shuttle, "A B")), "trains", "x"))
    assert [(run[1], run[-2]) for run in runs] == [
        ((0, SEVEN), (10, SEVEN + 600)),
        ((10, SEVEN + 1200), (0, SEVEN + 1800)),
    ]


def test_a_train_of_another_route_shows_only_where_it_touches():
    rows = repeated("T", "A 7:00, B 7:10-7:11, C 7:20", 3, 600) + train("V", "X 7:00, B 7:15-7:17, C 7:26")
    chart = time_distance(explanation(study(line("A B C") + line("X B"), rows, {"B": {"tracks": 1}}), "A B"))
    assert paths(*named(chart, "visitor", "x")) == [[(10, seconds("7:15")), (10, seconds("7:17"))]]
    assert len(paths(*named(chart, "trains", "x"))) == 3


def test_a_busy_day_opens_at_its_densest_with_the_same_trains_in_both_panels():
    rows = repeated("E", "A 5:00, B 5:10", 20, 1800) + repeated("P", "A 16:00, B 16:10", 30, 240)
    chart = time_distance(explanation(study(line("A B", headway_s=180), rows), "A B", "day"))
    (end_s, start_s), (_, compressed_start_s) = (chart.layout[axis]["range"] for axis in ("yaxis", "yaxis2"))
    assert start_s < seconds("16:00") < end_s == start_s + 7200
    assert start_s - compressed_start_s == seconds("16:00") - (seconds("5:00") + 20 * 180)
    assert len(paths(*named(chart, "trains", "x"))) == 50


def test_a_period_with_no_trains_is_an_empty_diagram():
    chart = time_distance(explanation(plain_line(), "A C", "12:00-13:00"))
    assert paths(*(trace for trace in chart.data if not trace["showlegend"])) == []


@pytest.mark.parametrize(
    "start", ["4:30", "6:00", "6:00:01", "6:20", "7:00", "7:00:01", "7:31", "23:10", "24:20"]
)
def test_the_profile_reads_as_the_window_that_starts_then(start):
    rows = repeated("T", "A 7:00, B 7:05", 10, 360) + repeated("N", "A 23:30, B 23:35", 4, 1800)
    invented = study(line("A B", headway_s=180), rows)
    curve = day_profile(explanation(invented, "A B", "peak")).data[0]
    assert curve["line"]["shape"] == "vh" and curve["x"][-1] - curve["x"][0] == 24 * 3600
    read_pct = curve["y"][bisect.bisect_left(curve["x"], seconds(start))]
    assert read_pct == figure(invented, "A B", (seconds(start), seconds(start) + 3600)).consumption_pct


def test_the_profile_marks_the_stated_figure():
    peak, day = (day_profile(explanation(plain_line(), "A C", period, "se")) for period in ("peak", "day"))
    assert (peak.data[1]["x"], peak.data[1]["y"], day.data[1]["y"]) == ([SEVEN], [25], [2.08, 2.08])
    assert day.layout["xaxis"]["title"]["text"] == "Start of the 120 min counted"
