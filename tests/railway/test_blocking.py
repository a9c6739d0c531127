"""Blocking times, by hand. Trains pass at 20 m/s unless they stop."""

import numpy as np
import pytest

from railcap.railway.model import compile_railway
from railcap.railway.resources import Use
from railcap.railway.separation import LEAD, REPEATS, separate
from railcap_contracts.study import BlockingSettings
from tests.compressor.figures import figure
from tests.studies import line, repeated, seconds, study, train

SETTINGS = BlockingSettings(
    setup_s=5,
    sighting_s=10,
    release_s=3,
    overlap_m=200,
    distant_m=1000,
    train_length_m=400,
    acceleration_ms2=0.5,
    braking_ms2=0.5,
)
PASSING = "(A) 7:00, (B) 7:05"


def stairs(links, calls, points=None, **tables):
    railway = compile_railway(study(links, train("1", calls), points, blocking=SETTINGS, **tables))
    held = railway.occupations
    blocks = railway.resources.use[held.resource] == Use.BLOCK
    return [tuple(step) for step in np.column_stack([held.begin_s, held.end_s])[blocks] - seconds("7:00")]


def test_the_minimum_headway_is_the_shift_that_makes_two_stairs_touch():
    # The example of the EGTRAIN guide, in half seconds.
    ends = [87, 142, 198, 615, 689, 744, 800, 878]
    starts = [0, -5.5, 76.5, 143.5, 467.5, 672.5, 755.5, 810.5]
    held = [
        row
        for block, (end, start) in enumerate(zip(ends, starts, strict=True))
        for row in ([block, 1, -1, 0, 0, 0, 2 * end], [block, 1, -1, 0, 1, 2 * start, 2 * start])
    ]
    separations = separate(np.array(held, dtype=np.int64), 10**6)
    assert separations[separations[:, REPEATS] == 0, LEAD].max() / 2 == 471.5


def test_fixed_blocks_are_held_from_the_distant_signal_until_the_tail_clears_the_overlap():
    # From 15 + 1000 / 20 s before the signal, to (2000 + 200 + 400) / 20 + 3 s after it.
    assert stairs(line("A B", length_km=6, blocks=3), PASSING) == [(-65, 133), (35, 233), (135, 333)]


def test_with_a_line_speed_the_distant_signal_stands_at_its_braking_distance():
    # 40 m/s needs 1,600 m.
    assert stairs(line("A B", length_km=6, blocks=1, speed_kmh=144), PASSING) == [(-95, 333)]


def test_listed_signals_make_the_blocks_of_their_own_direction():
    signals = [{"from": "A", "to": "B", "km": 5, "distant_m": 400}, {"from": "A", "to": "B", "km": 1}]
    links = line("A B", length_km=6)
    assert stairs(links, PASSING, signals=signals) == [(-65, 83), (-15, 283), (215, 333)]
    assert stairs(links, "(B) 7:00, (A) 7:05", signals=signals) == []


def test_cab_signalling_needs_only_the_trains_own_braking_distance():
    # 20 m/s needs 400 m.
    assert stairs(line("A B", length_km=6, blocks=2, signalling="cab"), PASSING) == [(-35, 183), (115, 333)]


@pytest.mark.parametrize(
    ("columns", "headway_s"),
    [
        ({"blocks": 3}, 15 + (1000 + 2000 + 600) / 20 + 3),
        ({"blocks": 3, "signalling": "cab"}, 15 + (400 + 2000 + 600) / 20 + 3),
        ({"signalling": "moving"}, 15 + (400 + 50 + 600) / 20 + 3),
    ],
)
def test_blocking_times_replace_the_flat_headway(columns, headway_s):
    given = study(
        line("A B", length_km=6, headway_s=600, **columns), repeated("t", PASSING, 6, 600), blocking=SETTINGS
    )
    row = figure(given, "A B")
    assert row.occupation_s / 6 == pytest.approx(headway_s, abs=0.5)
    assert row.limiting_place.startswith("block A → B")


def test_a_train_that_starts_from_a_stop_has_no_approach_time():
    # 6 km in 340 s: 40 s and 400 m at each end, and 20 m/s between. It is at x after (x + 400) / 20 s.
    assert stairs(line("A B", length_km=6, blocks=3), "A 7:00, B 7:05:40") == [
        (-15, 153),
        (55, 253),
        (155, 343),
    ]


def test_at_a_halt_the_train_stands_in_its_block_and_at_a_station_it_does_not():
    links, calls = line("A B C", length_km=6, blocks=1), "A 7:00, B 7:05:40-7:07, C 7:12:40"
    assert stairs(links, calls)[0] == (-15, 343)
    # It leaves at 420 s, and has gone 600 m after another 50.
    assert stairs(links, calls, {"B": {"kind": "halt"}}) == [(-15, 473), (405, 763)]


def test_the_approach_reaches_back_over_the_link_before():
    # A to B is run at 10 m/s, so the 1,000 m before B take 100 s.
    links = line("A B", length_km=3) + line("B C", length_km=6, blocks=1)
    assert stairs(links, "(A) 6:55, (B) 7:00, (C) 7:05") == [(-115, 333)]


def test_on_single_track_opposing_trains_keep_apart_by_their_blocking_times():
    # Each holds the track from 65 s before it enters until 33 s after it leaves.
    rows = train("up", PASSING) + train("down", "(B) 7:06, (A) 7:11")
    given = study(line("A B", length_km=6, tracks=1, blocks=1, clearing_s=0), rows, blocking=SETTINGS)
    row = figure(given, "A B")
    assert (row.occupation_s, row.conflicts) == (2 * (65 + 300 + 33), 1)


def test_the_clearing_time_holds_where_it_is_longer_than_the_blocking_times():
    rows = train("up", "A 7:00, B 7:05:40") + train("down", "B 7:10, A 7:15:40")
    given = study(line("A B", length_km=6, tracks=1, blocks=1, clearing_s=90), rows, blocking=SETTINGS)
    assert figure(given, "A B").occupation_s == 2 * (340 + 90)
