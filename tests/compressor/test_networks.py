"""The repeating-hour property on whole networks: junctions, turn-rounds, blocks, and any number of tracks."""

import os
import random

import pytest

from railcap.railway.conflicts import find_conflicts
from railcap.railway.model import compile_railway
from tests.compressor.figures import capacity, figure
from tests.studies import line, repeated, study, train

HOUR = 3600
ROUTES = ("ABJCD", "ABJEF", "ABJ", "BJC", "DCJEF", "AB", "JEF")


def random_network(draw):
    links = [
        link
        for points in ("A B J", "J C D", "J E F")
        for link in line(
            points, length_km=4, tracks=draw.choice([1, 1, 2, 2, 3, 4]), blocks=draw.choice([None, None, 3])
        )
    ]
    stations = [{"tracks": 1}, {"tracks": 2}, {"tracks": 2, "parallel_entry": False}, {"tracks": 4}]
    points = {point: draw.choice([*stations, {"kind": "halt"}]) for point in "ABCDEF"}
    points["J"] = draw.choice([{"kind": "junction"}, {"tracks": 3}, {"tracks": 3, "flyover": False}])
    return links, points


def random_service(draw, name):
    """An hourly train, which more often than not turns round and runs back."""
    route, time_s, pace_s = (
        draw.choice(ROUTES)[:: draw.choice([1, -1])],
        draw.randrange(HOUR),
        draw.choice([150, 300]),
    )
    rows = []
    for leg, way in enumerate((route, route[::-1])[: draw.choice([1, 2, 2])]):
        for point in way:
            dwell_s = draw.choice([0, 30, 30, 500]) * (point not in (way[0], way[-1]))
            rows.append(
                {"train": f"{name}.{leg}", "point": point, "arrival": time_s, "departure": time_s + dwell_s}
            )
            time_s += dwell_s + pace_s + draw.randrange(20)
        rows[-1]["next_train"] = f"{name}.{leg + 1}"
        time_s += draw.randrange(600)
    return [
        {key: f"{value}@{hour}" if "train" in key else value for key, value in row.items()}
        | {"arrival": row["arrival"] + hour * HOUR, "departure": row["departure"] + hour * HOUR}
        for hour in range(2, 12)
        for row in rows
    ]


@pytest.mark.parametrize("seed", range(int(os.environ.get("RAILCAP_TEST_SEEDS", "12"))))
def test_a_repeating_network_gives_one_figure_up_to_100_per_cent_wherever_the_hour_starts(seed):
    draw = random.Random(seed)
    links, points = random_network(draw)
    rows = []
    for attempt in range(16):
        more = rows + random_service(draw, attempt)
        rows = rows if find_conflicts(compile_railway(study(links, more, points))) else more
    given, rules = study(links, rows, points), draw.choice(["uic", "dk"])

    def figures(start_s):
        found = capacity(given, (start_s, start_s + HOUR), rules).sections
        return {row.points: (row.trains, row.occupation_s, row.repeat_s, row.order_kept) for row in found}

    first = figures(7 * HOUR)
    assert any(trains for trains, *_ in first.values())
    assert all(
        occupation_s <= repeat_s == HOUR and kept for _, occupation_s, repeat_s, kept in first.values()
    )
    for start_s in draw.sample(range(6 * HOUR, 8 * HOUR), 4):
        assert figures(start_s) == first


def test_a_repetition_that_would_overfill_a_station_lengthens_the_period():
    # The first train stands at B from 7:00 to 7:05, and the last two from 8:01 to 8:03. With two tracks,
    # the first can come again at 8:03.
    rows = train("first", "B 7:00-7:05, A 7:10") + train("up", "A 7:50, B 8:01-8:03, C 8:10")
    rows += train("down", "C 7:52, B 8:01-8:03, A 8:08")
    given = study(line("A B C"), rows, {"B": {"tracks": 2}})
    row = figure(given, "B A", "7:05-8:05")
    assert (row.trains, row.order_kept) == (2, True)
    assert row.repeat_s == 63 * 60


def test_the_middle_track_follows_the_tide():
    rows = repeated("in", "A 7:00, B 7:10", 15, 240) + repeated("out", "B 17:00, A 17:10", 15, 240)
    given = study(line("A B", tracks=3), rows + train("late", "B 21:40, A 21:50"))
    assert [figure(given, ends, "peak").occupation_s for ends in ("A B", "B A")] == [8 * 180, 8 * 180]


def test_trains_with_the_same_times_keep_their_tracks_from_hour_to_hour():
    rows = repeated("a", "A 4:32, B 4:46-4:47, C 5:01, D 5:15", 9) + repeated(
        "b", "A 4:17, B 4:31-4:39, C 4:53-5:01, D 5:15", 9
    )
    rows += repeated("c", "A 4:28, B 4:32-4:40, C 4:44-4:45, D 4:49", 9)
    given = study(
        line("A B C D", tracks=4), rows, {"B": {"kind": "halt"}}, sections=[{"from": "A", "to": "D"}]
    )
    found = [figure(given, "A D", window) for window in ("9:00-10:00", "9:20-10:20", "9:40-10:40")]
    assert len({(row.occupation_s, row.repeat_s) for row in found}) == 1
