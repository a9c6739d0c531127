"""Running times, against the papers, by hand, and against a plain simulation in small steps."""

import numpy as np
import pytest

from railcap.railway.alignment import curve_speed_kmh
from railcap.railway.network import compile_network
from railcap.railway.running_times import crossing_speed_kmh, fastest_run, restriction_loss_s, run_times
from railcap.railway.vehicles import find_vehicle
from railcap_contracts.faults import InputError
from tests.rolling_stock import EVEN, GREEN_TRAIN, equipped
from tests.studies import line, study


def run(links, vehicle=EVEN, alignment=(), arcs=(0,), stops=(True, True)):
    given = equipped(study(links, []), vehicle, alignment=alignment)
    return fastest_run(compile_network(given), find_vehicle(given, vehicle["id"]), arcs, stops)


@pytest.mark.parametrize(("gradient", "time_s"), [(0, 336), (6, 675)])
def test_sipiläs_train_reaches_280_kmh(gradient, time_s):
    profile = run(line("A B", length_km=80), GREEN_TRAIN, [{"km": 0, "gradient_permille": gradient}]).profile
    assert round(profile.time_s[np.argmax(profile.speed_ms > 280 / 3.6 - 1e-9)]) == time_s


@pytest.mark.parametrize(
    ("radius_m", "deficiency_mm", "speed_kmh"), [(1000, 165, 166.0), (1000, 275, 192.0), (3000, 300, 303.8)]
)
def test_sipiläs_curve_speeds(radius_m, deficiency_mm, speed_kmh):
    assert round(curve_speed_kmh(radius_m, 160, deficiency_mm), 1) == speed_kmh


def test_a_curve_limits_the_train_to_its_speed_rounded_down():
    curve = [{"km": 0, "radius_m": 1000, "cant_mm": 160}]
    fastest = run(line("A B"), EVEN | {"max_speed_kmh": 200}, curve, stops=(False, False))
    assert fastest.running_s == pytest.approx([10 / 165 * 3600])


def test_landexs_crossing_in_motion():
    assert round(crossing_speed_kmh(1000, 294, 6, 0.69), 1) == 98.4
    assert crossing_speed_kmh(290, 294, 6, 0.69) is None


def test_times_at_each_point_with_and_without_a_stop():
    # 300 s a link at 20 m/s, and 20 s more for each start and each stop.
    given = equipped(study(line("A B C", length_km=6), []), EVEN)
    assert run_times(given, "even", "ABC", ()) == [(0, 0), (320, 320), (640, 640)]
    assert run_times(given, "even", "CBA", {"B"}) == [(0, 0), (340, 340), (680, 680)]
    assert run_times(given, "even", "ABA", ())[-1] == (680, 680)


def test_a_short_link_is_all_starting_and_braking():
    # 100 m each way at 0.5 m/s² take 20 s.
    assert run(line("A B", length_km=0.2)).running_s == pytest.approx([40])


@pytest.mark.parametrize("arc", [0, 1])
def test_a_restriction_holds_until_the_tail_has_left_it(arc):
    # 1,000 + 400 m at 10 m/s lose 70 s, and each ramp, 300 m in 20 s, another 5.
    rows = [{"km": 2, "speed_kmh": 36}, {"km": 3}]
    assert run(line("A B", length_km=6), alignment=rows, arcs=[arc]).running_s == pytest.approx([340 + 80])
    assert restriction_loss_s(72, 36, 1000, 400, 0.5, 0.5) == pytest.approx(80)
    assert restriction_loss_s(72, 100, 1000, 400, 0.5, 0.5) == 0


def test_the_tail_is_still_in_a_restriction_after_a_stop():
    # From B: 100 m in 20 s, 300 m at 10 m/s, 300 m in 20 s, 4,900 m at 20 m/s, and 40 s of braking.
    links = line("A B", length_km=1, speed_kmh=36) + line("B C", length_km=6)
    assert run(links, arcs=[0, 2], stops=[True] * 3).running_s == pytest.approx([120, 355])


