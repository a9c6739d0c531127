"""The properties that the method promises, on seeded random lines."""

import os
import random
from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest

from tests.compressor import reference
from tests.compressor.figures import capacity, detail, figure
from tests.compressor.reference import HOUR

SEEDS = range(int(os.environ.get("RAILCAP_TEST_SEEDS", "40")))
random_line = cache(reference.random_line)


def ends(line):
    return f"P0 P{len(line.stations) - 1}"


def hour(start_s):
    return start_s, start_s + HOUR


def test_the_seeds_include_overtakings_and_crossings():
    waiting = [line.single for line in map(random_line, SEEDS) if reference.has_waits(line)]
    assert waiting.count(True) >= 5
    assert waiting.count(False) >= 5


@pytest.mark.parametrize("seed", SEEDS)
def test_a_repeating_timetable_gives_the_linear_programme_wherever_the_hour_starts(seed):
    line = random_line(seed)
    given, expected_s = line.study(), reference.occupation_s(line)
    assert capacity(given).conflicts == ()
    for start_s in (7 * HOUR, *random.Random(seed).sample(range(6 * HOUR, 8 * HOUR), 3)):
        row = figure(given, ends(line), hour(start_s))
        assert row.occupation_s == pytest.approx(expected_s, abs=0.01)
        assert (row.trains, row.repeat_s, row.order_kept) == (len(line.runs), HOUR, True)
        assert row.consumption_pct <= 100


@pytest.mark.parametrize("seed", SEEDS)
def test_moving_every_time_or_reordering_the_input_changes_nothing(seed):
    line, draw = random_line(seed), random.Random(seed)
    shift_s = draw.randrange(1, 20 * HOUR)
    # Off the hour and squeezed, the trains neither repeat nor are free of conflicts.
    rough = replace(line, headways_s=[headway_s * draw.choice([1, 3]) for headway_s in line.headways_s])
    hours = [3, 4.25, 5, 5.75, 8]
    plain = capacity(rough.study(hours))
    assert capacity(rough.study(hours, shuffle=draw.shuffle)) == plain

    def without_clock(result):
        return [row.model_dump(exclude={"start_s", "hourly_pct"}) for row in result.sections]

    assert without_clock(capacity(rough.study(hours, shift_s))) == without_clock(plain)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_more_train_never_lowers_the_occupation(seed):
    # With every dwell at its minimum, the dwell rules are the same with and without the train.
    line = random_line(seed)
    runs = [replace(run, least_s=HOUR) for run in line.runs]
    fewer, more = (figure(replace(line, runs=some).study(), ends(line)) for some in (runs[:-1] or runs, runs))
    assert fewer.occupation_s <= more.occupation_s


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if any(random_line(seed).stations[1:-1])])
def test_cutting_the_section_never_raises_the_occupation(seed):
    line = random_line(seed)
    parts = capacity(line.study(cuts=[line.stations.index(True, 1)]), "7:00-8:00").sections
    assert max(row.occupation_s for row in parts) <= figure(line.study(), ends(line)).occupation_s


@pytest.mark.parametrize("seed", SEEDS)
def test_without_conflicts_no_window_passes_100_per_cent_or_the_peak(seed):
    line, draw = random_line(seed), random.Random(seed)
    given = line.study()
    trains = given.timetable["train"].unique().tolist()
    uneven = replace(
        given,
        timetable=given.timetable[given.timetable["train"].isin(draw.sample(trains, len(trains) * 2 // 3))],
    )
    peak = figure(uneven, ends(line), "peak")
    assert peak.order_kept
    assert figure(uneven, ends(line), hour(peak.start_s)).consumption_pct == peak.consumption_pct <= 100
    for start_s in draw.sample(range(2 * HOUR, 13 * HOUR), 4):
        assert figure(uneven, ends(line), hour(start_s)).consumption_pct <= peak.consumption_pct


@pytest.mark.parametrize("seed", SEEDS)
def test_a_timetable_with_conflicts_still_gets_a_figure(seed):
    line = random_line(seed)
    crowded = line.study(hours=[7, 7.0125, 7.25, 7.5])
    result = capacity(crowded)
    assert result.conflicts
    assert all(
        row.occupation_s > 0 and row.conflicts
        for row in result.sections
        if row.trains and row.period == "day"
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_chain_adds_up_and_the_compressed_times_are_a_timetable(seed):
    line = random_line(seed)
    found = detail(line.study(), ends(line))
    period_s = found.figure.occupation_s
    assert sum(step.adds_s for step in found.chain) == pytest.approx(period_s, abs=0.1)
    assert [step.second_train for step in found.chain] == [
        step.first_train for step in (*found.chain[1:], found.chain[0])
    ]

    for call in found.calls:
        assert (
            -0.02
            <= call.compressed_departure_s - call.compressed_arrival_s
            <= call.departure_s - call.arrival_s + 0.02
        )
    by_place = {}
    for held in found.occupations:
        if held.kind in ("entry", "exit"):
            by_place.setdefault(held.place, []).append(held)
    for place in by_place.values():
        spans = sorted(
            (held.compressed_begin_s + n * period_s, held.compressed_end_s + n * period_s)
            for held in place
            for n in range(3)
        )
        assert all(end_s <= begin_s + 0.05 for (_, end_s), (begin_s, _) in pairwise(spans))
