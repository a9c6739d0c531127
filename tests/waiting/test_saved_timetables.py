"""Every generated timetable, saved as a study and compiled anew, has no conflict and waits as scored."""

from itertools import pairwise

import numpy as np
import pytest

from railcap.railway.conflicts import find_conflicts
from railcap.railway.model import compile_railway
from railcap.waiting.saving import saved_timetable
from railcap_contracts.clock import format_time
from railcap_contracts.waiting import WaitingOptions
from tests.plans import generate, planned, resolver_of, service
from tests.waiting.lines import single_track

WAYS = {"line": ["ABCDEF"], "network": ["ABCDEF", "ABCGH", "HGCDE"]}
TRACKS = {"single": [1], "double": [2], "mixed": [1, 2], "signalled": [1, 2, 2]}


def random_study(random, shape, tracks):
    pairs = sorted({tuple(sorted(pair)) for way in WAYS[shape] for pair in pairwise(way)})
    signals = {"blocks": 3, "speed_kmh": 120} if tracks == "signalled" else {"headway_s": 150}
    links = [
        {"from": a, "to": b, "length_km": 5, "tracks": random.choice(TRACKS[tracks]), **signals}
        for a, b in pairs
    ]
    points = {
        point: {"kind": "halt"}
        if point != "C" and random.random() < 0.25
        else {"tracks": random.integers(2, 4), "parallel_entry": random.random() < 0.5, "flyover": False}
        for point in "ABCDEFGH"
    }
    rows = []
    for number in range(4):
        way, calls, time_s = str(random.choice(WAYS[shape]))[:: 1 if number % 2 else -1], [], 0
        for point in way:
            dwell_s = 0 if point in (way[0], way[-1]) else random.choice([0, 40, 90])
            stops = dwell_s or point in (way[0], way[-1])
            calls.append(
                f"{point if stops else f'({point})'} {format_time(time_s)}-{format_time(time_s + dwell_s)}"
            )
            time_s += dwell_s + random.integers(220, 320)
        rows += service(
            f"S{number}",
            random.choice([30 if number == 0 else 60, 60, 120]),
            ", ".join(calls),
            priority=random.integers(1, 3),
        )
    return planned(links, rows, points, supplement_pct=5)


def check(resolver, starts, hours=4):
    """Returns the waiting of the saved trains, as a share of their unhindered time."""
    made = saved_timetable(resolver, starts, hours)
    saved = made.study
    assert made.added_s == 0 or saved.links["blocks"].notna().any()
    assert find_conflicts(compile_railway(saved)) == []
    services, waiting_s, running_s = {each.name: each for each in resolver.plan.services}, 0, 0
    for train, rows in saved.timetable.groupby("train"):
        name, _, clock = train.rpartition(" ")
        unhindered_s = services[name].event_s + 3600 * int(clock[:2]) + 60 * int(clock[2:])
        late_s = rows[["arrival", "departure"]].to_numpy().ravel() - unhindered_s
        assert (np.diff(late_s, prepend=0) >= 0).all(), "no train is early, or faster than unhindered"
        waiting_s, running_s = waiting_s + late_s[-2], running_s + services[name].running_s
    return 100 * (waiting_s - made.added_s) / running_s


@pytest.mark.parametrize("tracks", TRACKS)
@pytest.mark.parametrize("shape", WAYS)
def test_on_random_lines_and_networks(shape, tracks):
    random = np.random.default_rng([0, len(shape), list(TRACKS).index(tracks)])
    options = {"timetables": 3, "random_trains": (shape, tracks) == ("line", "mixed")}
    resolver = resolver_of(random_study(random, shape, tracks), **options)
    found = generate(resolver, WaitingOptions(**options))
    assert len(found.ranking) + found.waiting.over_capacity == 3
    assert len(found.ranking)
    for starts, ranked in zip(found.ranking, found.waiting.best, strict=True):
        hours = (ranked.repeats_after or 2) * resolver.plan.cycle_s / 3600
        waiting_pct = check(resolver, starts, min(2 * hours, 18))
        if ranked.repeats_after and hours <= 9:
            assert waiting_pct == pytest.approx(ranked.waiting_pct)


def test_a_sample_of_500_gives_the_curve_of_all_on_the_single_track_example():
    """Within the band that holds for 99 % of samples (Dvoretzky, Kiefer and Wolfowitz)."""
    options = {"step_min": 4, "spacing": ("10",)}
    resolver = resolver_of(single_track(), **options)
    every, sample = (generate(resolver, WaitingOptions(timetables=each, **options)) for each in ("all", 500))
    assert every.waiting.timetables == 10 * 15 * 10
    waiting_pct, share_pct = np.array([(each.waiting_pct, each.share_pct) for each in every.waiting.curve]).T
    for point in sample.waiting.curve:
        assert np.interp(point.waiting_pct, waiting_pct, share_pct) == pytest.approx(point.share_pct, abs=7.3)
    for starts in every.ranking[::700]:
        check(resolver, starts)


def test_waiting_that_creeps_up_for_a_day_and_then_settles_is_within_capacity():
    resolver = resolver_of(single_track(), step_min=2)
    check(resolver, np.array([0, 19, 17, 13]), hours=18)
