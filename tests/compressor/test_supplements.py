import pytest

from tests.compressor.figures import capacity, detail, figure
from tests.studies import line, repeated, study, train


def every_five_minutes(trains, **link):
    """Each takes the whole of its 5 minutes."""
    return line("A B", headway_s=300, **link), repeated("t", "A 7:00, B 7:10", trains, 300)


@pytest.mark.parametrize(
    ("occupied_min", "maintenance_min", "quality_min", "consumed_min", "level"),
    [(95, 0, 19, 114, "near"), (80, 10, 16, 106, "free"), (105, 0, 21, 126, "over")],
)
def test_landex_table_5_3(occupied_min, maintenance_min, quality_min, consumed_min, level):
    railway = study(*every_five_minutes(occupied_min // 5, maintenance_s=12 * 60 * maintenance_min))
    found = figure(railway, "A B", "7:00-9:00", rules="at")
    parts_s = found.occupation_s, found.quality_s, found.single_track_s, found.maintenance_s
    assert parts_s == (60 * occupied_min, 60 * quality_min, 0, 60 * maintenance_min)
    assert found.consumption_pct == pytest.approx(100 * consumed_min / 120, abs=0.005)
    assert found.level == level


def test_the_study_overrides_the_rules_and_the_result_says_whose_supplement_it_is():
    usual = study(*every_five_minutes(6))
    own = study(*every_five_minutes(6), supplements={"quality_pct": 0, "quality_s": 30})
    assert [figure(each, "A B", rules="at").quality_s for each in (usual, own)] == [360, 180]
    assert "The rules at add a quality factor of 20 %" in [
        a.text for a in capacity(usual, rules="at").assumptions
    ]
    columns = {found.column for found in capacity(own, rules="at").assumptions}
    assert "level" in columns and "quality_pct" not in columns


def test_a_percentage_by_category_is_taken_of_what_each_train_occupies():
    """As Landex's figure 5.4: the slow take 5 min before a fast one, the fast 2.5 min."""
    rows = repeated("slow", "A 7:00, B 7:12:30", 6, 1200, category="freight")
    rows += repeated("fast", "A 7:10, B 7:20", 6, 1200, category="express")
    rates = {"quality_pct": 20, "quality_pct_by_category": {"express": 40}}
    found = figure(study(line("A B", headway_s=150), rows, supplements=rates), "A B")
    assert (found.occupation_s, found.quality_s) == (3 * 450, 3 * (0.2 * 300 + 0.4 * 150))


def test_fixed_time_can_move_the_peak():
    rows = repeated("local", "A 7:00, B 7:10", 6, 600, category="local")
    rows += repeated("goods", "A 22:00, B 22:10", 5, 600, category="freight")
    plain = figure(study(line("A B"), rows), "A B", "peak")
    rates = {"quality_s": 10, "quality_s_by_category": {"freight": 120}}
    loaded = study(line("A B"), rows, supplements=rates)
    moved = figure(loaded, "A B", "peak")
    assert (plain.start_s, plain.consumption_pct) == (7 * 3600, 30)
    assert (moved.start_s, moved.quality_s, moved.consumption_pct) == (22 * 3600, 600, 41.67)
    assert max(step.consumption_pct for step in detail(loaded, "A B", "peak").profile) == 41.67
    assert figure(loaded, "A B", "day").quality_s == 6 * 10 + 5 * 120


def test_fixed_time_on_double_track_and_a_percentage_on_single():
    links = line("A B") + line("B C", tracks=1)
    rows = train("out", "A 6:55, B 7:05, C 7:15") + train("back", "C 7:30, B 7:40, A 7:50")
    rates = {"quality_s": 60, "single_track_quality_pct": 25, "single_track_s": 45}
    railway = study(links, rows, supplements=rates)
    double, single = figure(railway, "B A"), figure(railway, "B C")
    assert (double.quality_s, double.single_track_s) == (60, 0)
    assert (single.occupation_s, single.quality_s, single.single_track_s) == (1320, 330, 90)


def test_a_section_has_the_maintenance_of_its_most_maintained_link():
    links = line("A B", maintenance_s=0) + line("B C") + line("C D", maintenance_s=1200)
    railway = study(links, train("t", "A 7:00, D 7:30"), supplements={"maintenance_s": 7200})
    day = figure(railway, "A D", "day")
    assert (day.maintenance_s, figure(railway, "A D", "peak").maintenance_s) == (7200, 300)
    assert day.hourly_pct[6:8] == (8.33, 13.33)


def test_a_category_that_no_train_has_is_pointed_out():
    rows = train("t", "A 7:00, B 7:10", category="freight")
    railway = study(line("A B"), rows, supplements={"quality_s_by_category": {"fraight": 60}})
    wanted = "No train has the category 'fraight', so its supplement is not used; did you mean 'freight'?"
    assert wanted in [assumption.text for assumption in capacity(railway).assumptions]


@pytest.mark.parametrize("rules", ["uic", "se"])
def test_each_hour_of_the_clock_has_the_figure_of_that_window(rules):
    rows = repeated("a", "A 6:00, B 6:10", 9, 1500) + repeated("b", "A 22:59:59, B 23:20", 5, 1800)
    railway = study(line("A B"), rows)
    windows = [figure(railway, "A B", (hour * 3600, hour * 3600 + 3600), rules) for hour in range(24)]
    hourly_pct = figure(railway, "A B", "day", rules).hourly_pct
    assert hourly_pct == tuple(found.consumption_pct for found in windows)
    assert hourly_pct[5:8] == (0, 15, 10)
