import random

import pytest

from railcap_contracts.clock import HOUR_S
from railcap_contracts.faults import InputError
from tests.compressor.figures import capacity, figure
from tests.scenarios.changing import changed, closure
from tests.studies import line, repeated, study, train


def both_ways(trains, every_s, minutes=10, **links):
    rows = repeated("up", f"A 7:00, B 7:{minutes:02}", trains, every_s)
    rows += repeated("down", f"B 7:01, A 7:{minutes + 1:02}", trains, every_s)
    return study(line("A B", **links), rows)


def test_landex_table_6_1():
    # 10 minutes of single track, with headways of 2 and 8 minutes.
    found = closure(both_ways(5, 1440, headway_s=120, headway_back_s=480, clearing_s=0), "A B", "7:00-9:00")
    assert [row.cycle_s / 60 for row in found.workings[1:]] == [20, 30, 40, 50, 60]
    # Five trains each way go in 5, 3, 2, 2 and 1 bundles, and each bundle less saves 10 minutes.
    assert [row.occupation_s / 60 for row in found.workings] == [100, 100, 80, 70, 70, 60]
    assert [row.cancelled for row in found.workings] == [1, 1, 0, 0, 0, 0]


def test_what_bundling_costs_in_waiting():
    # Alternating, each down train waits 9 min. The best pairs: up at 7:00, so down at 7:10 and 7:31, so up
    # at 7:41 and 8:00. That is waits of 0, 9, 0 and 11 min.
    found = closure(both_ways(2, 1800, clearing_s=0), "A B")
    assert [(row.mean_wait_s / 60, row.longest_wait_s / 60) for row in found.workings] == [
        (4.5, 9),
        (4.5, 9),
        (5, 11),
    ]
    assert [row.proposed for row in found.workings] == [True, False, False]


def test_crossover_spacing():
    # Landex 6.1.1: a train every 10 minutes needs a crossover every 5 minutes of running.
    need = closure(both_ways(6, 600, clearing_s=0), "A B").crossovers
    assert (need.round_trip_s, need.headway_s, need.spacing_km) == (1200, 600, 5)
    assert (need.spacing_at_limit_km, need.more_crossovers) == (3.75, 2)
    # 20 min less 2 of clearing, at 2 min there and back for each kilometre.
    assert closure(both_ways(6, 600), "A B", headway_s=1200).crossovers.spacing_km == 9
    assert closure(both_ways(6, 600), "A B", headway_s=120).crossovers.spacing_km is None


@pytest.mark.parametrize(
    ("rules", "limit_pct", "used_pct"), [("uic", 75, 70), ("se", 80, 70), ("at", 100, 84)]
)
def test_the_limit_and_the_supplements_are_the_rules(rules, limit_pct, used_pct):
    found = closure(both_ways(2, 1800, clearing_s=30), "A B", rules=rules)
    assert (found.limit_pct, found.workings[0].consumption_pct) == (limit_pct, used_pct)


def test_rules_with_no_limit_need_one():
    with pytest.raises(InputError, match="set no limit"):
        closure(both_ways(2, 1800), "A B", rules="de")
    assert closure(both_ways(2, 1800), "A B", rules="de", limit_pct=40).limit_pct == 40


def test_the_lowest_priority_goes_first_and_from_both_directions():
    rows = []
    for name, priority, shift_s in (("express", 1, 0), ("freight", 3, 900)):
        rows += repeated(f"{name}-up", "A 7:00, B 7:09", 2, 1800, priority=priority)
        rows += repeated(f"{name}-down", "B 7:05, A 7:14", 2, 1800, priority=priority)
        for row in rows[-8:]:
            row["arrival"] += shift_s
            row["departure"] += shift_s
    found = closure(study(line("A B"), rows), "A B", max_wait_s=300, limit_pct=70)
    assert all(row.train.startswith("freight") for row in found.trains if row.cancelled)
    assert {row.from_ for row in found.trains if row.cancelled} == {"A", "B"}


def test_the_peak_is_the_fullest_hour_on_single_track():
    rows = (
        repeated("up", "A 6:00, B 6:10", 4, 300)
        + train("a", "A 17:00, B 17:10")
        + train("b", "B 17:20, A 17:30")
    )
    found = closure(study(line("A B"), rows), "A B", None)
    assert (found.period, found.start_s, found.workings[0].occupation_s) == ("peak", 17 * HOUR_S, 1320)


