"""Optimal speeds: from Landex, by hand, and against compression of a timetable run at that speed."""

import pytest

from railcap.utilization.speed import OptimalSpeeds, TypeSpeed, mean_distance_kmh
from railcap_contracts.faults import InputError
from railcap_contracts.study import BlockingSettings
from tests.compressor.figures import figure
from tests.rolling_stock import EVEN, equipped
from tests.studies import line, repeated, seconds, study, train

SETTINGS = BlockingSettings(
    setup_s=5,
    sighting_s=10,
    release_s=3,
    overlap_m=200,
    train_length_m=400,
    acceleration_ms2=0.5,
    braking_ms2=0.5,
)
# The headway is 18 + (v² / (2 × 0.5) + 300 + 200 + 400) / v s: least at 30 m/s, 108 km/h, with 78 s.
CAB = line("A B", length_km=6, blocks=20, signalling="cab")
AT_72 = "(A) 7:00, (B) 7:05"


def distance(given, points="AB", both_ways=False, start="7:00", window_s=3600):
    return OptimalSpeeds(given).distance(points, both_ways, seconds(start), window_s)


def test_landexs_table_4_1():
    types = [TypeSpeed("A", 6, 47.5, 61, 0, 0), TypeSpeed("E", 6, 65.3, 50, 0, 0)]
    assert mean_distance_kmh(types) == pytest.approx(14.4)


def test_the_optimum_of_cab_signalling_is_where_braking_distance_equals_the_rest():
    found = distance(study(CAB, train("1", AT_72, line="S"), blocking=SETTINGS))
    approx = pytest.approx
    assert found.types == (TypeSpeed("S, A → B, non-stop", 1, approx(72), approx(108), 108, approx(78)),)
    assert (found.kmh, found.lacking, len(found.assumed)) == (approx(36), None, 2)


def test_each_type_has_its_own_optimum_and_counts_by_its_trains():
    # Braking at 0.125 m/s², the optimum is 15 m/s, or 54 km/h.
    rows = repeated("p", AT_72, 3, 600) + train("f", AT_72, 2400, vehicle="even") + train("late", AT_72, 3600)
    found = distance(equipped(study(CAB, rows, blocking=SETTINGS), EVEN | {"braking_ms2": 0.125}))
    assert [(each.trains, each.optimal_top_kmh) for each in found.types] == [(3, 108), (1, 54)]
    assert found.kmh == pytest.approx((3 * 36 + 18) / 4)


def test_the_optimum_is_no_higher_than_the_line_allows():
    for columns in ({"signalling": "cab", "speed_kmh": 90}, {"speed_kmh": 90}):
        given = study(line("A B", length_km=6, blocks=20, **columns), train("1", AT_72), blocking=SETTINGS)
        assert distance(given).kmh == pytest.approx(18)
    # Distant signals 1,000 m out allow √1000 m/s.
    given = study(line("A B", length_km=6, blocks=20), train("1", AT_72), blocking=SETTINGS)
    assert distance(given).types[0].optimal_kmh == pytest.approx(1000**0.5 * 3.6)


def test_single_track_counts_both_directions_and_the_day_repeats():
    rows = train("1", AT_72) + train("2", "(B) 31:30, (A) 31:33:20")
    given = study([CAB[0] | {"tracks": 1}], rows, blocking=SETTINGS)
    assert distance(given, both_ways=True).kmh == pytest.approx((36 + 0) / 2)
    assert distance(given).kmh == pytest.approx(36)


@pytest.mark.parametrize("signalling", ["fixed", "cab", "moving"])
def test_the_least_headway_is_what_compression_finds_at_that_speed(signalling):
    links, points = line("A B C", length_km=3, blocks=10, signalling=signalling), {"B": {"kind": "halt"}}

    def at(top_kmh, vehicle_kmh):
        link_s = round(3000 / (top_kmh / 3.6) + top_kmh / 3.6 / 0.5)
        times_s = [(0, 0), (link_s, link_s + 40), (2 * link_s + 40, 2 * link_s + 40)]
        rows = repeated("t", "A 7:00, B 7:00, C 7:00", 4, 900, vehicle="even")
        for row, (arrival_s, departure_s) in zip(rows, times_s * 4, strict=True):
            row.update(arrival=row["arrival"] + arrival_s, departure=row["departure"] + departure_s)
        return equipped(study(links, rows, points, blocking=SETTINGS), EVEN | {"max_speed_kmh": vehicle_kmh})

    (best,) = distance(at(30, 120), "ABC").types
    compressed_s = {
        kmh: figure(at(kmh, kmh), "A C").occupation_s / 4 for kmh in (best.optimal_top_kmh, 40, 120)
    }
    assert compressed_s[best.optimal_top_kmh] == pytest.approx(best.least_headway_s, abs=1.5)
    assert min(compressed_s.values()) > best.least_headway_s - 1.5
    assert compressed_s[40] > best.least_headway_s + 1.5
    assert distance(at(best.optimal_top_kmh, 120), "ABC").kmh < 0.3


def test_what_is_lacking_is_said():
    given = study(CAB + line("B C"), train("1", "A 7:00, C 7:20"))
    for points, start, lacking in (
        ("BC", "7:00", "the section has only a flat headway"),
        ("ABC", "7:00", "the link from B to C has only a flat headway"),
        ("AB", "9:00", "No train enters"),
        ("BA", "7:00", "No train enters"),
    ):
        found = distance(given, points, start=start)
        assert (found.kmh, found.types) == (None, ()) and lacking in found.lacking
    assert "no time" in distance(study(CAB, train("1", "A 7:00, B 7:00"))).lacking
    with pytest.raises(InputError, match="no link leads from A to C"):
        distance(given, "AC")
