"""Figures from the papers, and from hand calculations that are given beside them."""

import pytest

from tests.compressor.figures import capacity, figure
from tests.studies import line, repeated, study, train

HALT = {"kind": "halt"}
WHOLE = [{"from": "A", "to": "C"}]


def overtaking():
    return study(
        line("A B C", length_km=20),
        repeated("Local", "A 5:25, B 5:37-5:38, C 5:50", min_dwell_s=60)
        + repeated("Slow", "A 5:50, B 6:05-6:18, C 6:33", min_dwell_s=60)
        + repeated("Fast", "A 6:02, (B) 6:10, C 6:18"),
    )


def test_skelbaek_to_hundige():
    # Landex, table 5.5. With 90 s headways, each 10 minutes need 1.5 + (22 - 16 + 1.5) = 9 minutes.
    rows = repeated("E", "A 5:05, B 5:10, C 5:21", 30, 600) + repeated("A", "A 5:07, B 5:12, C 5:29", 30, 600)
    given = study(line("A B C", headway_s=90), rows, {"B": HALT})
    row = figure(given, "A C", rules="dk")
    assert (row.trains, row.occupation_s, row.consumption_pct, row.level) == (12, 3240, 90, "over")
    assert row.heterogeneity == 0.9375
    assert figure(given, "A C", "7:00-9:00", "se").level == "shortage"


def test_heterogeneity_of_the_central_section():
    # Landex, table 5.4: eleven trains, of which one leaves half a minute early. (0.25 + 0.4) / 9.
    leaves = [
        "01:30",
        "03:30",
        "05:30",
        "07:30",
        "09:30",
        "11:30",
        "13:30",
        "15:30",
        "17:30",
        "19:00",
        "21:30",
    ]
    rows = [row for n, time in enumerate(leaves) for row in train(str(n), f"A 7:{time}, B 7:{8 + 2 * n}")]
    assert figure(study(line("A B", headway_s=90), rows), "A B").heterogeneity == pytest.approx(
        0.0722, abs=1e-4
    )


@pytest.mark.parametrize(("trains", "minutes"), [(1, 20), (2, 30), (3, 40), (4, 50), (5, 60)])
def test_bundling_on_single_track(trains, minutes):
    # Landex, chapter 6: 10 minutes of single track, with headways of 2 and 8 minutes.
    rows = repeated("up", "A 7:00, B 7:10", trains, 120) + repeated("down", "B 7:20, A 7:30", trains, 480)
    links = line("A B", tracks=1, headway_s=120, headway_back_s=480, clearing_s=0)
    row = figure(study(links, rows), "A B", "7:00-9:00")
    assert (row.both_ways, row.trains, row.occupation_s) == (True, 2 * trains, minutes * 60)


@pytest.mark.parametrize("window", ["7:00-8:00", "7:15-8:15", "7:55-8:55"])
def test_an_overtaking_is_kept_and_the_wait_for_it_is_cut(window):
    # Local 0, Slow 3 (at B 18), Fast 13 (at B 21), Slow on at 24 and at C 39; Local at C 42, so from A at 17.
    row = figure(overtaking(), "A C", window, "dk")
    assert (row.trains, row.occupation_s, row.repeat_s) == (3, 17 * 60, 3600)


def test_cutting_at_the_overtaking_gives_lower_figures():
    # 3 + (15 - 8 + 3) + 3 before B, and 3 + (15 - 12 + 3) + (12 - 8 + 3) after it.
    assert [figure(overtaking(), ends).occupation_s for ends in ("A B", "B C")] == [960, 960]


def test_a_plain_dwell_is_never_cut():
    rows = repeated("stopping", "A 6:00, B 6:10-6:20, C 6:30") + repeated("fast", "A 6:30, (B) 6:40, C 6:50")
    assert figure(study(line("A B C"), rows), "A C").occupation_s == 180 + 600 + 180


def test_a_wait_is_cut_no_further_than_its_minimum():
    # Slow is at B from 0 to 600 s and Fast passes at f. The next Slow needs f + 180 ≤ T, and the next Fast
    # needs 600 + 180 ≤ f + T. Together, 2T ≥ 960.
    rows = repeated("Slow", "A 6:00, B 6:10-6:25, C 6:35", min_dwell_s=600) + repeated(
        "Fast", "A 6:05, (B) 6:15, C 6:25"
    )
    assert figure(study(line("A B C"), rows, sections=WHOLE), "A C").occupation_s == 480