def random_hour(rng):
    def one(name, points, start_s):
        stops = rng.random() < 0.5
        calls = (
            "{} 7:00, {} 7:03-7:03:30, {} 7:06-7:07, {} 7:09"
            if stops
            else "{} 7:00, ({}) 7:02, ({}) 7:04, {} 7:06"
        )
        return train(name, calls.format(*points), start_s)

    return [
        one(f"{points}{n}", points, start_s)
        for points in ("ABCD", "DCBA")
        for n, start_s in enumerate(sorted(rng.sample(range(0, HOUR_S, 60), rng.randint(2, 7))))
    ]


@pytest.mark.parametrize("seed", range(12))
def test_the_proposal_is_a_timetable_that_compresses_to_its_figure(seed):
    rng = random.Random(seed)
    trains = random_hour(rng)
    links = line("A B C D", length_km=3, **rng.choice([{"headway_s": 150}, {"blocks": 3}]))
    points = {"B": {"kind": "halt"}, "C": {"kind": "halt"}, "A": {"tracks": 9}, "D": {"tracks": 9}}
    found = closure(
        study(links, [row for rows in trains for row in rows], points), "B C", max_wait_s=300 * seed
    )
    (proposal,) = (row for row in found.workings if row.proposed)
    waits_s = {row.train: row.wait_s for row in found.trains if not row.cancelled}

    rows = [
        row
        | {"train": f"{row['train']}-{hour}"}
        | {time: row[time] + waits_s[row["train"]] + hour * HOUR_S for time in ("arrival", "departure")}
        for hour in range(-2, 3)
        for calls in trains
        for row in calls
        if row["train"] in waits_s
    ]
    built = changed(study(links, rows, points), 'close_track: from = "B"; to = "C"')
    compressed = figure(built, "A D")
    assert not capacity(built).conflicts
    assert (compressed.trains, compressed.order_kept) == (len(trains) - proposal.cancelled, True)
    assert compressed.consumption_pct == proposal.reduced_pct <= 75
    assert min(waits_s.values()) >= 0


def test_four_tracks_keep_both_directions():
    # 20 trains an hour each way at 3 minutes: 50 % on two tracks, and all of the hour on one. 15 make 75 %.
    found = closure(both_ways(20, 180, tracks=4), "A B")
    (working,) = found.workings
    assert (found.tracks_left, found.crossovers, [row.before_pct for row in found.directions]) == (
        3,
        None,
        [50, 50],
    )
    assert (working.consumption_pct, working.cancelled, working.reduced_pct) == (100, 5, 75)
    assert len({row.from_ for row in found.trains if row.cancelled}) == 1


def test_single_track_leaves_nothing():
    found = closure(both_ways(2, 1800, tracks=1), "A B", None)
    assert (found.tracks_left, found.workings[0].consumption_pct, found.workings[0].cancelled) == (0, None, 4)
    assert "No track is left" in found.notes[0]


def test_a_window_with_no_trains():
    found = closure(both_ways(2, 1800), "A B", "2:00-3:00")
    assert [(row.consumption_pct, row.cancelled) for row in found.workings] == [(0, 0)]
    assert (found.trains, found.crossovers, found.directions[0].longest_running_s) == ((), None, 600)


def test_an_unknown_point_is_named():
    with pytest.raises(InputError, match="there is no point 'Z'"):
        closure(both_ways(2, 1800), "A Z")


def test_a_cancelled_train_takes_its_supplement_with_it():
    # Eight trains alternate at 11 min each, and freight has 5 min more. The four that stay need 44 min.
    rows = []
    for category, priority, first in (("IC", 1, 0), ("freight", 2, 900)):
        columns = {"category": category, "priority": priority}
        for hour in (0, 1800):
            rows += train(f"{category}-up{hour}", "A 7:00, B 7:10", first + hour, **columns)
            rows += train(f"{category}-down{hour}", "B 7:01, A 7:11", first + hour, **columns)
    given = study(line("A B"), rows, supplements={"quality_s_by_category": {"freight": 300}})
    alternating = closure(given, "A B", "7:00-8:00").workings[1]
    assert (alternating.consumption_pct, alternating.cancelled, alternating.reduced_pct) == (180, 4, 73.33)