def test_a_gradient_rises_one_way_and_falls_the_other():
    rows = [{"km": 0, "gradient_permille": 20}]
    for arc, rate_ms2 in ((0, 0.5 - 0.1962), (1, 0.5 + 0.1962)):
        fastest = run(line("A B", length_km=6), alignment=rows, arcs=[arc])
        assert fastest.running_s == pytest.approx([300 + 10 / rate_ms2 + 20])


def test_a_train_rushes_a_short_bank_and_stalls_on_a_long_one():
    # 80 ‰ take 0.2848 m/s² more than it has. It is at 20 m/s until 255 m of it are on the bank, has
    # v² = 400 - 0.2848 × 145 with all of it there, and then goes 630 m more: to km 3.03.
    bank = {"km": 2, "gradient_permille": 80}
    assert run(line("A B"), alignment=[bank, {"km": 2.5}]).running_s[0] > 540
    with pytest.raises(
        InputError, match=r"'even' cannot climb the gradient of 80 ‰: it stalls 3.0 km from A"
    ):
        run(line("A B"), alignment=[bank])


def test_a_train_too_weak_to_move_is_refused():
    with pytest.raises(InputError, match="cannot overcome its own resistance"):
        run(line("A B"), EVEN | {"mass_t": 50000, "power_kw": 1, "resistance_n": 1e5})
    with pytest.raises(InputError, match=r"cannot take the curve with no cant 2.0 km from A"):
        run(line("A B"), EVEN | {"cant_deficiency_mm": 0}, [{"km": 2, "radius_m": 500}])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("evn", "AB", ()), "no vehicle 'evn'; did you mean 'even'"),
        (("even", "AX", ()), "no point 'X'"),
        (("even", "AC", ()), "no link leads from A to C"),
        (("even", "AB", "C"), "'C' is not on the way"),
        (("even", "A", ()), "at least two points"),
    ],
)
def test_a_run_that_cannot_be_made_says_why(arguments, cause):
    with pytest.raises(InputError, match=cause):
        run_times(equipped(study(line("A B C"), []), EVEN), *arguments)


def simulated_s(vehicle, rows, length_m):
    """Metre by metre, with the train as a row of one-metre cars."""
    cars = int(vehicle["length_m"])
    row = np.searchsorted([each["km"] * 1000 for each in rows], np.arange(-cars, length_m) + 0.5).clip(1) - 1
    under = np.lib.stride_tricks.sliding_window_view(row, cars + 1)
    limits = np.array([each["speed_kmh"] / 3.6 for each in rows])[under].min(axis=1)
    gradients = np.array([each["gradient_permille"] for each in rows])[under].mean(axis=1)
    most = [*np.minimum(limits, np.append(limits[0], limits[:-1])), 0]
    for at in reversed(range(length_m)):
        most[at] = min(most[at], (most[at + 1] ** 2 + 2 * vehicle["braking_ms2"]) ** 0.5)
    mass, speed, time_s = vehicle["mass_t"] * 1000, 0, 0
    for at in range(length_m):
        force = min(1.056 * mass * vehicle["acceleration_ms2"], vehicle["power_kw"] * 1000 / max(speed, 1e-9))
        force -= 2400 + 60 * speed + 6.5 * speed**2 + mass * 9.81 * gradients[at] / 1000
        before, speed = speed, min((speed**2 + 2 * force / (1.056 * mass)) ** 0.5, most[at + 1])
        time_s += 2 / (before + speed)
    return time_s


@pytest.mark.parametrize("seed", range(12))
def test_random_lines_agree_with_a_simulation_metre_by_metre(seed):
    random = np.random.default_rng(seed)
    vehicle = GREEN_TRAIN | {
        "mass_t": random.choice([200, 800, 2000]),
        "power_kw": random.choice([1500, 4000]),
        "length_m": random.choice([80, 700]),
        "acceleration_ms2": random.uniform(0.25, 1),
        "braking_ms2": random.uniform(0.2, 1),
    }
    rows = [
        {"km": km, "speed_kmh": random.choice([40, 80, 160]), "gradient_permille": random.uniform(-20, 20)}
        for km in [0, *np.sort(random.choice(np.arange(1, 120), 10, replace=False)) / 10]
    ]
    fastest = run(line("A B", length_km=12), vehicle, rows)
    assert fastest.running_s[0] == pytest.approx(simulated_s(vehicle, rows, 12000), rel=1e-3)