def test_trains_on_separate_resources_repeat_with_the_longer():
    # Repeating only the first train would give 60 s.
    links = line("A B", headway_s=60) + line("B C", headway_s=300)
    rows = train("1", "A 7:00, B 7:10") + train("2", "B 7:30, C 7:40")
    assert figure(study(links, rows, sections=WHOLE), "A C").occupation_s == 300


def test_trains_that_cannot_repeat_within_the_window_are_divided_by_the_period_they_need():
    links = line("A B", tracks=1, clearing_s=0)
    row = figure(study(links, train("up", "A 7:00, B 7:40") + train("down", "B 7:50, A 8:30")), "A B")
    assert (row.occupation_s, row.repeat_s, row.consumption_pct) == (80 * 60, 90 * 60, 88.89)


@pytest.mark.parametrize(("parallel", "extra_s"), [(True, 0), (False, 120 - 30)])
def test_a_crossing_with_and_without_parallel_entry(parallel, extra_s):
    # Each link is run both ways, 10 minutes each and 30 s to clear at either end. Without parallel entry
    # the second train can leave only when it has come in, 120 s after the first and not 30 s.
    rows = repeated("up", "A 6:00, B 6:10-6:16, C 6:26", min_dwell_s=0)
    rows += repeated("down", "C 6:04, B 6:14-6:15, A 6:25", min_dwell_s=0)
    points = {"B": {"parallel_entry": parallel, "clearing_s": 120}}
    given = study(line("A B C", tracks=1, clearing_s=30), rows, points, sections=WHOLE)
    assert figure(given, "A C").occupation_s == 1200 + 60 + extra_s


class TestTurnRounds:
    def shuttle(self, **columns):
        out = repeated("out", "A 5:00, B 5:10", 12, 1800, next_train="back{n}", **columns)
        return out + repeated("back", "B 5:18, A 5:28", 12, 1800)

    @pytest.mark.parametrize("window", ["7:00-8:00", "7:15-8:15"])
    def test_on_single_track_the_least_turn_round_counts(self, window):
        given = study(line("A B", tracks=1), self.shuttle())
        assert figure(given, "A B", window).occupation_s == 2 * (600 + 300 + 600 + 60)

    def test_a_given_minimum_stands_even_under_the_clearing_time(self):
        given = study(line("A B", tracks=1), self.shuttle(min_dwell_s=20))
        assert figure(given, "A B").occupation_s == 2 * (600 + 20 + 600 + 60)

    @pytest.mark.parametrize(("tracks", "occupation_s"), [(1, 2 * 480), (2, 480), (3, 2 * 180)])
    def test_trains_change_between_the_tracks_of_a_line_end(self, tracks, occupation_s):
        given = study(line("A B"), self.shuttle(min_dwell_s=480), {"B": {"tracks": tracks}})
        assert figure(given, "A B").occupation_s == figure(given, "B A").occupation_s == occupation_s

    @pytest.mark.parametrize("window", ["7:00-8:00", "7:10-8:10"])
    def test_at_a_halt_the_section_is_not_cut_and_the_turn_blocks_it(self, window):
        # Landex, figure 3.7. The through pair takes 2 × 21 minutes, the short working 3 + 5 + 3 + 1;
        # the through train follows it out, and it follows the returning one, with no overlap to win.
        rows = repeated("short", "A 6:00, H 6:03") + repeated("shortback", "H 6:11, A 6:14")
        rows += repeated("up", "A 6:16, H 6:19, B 6:36") + repeated("down", "B 6:38, H 6:55, A 6:58")
        given = study(line("A H B", tracks=1), rows, {"H": HALT})
        assert figure(given, "A B", window, "dk").occupation_s == (42 + 12) * 60


class TestMultipleTrack:
    def test_four_tracks_halve_the_occupation_of_equal_trains(self):
        rows = repeated("t", "A 5:00, B 5:10", 40, 360)
        assert figure(study(line("A B", tracks=2), rows), "A B").occupation_s == 10 * 180
        assert figure(study(line("A B", tracks=4), rows), "A B").occupation_s == 5 * 180

    def test_the_busier_direction_gets_the_third_track(self):
        given = study(
            line("A B", tracks=3),
            repeated("up", "A 5:00, B 5:10", 40, 360) + repeated("down", "B 5:00, A 5:10", 8, 1800),
        )
        assert (figure(given, "A B").occupation_s, figure(given, "B A").occupation_s) == (5 * 180, 2 * 180)

    def test_the_order_at_both_ends_is_kept(self):
        # Landex, figure 3.19. The fast train follows the slow one out, 10 minutes on, and the next slow one
        # may start beside it. Alone on their tracks, each would need only its headway.
        rows = repeated("slow", "A 5:00, B 5:20") + repeated("fast", "A 5:30, B 5:40")
        assert figure(study(line("A B", tracks=4), rows), "A B").occupation_s == 600


