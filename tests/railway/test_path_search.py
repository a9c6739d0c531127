import random

import pytest

from railcap.railway.bookings import Bookings, Hold, Move, Run, Stand, Step
from railcap.railway.conflicts import find_conflicts
from railcap.railway.model import compile_railway
from railcap.railway.path_search import book_all, earliest_path, quickest_path
from railcap.railway.train_types import TrainTypes
from railcap_contracts.clock import format_time
from tests.studies import line, seconds, study, train

TEMPLATES = train("up", "A 1:00, B 1:10, C 1:20") + train("down", "C 2:00, B 2:10, A 2:20")


def search(given):
    """Empty bookings but for the study's trains, and the itinerary of its slowest train each way."""
    railway = compile_railway(given)
    types, there = TrainTypes(railway), list(range(0, 2 * len(given.links), 2))
    pair = [types.itinerary(types.slowest_first(way)[0]) for way in (there, [arc + 1 for arc in there[::-1]])]
    return Bookings(railway), pair


def earliest(rows, points=None, until="12:00"):
    bookings, (up, _) = search(study(line("A B C", tracks=1), TEMPLATES + rows, points))
    path = earliest_path(bookings, up, seconds("7:00"), seconds(until))
    return path and [format_time(step.departure_s) for step in path]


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
    while paths := book_all(bookings, pair, seconds("5:00"), seconds("8:23")):
        for template, path in zip(templates, paths, strict=True):
            count += 1
            arrivals_s = [path[0].departure_s, *(step.arrival_s for step in path)]
            departures_s = [*(step.departure_s for step in path), path[-1].arrival_s]
            rows = rows + [
                row | {"train": f"found{count}", "arrival": arrival_s, "departure": departure_s}
                for row, arrival_s, departure_s in zip(template, arrivals_s, departures_s, strict=True)
            ]
    assert count >= 4
    assert find_conflicts(compile_railway(study(links, rows, points))) == []


def test_a_pair_that_does_not_fit_leaves_nothing_booked():
    bookings, pair = search(study(line("A B C", tracks=1), TEMPLATES, {"B": {"kind": "halt"}}))
    assert book_all(bookings, pair, seconds("7:00"), seconds("7:30")) is None
    assert earliest_path(bookings, pair[1], seconds("7:00"), seconds("7:30"))[0].departure_s == seconds(
        "7:00"
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_quickest_path_is_the_best_of_all_tried_second_by_second(seed):
    """Against plain loops, on a line of three links whose resources only the booked paths use."""
    draw = random.Random(seed)
    running_s, most_wait_s = [draw.randint(2, 6) for _ in range(3)], draw.choice([0, 3, 12])
    stands = [
        Stand(),
        *(Stand((-10 - at,), draw.randint(0, 2), draw.random() < 0.8) for at in (1, 2)),
        Stand(),
    ]
    runs = [Run(time_s, (Hold(-1 - at, 0, time_s, -1),)) for at, time_s in enumerate(running_s)]
    bookings, taken = search(study(line("A B C"), TEMPLATES))[0], {}
    for resource in (-1, -2, -3, -11, -12):
        taken[resource] = [(begin_s, begin_s + draw.randint(1, 5)) for begin_s in draw.sample(range(70), 4)]
        for span in taken[resource]:
            bookings.book([Step(Move(Stand(), Run(0, (Hold(resource, *span, -1),)), Stand()), 0)])

    def arrivals(link, start_s):
        end_s = start_s + running_s[link]
        if any(begin_s < end_s and start_s < until_s for begin_s, until_s in taken[-1 - link]):
            return
        if link == 2:
            yield end_s
            return
        stand = stands[link + 1]
        for wait_s in range(1 + most_wait_s * stand.may_wait):
            leaves_s = end_s + stand.dwell_s + wait_s
            if not any(
                begin_s <= leaves_s and end_s <= until_s for begin_s, until_s in taken[stand.tracks[0]]
            ):
                yield from arrivals(link + 1, leaves_s)

    longest_s = sum(running_s) + sum(stand.dwell_s for stand in stands) + most_wait_s
    every = [
        (end_s, -start_s)
        for start_s in range(41)
        for end_s in arrivals(0, start_s)
        if end_s - start_s <= longest_s
    ]
    itinerary = [[Move(stands[at], runs[at], stands[at + 1])] for at in range(3)]
    path = quickest_path(bookings, itinerary, 0, 40, most_wait_s)
    assert (path and (path[-1].arrival_s, -path[0].departure_s)) == min(every, default=None)
