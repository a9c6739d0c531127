import random

import numpy as np
import pytest

from railcap.railway.conflicts import find_conflicts
from railcap.railway.model import compile_railway
from railcap.railway.path_search import Bookings
from railcap.railway.train_types import TrainTypes
from railcap_contracts.clock import format_time
from tests.studies import line, seconds, study, train

TEMPLATES = train("up", "A 1:00, B 1:10, C 1:20") + train("down", "C 2:00, B 2:10, A 2:20")


def search(given):
    """Empty bookings but for the study's trains, and the legs of its slowest train each way."""
    railway = compile_railway(given)
    types, there = TrainTypes(railway), list(range(0, 2 * len(given.links), 2))
    legs = [types.legs(types.slowest_first(way)[0]) for way in (there, [arc + 1 for arc in there[::-1]])]
    return Bookings(railway, np.arange(len(railway.occupations.call))), legs


def earliest(rows, points=None, until="12:00"):
    bookings, (up, _) = search(study(line("A B C", tracks=1), TEMPLATES + rows, points))
    path = bookings.earliest_path(up, seconds("7:00"), seconds(until))
    return path and [format_time(time_s) for time_s in path]


def test_a_path_waits_at_a_station_for_an_opposing_train():
    assert earliest(train("x", "C 7:05, B 7:15, A 7:25")) == ["7:00", "7:16"]


@pytest.mark.parametrize("point", [{"kind": "halt"}, {"tracks": 1}])
def test_with_no_second_track_it_waits_at_its_start(point):
    assert earliest(train("x", "C 7:05, B 7:15, A 7:25"), {"B": point})[0] == "7:26"


def test_it_does_not_run_into_a_slower_train_ahead():
    assert earliest(train("x", "A 6:55, B 7:20")) == ["7:13", "7:23"]


def test_there_is_no_path_that_would_end_too_late():
    assert earliest([], until="7:20") == ["7:00", "7:10"]
    assert earliest([], until="7:19:59") is None


@pytest.mark.parametrize("seed", range(25))
def test_a_line_filled_with_found_paths_has_no_conflicts(seed):
    draw = random.Random(seed)
    links = line(
        "A B C D E", tracks=1, length_km=5, clearing_s=draw.choice([0, 60]), blocks=draw.choice([None, 2])
    )
    choices = [
        {"kind": "halt"},
        {"tracks": 1},
        {"tracks": 2},
        {"tracks": 2, "parallel_entry": False},
        {"tracks": 3},
    ]
    points = {point: draw.choice(choices) for point in "BCD"} | {end: {"tracks": 9} for end in "AE"}
    rows = train("up", "A 5:00, B 5:06-5:07, C 5:11-5:12, D 5:20-5:21, E 5:26")
    rows += train("down", "E 8:00, D 8:04-8:05, C 8:12-8:13, B 8:17-8:18, A 8:23")
    bookings, pair = search(study(links, rows, points))

    templates, count = (rows[:5], rows[5:]), 0
    while paths := bookings.book_all(pair, seconds("5:00"), seconds("8:23")):
        for template, path in zip(templates, paths, strict=True):
            count, starts, shift_s = count + 1, iter(path), 0
            for place, row in enumerate(template):
                arrival_s = row["arrival"] + shift_s
                if place < 4 and points[row["point"]].get("kind") != "halt":
                    shift_s = next(starts) - row["departure"]
                departure_s = row["departure"] + shift_s
                times = {"arrival": arrival_s if place else departure_s, "departure": departure_s}
                rows = [*rows, row | times | {"train": f"found{count}"}]
    assert count >= 4
    assert find_conflicts(compile_railway(study(links, rows, points))) == []