class TestJunctions:
    links = line("A J C") + line("B J")
    rows = repeated("branch", "B 5:00, (J) 5:10, C 5:20") + repeated(
        "main", "A 5:05, (J) 5:15, C 5:25", 30, 600
    )

    def test_a_branch_counts_the_trains_that_it_merges_with(self):
        row = figure(study(self.links, self.rows, {"J": {"kind": "junction"}}), "B J")
        assert (row.trains, row.occupation_s, row.limiting_place) == (1, 7 * 180, "leaving J for C")

    def test_at_a_station_the_merge_lies_beyond_the_exit_signal(self):
        assert figure(study(self.links, self.rows), "B J").occupation_s == 180

    def test_a_flat_crossing_counts_the_opposing_route(self):
        rows = repeated("in", "B 5:00, (J) 5:10, C 5:20") + repeated(
            "out", "C 5:05, (J) 5:15, A 5:25", 30, 600
        )
        flat = figure(study(self.links, rows, {"J": {"kind": "junction", "clearing_s": 100}}), "B J")
        assert (flat.occupation_s, flat.limiting_place) == (7 * 100, "flat crossing at J")
        assert (
            figure(study(self.links, rows, {"J": {"kind": "junction", "flyover": True}}), "B J").occupation_s
            == 180
        )


class TestConflicts:
    def test_too_many_trains_pass_100_per_cent_and_are_listed(self):
        result = capacity(study(line("A B"), repeated("t", "A 7:00, B 7:10", 25, 120)), "7:00-8:00")
        row = result.sections[0]
        assert (row.occupation_s, row.consumption_pct, row.conflicts, row.order_kept) == (4500, 125, 24, True)
        assert [conflict.shortfall_s for conflict in result.conflicts] == [60] * 24

    def test_an_order_that_cannot_be_kept_is_marked_and_the_other_sections_go_on(self):
        # The fast train gets past between A and B, and the slow one has no time to wait for it at B.
        rows = train("slow", "A 7:00, B 7:20, C 7:40, D 7:50") + train(
            "fast", "A 7:05, B 7:15, C 7:25, D 7:35"
        )
        given = study(line("A B C D"), rows, sections=WHOLE)
        assert not figure(given, "A C").order_kept
        assert figure(given, "A C").conflicts == 1
        assert (figure(given, "C D").order_kept, figure(given, "C D").occupation_s) == (True, 360)


class TestPeriods:
    def test_the_day_and_the_peak(self):
        rows = repeated("t", "A 5:00, B 5:10", 18) + repeated("rush", "A 16:25, B 16:35", 5, 600)
        given = study(line("A B"), rows)
        day, peak = figure(given, "A B", "day"), figure(given, "A B", "peak")
        assert (day.trains, day.occupation_s, day.consumption_pct) == (23, 23 * 180, 4.79)
        assert (peak.trains, peak.consumption_pct, peak.start_s, peak.sparse) == (
            6,
            30,
            16 * 3600 + 1500,
            False,
        )
        assert figure(given, "A B", "peak", "se").trains == 7

    def test_a_sparse_peak_is_marked_and_the_section_ranked_by_its_day(self):
        links = line("A B", tracks=1) + line("X Y")
        rows = (
            train("up", "A 7:00, B 7:25")
            + train("down", "B 7:30, A 7:55")
            + repeated("t", "X 7:00, Y 7:10", 6, 600)
        )
        peaks = [row for row in capacity(study(links, rows)).sections if row.period == "peak" and row.trains]
        assert [(row.from_, row.rank, row.sparse, row.consumption_pct) for row in peaks] == [
            ("X", 1, False, 30),
            ("A", 2, True, 86.67),
        ]

    def test_a_train_past_midnight_counts_in_the_next_morning(self):
        given = study(line("A B"), train("morning", "A 5:00, B 5:10") + train("night", "A 53:30, B 53:40"))
        assert figure(given, "A B", "5:00-6:00").trains == figure(given, "A B", "peak").trains == 2
        assert figure(given, "A B", "day").occupation_s == 360

    def test_a_section_with_no_trains_is_empty(self):
        row = figure(study(line("A B"), train("1", "A 7:00, B 7:10")), "B A", "peak")
        assert (row.trains, row.consumption_pct, row.limiting_place, row.heterogeneity) == (0, 0, None, None)
