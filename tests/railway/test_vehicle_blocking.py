"""Blocking times of trains that name a vehicle, by hand. The vehicle is 400 m long and runs at 20 m/s."""

import numpy as np
import pytest

from railcap.railway.model import compile_railway
from railcap.railway.resources import Use
from railcap_contracts.faults import InputError
from railcap_contracts.study import BlockingSettings
from tests.rolling_stock import EVEN, equipped
from tests.studies import line, repeated, seconds, study, train

MARGINS = {"setup_s": 5, "sighting_s": 10, "release_s": 3, "overlap_m": 200, "distant_m": 1000}
OTHER_TRAIN = BlockingSettings(**MARGINS, train_length_m=50, acceleration_ms2=2, braking_ms2=2)
SAME_TRAIN = BlockingSettings(**MARGINS, train_length_m=400, acceleration_ms2=0.5, braking_ms2=0.5)


def held(given):
    railway = compile_railway(given)
    rows = railway.occupations
    blocks = railway.resources.use[rows.resource] == Use.BLOCK
    return [tuple(step) for step in np.column_stack([rows.begin_s, rows.end_s])[blocks] - seconds("7:00")]


def stairs(links, calls, points=None, vehicle=EVEN, alignment=(), **columns):
    given = study(links, train("1", calls, vehicle="even", **columns), points, blocking=OTHER_TRAIN)
    return held(equipped(given, vehicle, alignment=alignment))


def test_the_vehicles_length_and_rates_replace_the_studys():
    # It is at x after (x + 400) / 20 s, and clears a block 600 m past its end.
    links, calls = line("A B", length_km=6, blocks=3), "A 7:00, B 7:05:40"
    assert stairs(links, calls) == [(-15, 153), (55, 253), (155, 343)]
    assert stairs(links, calls, length_m=200)[0] == (-15, 143)


def test_a_slower_timetable_stretches_the_run():
    assert stairs(line("A B", length_km=6, blocks=3), "A 7:00, B 7:11:20") == [
        (-15, 303),
        (125, 503),
        (325, 683),
    ]


def test_cab_signalling_uses_the_vehicles_braking_at_the_planned_speed():
    links, weak = line("A B", length_km=6, blocks=2, signalling="cab"), EVEN | {"braking_ms2": 0.25}
    # 20 m/s needs 800 m, and 10 m/s needs 200 m.
    assert stairs(links, "(A) 7:00, (B) 7:05", vehicle=weak) == [(-55, 183), (95, 333)]
    assert stairs(links, "(A) 7:00, (B) 7:10", vehicle=weak) == [(-35, 363), (265, 663)]


def test_a_speed_restriction_lengthens_the_blocks_around_it():
    # It brakes from km 1.7 (85 s), is at km 2 after 105 s, at km 3.4 after 245 s, and at km 3.7 after 265 s.
    rows = [{"km": 2, "speed_kmh": 36}, {"km": 3}]
    found = stairs(line("A B", length_km=6, blocks=3), "(A) 7:00, (B) 7:06:20", alignment=rows)
    assert found == [(-65, 168), (35, 313), (190, 413)]


@pytest.mark.parametrize("signalling", ["fixed", "cab", "moving"])
@pytest.mark.parametrize("kind", ["halt", "station"])
def test_a_vehicle_that_moves_like_the_plain_train_holds_the_same_blocks(signalling, kind):
    links = line("A B C D", length_km=6, blocks=8, signalling=signalling)
    calls, points = "A 7:00, B 7:05:40-7:07, (C) 7:12:20, D 7:17:40", {"B": {"kind": kind}}
    plain = held(study(links, train("1", calls), points, blocking=SAME_TRAIN))
    # Half seconds may round either way.
    assert np.abs(np.array(stairs(links, calls, points)) - plain).max() <= 1


def test_trains_with_and_without_a_vehicle_keep_their_own_stairs():
    links = line("A B", length_km=6, blocks=1)
    rows = train("1", "(A) 7:00, (B) 7:05") + train("2", "(A) 8:00, (B) 8:05", vehicle="even")
    assert held(equipped(study(links, rows, blocking=OTHER_TRAIN), EVEN)) == [(-65, 315), (3535, 3933)]


def test_points_left_out_are_passed_as_the_vehicle_would():
    # The 400 m to B take 40 s of 340 s, not a fifteenth.
    links = line("A B", length_km=0.4) + line("B C", length_km=5.6)
    given = equipped(study(links, train("1", "A 7:00, C 7:11:20", vehicle="even")), EVEN)
    assert compile_railway(given).timetable.arrival_s[1] == seconds("7:01:20")


def test_trains_that_run_alike_share_one_calculation_and_one_fault():
    given = study(line("A B"), repeated("t", "A 7:00, B 7:10", vehicle="even"))
    runs = compile_railway(equipped(given, EVEN)).timetable.fastest
    assert (len(runs), len(set(runs.values()))) == (5, 1)
    with pytest.raises(InputError, match="train t0: vehicle 'even' cannot climb") as raised:
        compile_railway(equipped(given, EVEN, alignment=[{"km": 0, "gradient_permille": 60}]))
    assert len(raised.value.faults) == 1
